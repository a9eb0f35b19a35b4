"""Sliding formants across joins: /aiueo/ against plain overlap-add, then whole sentences (Endo and Yajima)."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import parselmouth
from matplotlib.figure import Figure
from numpy.typing import NDArray

from seamvox.engine.constants import RATE_HZ
from seamvox.engine.tuning import Tuning
from seamvox.errors import SeamvoxError
from seamvox_kernels import lib
from seamvox_kernels.joins import Formants, blend_periods
from seamvox_tools.build import spectra
from seamvox_tools.build.analysis import Analysis
from seamvox_tools.build.cleaning import load_take
from seamvox_tools.clicks import clicks_at_joins
from seamvox_tools.experiments.study import Outcome, Row, Study, mean
from seamvox_tools.figures import draw_spectrogram
from seamvox_tools.rendering import Rendering

ORDERS = ("aiueo", "oeuia", "auieo", "oeiua")
SPELLINGS = {"a": ("ɑ", "aa", "a"), "i": ("i", "ii"), "u": ("u", "uu"), "e": ("ɛ", "ee", "e"), "o": ("ɔ", "oo", "o")}
SLIDES_CENTS = {"overlap-add": 0.0, "ssfl": 2400.0}  # formants that may not slide are cross-faded
CONDITIONS = {
    "off": Tuning(ssfl_ms=0, ssfl_stressed_ms=0),
    "overlap-add": Tuning(ssfl_slide_cents=0),
    "ssfl": Tuning(),
}
PERIOD, N_STEADY, N_SLIDING = 160, 10, 11  # 100 Hz, so that harmonics lie close enough to show the formants
MIN_MOVE_HZ = 300  # nearer than this, two resonances make one peak anyway
_SIZE = 1024

Samples = NDArray[np.float32]


class Vowel(NamedTuple):
    """One windowed pitch period, centred at _SIZE / 2."""

    period: Samples
    formants: Formants


def _typical_vowel(analysis: Analysis, letter: str) -> Vowel:
    """Of the longer examples, the one whose formants are nearest the median."""
    measured = analysis.measured
    formants = measured["formants"].astype(float)
    usable = (measured["edge_cents"] > 0) & formants[:, 0, :3].all(axis=1) & (analysis.classes == "vowel")
    symbols = np.array(analysis.phones)[analysis.requests["phone"]]
    rows = next((found for s in SPELLINGS[letter] if len(found := np.flatnonzero(usable & (symbols == s)))), None)
    if rows is None:
        raise SeamvoxError(
            f"this experiment needs a vowel called {' or '.join(SPELLINGS[letter])}; the corpus has none"
        )
    lengths = measured["length"][rows].sum(axis=1)
    rows = rows[lengths >= np.percentile(lengths, 70)]
    logs = np.log(formants[rows, 0, :3])
    row = rows[np.argmin(np.abs(logs - np.median(logs, axis=0)).sum(axis=1))]

    take, reach = analysis.take_index[row], round(RATE_HZ / 2 ** (measured["edge_cents"][row] / 1200))
    centre = measured["position"][row, 1] // lib.MARK_STEPS_PER_SAMPLE
    samples = load_take(analysis.takes[take], analysis.echo_db)
    grain = samples[centre - reach : centre + reach] * np.hanning(2 * reach + 1)[:-1]
    grain *= np.sign(analysis.gains[take]) / np.linalg.norm(grain)
    in_hz = formants[row].T * [lib.SSFL_FREQUENCY_STEP_HZ, lib.SSFL_BANDWIDTH_STEP_HZ]
    return Vowel(np.pad(grain, _SIZE // 2 - reach).astype(np.float32), [(f, b) for f, b in in_hz if f])


def vowel_sequence(vowels: Sequence[Vowel], slide_cents: float) -> Samples:
    """Each vowel held for N_STEADY periods, with N_SLIDING between each two."""
    periods = [vowels[0].period] * N_STEADY
    for first, second in pairwise(vowels):
        for weight in np.linspace(0, 1, N_SLIDING + 2)[1:-1]:
            periods.append(
                blend_periods(first.period, second.period, first.formants, second.formants, weight, slide_cents)
            )
        periods += [second.period] * N_STEADY
    samples = np.zeros(len(periods) * PERIOD + _SIZE, np.float32)
    for index, period in enumerate(periods):
        samples[index * PERIOD :][:_SIZE] += period
    return samples[(_SIZE - PERIOD) // 2 :][: len(periods) * PERIOD]


def _praat_formants(samples: Samples, times_s: NDArray[np.float64]) -> NDArray[np.float64]:
    """Shape (times, formants) in Hz, NaN for a broad or missing one. Seven poles leave room for doubled peaks."""
    found = parselmouth.Sound(samples.astype(float), RATE_HZ).to_formant_burg(0.005, 7, 5500, 0.02)
    hz = np.array(
        [[(found.get_value_at_time(n, t), found.get_bandwidth_at_time(n, t)) for n in range(1, 8)] for t in times_s]
    )
    return np.where(hz[..., 1] < 500, hz[..., 0], np.nan)


def _transitions(vowels: Sequence[Vowel], samples: Samples) -> Row:
    """Where F1 or F2 moves far: how near Praat's tracks lie to the straight line, in the middle half of the way."""
    weights = np.linspace(0.25, 0.75, 7)
    misses_hz, n_sliding = [], 0
    for index, (first, second) in enumerate(pairwise(vowels)):
        last_steady = index * (N_STEADY + N_SLIDING) + N_STEADY - 0.5
        found = _praat_formants(samples, (last_steady + weights * (N_SLIDING + 1)) * PERIOD / RATE_HZ)
        for (start_hz, _), (end_hz, _) in zip(first.formants[:2], second.formants[:2], strict=True):
            if abs(end_hz - start_hz) >= MIN_MOVE_HZ:
                gaps_hz = np.abs(found - (start_hz + weights * (end_hz - start_hz))[:, None])
                misses_hz.append(np.median(np.nan_to_num(gaps_hz, nan=RATE_HZ / 2).min(axis=1)))
                n_sliding += misses_hz[-1] < abs(end_hz - start_hz) / 4  # peaks that only fade are further off
    return {"far_moves": len(misses_hz), "sliding": n_sliding, "median_miss_hz": np.median(misses_hz or np.nan)}


