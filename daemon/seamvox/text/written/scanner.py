"""Walk written text as it arrives, and say which stretches of it the library is to read in another way.

Each step is decided from a bounded stretch of text, and only once no later character could change it. So the result
does not depend on how the text was cut into pieces, and the time that it takes is linear in its length.
"""

import re
from collections import deque
from collections.abc import Callable
from typing import Any, Protocol

from seamvox.text.english import SPELL, TIE
from seamvox.text.written.characters import plain_forms
from seamvox.text.written.classes import any_trigger, read_token
from seamvox.text.written.markdown import FULL_STOP
from seamvox.text.written.rules import GAP, Place, Reading
from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import encoded

Add = Callable[[str, str | None, str | None], None]  # takes the next text, and any alias or phones for it

GIVEN, BREAK = "\ufffc", "\ufffb"  # stand in a script's text for words that come ready to be said, and for a pause
SENTENCE_END = "\x1e"  # like a line end, but two of them end no paragraph
SHORT_LINE_CHARS = 50  # a shorter line is a heading or an item; a longer one may be wrapped prose
LONG_LINE_CHARS = 130  # nobody wraps prose this wide

_BEFORE_CHARS = 80  # what a reader sees behind its token
_WINDOW_CHARS = 160  # and at most ahead of it
_WORDS_AHEAD = 3
_AHEAD_CHARS = 2 * _WINDOW_CHARS
_PIECE_CHARS = 1024

LINE_ENDS = "\n\r\v\f\x85\u2028\u2029" + SENTENCE_END
_UP_TO_LAST_BLANK = re.compile(rf"(?s).*[\s{GIVEN}{BREAK}]")
_WORD = re.compile(rf"[^\s{GIVEN}{BREAK}]*")
_CLAUSE_END = re.compile(r"[.,;:!?…—][\"')\]}*_`>]*$")


class Entries(Protocol):
    """What the scanner needs of a Lexicon."""

    max_words: int

    @property
    def handle(self) -> Any: ...


class _TooSoonError(Exception):
    """The step depends on text that has not come yet."""


