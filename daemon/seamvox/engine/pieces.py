"""Input in the forms of seamvox.h, with the memory that it points to."""

import struct
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from seamvox.engine.constants import MAX_MARK_CHARS
from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import encoded

if TYPE_CHECKING:
    from seamvox.engine.voice import Voice

SOUND_LABEL = "\0"  # starts the label of a silence that stands for a sound; the sound's name follows

_MARKUP = bytes([lib.WRITTEN_MARKUP])
_MAX_PAUSE_MS = 10_000  # the library could not keep a longer one's length at the highest rate


class CheckedPhones:
    """An ``svx_phone[]`` that a voice can speak. ``total_ms`` adds up the lengths that are given."""

    written = b""

    def __init__(self, parsed: Any, buffers: Iterable[Any]) -> None:
        self.array = parsed.phones
        self.n_labels: int = parsed.n_marks
        self.total_ms: float = parsed.total_ms
        self._n_phones: int = parsed.n_phones
        self._buffers = buffers

    def __len__(self) -> int:
        return self._n_phones


class Style(NamedTuple):
    """The last four fields of an ``svx_span``."""

    emphasis: int = 0
    rate: float = 0.0
    pitch_cents: float = 0.0
    db: float = 0.0


_USUAL_STYLE = Style()


class Spans:
    """Collects text for ``svx_feed_spans``. ``written`` is all of it as marks.h wants it."""

    next_voice: "Voice | None" = None  # speaks what comes after these

    def __init__(self, dictionary: Any, style: Style = _USUAL_STYLE) -> None:
        self.dictionary = dictionary
        self.style = style
        self.written = bytearray()
        self.n_labels = 0
        self._spans: list[list[Any]] = []

    def __len__(self) -> int:
        return len(self._spans)

    def add(self, words: str | bytes, alias: str | None = None, phones: str | None = None) -> None:
        """Add words in the present style. Bytes may hold what ``markup`` gives."""
        data = encoded(words) if isinstance(words, str) else words
        self.written += data
        last = self._spans[-1] if self._spans else None
        if last and not alias and last[1] == alias and phones is last[2] is None and last[5] == self.style:
            last[0] += data
        else:
            self._spans.append([data, alias, phones, None, 0.0, self.style])

    def add_mark(self, name: str) -> None:
        text = encoded(name[:MAX_MARK_CHARS])
        self._spans.append([b"", None, None, struct.pack("<H", len(text)) + text, 0.0, self.style])
        self.n_labels += 1

    def add_pause(self, ms: float) -> None:
        n_whole, rest_ms = divmod(ms, _MAX_PAUSE_MS)
        for part_ms in [_MAX_PAUSE_MS] * int(n_whole) + [rest_ms]:
            self._spans.append([b"", None, None, None, part_ms, self.style])

    def array(self) -> Any:
        """Return the ``svx_span[]``, which lasts as long as this object."""
        self._kept = [
            (_string(words.replace(b"\0", b" ")), _string(alias), _string(phones), _string(mark), pause_ms, *style)
            for words, alias, phones, mark, pause_ms, style in self._spans
        ]
        self._array = ffi.new("svx_span[]", self._kept)
        return self._array


def markup(n_chars: int) -> bytes:
    """Return what stands for characters that offsets count, but that are no part of any word."""
    return _MARKUP * n_chars


def _string(text: str | bytes | None) -> Any:
    return ffi.NULL if text is None else ffi.new("char[]", encoded(text) if isinstance(text, str) else text)
