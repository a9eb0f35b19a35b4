"""The English front end: written text to spoken words here, and those to phones in C."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from seamvox.engine.batch import PHONE_COLUMN, STRESS_COLUMN
from seamvox.engine.clause import Clause, Word
from seamvox.engine.marks import WordSpan
from seamvox.phones.alphabets import ENGLISH, Phones
from seamvox.text import english
from seamvox.text.pronounced import PUNCTUATION, Pronounced
from seamvox.text.written.scanner import Scanner
from seamvox_kernels import lib

if TYPE_CHECKING:
    from seamvox.engine.voice import Voice
    from seamvox.text.lexicons.lexicon import Lexicon


class EnglishFrontEnd:
    """With no voice, phones are numbered as in ENGLISH."""

    def __init__(self, voice: "Voice | None", lexicon: "Lexicon | None", names_emoji: bool, first_offset: int) -> None:
        self._scanner = Scanner(lexicon, names_emoji=names_emoji, first_offset=first_offset)
        self._reader = english.Reader(voice)
        self._n_taken = first_offset
        self.feed = self._scanner.feed
        self.finish = self._scanner.finish

    def feed_phones(self, written: str, phones: Phones) -> None:
        """Add a word that is said with these phones. It counts as one character."""
        self._scanner.feed_spoken(english.with_phones(written, [phones]))

    def feed_as(self, kind: str, layout: str, written: str) -> bool:
        """Add text of a named kind, as one character. False, with nothing added, if it has no reading as that kind."""
        from seamvox.text.written.forced import read_as

        spoken = read_as(kind, layout, written)
        if spoken is not None:
            self._scanner.feed_spoken(spoken)
        return spoken is not None

    @property
    def n_fed(self) -> int:
        return self._scanner.n_fed

    @property
    def n_waiting(self) -> int:
        return self._scanner.n_fed - self._n_taken

    @property
    def exhausted(self) -> bool:
        return self._scanner.is_done and not self._scanner.transcript.spoken

    def next_clause(self) -> Pronounced | None:
        """Return the next clause that makes a sound, or None if there is none yet."""
        scanner, transcript = self._scanner, self._scanner.transcript
        while True:
            spoken = transcript.spoken
            said = self._reader.read(spoken, 0, scanner.is_done) if spoken else None
            if said is None:
                if not scanner.advance():
                    return None
                continue
            starts_paragraph = bool(said.words) and transcript.starts_paragraph(said.words[0][1])
            words, self._n_taken = transcript.take(said.words, said.end)
            if said.words:
                self._last = said, spoken
                return Pronounced(said.rows, words, said.ending, self._n_taken, starts_paragraph)

    def clauses(self) -> Iterator[Clause]:
        symbols = tuple(ENGLISH)
        while clause := self.next_clause():
            phones = [symbols[index] for index in clause.rows[PHONE_COLUMN]]
            stress = clause.rows[STRESS_COLUMN]
            next_start = min((span.start for span in clause.words.values()), default=clause.end)
            spans = {0: WordSpan("", next_start, next_start), **clause.words}
            words = (
                Word(span.text, tuple(phones[first:after]), tuple(stress[first:after]), span.start, span.end)
                for span, (first, after) in zip(spans.values(), pairwise([*spans, len(phones) - 1]), strict=True)
            )
            yield Clause(tuple(words), clause.ending)

    def spelled_last(self) -> str:
        """Return the last clause's spoken words and its punctuation, for a person to read."""
        said, spoken = self._last
        words = " ".join(_display(spoken[start:end]) for _, start, end in said.words)
        return words + ("" if said.is_phrase else PUNCTUATION[said.ending])


def _display(word: str) -> str:
    """Letters that are said by their names stand apart, as capitals. Given phones are left out."""
    word = word.partition(chr(lib.WORDS_PHONES))[0].replace("_", " ")
    word = re.sub(f"{chr(lib.WORDS_LETTERS)}([^\\W\\d]+)", lambda run: f" {' '.join(run[1].upper())}", word)
    return " ".join(re.findall(r"\w[\w'\u0300-\u036f-]*", word.replace("\u200b", "")))
