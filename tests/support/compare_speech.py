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


def error_db(expected, found):
    """The level of the difference, against that of the speech. It is infinite if the lengths differ, or for silence."""
    if len(found) != len(expected) or np.abs(expected).max() < 1000:
        return np.inf
    return 10 * np.log10(max(np.sum((found - expected) ** 2), 1) / np.sum(expected**2))


if __name__ == "__main__":
    expected, found = map(samples_of, sys.argv[1:])
    level_db = error_db(expected, found)
    print(f"{len(found)} samples, where {len(expected)} were expected, and the difference is at {level_db:.0f} dB")
    sys.exit(int(level_db > MOST_ERROR_DB))
