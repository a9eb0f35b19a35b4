"""What each pitch period sounds like. These are the inputs from which a voice's costs are learnt."""

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from seamvox.engine.constants import RATE_HZ
from seamvox_tools.build.spectra import FFT_SIZE, LEVEL_FLOOR, mel_bands

N_CEPSTRA = 20
_HARMONICS = (2, 3, 4)  # marks keep the phase of the first, so these tell the period's shape
_HARMONY_BANDS_HZ = ((0, 800), (800, 2000), (2000, 4500))
_N_BANDS = 24

# A period's features: its cepstra, how like the period before it is in each band, whether it is voiced, its pitch,
# and the cosines and sines of the harmonics' phases.
N_FEATURES = N_CEPSTRA + len(_HARMONY_BANDS_HZ) + 2 + 2 * len(_HARMONICS)
# What is kept of a third of a half-phone. Pitch and length have costs of their own.
TIMBRE = np.r_[:14, N_CEPSTRA : N_CEPSTRA + len(_HARMONY_BANDS_HZ) + 1]


def describe_periods(
    samples: NDArray[np.float32], times: NDArray[np.float64], voiced: NDArray[np.bool_], usual_hz: float
) -> NDArray[np.float32]:
    """Shape (marks - 1, N_FEATURES). Each window is the one that the engine lays down: a period either way."""
    periods, times, voiced = np.diff(times).astype(np.float32)[:, None], times[:-1, None], voiced[:-1, None]
    reach = np.minimum(np.where(voiced, periods, np.maximum(periods, 80)), FFT_SIZE // 2)
    offsets, whole = np.fft.ifftshift(np.arange(-FFT_SIZE // 2, FFT_SIZE // 2, dtype=np.int32)), np.rint(times)
    late = (whole - times).astype(np.float32)
    window = 1 + np.cos(np.float32(np.pi) * np.clip((offsets.astype(np.float32) + late) / reach, -1, 1))
    spectra = fft.rfft(samples.take(whole.astype(np.int32) + offsets, mode="clip") * window * np.sqrt(40 / reach))
    radians = np.linspace(0, np.pi, spectra.shape[1], dtype=np.float32)
    spectra *= np.cos(radians * late) - 1j * np.sin(radians * late)
    power = spectra.real**2 + spectra.imag**2

    levels_db = 10 * np.log10(power * (1.81 - 1.8 * np.cos(radians)) @ mel_bands(_N_BANDS) + np.float32(LEVEL_FLOOR))
    hz = radians * RATE_HZ / (2 * np.pi)
    bands = np.stack([(low <= hz) & (hz < high) for low, high in _HARMONY_BANDS_HZ], axis=1).astype(np.float32)
    band_power = power @ bands
    harmony = (spectra[1:] * spectra[:-1].conj()).real @ bands / np.sqrt(band_power[1:] * band_power[:-1] + 1e-8)
    bins = np.minimum(np.rint(FFT_SIZE / periods * _HARMONICS).astype(int), FFT_SIZE // 2)
    harmonics = np.take_along_axis(spectra, bins, axis=1)
    harmonics *= voiced / (np.abs(harmonics) + 1e-2)
    columns = (
        fft.dct(levels_db, norm="ortho")[:, :N_CEPSTRA],
        np.pad(harmony, ((1, 0), (0, 0))),
        voiced,
        voiced * 12 * np.log2(RATE_HZ / periods / usual_hz),
        harmonics.real,
        harmonics.imag,
    )
    return np.hstack(columns, dtype=np.float32)
