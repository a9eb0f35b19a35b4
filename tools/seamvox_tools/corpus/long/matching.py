"""Follow a recording through its text, word by word, where the reader may add, skip or go back.

What was heard is compared with the text phone by phone, since a misheard word still sounds like the right one. This is
edit distance with one more state, "astray", in which heard phones match nothing. The path may go astray and rejoin
the text anywhere, but most cheaply at a pause and at punctuation. Only the text near the reader is searched, and the
places where the coming pairs of words occur, so time grows with the recording and hardly with the text.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seamvox_tools.corpus.long.book import Book

ASTRAY = -1

_NEVER = 1 << 40
_ERROR_COST = 10  # for a phone that is wrong, missing or extra
_ASTRAY_COST = 4  # for each phone, so speech with more than four errors in ten is not in the text
_LEAP_COST = 8  # for leaving the text, and again for rejoining it
_NO_PAUSE_COST = 20  # more, where the reader does so without a pause
_FAR_COST = 25  # more, for rejoining it far from where it was left
_EDGE_COSTS = np.array([_NEVER, 45, 3, 0])  # more, at each kind of Break; a short word by a pause often goes unheard
_PAUSE_COSTS = np.array([12, 9, 3, 0])  # for a pause at each kind of Break

_NEAR_PHONES = 200
_SLACK_PHONES = 20
_BLOCK_WORDS = 8  # the text to search is chosen this often
_MAX_PAIR_PLACES = 30
_N_CANDIDATES = 4
_UNDECIDED_WORDS = 300  # no word is heard that changes the path this far back


class _Step(NamedTuple):
    """How each path went through one heard word. The arrays have an entry for each position that was searched."""

    positions: NDArray[np.int64]  # in the book's phones
    origins: NDArray[np.int64]  # the entry at which the word starts, if it ends at this one
    has_rejoined: NDArray[np.bool_]  # whether the path was astray, if the word starts at this one
    left_at: int  # the position at which the stray path left the text just before this word, or ASTRAY


def match_words(book: Book, words: NDArray[np.int32], follows_pause: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Return (n_words, 2): where each heard word starts and stops in the book's phones, or ASTRAY."""
    index, search = _PairIndex(book), _Search(book)
    spans = np.empty((len(words), 2), np.int64)
    steps: list[_Step] = []
    for first in range(0, len(words), _BLOCK_WORDS):
        stop = min(first + _BLOCK_WORDS, len(words))
        sounds = [book.vocabulary[word] for word in words[first:stop]]
        search.move(index.candidates(words, first), sum(map(len, sounds)))
        steps += map(search.step, sounds, follows_pause[first:stop])
        if len(steps) >= 2 * _UNDECIDED_WORDS or stop == len(words):
            spans[stop - len(steps) : stop] = _trace(steps, search.best_position())
            del steps[:-_UNDECIDED_WORDS]
    return spans


def _trace(steps: list[_Step], position: int) -> list[tuple[int, int]]:
    spans = []
    for step in reversed(steps):
        if position == ASTRAY:
            spans.append((ASTRAY, ASTRAY))
            position = step.left_at
        else:
            origin = step.origins[np.searchsorted(step.positions, position)]
            spans.append((int(step.positions[origin]), position))
            position = step.left_at if step.has_rejoined[origin] else spans[-1][0]
    return spans[::-1]


