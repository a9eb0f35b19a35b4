"""Walk written text as it arrives, and say which stretches of it the library is to read in another way.

Each step is decided from a bounded stretch of text, and only once no later character could change it. So the result
does not depend on how the text was cut into pieces, and the time that it takes is linear in its length.
"""

import re
from collections.abc import Callable
from typing import Any, Protocol

from seamvox.text.english import SPELL, TIE
from seamvox.text.written.characters import plain_forms
from seamvox.text.written.classes import any_trigger, read_token, rules_for
from seamvox.text.written.lines import runs_on
from seamvox.text.written.markdown import FULL_STOP
from seamvox.text.written.rules import GAP, SENTENCE_END, Place, Reading, Rule, TooSoonError
from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import encoded

Add = Callable[[str, str | None, str | None], None]  # takes the next text, and any alias or phones for it

GIVEN, BREAK = "\ufffc", "\ufffb"  # stand in a script's text for words that come ready to be said, and for a pause

_BEFORE_CHARS = 80  # what a reader sees behind its token
_WINDOW_CHARS = 160  # and at most ahead of it
_WORDS_AHEAD = 3
AHEAD_CHARS = 2 * _WINDOW_CHARS

LINE_ENDS = "\n\r\v\f\x85\u2028\u2029" + SENTENCE_END
_UP_TO_LAST_BLANK = re.compile(rf"(?s).*[\s{GIVEN}{BREAK}]")
_WORD = re.compile(rf"[^\s{GIVEN}{BREAK}]*")
_WORDS = re.compile(rf"[^\s{GIVEN}{BREAK}]+")
_CLOSING = re.compile(r"(?<=[^\W_])[.,;:!?](?=\s)")  # which no rule reads
_CLAUSE_END = re.compile(r"(?<!^\.)[.,;:!?…—][\"')\]}*_`>]*$")


class Entries(Protocol):
    """What the scanner needs of a Lexicon."""

    max_words: int
    parts: Any

    @property
    def handle(self) -> Any: ...


class Scanner:
    def __init__(self, lexicon: Entries | None = None, *, names_emoji: bool = True) -> None:
        self.n_waiting = 0  # characters
        self._lexicon, self._parts = lexicon, lexicon and lexicon.parts
        self._names_emoji = names_emoji
        self._text = ""
        self._at = 0  # in that text
        self._word = ""  # the run of non-blanks that is being read token by token, if any
        self._rules: list[Rule] = []  # that may read a part of it
        self._n_in_line = 0
        self._line_stands_alone = False
        self._n_line_ends = 0  # since the last word
        self._is_in_link = self._is_in_prose = False

    def feed(self, text: str) -> None:
        """It copies what is waiting, so feed it only when little is."""
        n_dropped = max(0, self._at - _BEFORE_CHARS)
        self._text = self._text[n_dropped:] + text
        self._at -= n_dropped
        self.n_waiting += len(text)

    def finish(self) -> None:
        self._text += "\v"  # so that every word and line has an end

    def advance(self, add: Add) -> bool:
        """Add the next stretch. False if that needs more text, or if there is none left."""
        if not self.n_waiting:
            return False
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
        except TooSoonError:
            return False
        return True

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
            may_wrap = end in "\r\n\x85\u2028" and not (self._n_line_ends or self._line_stands_alone)
            line = self._text[max(0, self._at - min(self._n_in_line, _BEFORE_CHARS)) : self._at].strip()
            self._is_in_prose = bool(may_wrap and line) and runs_on(
                line, self._n_in_line, self._is_in_prose, self._first_word_of_next_line
            )
            self._n_line_ends += 2 if end in "\f\u2029" else end != SENTENCE_END
            self._pass(1, "\f" if self._n_line_ends > 1 else " " if self._is_in_prose else FULL_STOP)
        self._n_in_line, self._word = 0, ""
        self._line_stands_alone = self._is_in_link = False

    def _first_word_of_next_line(self) -> str:
        return self._beyond(1 + self._text.startswith("\r\n", self._at), " \t>")

    def _pass_untriggered(self) -> bool:
        """Pass on the whole words before the next trigger. If there are none, begin on the word that has it."""
        text, at = self._text, self._at
        limit = min(at + _WINDOW_CHARS, len(text))
        whole = _UP_TO_LAST_BLANK.match(text, at, limit)
        if whole is None and limit - at < _WINDOW_CHARS:
            raise TooSoonError
        end = whole.end() if whole else at
        if trigger := any_trigger(LINE_ENDS, text.isascii()).search(text, at, end):
            end = trigger.start()
            if not (trigger[0].isspace() or trigger[0] in (GIVEN, BREAK)):
                earlier = _UP_TO_LAST_BLANK.match(text, at, end)
                end = earlier.end() if earlier else at
        if self._parts:
            words = _WORDS.finditer(text, at, end)
            end = next((word.start() for word in words if self._parts.respelled(word[0]) != word[0]), end)
        if end > at:
            self._pass(end - at)
        elif text[at].isspace():
            self._pass(1, " ")
        else:
            self._word = plain_forms(_WORD.match(text, at, limit)[0])  # type: ignore[index]
            self._rules = rules_for(self._word)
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
            raise TooSoonError
        return text

    def _beyond(self, n_chars: int, passed_over: str = " \t") -> str:
        ahead = self._text[self._at : self._at + AHEAD_CHARS]
        rest = ahead[n_chars:].lstrip(passed_over)
        word = _WORD.match(rest)[0]  # type: ignore[index]
        if len(word) == len(rest) and len(ahead) < AHEAD_CHARS:
            raise TooSoonError
        return plain_forms(word)

    def _read_token(self) -> None:
        if closing := _CLOSING.match(self._text, self._at):
            self._pass(len(closing[0]))
            return
        before, window = plain_forms(self._text[max(0, self._at - _BEFORE_CHARS) : self._at]), self._window()
        place = Place(before, window, self._beyond, self._names_emoji)
        n_in_entry = self._n_in_entry(place) if self._lexicon else 0
        reading = None if n_in_entry else self._respell_parts(place) or read_token(place, self._rules)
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

    def _respell_parts(self, place: Place) -> Reading | None:
        if not self._parts:
            return None
        written = place.text[: place.usual.n_chars].partition(" ")[0]
        said = self._parts.respelled(written)
        return None if said == written else Reading(len(written), said)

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
