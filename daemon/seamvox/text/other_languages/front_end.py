"""The front end for languages other than English, on eSpeak NG. Needs the ``text`` extra."""

import re
import unicodedata
from collections.abc import Iterator
from typing import TYPE_CHECKING

from seamvox.engine.clause import PUNCTUATION, Clause, Word
from seamvox.text.lexicons.transcription import MAX_PHONES, for_library
from seamvox.text.other_languages import espeak
from seamvox.text.other_languages.cutter import Cutter, Piece
from seamvox.text.other_languages.words import phones_of_words
from seamvox.text.written.scanner import BREAK, GIVEN, Add

if TYPE_CHECKING:
    from seamvox.engine.voice import Voice
    from seamvox.text.lexicons.lexicon import Lexicon

# Terminal colours are passed over.
_RUN = re.compile(rf"\x1b\[[0-9;]*[A-Za-z]|(?P<word>[^\s\x00-\x1f\x7f-\x9f{GIVEN}{BREAK}]+)")
_AROUND = "\"'`“”„‘’‚«»‹›()[]{}_,;:…—―¿¡。！？，；：、「」•·"
_BEFORE = re.compile(rf"(?:[{re.escape(_AROUND)}]|[*<–-]+(?=[^\W\d])|\*+(?=[\d$])|\.\.+)*")
_AFTER = _AROUND + ".!?"
# eSpeak stumbles over soft hyphens and direction marks. In some languages 1.52 garbles emoji, or crashes on them.
_UNSAID = re.compile(
    "[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff]"
    "|[\u2190-\u2bff\U0001f000-\U0001faff]\u200d?"
)
_PLAIN = str.maketrans("’‘ʼ−‐‑", "'''---")


class ForeignFrontEnd:
    """It has the methods of the English Scanner, and gives every word with its phones. ``advance`` needs a voice."""

    def __init__(self, language: str, voice: "Voice | None", lexicon: "Lexicon | None") -> None:
        espeak.load(language)
        self._voice = voice
        self._language = language
        self._lexicon = lexicon
        self._cutter = Cutter()
        self.feed = self._cutter.feed
        self.finish = self._cutter.finish

    @property
    def n_waiting(self) -> int:
        return self._cutter.n_waiting

    @property
    def exhausted(self) -> bool:
        return self._cutter.exhausted

    def advance(self, add: Add) -> bool:
        """Add the next clause, or the blanks before it. False if that needs more text, or if there is none left."""
        if blanks := self._cutter.take_blanks():
            add(blanks, "\f" if self._cutter.starts_paragraph else "", None)
            return True
        if (piece := self._cutter.next_piece()) is None:
            return False
        at = 0
        for word in self._pronounce(piece):
            _add_silent(add, piece.text[at : word.start - piece.start])
            phones = tuple(zip(word.phones, word.stress, strict=True))
            for first in range(0, len(phones), MAX_PHONES):
                add("" if first else word.text, None, for_library(phones[first : first + MAX_PHONES], self._voice))
            at = word.end - piece.start
        _add_silent(add, piece.text[at:])
        if not piece.text.endswith(BREAK):
            add("", PUNCTUATION[piece.ending], None)
        return True

    def clauses(self) -> Iterator[Clause]:
        while self._cutter.take_blanks() or not self.exhausted:
            if (piece := self._cutter.next_piece()) and (words := self._pronounce(piece)):
                yield Clause(words, piece.ending)

    def _pronounce(self, piece: Piece) -> tuple[Word, ...]:
        """Words that make no sound are left out."""
        spans = [span for run in _RUN.finditer(piece.text) if (span := _trim(run))]
        texts = [_plain_form(piece.text[start:end]) for start, end in spans]
        said = phones_of_words(texts, self._language) if texts else []
        words = []
        for (start, end), text, phones in zip(spans, texts, said, strict=True):
            if phones := (self._lexicon and self._lexicon.look_up(text)) or phones:
                symbols, stress = zip(*phones, strict=True)
                words.append(Word(piece.text[start:end], symbols, stress, piece.start + start, piece.start + end))
        return tuple(words)


def _add_silent(add: Add, text: str) -> None:
    """A script knows what its placeholders stand for, so each goes by itself."""
    for part in filter(None, re.split(f"([{GIVEN}{BREAK}])", text)):
        add(part, "", None)


def _trim(run: re.Match[str]) -> tuple[int, int] | None:
    """Return where the word in a run of non-blank characters starts and ends."""
    text = run["word"] or ""
    before = _BEFORE.match(text)
    start = before.end() if before else 0
    word = text[start:].rstrip(_AFTER)
    word = word.rstrip(_AFTER + "*>–-") or word  # these are signs only when they stand alone
    return (run.start() + start, run.start() + start + len(word)) if word else None


def _plain_form(word: str) -> str:
    word = unicodedata.normalize("NFC", _UNSAID.sub("", word)).translate(_PLAIN)
    plain = unicodedata.normalize("NFKC", word)  # of ligatures, and of wide or mathematical letters
    return plain if plain.isalpha() and word.isalpha() else word
