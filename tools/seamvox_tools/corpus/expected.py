"""What a take should say, with the places where the speaker may have paused."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.clause import Clause
from seamvox.engine.constants import SILENCE, UNSTRESSED


class Pause(IntEnum):
    """How ready the aligner should be to find a pause."""

    NONE = 0  # not a silence
    CERTAIN = 1
    LIKELY = 2  # punctuation, or a labelled pause
    POSSIBLE = 3  # between any two words


class Script(NamedTuple):
    """One entry a phone or possible pause. ``ends_s`` holds the first labels, where there are any."""

    phones: tuple[str, ...]
    stress: tuple[int, ...]
    pauses: tuple[Pause, ...]
    ends_s: NDArray[np.float64] | None = None

    @classmethod
    def from_clauses(cls, clauses: Sequence[Clause]) -> "Script":
        slots = [(SILENCE, UNSTRESSED, Pause.CERTAIN)]
        for clause in clauses:
            for word in clause.words:
                if word.phones:
                    slots += [(p, stress, Pause.NONE) for p, stress in zip(word.phones, word.stress, strict=True)]
                    slots.append((SILENCE, UNSTRESSED, Pause.POSSIBLE))
            if len(slots) > 1:
                slots[-1] = (SILENCE, UNSTRESSED, Pause.LIKELY)
        slots[-1] = slots[0]
        phones, stress, pauses = zip(*slots, strict=True)
        return cls(phones, stress, pauses)

    @classmethod
    def from_labels(cls, phones: Sequence[str], stress: Sequence[int], ends_s: NDArray[np.float64]) -> "Script":
        pauses = [Pause.LIKELY if phone == SILENCE else Pause.NONE for phone in phones]
        pauses[0] = pauses[-1] = Pause.CERTAIN
        return cls(tuple(phones), tuple(stress), tuple(pauses), ends_s)

    def with_word_breaks(self, clauses: Sequence[Clause]) -> "Script":
        """Allow a pause after each word of a labelled script, since labels miss some. ``clauses`` hold its phones."""
        assert self.ends_s is not None
        spoken = np.flatnonzero(np.array(self.pauses) == Pause.NONE)
        word_ends = np.cumsum([len(word.phones) for clause in clauses for word in clause.words], dtype=int)
        breaks = {k for k in spoken[word_ends - 1] if self.phones[k + 1] != SILENCE}
        slots = []
        for k, end_s in enumerate(self.ends_s):
            slots.append((self.phones[k], self.stress[k], self.pauses[k], end_s))
            if k in breaks:
                slots.append((SILENCE, UNSTRESSED, Pause.POSSIBLE, end_s))
        phones, stress, pauses, ends_s = zip(*slots, strict=True)
        return Script(phones, stress, pauses, np.array(ends_s))

    @property
    def key(self) -> tuple[object, ...]:
        """Everything in the script, as plain values for a cache key."""
        ends_s = None if self.ends_s is None else self.ends_s.tolist()
        return " ".join(self.phones), bytes(self.stress), bytes(self.pauses), ends_s
