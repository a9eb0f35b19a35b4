"""The spectra that labels are fitted to: mel cepstra every 5 ms. Frame k is centred on (k + 1/2) hops."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft

from seamvox.engine.constants import RATE_HZ

HOP = 80
HOP_S = HOP / RATE_HZ
N_CEPSTRA = 13
N_BANDS = 32
N_FEATURES = 3 * N_CEPSTRA

_WINDOW = 320  # two periods of a low voice
_N_FFT = 512
_FLOOR = 10 ** (-65 / 10)  # below the loud frames; makes digital silence look like a quiet room


def cepstra(samples: NDArray[np.float32]) -> NDArray[np.float32]:
    """Return (n_frames, N_CEPSTRA) for 16 kHz samples. The recording's gain has no effect."""
    emphasised = np.append(samples[:1], samples[1:] - np.float32(0.95) * samples[:-1])
    frames = sliding_window_view(np.pad(emphasised, (_WINDOW - HOP) // 2), _WINDOW)[::HOP]
    spectra = fft.rfft(frames * np.hamming(_WINDOW).astype(np.float32), _N_FFT)
    bands = (spectra.real**2 + spectra.imag**2) @ _mel_filters()
    loud = max(float(np.percentile(bands.mean(axis=1), 95)), 1e-12)
    return fft.dct(np.log(bands / loud + _FLOOR), norm="ortho")[:, :N_CEPSTRA]


def band_levels_db(frames: NDArray[np.float32]) -> NDArray[np.float32]:
    """Turn cepstra back into N_BANDS smoothed levels, relative to the take's loud frames."""
    return fft.idct(frames, n=N_BANDS, norm="ortho") * (10 / np.log(10))


def with_slopes(frames: NDArray[np.floating]) -> NDArray[np.float32]:
    """Append first and second differences: (n_frames, N_FEATURES)."""
    static = frames.astype(np.float32)
    slope = _slope(static)
    return np.hstack([static, slope, _slope(slope)])


def _slope(frames: NDArray[np.float32]) -> NDArray[np.float32]:
    padded = np.pad(frames, ((2, 2), (0, 0)), mode="edge")
    return (2 * (padded[4:] - padded[:-4]) + padded[3:-1] - padded[1:-3]) / 4


@cache
def _mel_filters() -> NDArray[np.float32]:
    edges_hz = np.geomspace(700 + 60, 700 + 7600, N_BANDS + 2) - 700
    bins_hz = fft.rfftfreq(_N_FFT, 1 / RATE_HZ)
    filters = np.stack([np.interp(bins_hz, edges_hz[k : k + 3], [0, 1, 0]) for k in range(N_BANDS)], axis=1)
    return (filters / filters.sum(axis=0)).astype(np.float32)
