"""The text of a long recording, as words to listen for and as places at which it may be cut."""

import re
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.clause import Ending
from seamvox.text import pronounce
from seamvox_tools.corpus.recogniser import number_words
from seamvox_tools.corpus.sphinx import sound_of

_PARAGRAPH = re.compile(r"\S(?:[^\n]++|\n(?![^\S\n]*+\n))*+")
_NEW_LINE = re.compile(r"[^\S\n]*+\n\s*+(\w)")
_CLOSING = re.compile(r"[^\w\s]*+(?:[ \u00a0\u202f][?!:;»]++)?")  # French sets some marks off


class Break(IntEnum):
    """What lies between two spoken words."""

    NONE = 0  # they are written as one, like those of a telephone number
    WORD = 1
    CLAUSE = 2
    SENTENCE = 3


@dataclass(frozen=True)
class Book:
    """Place k lies before word k, so arrays of places have one more entry than there are words."""

    text: str
    vocabulary: list[bytes]  # each distinct word, as sphinx.sound_of gives it
    words: NDArray[np.int32]  # indices into the vocabulary
    characters: NDArray[np.int32]  # (n_words, 2): each word's start and end in the text
    breaks: NDArray[np.int8]  # for each place
    phones: NDArray[np.uint8]  # of all the words, in order
    first_phones: NDArray[np.int64]  # for each place

    @classmethod
    def of(cls, text: str, language: str) -> "Book":
        sounds = []
        characters: list[tuple[int, int]] = []
        breaks = [Break.SENTENCE]
        for paragraph in _PARAGRAPH.finditer(text):
            unwrapped = paragraph[0].replace("\n", " ")  # else a short line would end a sentence
            for clause in pronounce(unwrapped, language):
                for word in clause.words:
                    if not word.phones:
                        continue
                    start, end = paragraph.start() + word.start, paragraph.start() + word.end
                    if characters and (start < characters[-1][1] or start == end):
                        breaks[-1] = Break.NONE
                    sounds.append(sound_of(word.phones))
                    characters.append((start, end))
                    line = _NEW_LINE.match(text, end)  # a heading, or a list with no full stops
                    breaks.append(Break.CLAUSE if line and line[1].isupper() else Break.WORD)
                if sounds:
                    breaks[-1] = Break.CLAUSE if clause.ending == Ending.CONTINUATION else Break.SENTENCE
            breaks[-1] = Break.SENTENCE
        vocabulary, words = number_words(sounds)
        return cls(
            text,
            vocabulary,
            words,
            np.array(characters, np.int32),
            np.array(breaks, np.int8),
            np.frombuffer(b"".join(sounds), np.uint8),
            np.cumsum([0, *map(len, sounds)]),
        )

    def n_phones(self, start: int, stop: int) -> int:
        """Between two places; negative if ``stop`` comes first."""
        return int(self.first_phones[stop] - self.first_phones[start])

    def excerpt(self, start: int, stop: int) -> str:
        """The text between two places, with its punctuation. Cut off within a clause, it ends in a comma."""
        first, last = self.characters[start, 0], self.characters[stop - 1, 1]
        while first and self.text[first - 1] in '"“‘«„¿¡(':
            first -= 1
        closing = _CLOSING.match(self.text, last)
        assert closing
        excerpt = " ".join(self.text[first : closing.end()].split())
        return f"{excerpt}," if self.breaks[stop] == Break.WORD else excerpt
