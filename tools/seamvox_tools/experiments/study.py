"""What every experiment starts from: a voice built from most of a corpus, and the sentences that were left out."""

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import soundfile
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.constants import RATE_HZ
from seamvox.engine.tuning import Tuning
from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError
from seamvox_tools.build.analysis import Analysis
from seamvox_tools.build.builder import BuildOptions, assemble
from seamvox_tools.build.inventory import take_inventory
from seamvox_tools.build.weights import FOR_PAPERS, WEIGHTS, pack_weights
from seamvox_tools.corpus import Take
from seamvox_tools.rendering import Rendering, render_traced

MIN_TAKES = 5

Row = dict[str, Any]


class Outcome(NamedTuple):
    """``figures`` holds numbers, and lists of rows that print as tables."""

    figures: dict[str, Any]
    draw: Callable[[Figure], None]


class Study:
    """``inventory`` and ``voice`` have learnt nothing from the takes of ``held_out``."""

    def __init__(
        self, analysis: Analysis, n_held_out: int, options: BuildOptions, audio: Path | None = None, judge: Any = None
    ) -> None:
        n_takes = len(analysis.takes)
        if n_takes < MIN_TAKES:
            raise SeamvoxError(f"an experiment needs at least {MIN_TAKES} usable takes, and the corpus has {n_takes}")
        n_held_out = min(n_held_out, n_takes // MIN_TAKES)
        is_held_out = np.isin(np.arange(n_takes), (np.arange(n_held_out) + 0.5) * n_takes // n_held_out)
        self.options, self._audio, self._judge = options, audio, judge
        self.held_out = _only(analysis, is_held_out)
        if judge and not all(take.text for take in self.held_out.takes):
            raise SeamvoxError("--judge needs transcripts, and this corpus has only labels")
        self.inventory = take_inventory(_only(analysis, ~is_held_out), options.seed)

    @cached_property
    def voice(self) -> Voice:
        """It bends every unit, where a builder's voice leaves most alone, so that each method can be measured."""
        units = self.inventory.unit_set
        units = replace(units, tables={**units.tables, "weights": pack_weights(WEIGHTS | FOR_PAPERS)})
        return assemble(replace(self.inventory, unit_set=units), self.options).voice

    def copy(self, tuning: Tuning, pitch_cents: float = 0.0) -> list[Rendering]:
        """The held-out sentences with the speaker's own durations and pitch, in exact prosody."""
        batches = map(self.held_out.as_spoken, range(len(self.held_out.takes)))
        return [render_traced(self.voice, [batch], tuning=tuning, pitch=pitch_cents) for batch in batches]

    def say(self, tuning: Tuning, voice: Voice | None = None, prosody: str = "natural") -> list[Rendering]:
        """The held-out sentences as from text: the voice's model decides their prosody."""
        phones = self.held_out.requests.copy()
        phones["ms"] = -1
        batches = (PhoneBatch(phones[self.held_out.take_index == take]) for take in range(len(self.held_out.takes)))
        return [render_traced(voice or self.voice, [batch], tuning=tuning, prosody=prosody) for batch in batches]

    def hear(self, condition: str, renderings: Sequence[Rendering]) -> Row:
        return self.hear_samples(condition, [each.samples for each in renderings], self.held_out.takes)

    def hear_samples(self, condition: str, sentences: Sequence[NDArray[Any]], takes: Sequence[Take]) -> Row:
        """Keep one condition's sentences and return the judge's scores, each only if that was asked for."""
        if not (self._audio or self._judge):
            return {}
        with tempfile.TemporaryDirectory() as scratch:
            folder = (self._audio or Path(scratch)) / condition
            folder.mkdir(exist_ok=True)
            for stale in folder.glob("[0-9][0-9][0-9][0-9].wav"):  # of a run with more sentences
                stale.unlink()
            for number, (take, samples) in enumerate(zip(takes, sentences, strict=True)):
                soundfile.write(folder / f"{number:04}.wav", samples, RATE_HZ)
                (folder / f"{number:04}.txt").write_text(f"{take.text or ''}\n", encoding="utf-8")
            if not self._judge:
                return {}
            scores = self._judge.score(folder)
        return dict(zip(("word_errors_percent", "mos", "pq", "ce"), scores, strict=True))


def _only(analysis: Analysis, takes: NDArray[np.bool_]) -> Analysis:
    rows = takes[analysis.take_index]
    return replace(
        analysis,
        takes=[take for take, kept in zip(analysis.takes, takes, strict=True) if kept],
        gains=analysis.gains[takes],
        requests=analysis.requests[rows],
        measured=analysis.measured[rows],
        take_index=(np.cumsum(takes) - 1)[analysis.take_index[rows]],
        fit=analysis.fit[rows],
    )


def all_halves(renderings: Sequence[Rendering]) -> NDArray[np.void]:
    return np.concatenate([rendering.halves for rendering in renderings])


def mean(values: ArrayLike) -> float:
    """NaN, without a warning, where a small corpus gave nothing to measure."""
    values = np.asarray(values, float)
    return float(values.mean()) if values.size else np.nan


def rms(values: ArrayLike) -> float:
    return mean(np.square(values)) ** 0.5


def column(rows: Sequence[Row], name: str, **where: object) -> list[Any]:
    """One field of the rows whose other fields have the given values."""
    return [row[name] for row in rows if where.items() <= row.items()]
