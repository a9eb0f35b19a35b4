"""Choose the stretches of a long recording that become takes, from its placed phrases or from its phone labels."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from seamvox.engine.constants import SILENCE
from seamvox_tools.corpus.audio import DURATION_RANGE_S
from seamvox_tools.corpus.labels import Labels
from seamvox_tools.corpus.long.book import Book, Break
from seamvox_tools.corpus.long.placing import Phrase

_MARGIN_S = 0.25  # of the pause that is kept at each end
_LONG_PAUSE_S = 0.7
_WANTED_LENGTH_S = 12.0
_MIN_LABELLED_LENGTH_S = 2.0
_MIN_LABELLED_PAUSE_S = 0.25
_MIN_REPORTED_S = 0.7  # anything shorter is a breath or a page turning


class Piece(NamedTuple):
    """A stretch to save as a take, with its labels or text; or, if it has a ``problem``, one that is passed over."""

    start_s: float
    end_s: float
    labels: Labels = Labels()
    problem: str = ""


def pieces_from_phrases(book: Book, phrases: Sequence[Phrase]) -> list[Piece]:
    """Join phrases into sentences, and those that have the same problem into one stretch."""
    middles_s = [0.0, *((a.end_s + b.start_s) / 2 for a, b in pairwise(phrases)), np.inf]
    pieces = []
    for first, last in _groups(book, phrases):
        start_s, end_s = phrases[first].start_s, phrases[last].end_s
        if not (problem := phrases[first].problem):
            labels = Labels(text=book.excerpt(phrases[first].start, phrases[last].stop))
            start_s, end_s = max(start_s - _MARGIN_S, middles_s[first]), min(end_s + _MARGIN_S, middles_s[last + 1])
            pieces.append(_checked(Piece(start_s, end_s, labels)))
        elif end_s - start_s >= _MIN_REPORTED_S:
            pieces.append(Piece(start_s, end_s, problem=f"{end_s - start_s:.1f} s {problem.value}"))
    return pieces


def _groups(book: Book, phrases: Sequence[Phrase]) -> Iterator[tuple[int, int]]:
    """The first and last phrase of each piece."""
    first = 0
    for k, (before, phrase) in enumerate(pairwise(phrases), 1):
        goes_on = before.problem == phrase.problem
        if goes_on and not phrase.problem:
            is_same_sentence = before.stop == phrase.start and book.breaks[before.stop] < Break.SENTENCE
            is_short = phrase.end_s - phrases[first].start_s <= _WANTED_LENGTH_S
            goes_on = is_same_sentence and is_short and phrase.start_s - before.end_s < _LONG_PAUSE_S
        if not goes_on:
            yield first, k - 1
            first = k
    yield first, len(phrases) - 1


def pieces_from_labels(labels: Labels) -> list[Piece]:
    """Cut at labelled pauses. Each piece has its own labels, and the words whose middles lie in it."""
    ends_s = np.array(labels.ends_s)
    lengths_s = np.diff(ends_s, prepend=0)
    pauses = [0]
    for k in range(1, len(ends_s) - 1):
        is_due = ends_s[k] - ends_s[pauses[-1]] >= _MIN_LABELLED_LENGTH_S or lengths_s[k] >= _LONG_PAUSE_S
        is_overdue = ends_s[k] - ends_s[pauses[-1]] >= _WANTED_LENGTH_S
        if labels.symbols[k] == SILENCE and (is_overdue or (is_due and lengths_s[k] >= _MIN_LABELLED_PAUSE_S)):
            pauses.append(k)
    middles_s = np.array([(word.start_s + word.end_s) / 2 for word in labels.words])
    pieces = []
    for before, after in pairwise([*pauses, len(ends_s) - 1]):
        start_s = float(ends_s[before] - min(_MARGIN_S, lengths_s[before] / 2))
        is_last = after == len(ends_s) - 1  # labels may stop before the audio does
        end_s = float(ends_s[after - 1] + (_MARGIN_S if is_last else min(_MARGIN_S, lengths_s[after] / 2)))
        own_ends_s = np.append(ends_s[before:after], end_s) - start_s
        text = " ".join(word.label for word in labels.words[slice(*np.searchsorted(middles_s, [start_s, end_s]))])
        own = Labels(labels.symbols[before : after + 1], tuple(own_ends_s.tolist()), text or None)
        pieces.append(_checked(Piece(start_s, end_s, own)))
    return pieces


def _checked(piece: Piece) -> Piece:
    length_s = piece.end_s - piece.start_s
    return (
        piece
        if length_s <= DURATION_RANGE_S[1]
        else piece._replace(problem=f"{length_s:.0f} s with no pause to cut at")
    )
