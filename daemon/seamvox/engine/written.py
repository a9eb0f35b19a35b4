"""Keeps what has been fed for as long as a mark may point into it."""

from collections import deque
from typing import Any

from seamvox.engine.marks import WordSpan
from seamvox.engine.pieces import CheckedPhones, Spans, markup
from seamvox_kernels import ffi, lib


class Written:
    """``struct`` is its ``written_text *``, for a reader that takes marks in C."""

    def __init__(self) -> None:
        self.struct = ffi.new("written_text *")
        self._text = bytearray()
        self._lent: Any = None
        self._labelled: deque[tuple[int, CheckedPhones | Spans]] = deque()  # with the labels up to its end
        self._n_labels = 0

    def add(self, piece: CheckedPhones | Spans) -> None:
        struct = self.struct
        while self._labelled and self._labelled[0][0] <= struct.n_labels:
            self._labelled.popleft()
        if piece.n_labels:
            self._n_labels += piece.n_labels
            self._labelled.append((self._n_labels, piece))
        if piece.written:
            if self._lent is not None:
                ffi.release(self._lent)
                del self._text[: len(self._text) - struct.n_bytes]
            self._text += piece.written
            struct.bytes = self._lent = ffi.from_buffer(self._text)
            struct.n_bytes = len(self._text)

    def word(self, start: int, end: int) -> WordSpan:
        """For the bytes that a word's mark gives. Words must come in order."""
        struct = self.struct
        found = lib.written_find_word(struct, start, end)
        text = ffi.unpack(found.bytes, found.n_bytes).replace(markup(1), b"").decode(errors="surrogatepass")
        return WordSpan(text, struct.first_character, struct.word_end)

    def label(self, label: Any) -> str:
        self.struct.n_labels += 1
        return label_text(label)


def label_text(label: Any) -> str:
    found = lib.label_text(label)
    text: bytes = ffi.unpack(found.bytes, found.n_bytes)
    return text.decode(errors="surrogatepass")
