"""Fail unless two files hold the same speech, within rounding:  compare_speech.py EXPECTED.wav FOUND.wav|FOUND.raw"""

import sys
import wave

import numpy as np

# Rounding in a predicted pitch moves later periods by a sliver of a sample, so the limit is on the energy.
MOST_ERROR_DB = -60


def samples_of(path):
    if path.endswith(".raw"):
        return np.fromfile(path, "<i2").astype(int)
    with wave.open(path) as file:
        return np.frombuffer(file.readframes(file.getnframes()), "<i2").astype(int)


if __name__ == "__main__":
    expected, found = map(samples_of, sys.argv[1:])
    if len(found) != len(expected) or np.abs(expected).max() < 1000:
        sys.exit(f"{len(found)} samples, where {len(expected)} loud ones were expected")
    error = np.abs(found - expected)
    error_db = 10 * np.log10(max(np.sum(error**2), 1) / np.sum(expected**2))
    print(f"{np.count_nonzero(error)} of {len(error)} samples differ, by at most {error.max()}: {error_db:.0f} dB")
    sys.exit(int(error_db > MOST_ERROR_DB))
