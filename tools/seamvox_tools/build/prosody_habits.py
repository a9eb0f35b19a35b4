"""Learns a speaker's habits (model.h): how widely the melody swings, and how long an unbidden pause lasts."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.constants import SILENCE
from seamvox_kernels import lib
from seamvox_tools.build.analysis import Analysis
from seamvox_tools.corpus import Take

_MELODY_GAIN_RANGE = (1.0, 1.6)
_SWING_KEPT = 0.9  # by natural prosody, whose units keep some of their own pitch
_FEWEST_VOICED_HALVES = 16  # a shorter take has no melody to speak of
_SHORTEST_BREAK_MS, _LONGEST_BREAK_MS = 50.0, 250.0
_DEFAULT_BREAKS = 5  # the default length counts as this many of the speaker's pauses


def pack_habits(melody_gains: Sequence[float], break_ms: float) -> NDArray[np.float32]:
    """Return a ``prosody_habits`` as a voice stores it."""
    return np.array([*melody_gains, break_ms], np.float32)


def _melody_gains(analysis: Analysis, predicted_cents: NDArray[np.float32]) -> list[float]:
    """The ratios that bring the prediction's usual reach below and above a take's median up to the speaker's."""
    recorded_cents, reaches = analysis.measured["pitch_cents"], []
    take_starts = np.flatnonzero(np.diff(analysis.take_index)) + 1
    for recorded, predicted in zip(
        np.split(recorded_cents, take_starts), np.split(predicted_cents, take_starts), strict=True
    ):
        if np.count_nonzero(voiced := recorded > 0) >= _FEWEST_VOICED_HALVES:
            reaches.append(np.diff(np.percentile([recorded[voiced], predicted[voiced]], [10, 50, 90], axis=1), axis=0))
    if not reaches:
        return [1.0, 1.0]
    recorded_reach, predicted_reach = np.median(reaches, axis=0).T
    gains = recorded_reach / np.maximum(_SWING_KEPT * predicted_reach, 1)
    return [float(gain) for gain in np.clip(gains, *_MELODY_GAIN_RANGE)]


def _breaks_ms(take: Take) -> Iterator[float]:
    """The lengths of the pauses between words that have only blanks between them."""
    lengths_ms = 1000 * np.diff(take.ends_s, prepend=0)
    phone = 1
    for before, after in pairwise(word for clause in take.clauses for word in clause.words):
        phone += len(before.phones)
        if take.phones[phone] == SILENCE:
            if (take.text or "")[before.end : after.start].isspace():
                yield lengths_ms[phone]
            phone += 1


def learn_habits(analysis: Analysis, predicted_cents: NDArray[np.float32]) -> NDArray[np.float32]:
    """Return the voice's "model_habits". ``predicted_cents`` is the network's own pitch for each half of each row."""
    breaks_ms = [ms for take in analysis.takes for ms in _breaks_ms(take) if ms >= _SHORTEST_BREAK_MS]
    break_ms = np.median(breaks_ms + [lib.model_default_habits.break_ms] * _DEFAULT_BREAKS)
    return pack_habits(_melody_gains(analysis, predicted_cents), min(break_ms, _LONGEST_BREAK_MS))
