"""Cut text that arrives in pieces into clauses, for languages other than English.

Each cut is decided from a window of at most MAX_CLAUSE_CHARS at the clause's start, and only once no later character
could change it. So the cuts do not depend on the pieces, and finding one takes the same time in any text.
"""

import re
from collections import deque
from typing import NamedTuple

from seamvox.engine.clause import Ending
from seamvox.text.written.lines import SHORT_LINE_CHARS

MAX_CLAUSE_CHARS = 200

_BREAK = re.compile(
    r"""
      (?P<stop> [.!?…,;:]+ ) [\])}"'”’»›*_]* (?=\s)
    | (?P<always>
          [。！？，；：、—―\ufffb]  # the last is the scanner's BREAK
        | (?:…|\.\.\.|--)(?=\w) | (?<=[a-z])[!?](?=[A-Z])  # with no space after
        | --(?=\s) | (?<=[^\d\s][ ])[-–](?=\s)             # a dash that is no minus
        | [ ](?=\() | \)(?=\s)
      )
    | (?P<line> \r\n | \r(?=[^\n]) | [\n\u2028] )
    | (?P<last> [\v\f\x1e\u2029] )
    """,
    re.VERBOSE,
)
_INITIAL_OR_TITLE = re.compile(r"(?<!\w)(?:[^\W\d_]\.[^\W\d_]|[A-ZА-Я]|Dra?|Prof|Sra?|Mme|Mrs?|Nr|St)$")
_LINE_ENDS = str.maketrans({"\v": "\n", "\u2028": "\n", "\f": "\n\n", "\u2029": "\n\n"})
_ANY_PLACE = re.compile(r".*\S(?=\s)", re.DOTALL)


class Piece(NamedTuple):
    """A clause as it was written; ``start`` counts characters from the beginning of all the text."""

    text: str
    start: int
    ending: Ending


class Cutter:
    def __init__(self) -> None:
        self._unread: deque[str] = deque()
        self._text = ""
        self._at = 0  # in _text
        self._offset = 0  # of the same place in all the text
        self._column = 0
        self._blanks = ""  # the last few line ends since the last word
        self.n_fed = 0
        self._finished = False

    def feed(self, text: str) -> None:
        if text:
            self._unread.append(text)
            self.n_fed += len(text)

    def finish(self) -> None:
        self._finished = True

    @property
    def n_waiting(self) -> int:
        """Characters fed and not yet cut off."""
        return self.n_fed - self._offset

    @property
    def exhausted(self) -> bool:
        return self._finished and not self.n_waiting

    @property
    def starts_paragraph(self) -> bool:
        return self._blanks.count("\n") > 1

    def take_blanks(self) -> str:
        """Return some of the blanks before the next clause, or none once they have all been taken."""
        window = self._window()
        blanks = window[: len(window) - len(window.lstrip())]
        if blanks:
            self._advance(blanks)
        return blanks

    def next_piece(self) -> Piece | None:
        """Return the next clause, or None if there is none yet or blanks come first."""
        if not (window := self._window()) or window[0].isspace():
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
        words = passed.rstrip()
        blanks = ("" if words else self._blanks) + passed[len(words) :].translate(_LINE_ENDS)
        self._blanks = "\n" * min(blanks.count("\n"), 2)
        line_start = max(passed.rfind("\n"), passed.rfind("\r")) + 1
        self._column = len(passed) - line_start + (0 if line_start else self._column)


def _find_cut(window: str, column: int) -> tuple[int, Ending] | None:
    """Return where the first clause ends and how, or None if that depends on what follows the window."""
    line_start = -column
    for match in _BREAK.finditer(window):
        if match.lastgroup == "last":
            return match.end(), Ending.STATEMENT
        if match.lastgroup == "line":
            if match.start() - line_start < SHORT_LINE_CHARS:
                return match.end(), Ending.STATEMENT
            line_start = match.end()
            continue
        if match.group() != "." or not _INITIAL_OR_TITLE.search(window, max(0, match.start() - 5), match.start()):
            return match.end(), _ending(match.group())
    return None


def _ending(punctuation: str) -> Ending:
    if "?" in punctuation or "？" in punctuation:
        return Ending.QUESTION
    if "!" in punctuation or "！" in punctuation:
        return Ending.EXCLAMATION
    marks = punctuation.rstrip("])}\"'”’»›*_")
    return Ending.STATEMENT if marks.endswith((".", "。")) and not marks.endswith("...") else Ending.CONTINUATION


def _forced_cut(window: str) -> int:
    place = _ANY_PLACE.match(window)
    return place.end() if place else len(window)
