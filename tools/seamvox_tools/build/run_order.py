"""The order in which runs of audio are coded.

The codec spreads its noise over a frame of 32 ms, and runs lie end to end. A hiss at the start of one run would leak
into a vowel at the end of the run before, and be heard as a click wherever that vowel is joined. So each run is
followed by one that starts much as it ends, which also takes fewer bits.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from seamvox_kernels import lib

_BAND_EDGES = np.array([0, 8, 16, 32, 48, 64, 80, 96, 112])  # bins of 62.5 Hz
_FLOOR = 1e-4  # about 60 dB under a vowel
_MAX_GROUP = 8192  # runs ordered together; the time grows with the square of this


def _band_levels_db(ends: Sequence[NDArray[np.float32]]) -> NDArray[np.float32]:
    frames = np.stack([np.pad(end, (0, lib.CODEC_HOP - len(end))) for end in ends])
    power = np.abs(np.fft.rfft(frames * np.hanning(lib.CODEC_HOP))).astype(np.float32) ** 2
    return 10 * np.log10(np.add.reduceat(power, _BAND_EDGES, axis=1) + np.float32(_FLOOR))


def _chain(starts: NDArray[np.float32], ends: NDArray[np.float32]) -> list[int]:
    """From the first run, go each time to the unused one whose start is nearest to this one's end."""
    half_norms, order = (starts**2).sum(axis=1) / 2, [0]
    for _ in range(len(starts) - 1):
        half_norms[order[-1]] = np.inf
        order.append(int(np.argmin(half_norms - starts @ ends[order[-1]])))
    return order


def order_by_likeness(runs: Sequence[NDArray[np.float32]]) -> NDArray[np.intp]:
    """Return each index of ``runs``, which are at 16 kHz, once."""
    starts = _band_levels_db([run[: lib.CODEC_HOP] for run in runs])
    ends = _band_levels_db([run[-lib.CODEC_HOP :] for run in runs])
    groups = np.array_split(np.arange(len(runs)), -(-len(runs) // _MAX_GROUP))
    return np.concatenate([group[_chain(starts[group], ends[group])] for group in groups])
