"""Judge how well takes fit their labels, each phone against the corpus's other tokens of it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from seamvox.batch import SILENCE
from seamvox_tools.corpus.take import Take

_MIN_TOKENS = 20
_MIN_SPREAD = 0.08
_RUN = 5  # phones: about a word
_MAX_MEAN_FIT = 1.5
_MAX_RUN_FIT = 3.5
_MAX_PAUSE_FIT = 8.0


def z_scores(phones: Sequence[Sequence[str]], misfits: Sequence[NDArray[np.float32]]) -> list[NDArray[np.float32]]:
    """Turn each take's misfits into z-scores by median and quartiles, which bad takes do not move."""
    roots = np.sqrt(np.concatenate(misfits))  # nearly normal
    numbers: dict[str, int] = {}
    symbols = np.array([numbers.setdefault(phone, len(numbers)) for take in phones for phone in take])
    scores = np.empty_like(roots)
    for number in numbers.values():
        own = symbols == number
        median, upper = np.quantile(roots[own] if own.sum() >= _MIN_TOKENS else roots, [0.5, 0.75])
        scores[own] = (roots[own] - median) / max((upper - median) / 0.6745, _MIN_SPREAD)
    return np.split(scores, np.cumsum([len(misfit) for misfit in misfits])[:-1])


def misreading(take: Take) -> str | None:
    """Say where the take departs from its transcript or labels, if it does."""
    source = "transcript" if take.text else "labels"
    silent = np.array(take.phones) == SILENCE
    spoken = np.flatnonzero(~silent)
    run = min(_RUN, len(spoken))
    runs = np.convolve(take.fit[spoken], np.ones(run) / _RUN, "valid")
    if len(spoken) > 2 * _RUN and take.fit[spoken].mean() > _MAX_MEAN_FIT:
        return f"the audio does not match its {source}, or sounds unlike the other takes"
    if runs.max() > _MAX_RUN_FIT:
        worst = int(runs.argmax()) + run // 2
        words = [word.text for clause in take.clauses for word in clause.words for _ in word.phones]
        where = f"{take.ends_s[spoken[worst] - 1]:.1f} s" + (f', near "{words[worst]}"' if words else "")
        return f"the audio departs from its {source} at {where}"
    if (pauses := np.where(silent, take.fit, 0)).max() > _MAX_PAUSE_FIT:
        return f"the audio has speech or noise that its {source} lacks, before {take.ends_s[pauses.argmax()]:.1f} s"
    return None
