"""SSN under a byte budget: keep the units with which selection says the corpus's own sentences most cheaply.

The search starts from (nearly) the whole corpus, where every run is whole, and raises a price on bytes while it
cools, until the set fits. ssn_budget.h has the cost and the moves.
"""

import numpy as np

from seamvox_kernels.ssn import BudgetSearch
from seamvox_tools.ssn.network import Choice, Mask, Network

MAX_START_UNITS = 256  # in one cluster; this keeps time linear in the corpus
N_SHRINKING, N_SETTLING = 14, 7  # sweeps over all clusters
START_PRICE = 0.2  # of an average unit, in mean costs of one diphone
START_HEAT = 0.3  # the temperature, in prices of an average unit


def start_search(network: Network, keep: Mask) -> BudgetSearch:
    n_units, n_phones = len(network), len(network.phone_classes)
    return BudgetSearch(
        wanted=network.targets,
        centre=network.centre,
        edges=(network.left_edge, network.right_edge),
        edge_pitch=np.broadcast_to(network.edge_pitch, (n_units, 2)),
        outer_phone=np.broadcast_to(network.outer_phone, (n_units, 2)),
        context_cost=np.broadcast_to(network.context_cost, (2, n_phones, n_phones)),
        target_power=network.target_power,
        join_power=network.join_power,
        penalty=network.penalty,
        cut_cost=np.broadcast_to(network.cut_cost, n_units),
        follows=network.follows,
        cluster=network.cluster,
        n_bytes=network.n_bytes,
        run_bytes=int(network.run_bytes),
        keep=keep,
    )


def within_budget(
    network: Network, candidates: Mask, budget_bytes: int, rng: np.random.Generator, *, anneal: bool
) -> Choice:
    """The budget must hold the smallest candidate of each cluster. History's cost is the mean for one diphone."""
    # Whole takes go first, so that the cap on a cluster breaks few runs.
    take_order = rng.random(len(network) + 1)[np.cumsum(~network.follows)]
    search = start_search(network, network.best(take_order, candidates, MAX_START_UNITS))
    history: list[tuple[float, float]] = []

    def sweep(price: float, temperature: float, spare_bytes: int = 2**62) -> int:
        search.sweep(_with_newcomers(network, search.keep, candidates, rng), price, temperature, spare_bytes, rng)
        history.append((temperature, search.mean_cost))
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
