"""Walk written text as it arrives, and write down what is said.

Each step is decided from a bounded stretch of text, and only once no later character could change it. So the result
does not depend on how the text was cut into pieces, and the time that it takes is linear in its length.
"""

from collections import deque
from typing import TYPE_CHECKING

from seamvox.text.english import TIE, with_phones
from seamvox.text.written.plain import end_of_plain_words
from seamvox.text.written.short_forms import SUSPECTS
from seamvox.text.written.transcript import FULL_STOP, Transcript

if TYPE_CHECKING:
    from seamvox.text.lexicons.lexicon import Lexicon

GIVEN = "\ufffc"  # stands in the text for words that come ready to be said
SENTENCE_END = "\x1e"  # like a line end, but two of them end no paragraph
SHORT_LINE_CHARS = 50  # a shorter line is a heading or an item; a longer one may be wrapped prose
LONG_LINE_CHARS = 130  # nobody wraps prose this wide

_BEFORE_CHARS = 80  # what a reader sees behind its token
_WINDOW_CHARS = 160  # and at most ahead of it
_WORDS_AHEAD = 3
_AHEAD_CHARS = 2 * _WINDOW_CHARS
_PIECE_CHARS = 1024

_LINE_ENDS = "\n\r\v\f" + SENTENCE_END
_OPENERS, _CLOSERS = "\"'([{*_`<¿¡", "\"')]}*_`>"
_CLAUSE_ENDS = ".,;:!?…—"
_NOT_CLAUSE_ENDS = frozenset("sq. cu. fl. Rs. N. S. E. W.".split())


class _TooSoonError(Exception):
    """The step depends on text that has not come yet."""


