"""The way back from the text of a script to the markup that it came from."""

from collections import deque
from itertools import takewhile
from typing import NamedTuple

from seamvox.engine.marks import WordSpan
from seamvox.text.documents.script import Origin


class _Stretch(NamedTuple):
    start: int  # in the text
    end: int
    origin: Origin
    is_copy: bool  # character for character

    def part(self, span: WordSpan) -> Origin:
        """Return what was written for the share of a word that lies in this stretch."""
        if not self.is_copy:
            return self.origin
        first = max(span.start - self.start, 0)
        return Origin(self.origin.start + first, self.origin.written[first : span.end - self.start])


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
        """Return a word's place in the markup, or None if the last word had that place. Words must come in order.

        Its text is as it was written, without any tags within it.
        """
        while self._stretches[0].end <= span.start:
            self._stretches.popleft()
        parts = [stretch.part(span) for stretch in takewhile(lambda stretch: stretch.start < span.end, self._stretches)]
        if parts[0].start < self._last_end:
            return None
        self._last_end = parts[-1].start + len(parts[-1].written)
        return WordSpan("".join(part.written for part in parts), parts[0].start, self._last_end)
