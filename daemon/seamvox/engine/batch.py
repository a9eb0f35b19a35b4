"""Checked phones in the flat form that the engine takes. Every front end ends in one of these."""

import struct
from functools import cache
from typing import TYPE_CHECKING, Any

from seamvox.engine.constants import N_CONTEXT, UNSTRESSED
from seamvox.engine.marks import WordSpan

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    PHONE_DTYPE: np.dtype[np.void]

# The layout of phone_request in request.h, for numpy and for struct.
_PHONE_FIELDS = [
    ("ms", "f8"),  # negative: the voice decides
    ("db", "f4"),
    ("first_point", "u4"),  # the phone's f0 points start here, and its scale points follow them
    ("n_f0", "u1"),
    ("n_scale", "u1"),
    ("phone", "u1"),  # index into the voice's phone set
    ("stress", "u1"),
    ("context", "u1", N_CONTEXT),  # from seamvox.engine.context; zeros where there was no text
]
PHONE_ROW = struct.Struct(f"dfIBBBB{N_CONTEXT}s0d")
PHONE_COLUMN, STRESS_COLUMN = (slice(struct.calcsize(before), None, PHONE_ROW.size) for before in ("dfIBB", "dfIBBB"))


@cache
def _phone_dtype() -> "np.dtype[np.void]":
    import numpy as np

    return np.dtype(_PHONE_FIELDS, align=True)


def __getattr__(name: str) -> Any:
    if name != "PHONE_DTYPE":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _phone_dtype()


def bare_row(phone: int = 0, stress: int = UNSTRESSED) -> bytes:
    """Return the row of a phone that leaves all else to the voice."""
    return PHONE_ROW.pack(-1, 0, 0, 0, 0, phone, stress, b"")


class PhoneBatch:
    """``phones`` is (n,) of PHONE_DTYPE; ``points`` is (m, 2) of float32: position 0..1, then Hz or cents.

    Either may be given as a bytearray of that layout, and ``phone_bytes`` and ``point_bytes`` are the same memory.
    ``marks`` and ``words`` are keyed by the index of the phone at which they start.
    """

    __slots__ = ("marks", "phone_bytes", "point_bytes", "words")

    def __init__(
        self,
        phones: "NDArray[np.void] | bytearray",
        points: "NDArray[np.float32] | bytearray | None" = None,
        marks: dict[int, str] | None = None,
        words: dict[int, WordSpan] | None = None,
    ) -> None:
        self.phone_bytes = _bytes_of(phones)
        self.point_bytes = bytearray() if points is None else _bytes_of(points)
        self.marks = {} if marks is None else marks
        self.words = {} if words is None else words

    def __len__(self) -> int:
        return len(self.phone_bytes) // PHONE_ROW.size

    def __reduce__(self) -> tuple[Any, ...]:
        return PhoneBatch, (bytearray(self.phone_bytes), bytearray(self.point_bytes), self.marks, self.words)

    @property
    def phones(self) -> "NDArray[np.void]":
        import numpy as np

        return np.frombuffer(self.phone_bytes, _phone_dtype())

    @phones.setter
    def phones(self, phones: "NDArray[np.void]") -> None:
        self.phone_bytes = _bytes_of(phones)

    @property
    def points(self) -> "NDArray[np.float32]":
        import numpy as np

        return np.frombuffer(self.point_bytes, np.float32).reshape(-1, 2)

    @points.setter
    def points(self, points: "NDArray[np.float32]") -> None:
        self.point_bytes = _bytes_of(points)


def _bytes_of(array: "NDArray[Any] | bytearray") -> bytearray | memoryview:
    return array if isinstance(array, bytearray) else array.ravel().view("u1").data
