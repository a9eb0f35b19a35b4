"""Phones in the flat form that the engine takes, for tools and for showing what will be said."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from seamvox.engine.constants import UNSTRESSED
from seamvox.engine.marks import WordSpan
from seamvox_kernels import ffi
from seamvox_kernels.structs import column, dtype_of, row_format

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    PHONE_DTYPE: np.dtype[np.void]

# kernels/src/phones/request.h describes the fields.
PHONE_ROW = row_format("phone_request")
PHONE_COLUMN, STRESS_COLUMN = column("phone_request", "phone"), column("phone_request", "stress")


def __getattr__(name: str) -> Any:
    """numpy is imported only for those who ask for a dtype."""
    if name != "PHONE_DTYPE":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return dtype_of("phone_request")


def bare_row(phone: int = 0, stress: int = UNSTRESSED) -> bytes:
    """Return the row of a phone that leaves all else to the voice."""
    row: bytes = ffi.buffer(ffi.new("phone_request *", {"ms": -1, "phone": phone, "stress": stress}))[:]
    return row


class PhoneBatch:
    """``phones`` is (n,) of PHONE_DTYPE; ``points`` is (m, 2) of float32: position 0..1, then Hz or cents.

    Either may be given as a bytearray of that layout, and ``phone_bytes`` and ``point_bytes`` are the same memory.
    ``marks`` and ``words`` are keyed by the index of the phone at which they start. Several marks may share one.
    """

    __slots__ = ("marks", "phone_bytes", "point_bytes", "words")

    def __init__(
        self,
        phones: "NDArray[np.void] | bytearray",
        points: "NDArray[np.float32] | bytearray | None" = None,
        marks: dict[int, str | tuple[str, ...]] | None = None,
        words: Mapping[int, WordSpan] | None = None,
    ) -> None:
        self.phone_bytes = _bytes_of(phones)
        self.point_bytes = bytearray() if points is None else _bytes_of(points)
        self.marks = {} if marks is None else marks
        self.words: Mapping[int, WordSpan] = {} if words is None else words

    def __len__(self) -> int:
        return len(self.phone_bytes) // PHONE_ROW.size

    def __reduce__(self) -> tuple[Any, ...]:
        return PhoneBatch, (bytearray(self.phone_bytes), bytearray(self.point_bytes), self.marks, self.words)

    def labels_at(self, index: int) -> list[tuple[str, str | WordSpan]]:
        """Return the kind and value of each mark and word that starts with a phone, in the order of their events."""
        names = self.marks.get(index, ())
        labels: list[tuple[str, str | WordSpan]] = [
            ("mark", name) for name in ((names,) if isinstance(names, str) else names)
        ]
        if index in self.words:
            labels.append(("word", self.words[index]))
        return labels

    @property
    def phones(self) -> "NDArray[np.void]":
        import numpy as np

        return np.frombuffer(self.phone_bytes, dtype_of("phone_request"))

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
