"""Checked phones in the flat form that the engine takes. Every front end ends in one of these."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

RATE_HZ = 16_000
SILENCE = "_"

UNSTRESSED, PRIMARY, SECONDARY, STRESS_UNKNOWN = range(4)

# What a phone can be. A voice stores the index, so the order is part of the file format.
PHONE_CLASSES = ("silence", "vowel", "nasal", "approximant", "voiced_fricative", "fricative", "voiced_stop", "stop")

N_CONTEXT = 16
MAX_POINTS = 64  # in one curve of one phone
MAX_PHONE_MS = 60_000.0
F0_RANGE_HZ = (30.0, 1000.0)
DB_RANGE = (-96.0, 24.0)
SCALE_RANGE_CENTS = (-400.0, 400.0)

RATE_RANGE = (0.25, 6.0)
PITCH_RANGE_CENTS = (-2400.0, 2400.0)
VOLUME_RANGE_DB = (-96.0, 24.0)

# The layout of phone_request in request.h.
PHONE_DTYPE = np.dtype(
    [
        ("ms", "f8"),  # negative: the voice decides
        ("db", "f4"),
        ("first_point", "u4"),  # the phone's f0 points start here, and its scale points follow them
        ("n_f0", "u1"),
        ("n_scale", "u1"),
        ("phone", "u1"),  # index into the voice's phone set
        ("stress", "u1"),
        ("context", "u1", N_CONTEXT),  # from seamvox.context; zeros where there was no text
    ],
    align=True,
)


class WordSpan(NamedTuple):
    """A word and its character offsets in all the text of its utterance; ``end`` is exclusive."""

    text: str
    start: int
    end: int


@dataclass(slots=True)
class PhoneBatch:
    """``phones`` is (n,) of PHONE_DTYPE; ``points`` is (m, 2): position 0..1, then Hz or cents.

    ``marks`` and ``words`` are keyed by the index of the phone at which they start.
    """

    phones: NDArray[np.void]
    points: NDArray[np.float32] = field(default_factory=lambda: np.empty((0, 2), np.float32))
    marks: dict[int, str] = field(default_factory=dict)
    words: dict[int, WordSpan] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.phones)
