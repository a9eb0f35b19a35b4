"""Spoken text that waits to be pronounced, and the way back from its words to the text as it was written."""

from collections import deque

from seamvox.engine.marks import WordSpan
from seamvox.text.english import CONTROLS, TIE

FULL_STOP = "\f"  # ends a sentence, unless punctuation has just ended the clause
SILENT = "_"  # every written token leaves some trace, which bounds how much written text a clause can stand for

_IN_WORD = CONTROLS.replace(TIE, "")


class Transcript:
    """``spoken`` is what has not yet been taken. Offsets into it count from its start."""

    def __init__(self) -> None:
        self.spoken = ""
        self._written = ""
        self._written_start = 0
        self._n_taken = 0
        # Each part is its end in all the spoken text, its start and end as written, and whether it is a copy.
        self._parts: deque[tuple[int, int, int, bool]] = deque()
        self._paragraph_ends: deque[int] = deque()
        self._last_end = -1  # as written, of the last word that was taken

    def copy(self, spoken: str, written: str, offset: int) -> None:
        """Add text that is said character for character."""
        self._part_words(spoken, offset)
        start = self._parts.pop()[1] if self._parts and self._parts[-1][3] else offset
        self._add(spoken, written, offset, start, True)

    def replace(self, spoken: str, written: str, offset: int) -> None:
        if written.isspace():
            self.copy(spoken, written, offset)
        else:
            self._part_words(spoken, offset)
            self._add(spoken or SILENT, written, offset, offset, False)

    def end_paragraph(self) -> None:
        self._paragraph_ends.append(self._n_taken + len(self.spoken))

    def starts_paragraph(self, at: int) -> bool:
        """Whether a paragraph has ended since the last call, before the word at ``at``."""
        has_ended = False
        while self._paragraph_ends and self._paragraph_ends[0] <= self._n_taken + at:
            self._paragraph_ends.popleft()
            has_ended = True
        return has_ended

    def take(self, words: list[tuple[int, int, int]], end: int) -> tuple[dict[int, WordSpan], int]:
        """Drop the spoken text up to ``end``. Return its written words by their first phones, and its written end.

        ``words`` has the first phone, start and end of each spoken word. Those of one written word become one. What
        goes on from the last clause's last written word is left out.
        """
        parts, taken = self._parts, self._n_taken
        spoken_end, _, written_end, is_copy = parts[0]
        shift = written_end - spoken_end + taken
        if is_copy and spoken_end >= taken + end and (not words or words[0][1] + shift > self._last_end):
            written, lag = self._written, shift - self._written_start
            spans = {
                first: WordSpan(written[left + lag : right + lag], left + shift, right + shift)
                for first, left, right in words
            }
            if words:
                self._last_end = words[-1][2] + shift
        else:
            spans = self._written_words(words)
        written_end = self._written_place(taken + end, is_end=True)
        self.spoken = self.spoken[end:]
        self._n_taken += end
        if parts[0][0] == self._n_taken:
            parts.popleft()
        kept_from = written_end if not parts or parts[0][3] else parts[0][1]
        self._written = self._written[kept_from - self._written_start :]
        self._written_start = kept_from
        return spans, written_end

    def _add(self, spoken: str, written: str, offset: int, start: int, is_copy: bool) -> None:
        if not self._written:
            self._written_start = offset
        self.spoken += spoken
        self._written += written
        self._parts.append((self._n_taken + len(self.spoken), start, offset + len(written), is_copy))

    def _part_words(self, spoken: str, offset: int) -> None:
        """Keep a new word from running into the last."""
        last, first = self.spoken[-1:], spoken[:1]
        if last and first and (last.isalnum() or last in _IN_WORD) and (first.isalnum() or first in _IN_WORD):
            self._add(TIE, "", offset, offset, False)

    def _written_words(self, words: list[tuple[int, int, int]]) -> dict[int, WordSpan]:
        places: dict[int, list[int]] = {}
        place = None
        for first, left, right in words:
            start = self._written_place(self._n_taken + left, is_end=False)
            end = self._written_place(self._n_taken + right, is_end=True)
            if start > self._last_end or (place is None and end > self._last_end):
                place = places[first] = [max(start, self._last_end), end]
            elif place is not None:
                place[1] = end
            self._last_end = end
        spans = {}
        for first, (start, end) in places.items():
            text = self._written[start - self._written_start : end - self._written_start]
            text = text.rstrip(".,") or text
            spans[first] = WordSpan(text, start, start + len(text))
        return spans

    def _written_place(self, at: int, *, is_end: bool) -> int:
        """``at`` counts all the spoken text, and never goes back."""
        parts = self._parts
        while parts[0][0] + is_end <= at:
            parts.popleft()
        spoken_end, start, end, is_copy = parts[0]
        return end - (spoken_end - at) if is_copy else end if is_end else start
