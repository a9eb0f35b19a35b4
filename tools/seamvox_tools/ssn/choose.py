"""The ways of choosing a unit set, behind one call."""

from collections.abc import Callable

import numpy as np

from seamvox.errors import SeamvoxError
from seamvox_tools.ssn import budget
from seamvox_tools.ssn.demand import Demand, Sentences, recombine
from seamvox_tools.ssn.network import Choice, Mask, Network
from seamvox_tools.ssn.plain_costs import with_engine_costs

METHODS = ("ssn", "centroid", "random", "min-sum", "min-max")
SEARCHES = ("anneal", "improve")
PAPER_CANDIDATES = 10


def choose_units(
    network: Network,
    budget_bytes: int | None,
    *,
    method: str = "ssn",
    search: str = "anneal",
    max_candidates: int | None = None,
    segmental_weight: float = 1.0,
    demand: Demand | Sentences | None = None,
    seed: int = 0,
    on_progress: Callable[[float], None] | None = None,
) -> Choice:
    """Return the units to keep: at least one of every cluster that has a usable one, within ``budget_bytes``.

    ``min-sum`` and ``min-max`` are the paper's and keep exactly one a cluster; ``segmental_weight`` scales their
    segmental distortion, which the paper's own experiment sets to 0. The other methods fill the budget: ``ssn`` by
    search, ``centroid`` and ``random`` with the same share of every cluster. With no budget those two keep one a
    cluster, as in the paper, and ``ssn`` keeps everything.
    ``max_candidates`` is the paper's Ms; left out, it is 10 for the paper's methods and unlimited for the others.
    ``ssn`` serves ``demand`` as well as the corpus's own sentences; left out, it is made by recombining those.
    Raises SeamvoxError if the budget is too small.
    """
    if method not in METHODS or search not in SEARCHES:
        raise ValueError(f"method {method!r} must be one of {METHODS}, and search {search!r} one of {SEARCHES}")
    if max_candidates is None and method in ("min-sum", "min-max"):
        max_candidates = PAPER_CANDIDATES
    candidates = draw_candidates(network, max_candidates, seed)
    rng = np.random.default_rng([seed, 1])
    anneal = search == "anneal"

    if method == "ssn":
        if budget_bytes is None or network.size_bytes(candidates) <= budget_bytes:
            return Choice(candidates)
        _check_fit(network, network.best(network.n_bytes.astype(float), candidates), budget_bytes)
        if network.costs is None and not isinstance(demand, Sentences):
            network, demand = with_engine_costs(network, demand)
        if demand is None and network.sought is not None:
            demand = recombine(network, network.sought, rng)
        if not isinstance(demand, Sentences):
            raise ValueError("a network with the engine's costs needs Sentences as its demand")
        return budget.within_budget(network, demand, candidates, budget_bytes, rng, anneal, on_progress)

    # The paper's methods need scipy, which the base install lacks.
    from seamvox_tools.ssn import one_per_cluster

    if method in ("min-sum", "min-max"):
        power = 1 if method == "min-sum" else one_per_cluster.MAX_NORM_POWER
        choice = one_per_cluster.one_a_cluster(
            network, candidates, rng, power=power, anneal=anneal, segmental_weight=segmental_weight
        )
        _check_fit(network, choice.keep, budget_bytes)
        return choice

    if method == "centroid":
        key = one_per_cluster.centroid_distances(network, candidates) + network.penalty
    else:
        key = rng.random(len(network))
    keep = network.best(key, candidates)
    _check_fit(network, keep, budget_bytes)
    if budget_bytes is None:
        return Choice(keep)
    units = np.flatnonzero(candidates)
    share = network.rank(key, candidates)[units] / network.count(candidates)[units]
    return Choice(network.fill(keep, units[np.argsort(share, kind="stable")], budget_bytes))


def draw_candidates(network: Network, max_candidates: int | None, seed: int) -> Mask:
    """Up to ``max_candidates`` usable units of each cluster, at random. A higher limit only adds to them."""
    usable = np.isfinite(network.penalty)
    if not usable.any():
        raise SeamvoxError("the corpus has no usable unit")
    if max_candidates is None:
        return usable
    if max_candidates < 1:
        raise SeamvoxError(f"a cluster needs at least 1 candidate, not {max_candidates}")
    return network.best(np.random.default_rng(seed).random(len(network)), usable, max_candidates)


def _check_fit(network: Network, keep: Mask, budget_bytes: int | None) -> None:
    if budget_bytes is not None and (n_bytes := network.size_bytes(keep)) > budget_bytes:
        raise SeamvoxError(
            f"the fewest units that will do need {np.ceil((n_bytes - budget_bytes) / 1e4) / 100:.2f} MB more than the "
            "size allows: raise --size",
            code="too_small",
        )