class _Search:
    """The cost of the best path to each of some positions in the book, and of the best that is astray."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._breaks = np.zeros(len(book.phones) + 1, np.int8)
        self._breaks[book.first_phones] = book.breaks
        self._positions = np.zeros(1, np.int64)
        self._costs = np.full(1, _NEVER)
        self._astray_cost = 0
        self._left_at = 0

    def best_position(self) -> int:
        costs = self._costs + _EDGE_COSTS[self._breaks[self._positions]]
        return int(self._positions[costs.argmin()]) if costs.min() < self._astray_cost else ASTRAY

    def move(self, candidates: list[int], n_phones: int) -> None:
        """Search where the next ``n_phones`` may lie: near the reader, and from each candidate on."""
        starts = [(at, _NEAR_PHONES) for at in (self._left_at, self._positions[self._costs.argmin()])]
        starts += [(at, 2 * _SLACK_PHONES) for at in candidates]
        ranges = [np.arange(at - slack, at + n_phones + slack) for at, slack in starts]
        positions = np.unique(np.concatenate(ranges).clip(0, len(self._book.phones)))
        _, new, old = np.intersect1d(positions, self._positions, assume_unique=True, return_indices=True)
        costs = np.full(len(positions), _NEVER)
        costs[new] = self._costs[old]
        self._positions, self._costs = positions, costs

    def step(self, sound: bytes, follows_pause: bool) -> _Step:
        positions, breaks = self._positions, self._breaks[self._positions]
        leaps = _EDGE_COSTS[breaks] + _LEAP_COST + (0 if follows_pause else _NO_PAUSE_COST)
        leaving = self._costs + leaps
        left_at = ASTRAY
        if leaving.min() < self._astray_cost:
            self._astray_cost = int(leaving.min())
            self._left_at = left_at = int(positions[leaving.argmin()])
        rejoining = self._astray_cost + leaps + _FAR_COST * (np.abs(positions - self._left_at) > _NEAR_PHONES)
        staying = self._costs + _PAUSE_COSTS[breaks] * follows_pause
        self._costs, origins = self._edit(np.minimum(staying, rejoining).clip(max=_NEVER), sound)
        self._astray_cost += _ASTRAY_COST * len(sound)
        return _Step(positions, origins, rejoining < staying, left_at)

    def _edit(self, costs: NDArray[np.int64], sound: bytes) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Advance every path by a word. Each cell holds its cost times ``scale``, plus the entry that it came from."""
        scale = len(costs)
        error = _ERROR_COST * scale
        ramp = error * self._positions
        expected = self._book.phones[self._positions[:-1]]
        skipped = np.diff(ramp) - error  # the searched positions have gaps
        row = np.minimum.accumulate(costs * scale + np.arange(scale) - ramp) + ramp
        for phone in sound:
            paired = row[:-1] + skipped + error * (expected != phone)
            row += error
            np.minimum(row[1:], paired, out=row[1:])
            row = np.minimum.accumulate(row - ramp) + ramp
        return np.divmod(row, scale)


class _PairIndex:
    """Where in the book each pair of words occurs."""

    def __init__(self, book: Book) -> None:
        self._book = book
        pairs = self._pairs(book.words)
        self._places = pairs.argsort(kind="stable")
        self._sorted_pairs = pairs[self._places]

    def candidates(self, words: NDArray[np.int32], first: int) -> list[int]:
        """The positions at which heard word ``first`` is likeliest to start, by the votes of the pairs around it."""
        n_before = min(first, _BLOCK_WORDS)
        words = words[first - n_before : first + 2 * _BLOCK_WORDS]
        offsets = np.cumsum([0, *(len(self._book.vocabulary[word]) for word in words)])
        lows, highs = (np.searchsorted(self._sorted_pairs, self._pairs(words), side) for side in ("left", "right"))
        votes: dict[int, float] = defaultdict(float)
        for offset, low, high in zip(offsets - offsets[n_before], lows, highs, strict=False):
            if high - low <= _MAX_PAIR_PLACES:
                for at in (self._book.first_phones[self._places[low:high]] - offset) // _SLACK_PHONES:
                    votes[int(at) * _SLACK_PHONES + _SLACK_PHONES // 2] += 1 / (high - low)
        return sorted(votes, key=votes.__getitem__, reverse=True)[:_N_CANDIDATES]

    def _pairs(self, words: NDArray[np.int32]) -> NDArray[np.int64]:
        return words[:-1].astype(np.int64) * len(self._book.vocabulary) + words[1:]
