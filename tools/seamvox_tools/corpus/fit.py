"""Judge how well takes fit their labels, each phone against the corpus's other tokens of it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seamvox.engine.constants import SILENCE
from seamvox_tools.corpus.take import MismatchError, Take, TakeError

_MIN_TOKENS = 20
_MIN_SPREAD = 0.1
_USUAL_FIT = 1.0
_MIN_PHONE_S = 0.04  # a word that was skipped is squeezed into almost no time
_USUAL_PHONE_S = 0.08
_PAUSE_S = 0.15
_MAX_DEPARTURE = 0.7  # z-scores times seconds; a wrong word is about 1
_MAX_DEPARTURE_RATIO = 6.0  # to the median take's, for corpora too small to model well
_MAX_MEDIAN_MISFIT = 0.2  # takes measure under 0.1 with their own transcripts, and about 0.3 with others'
_MIN_PHONES_FOR_MEDIAN = 12


def without_mismatches(takes: Sequence[Take]) -> list[Take | TakeError]:
    """Replace each take that says something else altogether by an error. ``fit`` holds the aligner's misfits.

    The test is absolute, because numbering that slips by one can make most of a corpus wrong.
    """
    return [
        MismatchError(f"the audio does not match its {_source(take)}, or sounds unlike the other takes")
        if len(take.fit) >= _MIN_PHONES_FOR_MEDIAN and np.median(take.fit) > _MAX_MEDIAN_MISFIT
        else take
        for take in takes
    ]


def z_scores(takes: Sequence[Take]) -> list[Take]:
    """Turn the aligner's misfits into z-scores by median and quartiles, which bad takes do not move."""
    roots = np.sqrt(np.concatenate([take.fit for take in takes]))  # nearly normal
    numbers: dict[str, int] = {}
    symbols = np.array([numbers.setdefault(phone, len(numbers)) for take in takes for phone in take.phones])
    scores = np.empty_like(roots)
    for phone, number in numbers.items():
        own = symbols == number
        # Pauses mostly fit perfectly, so among themselves every breath would stand out.
        peers = own if phone != SILENCE and own.sum() >= _MIN_TOKENS else symbols != numbers[SILENCE]
        median, upper = np.quantile(roots[peers], [0.5, 0.75])
        scores[own] = (roots[own] - median) / max((upper - median) / 0.6745, _MIN_SPREAD)
    fits = np.split(scores, np.cumsum([len(take.fit) for take in takes])[:-1])
    return [replace(take, fit=fit) for take, fit in zip(takes, fits, strict=True)]


def without_misreadings(takes: Sequence[Take]) -> list[Take | TakeError]:
    """Replace each take that departs from its transcript or labels by an error that says where."""
    departures = [_departure(take) for take in takes]
    limit = max(_MAX_DEPARTURE, _MAX_DEPARTURE_RATIO * float(np.median([size for size, _ in departures])))
    return [
        MismatchError(_describe(take, worst)) if size > limit else take
        for take, (size, worst) in zip(takes, departures, strict=True)
    ]


def _departure(take: Take) -> tuple[float, int]:
    """The most that any stretch of the take fits worse than is usual, and the worst phone of that stretch."""
    # A word said alone is drawn out, and its long phones would count for too much against those of sentences.
    longest_s = _USUAL_PHONE_S if len(take.phones) < _MIN_PHONES_FOR_MEDIAN else None
    lengths_s = np.diff(take.ends_s, prepend=0).clip(_MIN_PHONE_S, longest_s)
    excess = (take.fit - _USUAL_FIT) * np.where(np.array(take.phones) == SILENCE, _PAUSE_S, lengths_s)
    running = np.append(0, excess.cumsum())
    end = 1 + int((running - np.minimum.accumulate(running))[1:].argmax())
    start = int(running[:end].argmin())
    return float(running[end] - running[start]), start + int(excess[start:end].argmax())


def _describe(take: Take, worst: int) -> str:
    where = f"at {take.ends_s[worst - 1] if worst else 0:.1f} s"
    if words := [word.text for clause in take.clauses for word in clause.words for _ in word.phones]:
        n_before = worst - take.phones[:worst].count(SILENCE)
        where += f', near "{words[min(n_before, len(words) - 1)]}"'
    if take.phones[worst] == SILENCE:
        return f"the audio has words or noise missing from its {_source(take)} {where}"
    return f"the audio departs from its {_source(take)} {where}"


def _source(take: Take) -> str:
    return "transcript" if take.text else "labels"
