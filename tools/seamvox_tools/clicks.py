"""Finds clicks: brief bursts, in some band, that the sound on neither side of them has.

A stop's burst is one by nature, so the engine is judged by those at joins in other phones.
"""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft, ndimage

from seamvox.engine.constants import RATE_HZ
from seamvox_tools.rendering import Rendering

THRESHOLD_DB = 12.0

_HOP, _WINDOW = 32, 128
_BAND_EDGES_HZ = np.array([1000, 2000, 3000, 4500, 6000, 7500])
# Frames from a burst to those that it is compared with: 14 to 30 ms, which holds a pitch pulse of any voice.
_NEAREST, _FARTHEST = 7, 15
_FLOOR = 10 ** (-50 / 10)  # of the speech's mean power: anything weaker is not heard beside it
_JOIN_REACH = 240  # samples
_BURSTING = ("stop", "voiced_stop", "silence")


def find_clicks(samples: NDArray[np.number], threshold_db: float = THRESHOLD_DB) -> NDArray[np.intp]:
    """The sample at which each click peaks, in 16 kHz speech of any scale."""
    if not samples.any():
        return np.empty(0, np.intp)
    frames = sliding_window_view(np.pad(samples.astype(np.float32), _WINDOW // 2), _WINDOW)[::_HOP]
    spectra = np.abs(fft.rfft(frames * np.blackman(_WINDOW).astype(np.float32))) ** 2
    bands = np.add.reduceat(spectra, _BAND_EDGES_HZ * _WINDOW // RATE_HZ, axis=1)[:, :-1] / spectra.sum(axis=1).mean()
    middle = (_NEAREST + _FARTHEST) // 2
    peaks = ndimage.maximum_filter1d(np.pad(bands, ((middle, middle), (0, 0))), _FARTHEST - _NEAREST + 1, axis=0)
    excess = (bands / (np.maximum(peaks[: -2 * middle], peaks[2 * middle :]) + _FLOOR)).max(axis=1)
    is_peak = excess == ndimage.maximum_filter1d(excess, 2 * _NEAREST + 1)
    return _HOP * np.flatnonzero(is_peak & (excess > 10 ** (threshold_db / 10)))


def clicks_at_joins(rendering: Rendering, phone_classes: Mapping[str, str]) -> NDArray[np.intp]:
    """The clicks within 15 ms of a join, but for those in phones that have a burst of their own."""
    clicks, joins = find_clicks(rendering.samples), rendering.starts[rendering.joins]
    may_burst = np.array([phone_classes[phone] in _BURSTING for phone in rendering.phones] + [True])
    is_near = np.abs(clicks[:, None] - joins).min(axis=1, initial=np.inf) <= _JOIN_REACH
    return clicks[is_near & ~may_burst[np.searchsorted(rendering.bounds, clicks, "right") - 1]]
