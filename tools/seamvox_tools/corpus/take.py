"""What reading a corpus gives."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.clause import Clause
from seamvox.errors import SeamvoxError


class CorpusError(SeamvoxError):
    """A corpus from which no voice can be built."""

    code = "bad_corpus"


class TakeError(CorpusError):
    """One unusable take. The message is the reason, and the rest of the corpus is still read."""


class MismatchError(TakeError):
    """A take whose audio does not say what it should. If most are like it, the whole corpus is in doubt."""


class Rejection(NamedTuple):
    """A take that was left out, and why."""

    name: str
    reason: str


@dataclass(frozen=True, slots=True, eq=False)
class Take:
    """One labelled recording. ``stress``, ``ends_s`` and ``fit`` have one entry a phone.

    ``phones`` starts and ends with silence and never has two together. ``fit`` is a z-score: how badly the audio
    fits its label, among the corpus's other tokens of that phone. ``clauses`` is empty with no transcript; otherwise
    its words hold exactly the phones that are not silence, and it is cut at every pause and at punctuation.
    """

    name: str
    audio_path: Path
    text: str | None
    phones: tuple[str, ...]
    stress: tuple[int, ...]
    ends_s: NDArray[np.float64]
    fit: NDArray[np.float32]
    clauses: tuple[Clause, ...]


@dataclass(frozen=True, slots=True)
class Corpus:
    """Takes sorted by name. ``phone_classes`` maps each symbol to one of PHONE_CLASSES, silence first.

    ``language`` is the one asked for, or "und" if that was English and the labels are not. ``notes`` are lines for
    the user, on where the transcripts came from and how long recordings were cut.
    """

    takes: list[Take]
    rejected: list[Rejection]
    phone_classes: dict[str, str]
    language: str = "en-us"
    notes: list[str] = field(default_factory=list)
