"""Cut text that arrives in pieces into clauses.

Each cut is decided from a window of at most MAX_CLAUSE_CHARS at the clause's start, and only once no later character
could change it. So the cuts do not depend on the pieces, and finding one takes the same time in any text.
"""

import re
from collections import deque
from typing import NamedTuple

from seamvox.engine.clause import Ending
from seamvox.text import abbreviations

MAX_CLAUSE_CHARS = 200
SHORT_LINE_CHARS = 50  # a shorter line is a heading or an item; a longer one may be wrapped prose

_BREAK = re.compile(
    r"""
      (?P<stop> [.!?…,;:]+ ) [\])}"'”’»›*_]* (?=\s)
    | (?P<always>
          [。！？，；：、—―]
        | (?:…|\.\.\.|--)(?=\w) | (?<=[a-z])[!?](?=[A-Z])  # with no space after
        | --(?=\s) | (?<=[^\d\s][ ])[-–](?=\s)             # a dash that is no minus
        | [ ](?=\() | \)(?=\s)
      )
    | (?P<line> \r\n | \r(?=[^\n]) | [\n\u2028] )
    | (?P<paragraph> [\f\u2029] )
    """,
    re.VERBOSE,
)
_NEXT_WORD = re.compile(r"[^\w\n]*(\n|\w+(?=\W))")
_LAST_WORD = re.compile(r"[\w.]*")
_GOOD_PLACE = re.compile(
    r".*\S(?=\s+(?:and|but|or|because|which|who|that|when|while|where|if|so|although|until|with)\s)", re.DOTALL
)
_ANY_PLACE = re.compile(r".*\S(?=\s)", re.DOTALL)


class Piece(NamedTuple):
    """A clause as it was written; ``start`` counts characters from the beginning of all the text."""

    text: str
    start: int
    ending: Ending


class Cutter:
    def __init__(self, first_offset: int = 0) -> None:
        self._unread: deque[str] = deque()
        self._text = ""
        self._at = 0  # in _text
        self._offset = first_offset  # of the same place in all the text
        self._column = 0
        self._n_fed = first_offset
        self._finished = False

    def feed(self, text: str) -> None:
        if text:
            self._unread.append(text)
            self._n_fed += len(text)

    def finish(self) -> None:
        self._finished = True

    @property
    def n_waiting(self) -> int:
        """Characters fed and not yet cut off."""
        return self._n_fed - self._offset

    @property
    def exhausted(self) -> bool:
        return self._finished and not self.n_waiting

    def next_piece(self) -> Piece | None:
        """Return the next clause, or None if there is none yet."""
        while (window := self._window())[:1].isspace():
            self._advance(window[: len(window) - len(window.lstrip())])
        if not window:
            return None
        is_full = len(window) == MAX_CLAUSE_CHARS
        cut = _find_cut(window + "\n\n" if self._finished and not is_full else window, self._column)
        if cut is None:
            if not is_full:
                return None
            cut = _forced_cut(window), Ending.CONTINUATION
        piece = Piece(window[: cut[0]], self._offset, cut[1])
        self._advance(piece.text)
        return piece

    def _window(self) -> str:
        while self._unread and len(self._text) - self._at < MAX_CLAUSE_CHARS:
            self._text, self._at = self._text[self._at :] + self._unread.popleft(), 0
        return self._text[self._at : self._at + MAX_CLAUSE_CHARS]

    def _advance(self, passed: str) -> None:
        self._at += len(passed)
        self._offset += len(passed)
        line_start = max(passed.rfind("\n"), passed.rfind("\r")) + 1
        self._column = len(passed) - line_start + (0 if line_start else self._column)


def _find_cut(window: str, column: int) -> tuple[int, Ending] | None:
    """Return where the first clause ends and how, or None if that depends on what follows the window."""
    line_start = -column
    for match in _BREAK.finditer(window):
        if match.lastgroup == "paragraph":
            return match.end(), Ending.STATEMENT
        if match.lastgroup == "line":
            if match.start() - line_start < SHORT_LINE_CHARS:
                return match.end(), Ending.STATEMENT
            line_start = match.end()
            continue
        if match.group() == ".":
            is_end = _dot_ends_sentence(window, match.start())
            if is_end is None:
                return None
            if not is_end:
                continue
        return match.end(), _ending(match.group())
    return None


def _dot_ends_sentence(window: str, dot: int) -> bool | None:
    word = _LAST_WORD.findall(window[:dot][::-1][:12])[0][::-1]
    if not abbreviations.may_be_abbreviation(word):
        return True
    following = _NEXT_WORD.match(window, dot + 1)
    return None if following is None else abbreviations.ends_sentence(word, following[1])


def _ending(punctuation: str) -> Ending:
    if "?" in punctuation or "？" in punctuation:
        return Ending.QUESTION
    if "!" in punctuation or "！" in punctuation:
        return Ending.EXCLAMATION
    marks = punctuation.rstrip("])}\"'”’»›*_")
    return Ending.STATEMENT if marks.endswith((".", "。")) and not marks.endswith("...") else Ending.CONTINUATION


def _forced_cut(window: str) -> int:
    place = _GOOD_PLACE.match(window)
    if place is None or place.end() < MAX_CLAUSE_CHARS // 3:
        place = _ANY_PLACE.match(window)
    return place.end() if place else len(window)
