"""Find where in the text each phrase of a recording belongs. A phrase is the speech between two pauses.

Phrases are compared with the text phone by phone, since a misheard word still sounds like the right one. Each is
looked for where the last one ended, and wherever its pairs of words occur, so the reader may skip or go back.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from seamvox_tools.corpus.long.book import Book, Break

_MIN_PAUSE_S = 0.1
_LONGEST_PHRASE_S = 25.0
_ERROR_COST = 2  # for a phone that is wrong, missing or extra
_NEVER = 1 << 20
_EDGE_COSTS = np.array([_NEVER, 4, 1, 1])  # for starting or ending at each kind of Break
_JUMP_COST = 1
_MAX_ERROR_SHARE = 0.35
_SURE_ERROR_SHARE = 0.1
_MIN_PHONES_ALONE = 16  # a shorter phrase can match by chance, so it must adjoin another
_MAX_PAIR_PLACES = 30
_N_CANDIDATES = 3
_SLACK_PHONES = 20
_MAX_SEAM_PHONES = 5
_BRIDGE_RATIOS = (0.7, 1.5)
_MAX_BRIDGE_PHRASES = 3


@dataclass(slots=True)
class Phrase:
    """``start`` and ``stop`` are places in the book. They are equal if the phrase has none."""

    start_s: float
    end_s: float
    n_phones: int
    start: int = 0
    stop: int = 0
    is_redone: bool = False  # the reader said these words again later

    @property
    def is_placed(self) -> bool:
        return self.stop > self.start

    def unplace(self) -> None:
        self.stop = self.start


def place_phrases(book: Book, heard: NDArray[np.void]) -> list[Phrase]:
    """Divide the recogniser's words into phrases, and place each. No word of the book is used twice."""
    finder = _Finder(book)
    phrases = []
    cursor = 0
    for words in _between_pauses(heard):
        sounds = [book.vocabulary[word] for word in words["word"]]
        phrase = Phrase(float(words["start_s"][0]), float(words["end_s"][-1]), sum(map(len, sounds)))
        if found := finder.find(words["word"], cursor):
            phrase.start, phrase.stop = found
            if phrase.start == cursor or phrase.n_phones >= _MIN_PHONES_ALONE:
                cursor = phrase.stop
        phrases.append(phrase)
    _drop_chance_matches(book, phrases)
    _drop_first_attempts(book, phrases)
    _bridge(book, phrases)
    return phrases


def is_seam(book: Book, before: Phrase, after: Phrase) -> bool:
    """Whether one phrase follows on from another, give or take a short word that was misheard at the pause."""
    in_order = before.start < after.start and before.stop < after.stop
    return in_order and abs(book.n_phones(before.stop, after.start)) <= _MAX_SEAM_PHONES


def _between_pauses(heard: NDArray[np.void]) -> list[NDArray[np.void]]:
    """Where the reader goes on for too long, the longest gap counts as a pause."""
    gaps_s = heard["start_s"][1:] - heard["end_s"][:-1]
    pending = np.split(heard, 1 + np.flatnonzero(gaps_s >= _MIN_PAUSE_S))[::-1] if len(heard) else []
    phrases = []
    while pending:
        words = pending.pop()
        if len(words) < 4 or words["end_s"][-1] - words["start_s"][0] <= _LONGEST_PHRASE_S:
            phrases.append(words)
        else:
            margin = len(words) // 4
            at = margin + 1 + int((words["start_s"][1:] - words["end_s"][:-1])[margin:-margin].argmax())
            pending += [words[at:], words[:at]]
    return phrases


