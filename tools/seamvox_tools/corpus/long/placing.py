"""Divide what was heard into phrases, and place each in the text.

A phrase runs from one pause to the next. A pause counts only if it is certain which words lie on either side of it.
"""

from dataclasses import dataclass
from enum import Enum
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seamvox_tools.corpus.long.book import Book, Break
from seamvox_tools.corpus.long.matching import ASTRAY, match_words

_MIN_PAUSES_S = np.array([np.inf, 0.15, 0.1, 0.025])  # at each kind of Break; edited speech may have hardly any
_SHORT_PHONES = 4
_MIN_RUN_PHONES = 12  # fewer can match by chance


class Problem(Enum):
    """Why a phrase is passed over. Each value follows a length of time in a message."""

    NOT_FOUND = "that were not found in the text"
    PARTLY_FOUND = "that only partly follow the text"
    REDONE = "that are read again later"


@dataclass(slots=True)
class Phrase:
    """``start`` and ``stop`` are places in the book, and mean nothing if there is a ``problem``."""

    start_s: float
    end_s: float
    n_phones: int  # that were heard
    start: int = 0
    stop: int = 0
    problem: Problem | None = None


class _Gaps(NamedTuple):
    """Each has an entry for the moment before each heard word, and one for the end."""

    goes_on: NDArray[np.bool_]  # the words on either side follow each other in the text
    is_sure_start: NDArray[np.bool_]
    is_sure_end: NDArray[np.bool_]
    is_cut: NDArray[np.bool_]


def place_phrases(book: Book, heard: NDArray[np.void]) -> list[Phrase]:
    """Take the recogniser's words. No word of the book is in two phrases that have no problem."""
    if not len(heard):
        return []
    gaps_s = np.pad(heard["start_s"][1:] - heard["end_s"][:-1], 1, constant_values=np.inf)
    spans = match_words(book, heard["word"], gaps_s[:-1] >= _MIN_PAUSES_S.min())
    gaps = _judge_gaps(book, heard["word"], spans, gaps_s)
    phrases = []
    for first, stop in pairwise(np.flatnonzero(gaps.is_cut)):
        words = heard[first:stop]
        n_phones = sum(len(book.vocabulary[word]) for word in words["word"])
        places = np.searchsorted(book.first_phones, [spans[first, 0], spans[stop - 1, 1]]).tolist()
        phrase = Phrase(float(words["start_s"][0]), float(words["end_s"][-1]), n_phones, *places)
        if not np.diff(spans[first:stop]).any():
            phrase.problem = Problem.NOT_FOUND
        elif not (gaps.is_sure_start[first] and gaps.is_sure_end[stop] and gaps.goes_on[first + 1 : stop].all()):
            phrase.problem = Problem.PARTLY_FOUND
        phrases.append(phrase)
    _drop_chance_matches(phrases)
    _drop_first_attempts(book, phrases)
    return phrases


def _judge_gaps(book: Book, words: NDArray[np.int32], spans: NDArray[np.int64], gaps_s: NDArray[np.float32]) -> _Gaps:
    goes_on = np.pad((spans[:-1, 1] == spans[1:, 0]) & (spans[1:, 0] != ASTRAY), 1)
    places = np.searchsorted(book.first_phones, spans)
    breaks = np.where(book.first_phones[places] == spans, book.breaks[places], Break.NONE)
    starting, ending = np.append(breaks[:, 0], Break.NONE), np.append(Break.NONE, breaks[:, 1])

    # With no punctuation to go by, the words on both sides must have been heard rightly.
    is_exact = breaks.all(axis=1) & (places[:, 1] == places[:, 0] + 1)
    is_exact[is_exact] = book.words[places[is_exact, 0]] == words[is_exact]
    is_between_words = goes_on & np.pad(is_exact[:-1] & is_exact[1:], 1)
    is_sure_start = is_between_words | (starting >= Break.CLAUSE)
    is_sure_end = is_between_words | (ending >= Break.CLAUSE)

    # A breath can be heard as the short word that comes next, which puts that word on the wrong side of the pause.
    full_stops = book.first_phones[book.breaks == Break.SENTENCE]
    before, after = (np.searchsorted(full_stops, spans[:, 0] + shift) for shift in (-_SHORT_PHONES, _SHORT_PHONES + 1))
    is_doubtful = np.append(before < after, False) & (starting < Break.SENTENCE)

    is_sure_pause = is_sure_start & ~is_doubtful & (gaps_s >= _MIN_PAUSES_S[starting])
    return _Gaps(goes_on, is_sure_start, is_sure_end, np.where(goes_on, is_sure_pause, gaps_s >= _MIN_PAUSES_S.min()))


def _drop_chance_matches(phrases: list[Phrase]) -> None:
    """Keep only runs of phrases that follow on from each other for long enough to be believed."""
    runs: list[list[Phrase]] = []
    for phrase in filter(lambda phrase: not phrase.problem, phrases):
        if runs and runs[-1][-1].stop == phrase.start:
            runs[-1].append(phrase)
        else:
            runs.append([phrase])
    for run in runs:
        if sum(phrase.n_phones for phrase in run) < _MIN_RUN_PHONES:
            for phrase in run:
                phrase.problem = Problem.NOT_FOUND


def _drop_first_attempts(book: Book, phrases: list[Phrase]) -> None:
    """Where words were read twice, the first reading was probably not good enough."""
    is_taken = np.zeros(len(book.words), bool)
    for phrase in filter(lambda phrase: not phrase.problem, reversed(phrases)):
        if is_taken[phrase.start : phrase.stop].any():
            phrase.problem = Problem.REDONE
        else:
            is_taken[phrase.start : phrase.stop] = True
