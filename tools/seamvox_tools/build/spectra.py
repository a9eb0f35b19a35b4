"""Mel cepstra and formants."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft

from seamvox.engine.constants import RATE_HZ
from seamvox_kernels import lib
from seamvox_kernels.joins import pack_formants

HOP = 64
N_CEPSTRA = lib.FEATURE_WIDTH
FFT_SIZE = 512
LEVEL_FLOOR = 1e-4  # about 60 dB under a vowel, so that the colour of near-silence counts for nothing

_WINDOW, _N_BANDS, _LPC_ORDER = 400, 32, 16


@cache
def mel_bands(n_bands: int) -> NDArray[np.float32]:
    mel = np.log1p(np.fft.rfftfreq(FFT_SIZE, 1 / RATE_HZ) / 900)
    peaks = np.linspace(0, np.log1p(7800 / 900), n_bands + 2)
    return np.maximum(0, 1 - np.abs(mel[:, None] - peaks[1:-1]) / peaks[1]).astype(np.float32)


def _frames(samples: NDArray[np.float32]) -> NDArray[np.float32]:
    """A view with one row for each sample, centred on it, of the signal with its treble raised."""
    emphasised = np.append(samples[:1], samples[1:] - np.float32(0.9) * samples[:-1])
    return sliding_window_view(np.pad(emphasised, _WINDOW // 2), _WINDOW)


def mel_cepstra(samples: NDArray[np.float32]) -> NDArray[np.float32]:
    """Shape (frames, N_CEPSTRA), one frame every HOP samples. Euclidean distance is RMS difference in dB."""
    spectra = np.abs(fft.rfft(_frames(samples)[::HOP] * np.hanning(_WINDOW).astype(np.float32), FFT_SIZE)) ** 2
    levels_db = 10 * np.log10(spectra @ mel_bands(_N_BANDS) + np.float32(LEVEL_FLOOR))
    return (fft.dct(levels_db, norm="ortho")[:, :N_CEPSTRA] / np.sqrt(_N_BANDS)).astype(np.float32)


def formants_at(samples: NDArray[np.float32], times: NDArray[np.integer]) -> NDArray[np.uint8]:
    """The resonances of a linear predictor at each time in samples, packed for SSFL: shape (n, 2, 4)."""
    frames = _frames(samples)[np.clip(times, 0, len(samples))] * np.hanning(_WINDOW)
    lags = np.arange(_LPC_ORDER + 1)
    # The lag window keeps a pole from settling on one harmonic of a high voice.
    correlation = fft.irfft(np.abs(fft.rfft(frames, FFT_SIZE)) ** 2)[:, lags] * np.exp(-0.5 * (0.02 * lags) ** 2)
    correlation[:, 0] = correlation[:, 0] * 1.0001 + 1e-12
    matrices = correlation[:, np.abs(lags[1:, None] - lags[1:])]
    companions = np.tile(np.eye(_LPC_ORDER, k=-1), (len(frames), 1, 1))
    companions[:, 0] = np.linalg.solve(matrices, correlation[:, 1:, None])[..., 0]
    poles = np.linalg.eigvals(companions)
    frequency_hz = np.angle(poles) * RATE_HZ / (2 * np.pi)
    bandwidth_hz = -np.log(np.abs(poles) + 1e-9) * RATE_HZ / np.pi
    real = (frequency_hz > 180) & (frequency_hz < 5000) & (bandwidth_hz < 700)
    packed = [
        pack_formants(list(zip(f[ok], b[ok], strict=True)))
        for f, b, ok in zip(frequency_hz, bandwidth_hz, real, strict=True)
    ]
    return np.array(packed, np.uint8).reshape(-1, 2, lib.SSFL_FORMANTS)
