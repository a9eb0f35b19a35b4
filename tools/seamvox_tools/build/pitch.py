"""Pitch tracks, and pitch marks at one phase of the first harmonic (Bozkurt, Dutoit and Pagel, section 5).

Marks of one phase let periods from different recordings overlap without cancelling. The phase is the speaker's own:
the one at which the energy of a period peaks, which is where a window should be centred.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import parselmouth
from numpy.typing import NDArray
from scipy import fft, linalg

from seamvox.engine.constants import RATE_HZ
from seamvox_kernels import lib

HOP = 80  # samples between pitch frames, and between marks where there is no pitch
WIDEST_RANGE_HZ = (50.0, 600.0)

_POINTS_PER_CYCLE = 8
_MAX_PERIOD_ERROR = 1.3  # between two marks and the pitch track; more means that the harmonic was lost
_ANCHOR = 0.03  # how hard a mark is held to the first harmonic, against matching its neighbours

Samples = NDArray[np.float32]
Floats = NDArray[np.float64]


class Speaker(NamedTuple):
    """Values are rounded, so that a few more takes do not spoil the cache."""

    floor_hz: float
    ceiling_hz: float
    mark_phase: float  # radians, within a quarter turn of zero; takes of the other polarity are inverted to match


def track_pitch(samples: Samples, floor_hz: float, ceiling_hz: float) -> Floats:
    """F0 in Hz at every HOP samples, 0 where unvoiced."""
    f0_hz = np.zeros(len(samples) // HOP + 1)
    if len(samples) < 4 * RATE_HZ / floor_hz:
        return f0_hz
    pitch = parselmouth.Sound(samples.astype(np.float64), RATE_HZ).to_pitch_ac(
        2 * HOP / RATE_HZ, floor_hz, max_number_of_candidates=6, silence_threshold=0.015, voicing_threshold=0.4,
        octave_jump_cost=0.5, voiced_unvoiced_cost=0.2, pitch_ceiling=ceiling_hz,
    )  # fmt: skip
    times, found = pitch.xs() * RATE_HZ / HOP, pitch.selected_array["frequency"]
    if found.any():
        frames = np.arange(len(f0_hz))
        voiced = np.interp(frames, times, found > 0, 0, 0) > 0.4
        f0_hz[voiced] = np.interp(frames[voiced], times[found > 0], found[found > 0])
    return f0_hz


def _first_harmonic(samples: Samples, f0_hz: Floats) -> Iterator[tuple[Floats, Floats]]:
    """For each voiced stretch, times in samples and the first harmonic's unwrapped phase there, in turns."""
    edges = np.flatnonzero(np.diff(f0_hz > 0, prepend=False, append=False)).reshape(-1, 2)
    kernel = np.convolve(np.ones(_POINTS_PER_CYCLE), np.ones(_POINTS_PER_CYCLE + 1))  # nulls the other harmonics
    for first, end in edges:
        margin = int(1.5 * RATE_HZ / f0_hz[first:end].min())
        start, stop = first * HOP - HOP // 2, end * HOP - HOP // 2
        times = np.arange(max(0, start - margin), min(len(samples), stop + margin))
        turns = np.cumsum(np.interp(times, np.arange(first, end) * HOP, f0_hz[first:end])) / RATE_HZ
        summed = np.cumsum(samples[times] * np.exp(-2j * np.pi * turns))
        grid = np.arange(turns[0], turns[-1], 1 / _POINTS_PER_CYCLE)
        if len(grid) <= len(kernel):
            continue
        # Summing puts each value half a sample late.
        grid_times = np.interp(grid, turns, times)
        harmonic = np.convolve(np.diff(np.interp(grid_times - 0.5, times, summed)), kernel, "full")
        harmonic = harmonic[len(kernel) // 2 - 1 :][: len(grid)]
        phase = np.maximum.accumulate(grid + np.unwrap(np.angle(harmonic)) / (2 * np.pi))
        inside = (grid_times >= start - margin / 4) & (grid_times <= stop + margin / 4)
        if inside.sum() > _POINTS_PER_CYCLE:
            yield grid_times[inside], phase[inside]


def _energy_phase(samples: Samples, stretches: Sequence[tuple[Floats, Floats]]) -> complex:
    """Points at the phase where the energy lies; its length, 0 to 1, says how clearly."""
    total, weight = 0j, 1e-12
    slope = np.abs(np.diff(samples, prepend=0))
    for times, phase in stretches:
        at = np.arange(int(times[0]), int(times[-1]))
        total += slope[at] @ np.exp(2j * np.pi * np.interp(at, times, phase))
        weight += slope[at].sum()
    return complex(total / weight)


def find_speaker(recordings: Sequence[Samples]) -> Speaker:
    """Estimate the pitch range and the marks' phase from a few takes."""
    tracks = [track_pitch(samples, *WIDEST_RANGE_HZ) for samples in recordings]
    voiced = np.concatenate(tracks)
    if not voiced.any():
        return Speaker(*WIDEST_RANGE_HZ, 0.0)
    low_hz, high_hz = np.percentile(voiced[voiced > 0], [25, 75])
    floor_hz, ceiling_hz = (2 ** (round(4 * np.log2(hz)) / 4) for hz in (max(0.65 * low_hz, 48), 1.9 * high_hz))
    pointers = np.array(
        [_energy_phase(x, list(_first_harmonic(x, f0))) for x, f0 in zip(recordings, tracks, strict=True)]
    )
    # Squaring makes both polarities agree.
    phase = np.angle((pointers**2).sum()) / 2
    return Speaker(floor_hz, min(ceiling_hz, 900.0), float(round(phase * 8 / np.pi) * np.pi / 8))


def _match_periods(samples: Samples, marks: Floats) -> Floats:
    """Nudge the marks of one stretch so that neighbouring periods line up in all their harmonics.

    The first harmonic alone wanders with the room's echo, which a change of pitch would turn into roughness.
    """
    if len(marks) < 3:
        return marks
    periods = np.clip(np.gradient(marks), lib.MIN_PERIOD, lib.MAX_PERIOD)
    size = 2 ** int(np.ceil(np.log2(2.4 * periods.max())))
    at = np.rint(marks).astype(int)[:, None] + np.arange(-size // 2, size // 2)
    phase = np.clip((at - marks[:, None]) / periods[:, None], -1, 1).astype(np.float32)
    frames = samples.take(at, mode="clip") - np.float32(0.7) * samples.take(at - 1, mode="clip")
    spectra = fft.rfft(frames * (1 + np.cos(np.pi * phase)))
    reach = int(0.2 * periods.min()) + 1
    lags = np.arange(-2 * reach, 2 * reach + 1)  # in half samples
    match = fft.irfft(spectra[1:] * spectra[:-1].conj(), 2 * size)[:, lags]
    best = 1 + match[:, 1:-1].argmax(axis=1)
    below, peak, above = (match[np.arange(len(best)), best + step] for step in (-1, 0, 1))
    fraction = np.clip(0.5 * (above - below) / np.maximum(2 * peak - below - above, 1e-20), -1, 1)
    slips = (lags[best] + fraction) / 2 + np.diff(np.rint(marks) - marks)
    energy = (np.abs(spectra) ** 2).sum(axis=1) / size
    trust = np.clip(peak / np.sqrt(energy[1:] * energy[:-1] + 1e-30), 0, 1) ** 4

    # Least squares: each pair of marks moves apart by its slip, and each mark stays near where it was.
    bands = np.stack([_ANCHOR + np.append(trust, 0) + np.append(0, trust), np.append(-trust, 0)])
    return marks + linalg.solveh_banded(bands, -np.diff(trust * slips, prepend=0, append=0), lower=True)


def place_marks(samples: Samples, f0_hz: Floats, speaker: Speaker) -> tuple[NDArray[np.int64], NDArray[np.bool_], int]:
    """Return marks over the whole take in MARK_STEPS_PER_SAMPLE, whether each starts a period, and the polarity."""
    stretches = list(_first_harmonic(samples, f0_hz))
    inverted = (_energy_phase(samples, stretches) * np.exp(-1j * speaker.mark_phase)).real < 0
    offset = speaker.mark_phase / (2 * np.pi) + 0.5 * inverted
    times: list[float] = [0.0]
    voiced: list[bool] = []

    def reach(time: float) -> None:
        n_steps = max(1, round((time - times[-1]) / HOP))
        times.extend(np.linspace(times[-1], time, n_steps + 1)[1:])
        voiced.extend([False] * n_steps)

    for grid, phase in stretches:
        marks = np.interp(np.arange(np.ceil(phase[0] - offset), phase[-1] - offset) + offset, phase, grid)
        marks = _match_periods(samples, marks)
        tracked = RATE_HZ / np.interp(marks, np.flatnonzero(f0_hz) * HOP, f0_hz[f0_hz > 0])
        periods = np.diff(marks)
        sound = np.abs(np.log(np.maximum(periods, 1) / tracked[1:])) < np.log(_MAX_PERIOD_ERROR)
        sound &= (periods > lib.MIN_PERIOD + 1) & (periods < lib.MAX_PERIOD - 1)
        for start, stop in zip(marks[:-1][sound].tolist(), marks[1:][sound].tolist(), strict=True):
            if start != times[-1]:
                if start < times[-1] + HOP / 2:
                    continue
                reach(start)
            times.append(stop)
            voiced.append(True)
    reach(max(len(samples), times[-1] + HOP))
    steps = np.rint(np.array(times) * lib.MARK_STEPS_PER_SAMPLE).astype(np.int64)
    return steps, np.array([*voiced, False]), -1 if inverted else 1
