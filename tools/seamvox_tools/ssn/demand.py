"""Sentences that a voice should be able to say, beyond those that were recorded.

A corpus is a thin sample of its language: a set fitted to it alone neglects every context that it happens to lack.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seamvox_tools.ssn.network import Mask, Network

ENOUGH_DIPHONES = 100_000  # a corpus this large gains too little from recombination for the time that it takes
MAX_RECOMBINED = 2  # sentences for each one recorded
_MAX_SENTENCE = 200  # diphones


@dataclass(frozen=True)
class Demand:
    """One row for each diphone of some sentences. The fields are Network's."""

    left_phone: NDArray[np.integer]
    right_phone: NDArray[np.integer]
    follows: Mask
    wanted: NDArray[np.float32]
    outer_phone: NDArray[np.integer]
    cut_cost: NDArray[np.float32]


@dataclass(frozen=True)
class Sentences:
    """The same, for a network that has the engine's costs."""

    sought: NDArray[np.void]  # TARGET_DTYPE
    follows: Mask


def recombine(network: Network, sought: NDArray[np.void], rng: np.random.Generator) -> Sentences:
    """New sentences from the corpus's own triphones: after each diphone, go on as any example of it does."""
    n_units = len(network)
    by_cluster, counts = np.argsort(network.cluster, kind="stable"), np.bincount(network.cluster)
    first = np.cumsum(counts) - counts
    follows = np.r_[False, network.follows[1:], False]
    starts = np.flatnonzero(~follows[:-1])
    units = np.resize(starts, int(len(starts) * np.clip(ENOUGH_DIPHONES / n_units - 1, 0, MAX_RECOMBINED)))
    steps = [(np.arange(len(units)), units)]
    while len(steps[-1][0]) and len(steps) < _MAX_SENTENCE:
        sentences, cluster = steps[-1][0], network.cluster[steps[-1][1]]
        units = by_cluster[first[cluster] + rng.integers(counts[cluster])] + 1
        steps.append((sentences[follows[units]], units[follows[units]]))
    sentences, units = map(np.concatenate, zip(*steps, strict=True))
    order = np.argsort(sentences, kind="stable")
    units, goes_on = units[order], np.diff(sentences[order], prepend=-1) == 0

    sought = sought[units]
    phones, outer = sought["phone"], sought["outer_phone"]
    outer[1:, 0] = np.where(goes_on[1:], phones[:-1, 0], outer[1:, 0])
    outer[:-1, 1] = np.where(goes_on[1:], phones[1:, 1], outer[:-1, 1])
    return Sentences(sought, goes_on)
