"""Takes the room out of a recording.

A room's echo carries each phone into the next. Once units are rearranged, it is the echo of something that was never
said, at a pitch that was never asked for. It is estimated as a share of the power a moment earlier, and subtracted.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, signal

from seamvox.engine.constants import RATE_HZ
from seamvox_tools.corpus import Take, load_audio

PADDING = 1600  # samples of silence added at both ends, for takes that start or stop on a phone

_FRAME, _HOPS_A_FRAME = 384, 4
_ECHO_HOPS = 8  # 48 ms; earlier reflections are heard as part of the voice
_LEAST_GAIN = 0.35  # deeper cuts warble
_RUMBLE_HZ = 45
_DECAY_BANDS = ((8, 24), (24, 48), (48, 96))  # bins: 333 Hz to 4 kHz
_ECHO_SHARE = 0.45  # of the fastest decay in dB; the median echo dies away more slowly than the fastest
# The fastest hundredth of the decays reach -46 dB in a studio (ARCTIC slt), -47 dB from a neural voice, and -26 dB at a
# desk (Kathleen). What lingers in dry speech is the voice itself, and subtracting that would only dull it.
_DRY_DECAY_DB, _NO_ECHO_DB = -38.0, -90.0

Samples = NDArray[np.float32]


def _framing(rate_hz: int) -> dict[str, int]:
    size = _FRAME * rate_hz // RATE_HZ
    return {"fs": rate_hz, "nperseg": size, "noverlap": size - size // _HOPS_A_FRAME}


def load_padded(take: Take, rate_hz: int = RATE_HZ) -> Samples:
    """The take's audio, padded, with no rumble."""
    samples = np.pad(load_audio(take.audio_path, rate_hz), PADDING * rate_hz // RATE_HZ)
    rumble = signal.butter(2, _RUMBLE_HZ, "highpass", fs=rate_hz, output="sos")
    return signal.sosfiltfilt(rumble, samples).astype(np.float32)


def find_echo_db(recordings: Sequence[Samples]) -> float:
    """How loud the room still is 48 ms after a sound. No sound can die away faster than its room does."""
    decays_db = []
    for samples in recordings:
        power = np.abs(signal.stft(samples, **_framing(RATE_HZ))[2]) ** 2
        for low, high in _DECAY_BANDS:
            level_db = 10 * np.log10(power[low:high].sum(axis=0) + 1e-14)
            loud = level_db[:-_ECHO_HOPS] > level_db.max() - 20
            decays_db.append((level_db[_ECHO_HOPS:] - level_db[:-_ECHO_HOPS])[loud])
    fastest_db, fast_db = np.percentile(np.concatenate(decays_db), [1, 3])
    return _NO_ECHO_DB if fastest_db < _DRY_DECAY_DB else float(min(-8, 2 * round(_ECHO_SHARE * fast_db / 2)))


def load_take(take: Take, echo_db: float, rate_hz: int = RATE_HZ) -> Samples:
    """The take as a voice stores it, apart from its gain."""
    samples = load_padded(take, rate_hz)
    if echo_db <= _NO_ECHO_DB:
        return samples
    spectra = signal.stft(samples, **_framing(rate_hz))[2]
    power = np.abs(spectra) ** 2
    lasting = signal.lfilter(np.array([0.3], np.float32), np.array([1, -0.7], np.float32), power, axis=1)
    echo = ndimage.uniform_filter1d(np.pad(lasting, ((0, 0), (_ECHO_HOPS, 0)))[:, :-_ECHO_HOPS], 5, axis=0)
    share = np.maximum(echo, 0) / np.maximum(ndimage.uniform_filter(power, (5, 3)), 1e-14)
    spectra *= np.sqrt(np.maximum(1 - 10 ** (echo_db / 10) * share, _LEAST_GAIN**2))
    return signal.istft(spectra, **_framing(rate_hz))[1][: len(samples)].astype(np.float32)