def _spectral_steps(renderings: Sequence[Rendering]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """RMS change of the output's mel spectrum over 16 ms, at each voiced join and in each phone that was left whole."""
    at_joins, elsewhere = [], []
    for rendering in renderings:
        halves, cepstra = rendering.halves, spectra.mel_cepstra((rendering.samples / 32768).astype(np.float32))
        before, after = np.clip(
            np.rint(halves["start"] / spectra.HOP).astype(int) + np.array([[-2], [2]]), 0, len(cepstra) - 1
        )
        steps = np.linalg.norm(cepstra[after] - cepstra[before], axis=1)
        voiced = np.interp(halves["start"], rendering.grains["at"], rendering.grains["output_hz"] > 0) == 1
        at_joins += list(steps[voiced & rendering.joins & (halves["side"] == 0)])
        elsewhere += list(steps[voiced & (halves["joined"] == 0) & (halves["side"] == 0)])
    return np.array(at_joins), np.array(elsewhere)


def _compare_on_sentences(study: Study) -> list[Row]:
    """Every condition chooses the same units, so the worst joins are those that are worst with no smoothing."""
    classes = dict(zip(study.held_out.phones, study.held_out.phone_classes, strict=True))
    spoken = {name: study.say(tuning) for name, tuning in CONDITIONS.items()}
    unsmoothed_db = _spectral_steps(spoken["off"])[0]
    worst = np.argsort(-unsmoothed_db)[: len(unsmoothed_db) // 10]
    rows = []
    for name, renderings in spoken.items():
        joins_db, whole_db = _spectral_steps(renderings)
        n_clicks = sum(len(clicks_at_joins(rendering, classes)) for rendering in renderings)
        rows.append(
            {
                "joins": name,
                "join_step_db": mean(joins_db),
                "worst_tenth_step_db": mean(joins_db[worst]),
                "whole_step_db": mean(whole_db),
                "clicks_per_1000_joins": 1000 * n_clicks / max(sum(each.joins.sum() for each in renderings), 1),
                **study.hear(f"ssfl-{name}", renderings),
            }
        )
    return rows


def conduct(study: Study) -> Outcome:
    vowels = {letter: _typical_vowel(study.inventory.analysis, letter) for letter in SPELLINGS}
    sounds, sequences = {}, []
    for order in ORDERS:
        for method, slide_cents in SLIDES_CENTS.items():
            spoken = [vowels[letter] for letter in order]
            sounds[method, order] = vowel_sequence(spoken, slide_cents)
            sequences.append({"order": order, "method": method, **_transitions(spoken, sounds[method, order])})

    def draw(figure: Figure) -> None:
        figure.set_figheight(4.2)
        panels = figure.subplots(len(SLIDES_CENTS), len(ORDERS), sharex=True, sharey=True)
        for (method, order), samples in sounds.items():
            axes = panels[list(SLIDES_CENTS).index(method), ORDERS.index(order)]
            draw_spectrogram(axes, samples, window_ms=20)
            times_s = np.arange(0.03, len(samples) / RATE_HZ - 0.03, 0.01)
            axes.plot(times_s, _praat_formants(samples, times_s) / 1000, ".", color="tab:red", markersize=1.5)
            axes.set(title=f"/{order}/, {method}", ylim=(0, 4), xlabel="s")
            axes.label_outer()

    return Outcome({"vowel_sequences": sequences, "sentences": _compare_on_sentences(study)}, draw)