class Scanner:
    def __init__(self, lexicon: Entries | None = None, *, names_emoji: bool = True) -> None:
        self.n_waiting = 0  # characters
        self._lexicon = lexicon
        self._names_emoji = names_emoji
        self._unread: deque[str] = deque()
        self._n_taken = 0  # of the first unread piece
        self._text = ""
        self._at = 0  # in that text
        self._word = ""  # the run of non-blanks that is being read token by token, if any
        self._n_in_line = 0
        self._line_stands_alone = False
        self._n_line_ends = 0  # since the last word
        self._is_in_link = False
        self._is_finished = False
        self._has_last_line_end = False

    def feed(self, text: str) -> None:
        if text:
            self._unread.append(text)
            self.n_waiting += len(text)

    def finish(self) -> None:
        self._is_finished = True

    @property
    def exhausted(self) -> bool:
        return self._is_finished and not self.n_waiting

    def advance(self, add: Add) -> bool:
        """Add the next stretch. False if that needs more text, or if there is none left."""
        if not self.n_waiting:
            return False
        if len(self._text) - self._at < _AHEAD_CHARS:
            self._refill()
        self._add = add
        first = self._text[self._at]
        try:
            if first in LINE_ENDS:
                self._pass_line_end(first)
            elif self._is_in_link:
                self._is_in_link = first != ")"
                self._pass(1, "")
            elif first in (GIVEN, BREAK) or (self._word and first.isspace()):
                self._word = ""
                self._pass(1, None if first == " " else " ")
            elif self._word or not self._pass_untriggered():
                self._read_token()
        except _TooSoonError:
            return False
        return True

    def _refill(self) -> None:
        while self._unread and len(self._text) - self._at < _AHEAD_CHARS:
            piece = self._unread[0][self._n_taken : self._n_taken + _PIECE_CHARS]
            self._n_taken += len(piece)
            if self._n_taken == len(self._unread[0]):
                self._unread.popleft()
                self._n_taken = 0
            n_dropped = max(0, self._at - _BEFORE_CHARS)
            self._text = self._text[n_dropped:] + piece
            self._at -= n_dropped
        if self._is_finished and not self._unread and not self._has_last_line_end:
            self._text += "\n"  # so that every word and line has an end
            self._has_last_line_end = True

    def _pass(self, n_chars: int, alias: str | None = None) -> None:
        written = self._text[self._at : self._at + n_chars]
        self._add(written, alias, None)
        self._at += n_chars
        self._n_in_line += n_chars
        self.n_waiting -= n_chars
        if not written.isspace():
            self._n_line_ends = 0

    def _pass_line_end(self, end: str) -> None:
        if end == "\n" and self._text[self._at - 1 : self._at] == "\r":
            self._pass(1, "")
        else:
            self._n_line_ends += 2 if end in "\f\u2029" else end != SENTENCE_END
            may_wrap = end in "\r\n\x85\u2028" and self._n_line_ends == 1 and not self._line_stands_alone
            is_wrapped = may_wrap and SHORT_LINE_CHARS <= self._n_in_line <= LONG_LINE_CHARS
            self._pass(1, "\f" if self._n_line_ends > 1 else " " if is_wrapped else FULL_STOP)
        self._n_in_line, self._word = 0, ""
        self._line_stands_alone = self._is_in_link = False

    def _pass_untriggered(self) -> bool:
        """Pass on the whole words before the next trigger. If there are none, begin on the word that has it."""
        text, at = self._text, self._at
        limit = min(at + _WINDOW_CHARS, len(text))
        whole = _UP_TO_LAST_BLANK.match(text, at, limit)
        if whole is None and limit - at < _WINDOW_CHARS:
            raise _TooSoonError
        end = whole.end() if whole else at
        if trigger := any_trigger(LINE_ENDS, text.isascii()).search(text, at, end):
            end = trigger.start()
            if not (trigger[0].isspace() or trigger[0] in (GIVEN, BREAK)):
                earlier = _UP_TO_LAST_BLANK.match(text, at, end)
                end = earlier.end() if earlier else at
        if end > at:
            self._pass(end - at)
        elif text[at].isspace():
            self._pass(1, " ")
        else:
            self._word = plain_forms(_WORD.match(text, at, limit)[0])  # type: ignore[index]
        return not self._word

    def _window(self) -> str:
        """Return the rest of this word and a few more, not counting numbers, within the clause and line."""
        text = plain_forms(self._text[self._at : self._at + _WINDOW_CHARS])
        end, n_words = 0, _WORDS_AHEAD
        while (word := _WORD.match(text, end)) and word.end() < len(text):
            n_words -= end > 0 and bool(word[0]) and not word[0][0].isdigit()
            if not n_words or text[word.end()] not in " \t" or _CLAUSE_END.search(word[0]):
                return text[: word.end()]
            end = word.end() + 1
        if len(text) < _WINDOW_CHARS:
            raise _TooSoonError
        return text

    def _beyond(self, n_chars: int) -> str:
        ahead = self._text[self._at : self._at + _AHEAD_CHARS]
        rest = ahead[n_chars:].lstrip(" \t")
        word = _WORD.match(rest)[0]  # type: ignore[index]
        if len(word) == len(rest) and len(ahead) < _AHEAD_CHARS:
            raise _TooSoonError
        return plain_forms(word)

    def _read_token(self) -> None:
        before = plain_forms(self._text[max(0, self._at - _BEFORE_CHARS) : self._at])
        place = Place(before, self._window(), self._beyond, self._names_emoji)
        n_in_entry = self._n_in_entry(place) if self._lexicon else 0
        reading = None if n_in_entry else read_token(place, self._word)
        self._line_stands_alone |= place.text[0] in "#|" and place.starts_line
        if reading is not None and reading != place.usual:
            self._replace(place, reading)
            return
        plain = place.text[: n_in_entry or place.usual.n_chars].partition(" ")[0]
        written = self._text[self._at : self._at + len(plain)]
        if not plain.isascii():
            import unicodedata

            plain = unicodedata.normalize("NFC", plain)
        self._pass(len(written), None if plain == written else plain)

    def _replace(self, place: Place, reading: Reading) -> None:
        self._is_in_link = reading.opens_link_target
        written, spoken = place.text[: reading.n_chars], reading.spoken.replace(" ", TIE)
        if spoken[:1].isalnum() or spoken[:1] == SPELL:
            # It must not run into the words beside it, and the mark of a word does not take in its last dot.
            spoken = TIE * place.is_attached + spoken + TIE * place.text[len(written) :][:1].isalnum()
            written = written.rstrip(".,") or written
        parts, words = spoken.split(GAP), written.split(" ")
        if len(parts) != len(words) or not all(words):
            parts, words = [TIE.join(parts)], [written]
        for index, (part, word) in enumerate(zip(parts, words, strict=True)):
            if index:
                self._pass(1, TIE)
            self._pass(len(word), part)
        if reading.n_chars > len(written):
            self._pass(reading.n_chars - len(written), "")

    def _n_in_entry(self, place: Place) -> int:
        """Return how much of the text from the token on is within an entry of the lexicon, which wins over any rule."""
        assert self._lexicon
        entries, is_cut_short = ffi.addressof(self._lexicon.handle, "entries"), ffi.new("bool *")
        starts = [word.start() for word in re.finditer(r"(?<![^\s\"'(*_])\S", place.before)]
        starts = starts[1 - self._lexicon.max_words :] if self._lexicon.max_words > 1 else []
        for start in (*starts, len(place.before)):
            earlier, text = encoded(place.before[start:]), encoded(place.text)
            data = ffi.from_buffer(earlier + text)
            n_bytes = lib.lexicon_find(entries, data, data + len(data), is_cut_short).n_bytes - len(earlier)
            if n_bytes > 0:
                return len(text[:n_bytes].decode(errors="replace"))
        return 0


def rewritten(text: str) -> str:
    """Return a short text as the library is to read it."""
    parts: list[str] = []
    scanner = Scanner()
    scanner.feed(text)
    scanner.finish()
    while scanner.advance(lambda written, alias, _: parts.append(written if alias is None else alias)):
        pass
    return "".join(parts)
