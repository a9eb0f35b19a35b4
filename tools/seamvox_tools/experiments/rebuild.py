"""Held-out takes rebuilt from their labels and pitch, against their recordings: a test of a voice in any language."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import parselmouth
from matplotlib.figure import Figure
from numpy.typing import NDArray

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.constants import MAX_POINTS, RATE_HZ
from seamvox_tools.build import spectra
from seamvox_tools.build.analysis import Analysis
from seamvox_tools.build.builder import assemble
from seamvox_tools.corpus import load_audio
from seamvox_tools.experiments.study import Outcome, Study, column, mean
from seamvox_tools.rendering import render_traced

_METHODS = ("ssn", "random")
_PITCH_STEP_S = 0.01


class _Measures(NamedTuple):
    """Of a recording or its rebuilt self, on one time axis."""

    pitch_times_s: NDArray[np.float64]
    pitch_hz: NDArray[np.float64]  # NaN where unvoiced
    cepstra: NDArray[np.float32]


def _measure(samples: NDArray[np.float32], analysis: Analysis) -> _Measures:
    sound = parselmouth.Sound(samples.astype(float), RATE_HZ)
    pitch = sound.to_pitch_ac(_PITCH_STEP_S, analysis.speaker.floor_hz, pitch_ceiling=analysis.speaker.ceiling_hz)
    found = pitch.selected_array["frequency"]
    return _Measures(pitch.xs(), np.where(found > 0, found, np.nan), spectra.mel_cepstra(samples))


def _request(analysis: Analysis, take: int, recorded: _Measures) -> PhoneBatch:
    """The take's phones and durations, with a pitch point for each voiced frame of the recording."""
    phones, ends_s = analysis.requests[analysis.take_index == take], analysis.takes[take].ends_s
    voiced = np.isfinite(recorded.pitch_hz)
    times_s, hz = recorded.pitch_times_s[voiced], recorded.pitch_hz[voiced]
    place = np.interp(times_s, np.append(0, ends_s), np.arange(len(ends_s) + 1))
    counts = np.bincount(place.astype(int), minlength=len(phones))
    phones["n_f0"], phones["first_point"] = counts.clip(max=MAX_POINTS), counts.cumsum() - counts
    return PhoneBatch(phones, np.stack([place % 1, hz], axis=1).astype(np.float32))


def conduct(study: Study) -> Outcome:
    held_out = study.held_out
    recordings = [
        load_audio(take.audio_path) * np.float32(g) for take, g in zip(held_out.takes, held_out.gains, strict=True)
    ]
    originals = [_measure(samples, held_out) for samples in recordings]
    rows = []
    for method in _METHODS:
        voice = assemble(study.inventory, replace(study.options, method=method)).voice
        renderings = [render_traced(voice, [_request(held_out, k, each)]) for k, each in enumerate(originals)]
        errors_cents, distortions_db = [], []
        for rendering, samples, original in zip(renderings, recordings, originals, strict=True):
            rebuilt = _measure(np.resize(rendering.samples / 32768, len(samples)).astype(np.float32), held_out)
            errors_cents.append(
                1200 * np.abs(np.log2(rebuilt.pitch_hz / original.pitch_hz))[np.isfinite(original.pitch_hz)]
            )
            spoken = np.repeat(np.array(rendering.phones) != "_", np.diff(rendering.bounds))[:: spectra.HOP]
            shapes = (rebuilt.cepstra - original.cepstra)[: len(spoken), 1:]  # without the level
            distortions_db.append(np.linalg.norm(shapes[spoken[: len(shapes)]], axis=1))
        errors = np.concatenate(errors_cents)
        rows.append(
            {
                "method": method,
                "size_mb": voice.n_bytes / 1e6,
                "units": voice.diphone_counts.sum(),
                "median_pitch_error_cents": np.nanmedian(errors),
                "voiced_frames_kept": mean(np.isfinite(errors)),
                "cepstral_distortion_db": mean(np.concatenate(distortions_db)),
                **study.hear(f"rebuild-{method}", renderings),
            }
        )

    def draw(figure: Figure) -> None:
        labels = {"median_pitch_error_cents": "Median pitch error (cents)", "cepstral_distortion_db": "Distortion (dB)"}
        for axes, (name, label) in zip(figure.subplots(1, 2), labels.items(), strict=True):
            axes.bar_label(axes.bar(_METHODS, column(rows, name)), fmt="%.2f")
            axes.set_ylabel(label)

    return Outcome({"unit_sets": rows}, draw)
