"""SSN as Iwahashi and Sagisaka state it: one unit from each cluster, such that all possible joins are smooth."""

from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.spatial.distance import cdist

from seamvox.errors import SeamvoxError
from seamvox_kernels.ssn import GraphSearch
from seamvox_tools.ssn.network import Choice, Indices, Mask, Network

AUDIBLE_JOINS = ("vowel", "approximant", "nasal")  # joins in other phones count as 0
MAX_NORM_POWER = 16  # a sum of powers stands in for the maximum; among so many joins the paper's 4 is too blunt
COOLING = 0.99
VISITS_PER_CLUSTER = 4  # at each temperature
MAX_SWEEPS = 200  # of iterative improvement, which needs about ten unless rounding sends it in circles
MAX_EDGES = 20_000_000


def centroid_distances(network: Network, among: Mask) -> NDArray[np.float64]:
    """How far each unit lies from the mean of those of its cluster that are ``among``."""
    sums = np.zeros((network.cluster.max() + 1, network.centre.shape[1]))
    np.add.at(sums, network.cluster[among], network.centre[among])
    means = sums[network.cluster] / np.maximum(network.count(among), 1)[:, None]
    return np.linalg.norm(network.centre - means, axis=1)


def joins(network: Network, units: Indices) -> tuple[Indices, Indices, NDArray[np.float64]]:
    """Every audible join among ``units``: the places in ``units`` of its two sides, and its distortion."""
    sides = [
        (np.flatnonzero(network.right_phone[units] == phone), np.flatnonzero(network.left_phone[units] == phone))
        for phone, name in enumerate(network.phone_classes)
        if name in AUDIBLE_JOINS
    ]
    if (n_edges := sum(len(before) * len(after) for before, after in sides)) > MAX_EDGES:
        raise SeamvoxError(f"SSN would weigh {n_edges:,} joins, and takes {MAX_EDGES:,}: allow fewer candidates")
    parts = [(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))]
    for before, after in sides:
        distortion = cdist(network.right_edge[units[before]], network.left_edge[units[after]])
        distortion[(units[before, None] + 1 == units[after]) & network.follows[units[after]]] = 0
        parts.append((np.repeat(before, len(after)), np.tile(after, len(before)), distortion.ravel()))
    firsts, seconds, distortions = zip(*parts, strict=True)
    return np.concatenate(firsts), np.concatenate(seconds), np.concatenate(distortions)


def join_distortions(network: Network, keep: Mask) -> NDArray[np.float64]:
    """The inter-segmental distortions of a unit set."""
    return joins(network, np.flatnonzero(keep))[2]


def one_a_cluster(
    network: Network, candidates: Mask, rng: np.random.Generator, *, power: int, anneal: bool, segmental_weight: float
) -> Choice:
    """Minimise the sum of distortions, each raised to ``power``, starting from the Centroid set.

    A unit's segmental distortions are its distances to the candidates of its cluster.
    """
    units = np.flatnonzero(candidates)
    units = units[np.argsort(network.cluster[units], kind="stable")]
    cluster = network.cluster[units]
    first_unit = np.append(np.unique(cluster, return_index=True)[1], len(units))

    own_weight = np.concatenate(
        [
            (
                (segmental_weight * (cdist(network.centre[mates], network.centre[mates]) + network.penalty[mates]))
                ** power
            ).sum(axis=0)
            for mates in np.split(units, first_unit[1:-1])
        ]
    )

    before, after, distortion = joins(network, units)
    weight = distortion**power
    own_weight[before[before == after]] += weight[before == after]  # a diphone like /a a/ can follow itself
    apart = cluster[before] != cluster[after]
    edges = coo_array((weight[apart], (before[apart], after[apart])), shape=(len(units), len(units))).tocsr()

    start = np.flatnonzero(network.best(centroid_distances(network, candidates), candidates)[units])
    search_from = partial(GraphSearch, first_unit, edges + edges.T, own_weight)
    search = search_from(start)
    history = [(0.0, search.cost)]
    n_clusters = len(start)
    if anneal:
        # Hot enough that a cluster takes its worst unit nearly as often as its best.
        temperature = max(float(search.field.max()), 1e-9)
        history, n_frozen = [(temperature, search.cost)], 0
        least, best = search.cost, start
        while n_frozen < 10 and temperature > 1e-7 * history[0][0]:
            search.visit(rng.integers(n_clusters, size=max(VISITS_PER_CLUSTER * n_clusters, 200)), temperature, rng)
            n_frozen = n_frozen + 1 if np.isclose(search.cost, history[-1][1], rtol=1e-7, atol=0) else 0
            history.append((temperature, search.cost))
            if search.cost < least:
                least, best = search.cost, search.chosen.astype(np.intp)
            temperature *= COOLING
        search = search_from(best)
        history.append((0.0, search.cost))
    for _ in range(MAX_SWEEPS):
        if not search.visit(rng.permutation(n_clusters), 0.0, rng):
            break
        history.append((0.0, search.cost))

    keep = np.zeros(len(network), bool)
    keep[units[search.chosen]] = True
    return Choice(keep, history)
