"""The way back from the text of a script to the markup that it came from."""

from collections import deque
from typing import NamedTuple

from seamvox.engine.marks import WordSpan
from seamvox.text.script import Origin
from seamvox.text.written.scanner import GIVEN


class _Stretch(NamedTuple):
    start: int  # in the text
    end: int
    origin: Origin
    is_copy: bool  # character for character


class Origins:
    """Text that comes with no Origin is counted on from the last."""

    def __init__(self, first_offset: int) -> None:
        self._stretches: deque[_Stretch] = deque()
        self._next_start = first_offset
        self._last_end = first_offset

    def add(self, start: int, end: int, text: str, origin: Origin | None) -> None:
        origin = origin or Origin(self._next_start, text)
        self._next_start = origin.start + len(origin.written)
        if end > start:
            is_copy = (
                end - start == len(text) and text.split() == origin.written.split() and len(text) == len(origin.written)
            )
            self._stretches.append(_Stretch(start, end, origin, is_copy))

    def word(self, span: WordSpan) -> WordSpan | None:
        """Return a word's place in the markup, or None if the last word had that place. Words must come in order."""
        first = self._stretch_at(span.start)
        last = self._stretch_at(span.end - 1)
        start = first.origin.start + (span.start - first.start if first.is_copy else 0)
        end = last.origin.start + (span.end - last.start if last.is_copy else len(last.origin.written))
        if start < self._last_end:
            return None
        self._last_end = end
        if first is last and not first.is_copy:
            return WordSpan(first.origin.written, start, end)
        stand_in = first if not first.is_copy else last
        return WordSpan(span.text.replace(GIVEN, stand_in.origin.written, 1), start, end)

    def _stretch_at(self, offset: int) -> _Stretch:
        while self._stretches[0].end <= offset:
            self._stretches.popleft()
        return self._stretches[0]