class Scanner:
    """Offsets count characters of all the written text, from ``first_offset``."""

    def __init__(self, lexicon: "Lexicon | None" = None, *, names_emoji: bool = True, first_offset: int = 0) -> None:
        self.transcript = Transcript()
        self.n_fed = first_offset
        self._lexicon = lexicon
        self._names_emoji = names_emoji
        self._unread: deque[str] = deque()
        self._n_taken = 0  # of the first unread piece
        self._text = ""  # in its plain forms
        self._written = ""  # the same stretch, as it was written
        self._first = first_offset  # the offset of that stretch
        self._at = 0  # in the stretch
        self._given: dict[int, str] = {}
        self._line_start = first_offset
        self._line_stands_alone = False
        self._n_line_ends = 0  # since the last word
        self._is_in_link = False
        self._is_finished = False
        self._has_last_line_end = False

    def feed(self, text: str) -> None:
        if text:
            self._unread.append(text)
            self.n_fed += len(text)

    def feed_spoken(self, spoken: str) -> None:
        """Add words that are said as they are. They count as one character."""
        self._given[self.n_fed] = spoken
        self.feed(GIVEN)

    def finish(self) -> None:
        self._is_finished = True

    @property
    def is_done(self) -> bool:
        return self._is_finished and self._first + self._at >= self.n_fed

    def advance(self) -> bool:
        """Add to the transcript. False if that needs more text, or if there is none left."""
        if len(self._text) - self._at < _AHEAD_CHARS:
            self._refill()
        if self._first + self._at >= self.n_fed:
            return False
        try:
            if self._text[self._at].isspace():
                self._pass_blank()
                return True
            if self._is_in_link:
                self._pass_link_target()
            elif not ((self._lexicon and self._read_entry(self._lexicon)) or self._copy_plain_words()):
                self._read_token()
        except _TooSoonError:
            return False
        self._n_line_ends = 0
        return True

    def _refill(self) -> None:
        while self._unread and len(self._text) - self._at < _AHEAD_CHARS:
            piece = self._unread[0][self._n_taken : self._n_taken + _PIECE_CHARS]
            self._n_taken += len(piece)
            if self._n_taken == len(self._unread[0]):
                self._unread.popleft()
                self._n_taken = 0
            n_dropped = max(0, self._at - _BEFORE_CHARS)
            self._written = self._written[n_dropped:] + piece
            if not piece.isascii():
                from seamvox.text.written.characters import plain_forms

                piece = plain_forms(piece)
            self._text = self._text[n_dropped:] + piece
            self._first += n_dropped
            self._at -= n_dropped
        if self._is_finished and not self._unread and not self._has_last_line_end:
            self._text += "\n"  # so that every word and line has an end
            self._has_last_line_end = True

    def _copy(self, end: int) -> None:
        self.transcript.copy(self._text[self._at : end], self._written[self._at : end], self._first + self._at)
        self._at = end

    def _replace(self, n_chars: int, spoken: str) -> None:
        end = self._at + n_chars
        self.transcript.replace(spoken, self._written[self._at : end], self._first + self._at)
        self._at = end

    def _pass_blank(self) -> None:
        blank = self._text[self._at]
        if blank not in _LINE_ENDS or (blank == "\n" and self._text[self._at - 1 : self._at] == "\r"):
            self._line_start += blank == "\n"
            self._replace(1, " ")
            return
        n_chars = self._first + self._at - self._line_start
        self._n_line_ends += {"\f": 2, SENTENCE_END: 0}.get(blank, 1)
        is_wrapped = SHORT_LINE_CHARS <= n_chars <= LONG_LINE_CHARS and blank in "\r\n" and not self._line_stands_alone
        self._replace(1, " " if is_wrapped and self._n_line_ends == 1 else FULL_STOP)
        if self._n_line_ends > 1:
            self.transcript.end_paragraph()
        self._line_start = self._first + self._at
        self._line_stands_alone = self._is_in_link = False

    def _pass_link_target(self) -> None:
        self._is_in_link = self._text[self._at] != ")"
        self._replace(1, "")

    def _copy_plain_words(self) -> bool:
        text, at = self._text, self._at
        if at and text[at - 1].isalnum():
            return False
        end = end_of_plain_words(text, at, at + _WINDOW_CHARS)
        if self._lexicon:  # any word may start an entry
            end = at + len(text[at:end].partition(" ")[0])
        if end > at:
            self._copy(end)
        return end > at

    def _window(self, n_words: int) -> str:
        """Return the next run of non-blanks and ``n_words`` more, not counting numbers, within the clause and line."""
        text = self._text[self._at : self._at + _WINDOW_CHARS]
        end = 0
        for index, run in enumerate(text.replace("\t", " ").split(" ")):
            on_this_line = run.splitlines()[0] if run else ""
            end += len(on_this_line)
            if len(on_this_line) < len(run):
                return text[:end]
            if end == len(text):
                break
            n_words -= index > 0 and not run[:1].isdigit() and bool(run)
            if n_words <= 0 or (run.rstrip(_CLOSERS).endswith(tuple(_CLAUSE_ENDS)) and run not in _NOT_CLAUSE_ENDS):
                return text[:end]
            end += 1
        if len(text) < _WINDOW_CHARS:
            raise _TooSoonError
        return text

    def _beyond(self, n_chars: int) -> str:
        ahead = self._text[self._at : self._at + _AHEAD_CHARS]
        rest = ahead[n_chars:].lstrip(" \t")
        run = "" if not rest or rest[0].isspace() else rest.split(None, 1)[0]
        if len(run) == len(rest) and len(ahead) < _AHEAD_CHARS:
            raise _TooSoonError
        return run

    def _read_entry(self, lexicon: "Lexicon") -> bool:
        """Say the longest entry of the lexicon that starts here, if there is one."""
        text = self._window(lexicon.max_words - 1)
        n_opening = len(text) - len(text.lstrip(_OPENERS))
        runs = self._written[self._at + n_opening : self._at + len(text)].split(" ")
        for n_runs in range(min(len(runs), lexicon.max_words), 0, -1):
            written = " ".join(runs[:n_runs]).rstrip(_CLOSERS + _CLAUSE_ENDS + "”’»")
            key = written
            if not key.isascii():
                import unicodedata

                key = unicodedata.normalize("NFC", key).replace("’", "'")
            if variants := lexicon.variants(key):
                usual = text[n_opening : n_opening + len(written)]
                if n_runs == 1 and (len(variants) > 1 or usual in SUSPECTS):
                    written, usual = self._usual_reading(n_opening, usual)
                spoken = with_phones(usual, variants)
            elif (replacement := lexicon.replacement(key)) is not None:
                spoken = spoken_form(replacement)
            else:
                continue
            if n_opening:
                self._replace(n_opening, "(" if "(" in text[:n_opening] else "")
            self._replace(len(written), spoken)
            return True
        return False

    def _usual_reading(self, n_opening: int, word: str) -> tuple[str, str]:
        """Return a word with its dot if it is a short form, and what it would be read as with no lexicon."""
        from seamvox.text.written.classes import read_token
        from seamvox.text.written.rules import Place

        at = self._at + n_opening
        before, text = self._text[max(0, at - _BEFORE_CHARS) : at], self._window(_WORDS_AHEAD)[n_opening:]
        reading = read_token(Place(before, text, lambda n: self._beyond(n_opening + n), self._names_emoji))
        written = text[: reading.n_chars]
        return (written, reading.spoken) if written in (word, word + ".") else (word, word)

    def _read_token(self) -> None:
        from seamvox.text.written.classes import read_token
        from seamvox.text.written.rules import GAP, Place

        at = self._at
        if self._first + at in self._given:
            self._replace(1, self._given.pop(self._first + at))
            return
        before = self._text[max(0, at - _BEFORE_CHARS) : at]
        place = Place(before, self._window(_WORDS_AHEAD).partition(GIVEN)[0] or GIVEN, self._beyond, self._names_emoji)
        reading = read_token(place)
        self._line_stands_alone |= place.text[0] in "#|" and place.starts_line
        self._is_in_link = reading.opens_link_target
        written = place.text[: reading.n_chars]
        if reading.spoken == written:
            self._copy(at + len(written))
            return
        parts, runs = reading.spoken.replace(" ", TIE).split(GAP), written.split(" ")
        if len(parts) != len(runs) or not all(runs):
            parts, runs = [TIE.join(parts)], [written]
        for index, (part, run) in enumerate(zip(parts, runs, strict=True)):
            if index:
                self._replace(1, TIE)
            self._replace(len(run), part)


def spoken_form(text: str) -> str:
    """Return what is said for a short text, as one tied run of words."""
    scanner = Scanner()
    scanner.feed(text)
    scanner.finish()
    while scanner.advance():
        pass
    return scanner.transcript.spoken.replace(" ", TIE)