class _Finder:
    def __init__(self, book: Book) -> None:
        self._book = book
        pairs = self._pairs(book.words)
        self._places = pairs.argsort(kind="stable")
        self._sorted_pairs = pairs[self._places]

    def find(self, words: NDArray[np.int32], cursor: int) -> tuple[int, int] | None:
        """The places between which the book says these words most nearly, if it does. ``cursor`` is the likeliest."""
        phones = np.frombuffer(b"".join(self._book.vocabulary[word] for word in words), np.uint8)
        best = self._match(phones, int(self._book.first_phones[cursor]), cursor)
        if best[0] > _SURE_ERROR_SHARE * _ERROR_COST * len(phones):
            best = min([best, *(self._match(phones, at, cursor) for at in self._candidates(words, cursor))])
        cost, start, stop = best
        allowance = _MAX_ERROR_SHARE * _ERROR_COST * len(phones) + _EDGE_COSTS[Break.CLAUSE]
        return (start, stop) if cost <= allowance and stop > start else None

    def _pairs(self, words: NDArray[np.int32]) -> NDArray[np.int64]:
        return words[:-1].astype(np.int64) * len(self._book.vocabulary) + words[1:]

    def _candidates(self, words: NDArray[np.int32], cursor: int) -> list[int]:
        """Phones of the book at which the phrase may start, by the votes of its pairs of words."""
        pairs = self._pairs(words)
        offsets = np.cumsum([0, *(len(self._book.vocabulary[word]) for word in words)])
        lows, highs = (np.searchsorted(self._sorted_pairs, pairs, side) for side in ("left", "right"))
        votes: dict[int, float] = Counter()
        for offset, low, high in zip(offsets, lows, highs, strict=False):
            if high - low <= _MAX_PAIR_PLACES:
                for at in (self._book.first_phones[self._places[low:high]] - offset) // _SLACK_PHONES:
                    votes[int(at) * _SLACK_PHONES + _SLACK_PHONES // 2] += 1 / (high - low)
        here = self._book.first_phones[cursor]
        return sorted(votes, key=lambda at: (-votes[at], abs(at - here)))[:_N_CANDIDATES]

    def _match(self, phones: NDArray[np.uint8], at: int, cursor: int) -> tuple[int, int, int]:
        """The least edit cost of the phones against whole words from about phone ``at``, and those words' places."""
        book = self._book
        slack = _SLACK_PHONES + len(phones) // 4
        first, last = np.searchsorted(book.first_phones, [at - slack, at + len(phones) + slack]).clip(
            0, len(book.words)
        )
        places = np.arange(first, last + 1)
        columns = book.first_phones[places] - book.first_phones[first]
        expected = book.phones[book.first_phones[first] : book.first_phones[last]]
        edge_costs = _EDGE_COSTS[book.breaks[places]]
        # Each cell holds its cost times ``scale``, plus the place at which its path started.
        scale = len(book.breaks)
        error = _ERROR_COST * scale
        ramp = error * np.arange(len(expected) + 1)
        row = np.full(len(ramp), _NEVER * scale)
        row[columns] = np.where(places == cursor, 0, edge_costs + _JUMP_COST) * scale + places
        row = np.minimum.accumulate(row - ramp) + ramp
        for phone in phones:
            paired = row[:-1] + error * (expected != phone)
            row += error
            np.minimum(row[1:], paired, out=row[1:])
            row = np.minimum.accumulate(row - ramp) + ramp
        totals = row[columns] + edge_costs * scale
        cost, start = divmod(int(totals.min()), scale)
        return cost, start, int(places[totals.argmin()])


def _drop_chance_matches(book: Book, phrases: list[Phrase]) -> None:
    """Keep only runs of phrases that follow on from each other for long enough to be believed."""
    runs: list[list[Phrase]] = []
    for phrase in filter(lambda phrase: phrase.is_placed, phrases):
        # The run before last may be the one, if a stray match has come between.
        run = next((run for run in runs[:-3:-1] if is_seam(book, run[-1], phrase)), None)
        if run is None:
            runs.append([phrase])
        else:
            run.append(phrase)
    for run in runs:
        if sum(phrase.n_phones for phrase in run) < _MIN_PHONES_ALONE:
            for phrase in run:
                phrase.unplace()


def _drop_first_attempts(book: Book, phrases: list[Phrase]) -> None:
    """Where words were read twice, the first reading was probably not good enough."""
    is_taken = np.zeros(len(book.words), bool)
    following = None
    for phrase in filter(lambda phrase: phrase.is_placed, reversed(phrases)):
        stop = min(phrase.stop, following.start) if following and is_seam(book, phrase, following) else phrase.stop
        if is_taken[phrase.start : stop].any():
            phrase.is_redone = True
            phrase.unplace()
        else:
            is_taken[phrase.start : stop] = True
            following = phrase


def _bridge(book: Book, phrases: list[Phrase]) -> None:
    """Give badly heard phrases the text that their neighbours left, if it is about as long. Alignment checks it."""
    placed = [k for k, phrase in enumerate(phrases) if phrase.is_placed]
    is_taken = np.zeros(len(book.words), bool)
    for k in placed:
        is_taken[phrases[k].start : phrases[k].stop] = True
    for before, after in reversed(list(pairwise(placed))):
        between = phrases[before + 1 : after]
        start, stop = phrases[before].stop, phrases[after].start
        if not 0 < len(between) <= _MAX_BRIDGE_PHRASES or any(phrase.is_redone for phrase in between):
            continue
        n_heard = sum(phrase.n_phones for phrase in between)
        start_s, end_s = between[0].start_s, between[-1].end_s
        is_as_long = _BRIDGE_RATIOS[0] <= book.n_phones(start, stop) / n_heard <= _BRIDGE_RATIOS[1]
        if is_as_long and end_s - start_s <= _LONGEST_PHRASE_S and not is_taken[start:stop].any():
            phrases[before + 1 : after] = [Phrase(start_s, end_s, n_heard, start, stop)]
