"""SSN under a byte budget: keep the units with which selection says a sample of sentences most cheaply.

The search starts from (nearly) the whole corpus, where every run is whole, and raises a price on bytes while it
cools, until the set fits. ssn_budget.h has the cost and the moves.
"""

from collections.abc import Callable

import numpy as np

from seamvox_kernels.ssn import TARGET_DTYPE, BudgetSearch
from seamvox_tools.ssn.demand import Sentences
from seamvox_tools.ssn.network import Choice, Mask, Network

MAX_START_UNITS = 256  # in one cluster; this keeps time linear in the corpus
N_SHRINKING, N_SETTLING = 14, 7  # sweeps over all clusters
START_PRICE = 0.2  # of an average unit, in mean costs of one diphone
START_HEAT = 0.3  # the temperature, in prices of an average unit


def start_search(network: Network, demand: Sentences, keep: Mask) -> BudgetSearch:
    assert network.costs is not None
    own = np.zeros(len(network), TARGET_DTYPE) if network.sought is None else network.sought
    n_phones = len(network.phone_classes)
    diphones = np.append(network.left_phone * n_phones + network.right_phone, demand.sought["phone"] @ [n_phones, 1])
    return BudgetSearch(
        network.costs,
        wanted=np.concatenate([own, demand.sought], dtype=TARGET_DTYPE),
        first_demand=len(network) if network.sought is None else 0,
        follows=np.append(network.follows, demand.follows),
        cluster=diphones,
        n_bytes=network.n_bytes,
        run_bytes=int(network.run_bytes),
        keep=keep,
    )


def within_budget(
    network: Network,
    demand: Sentences,
    candidates: Mask,
    budget_bytes: int,
    rng: np.random.Generator,
    anneal: bool,
    on_progress: Callable[[float], None] | None = None,
) -> Choice:
    """The budget must hold the smallest candidate of each cluster. History's cost is the mean for one diphone."""
    # Whole takes go first, so that the cap on a cluster breaks few runs.
    take_order = rng.random(len(network) + 1)[np.cumsum(~network.follows)]
    search = start_search(network, demand, network.best(take_order, candidates, MAX_START_UNITS))
    history: list[tuple[float, float]] = []

    def sweep(price: float, temperature: float, spare_bytes: int = 2**62) -> int:
        search.sweep(_with_newcomers(network, search.keep, candidates, rng), price, temperature, spare_bytes, rng)
        history.append((temperature, search.mean_cost))
        if on_progress:
            on_progress(min(len(history) / (N_SHRINKING + N_SETTLING + 6), 1))
        return network.size_bytes(search.keep)

    search.renew_paths()
    unit_bytes = float(network.n_bytes[candidates].mean())
    price = START_PRICE * max(search.mean_cost, 1e-6) / unit_bytes
    n_sweeps = N_SHRINKING + N_SETTLING
    for step in range(n_sweeps):
        heat = START_HEAT * (1 - (step + 1) / n_sweeps) if anneal else 0.0
        size = sweep(price, heat * price * unit_bytes)
        # Size hardly answers to a low price, and goes roughly as 1 / price at a high one.
        price *= np.clip((size / budget_bytes) ** min(1.2, 4 / max(N_SHRINKING - step, 1)), 0.5, 2.0)

    # Come to rest just under the budget, then spend what is left on the best that is on offer.
    rise = 1.02
    while size > budget_bytes and rise < 1e6:
        price, rise = price * rise, rise**1.5
        size = sweep(price, 0.0)
    if size > budget_bytes:
        search.keep[:] = network.best(network.n_bytes.astype(float), candidates)
        search.renew_paths()
        size = network.size_bytes(search.keep)
    for discount in (0.8, 0.2):
        size = sweep(price * discount, 0.0, budget_bytes - size)
    rest = np.flatnonzero(candidates & ~search.keep)
    order = rest[np.lexsort((take_order[rest], network.penalty[rest]))]
    return Choice(network.fill(search.keep, order, budget_bytes), history)


def _with_newcomers(network: Network, keep: Mask, candidates: Mask, rng: np.random.Generator) -> Mask:
    """The kept units and a sample of the others, favouring those that would lengthen a run."""
    outside = candidates & ~keep
    lengthens = np.zeros(len(network), bool)
    lengthens[1:] = keep[:-1] & network.follows[1:]
    lengthens[:-1] |= keep[1:] & network.follows[1:]
    chance = (8 + np.minimum(network.count(keep), MAX_START_UNITS) / 2) / np.maximum(network.count(outside), 1)
    return keep | (outside & (rng.random(len(network)) < chance * np.where(lengthens, 2.0, 0.5)))
