"""The front end for languages other than English, on eSpeak NG. Needs the ``text`` extra."""

import re
import unicodedata
from collections.abc import Iterator
from typing import TYPE_CHECKING

from seamvox.engine.clause import Clause, Word
from seamvox.engine.context import clause_batch
from seamvox.errors import RequestError
from seamvox.phones.alphabets import Phones
from seamvox.text.other_languages import espeak
from seamvox.text.other_languages.cutter import Cutter, Piece
from seamvox.text.other_languages.words import phones_of_words
from seamvox.text.pronounced import PUNCTUATION, Pronounced
from seamvox.text.written.scanner import GIVEN

if TYPE_CHECKING:
    from seamvox.engine.voice import Voice
    from seamvox.text.lexicons.lexicon import Lexicon

# Terminal colours are passed over.
_RUN = re.compile(rf"\x1b\[[0-9;]*[A-Za-z]|(?P<word>{GIVEN}|[^\s\x00-\x1f\x7f-\x9f{GIVEN}]+)")
_AROUND = "\"'`“”„‘’‚«»‹›()[]{}_,;:…—―¿¡。！？，；：、「」•·"
_BEFORE = re.compile(rf"(?:[{re.escape(_AROUND)}]|[*<–-]+(?=[^\W\d])|\*+(?=[\d$])|\.\.+)*")
_AFTER = _AROUND + ".!?"
# eSpeak stumbles over soft hyphens and direction marks. In some languages 1.52 garbles emoji, or crashes on them.
_UNSAID = re.compile(
    f"[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff{GIVEN}]"
    "|[\u2190-\u2bff\U0001f000-\U0001faff]\u200d?"
)
_PLAIN = str.maketrans("’‘ʼ−‐‑", "'''---")


class ForeignFrontEnd:
    """It has the methods of EnglishFrontEnd. Only ``clauses`` works with no voice."""

    def __init__(self, voice: "Voice | None", language: str, lexicon: "Lexicon | None", first_offset: int) -> None:
        espeak.load(language)
        self._voice = voice
        self._language = language
        self._lexicon = lexicon
        self._cutter = Cutter(first_offset)
        self._given: dict[int, Phones] = {}
        self._starts_paragraph = False
        self.feed = self._cutter.feed
        self.finish = self._cutter.finish

    def feed_phones(self, written: str, phones: Phones) -> None:
        self._given[self.n_fed] = phones
        self.feed(GIVEN)

    def feed_as(self, kind: str, layout: str, written: str) -> bool:
        return False

    @property
    def n_fed(self) -> int:
        return self._cutter.n_fed

    @property
    def n_waiting(self) -> int:
        return self._cutter.n_waiting

    @property
    def exhausted(self) -> bool:
        return self._cutter.exhausted

    def next_clause(self) -> Pronounced | None:
        assert self._voice is not None
        clause = next(self.clauses(), None)
        if clause is None:
            return None
        self._last = clause
        try:
            batch = clause_batch(self._voice, clause)
        except KeyError:
            words = tuple(_within_voice(self._voice, word) for word in clause.words)
            batch = clause_batch(self._voice, clause._replace(words=words))
        starts_paragraph, self._starts_paragraph = self._starts_paragraph, False
        end = self.n_fed - self.n_waiting
        return Pronounced(bytearray(batch.phone_bytes), batch.words, clause.ending, end, starts_paragraph)

    def clauses(self) -> Iterator[Clause]:
        while (piece := self._cutter.next_piece()) is not None:
            self._starts_paragraph |= piece.starts_paragraph
            if words := self._pronounce(piece):
                yield Clause(words, piece.ending)

    def spelled_last(self) -> str:
        return " ".join(word.text for word in self._last.words).replace(GIVEN, "…") + PUNCTUATION[self._last.ending]

    def _pronounce(self, piece: Piece) -> tuple[Word, ...]:
        """Words that make no sound are left out."""
        spans = [span for run in _RUN.finditer(piece.text) if (span := _trim(run))]
        texts = [_plain_form(piece.text[start:end]) for start, end in spans]
        said = phones_of_words(texts, self._language) if texts else []
        words = []
        for (start, end), text, phones in zip(spans, texts, said, strict=True):
            given = self._given.pop(piece.start + start, ())
            phones = given or (self._lexicon and self._lexicon.look_up(text)) or phones
            if phones:
                symbols, stress = zip(*phones, strict=True)
                words.append(Word(piece.text[start:end], symbols, stress, piece.start + start, piece.start + end))
        return tuple(words)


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


def _within_voice(voice: "Voice", word: Word) -> Word:
    """A small corpus lacks some of its language's phones: drop length and other detail until the voice has one."""
    phones = []
    for phone in word.phones:
        nearest = next((phone[:n] for n in range(len(phone), 0, -1) if phone[:n] in voice.phones), None)
        if nearest is None:
            raise RequestError(
                f"the voice has no phone {phone!r}, which eSpeak NG needs for the text at character {word.start}; "
                "give the word in a lexicon, or give the voice's own phones instead of text"
            )
        phones.append(nearest)
    return word._replace(phones=tuple(phones))
