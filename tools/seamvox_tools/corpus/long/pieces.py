"""Choose the stretches of a long recording that become takes, from its placed phrases or from its phone labels."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from seamvox.engine.constants import SILENCE
from seamvox_tools.corpus.audio import DURATION_RANGE_S
from seamvox_tools.corpus.labels import Labels
from seamvox_tools.corpus.long.book import Book, Break
from seamvox_tools.corpus.long.placing import Phrase, is_seam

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
    """Join phrases into sentences, as far as both their ends are certain."""
    middles_s = [0.0, *((a.end_s + b.start_s) / 2 for a, b in pairwise(phrases)), np.inf]
    is_used = [False] * len(phrases)
    pieces = []
    for first, last in _sentences(book, phrases):
        start_s = max(phrases[first].start_s - _MARGIN_S, middles_s[first])
        end_s = min(phrases[last].end_s + _MARGIN_S, middles_s[last + 1])
        text = book.excerpt(phrases[first].start, phrases[last].stop)
        pieces.append(_checked(Piece(start_s, end_s, Labels(text=text))))
        is_used[first : last + 1] = [True] * (last + 1 - first)
    for problem, group in groupby(zip(phrases, is_used, strict=True), key=lambda pair: _problem(*pair)):
        passed = [phrase for phrase, _ in group]
        if problem and (length_s := passed[-1].end_s - passed[0].start_s) >= _MIN_REPORTED_S:
            pieces.append(Piece(passed[0].start_s, passed[-1].end_s, problem=f"{length_s:.1f} s {problem}"))
    return sorted(pieces, key=lambda piece: piece.start_s)


def _problem(phrase: Phrase, is_used: bool) -> str:
    if is_used:
        return ""
    if phrase.is_redone:
        return "that are read again later"
    return "that only partly follow the text" if phrase.is_placed else "that were not found in the text"


def _sentences(book: Book, phrases: Sequence[Phrase]) -> Iterator[tuple[int, int]]:
    """Each take's first and last phrase. An end is certain at punctuation, or where the next phrase takes up."""
    placed = [k for k, phrase in enumerate(phrases) if phrase.is_placed]
    meeting = [(a, b) for a, b in pairwise(placed) if phrases[a].stop == phrases[b].start]
    sure_ends = {a for a, _ in meeting} | {k for k in placed if book.breaks[phrases[k].stop] >= Break.CLAUSE}
    sure_starts = {b for _, b in meeting} | {k for k in placed if book.breaks[phrases[k].start] >= Break.CLAUSE}

    def goes_on(first: int, k: int) -> bool:
        """Whether phrase k belongs to the take that starts with ``first`` and holds the phrase before it."""
        before, phrase = phrases[k - 1], phrases[k]
        if not (before.is_placed and is_seam(book, before, phrase)):
            return False
        if k - 1 not in sure_ends or k not in sure_starts:
            return True
        is_short = phrase.end_s - phrases[first].start_s <= _WANTED_LENGTH_S
        is_prompt = phrase.start_s - before.end_s < _LONG_PAUSE_S
        return before.stop == phrase.start and book.breaks[before.stop] < Break.SENTENCE and is_short and is_prompt

    groups: list[list[int]] = []
    for k in placed:
        if groups and goes_on(groups[-1][0], k):
            groups[-1].append(k)
        else:
            groups.append([k])
    for group in groups:
        first = min(sure_starts.intersection(group), default=len(phrases))
        last = max(sure_ends.intersection(group), default=-1)
        if first <= last:
            yield first, last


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
