"""A corpus as SSN sees it: units, the clusters they fall in, and what it costs to use, join and store them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from seamvox_kernels.ssn import Costs

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Network:
    """One row for each diphone unit of the corpus, in the order recorded.

    Features come weighted, so that Euclidean distances between them are costs.
    """

    left_phone: NDArray[np.integer]
    right_phone: NDArray[np.integer]
    centre: NDArray[np.float32]  # (n, d): distances are segmental distortion
    left_edge: NDArray[np.float32]  # (n, e): from a's right edge to b's left edge is inter-segmental distortion
    right_edge: NDArray[np.float32]
    follows: Mask  # unit i directly follows unit i - 1 in a recording, so they join for nothing
    n_bytes: NDArray[np.integer]
    penalty: NDArray[np.float32]  # added each time the unit is used; inf: never choose it
    run_bytes: int  # what each run of kept neighbours takes on top of its units
    phone_classes: Sequence[str]  # by phone index

    # With these, the budgeted method's costs are
    #     target = |wanted - centre| ^ target_power + penalty
    #     join   = (cut + both units' context costs + |spectral gap| + |pitch gap|) ^ join_power, or 0 for neighbours
    wanted: NDArray[np.float32] | None = None  # (n, d): what selection would ask for in this place; None: centre
    cut_cost: NDArray[np.float32] | float = 0.0  # added to the distortion of any join at this unit's left edge
    edge_pitch: NDArray[np.float32] | float = 0.0  # (n, 2): the gap is added to a join's distortion
    outer_phone: NDArray[np.integer] | int = 0  # (n, 2): the phones before and after the unit
    context_cost: NDArray[np.float32] | float = 0.0  # (2, phones, phones): of a join that exposes a wrong outer phone
    target_power: float = 1.0
    join_power: float = 1.0

    # Or it takes the engine's own costs, as it does for every voice.
    costs: Costs | None = None
    sought: NDArray[np.void] | None = None  # TARGET_DTYPE: what selection would look for in each unit's own place

    def __post_init__(self) -> None:
        n_units = len(self.left_phone)
        for name in ("right_phone", "centre", "left_edge", "right_edge", "follows", "n_bytes", "penalty"):
            if len(getattr(self, name)) != n_units:
                raise ValueError(f"{name} has {len(getattr(self, name))} rows for {n_units} units")
        if self.left_edge.shape != self.right_edge.shape or self.targets.shape != self.centre.shape:
            raise ValueError("the two edges need one shape, and so do wanted and centre")
        for name in ("centre", "targets", "left_edge", "right_edge", "cut_cost", "edge_pitch", "context_cost"):
            if not np.isfinite(getattr(self, name)).all():
                raise ValueError(f"{name} holds a value that is not finite")
        if np.min(self.outer_phone) < 0 or np.max(self.outer_phone) >= len(self.phone_classes):
            raise ValueError("an outer phone is not in the phone set")
        if not (self.penalty >= 0).all():
            raise ValueError("every penalty must be 0 or more")

    def __len__(self) -> int:
        return len(self.left_phone)

    @property
    def targets(self) -> NDArray[np.float32]:
        return self.centre if self.wanted is None else self.wanted

    @cached_property
    def cluster(self) -> Indices:
        """Each unit's diphone, numbered from 0 with no gaps."""
        pairs = self.left_phone.astype(np.int64) * len(self.phone_classes) + self.right_phone
        return np.unique(pairs, return_inverse=True)[1]

    def count(self, units: Mask) -> Indices:
        """For each unit, how many of ``units`` are in its cluster."""
        return np.bincount(self.cluster[units], minlength=len(self))[self.cluster]

    def rank(self, key: NDArray[np.number], among: Mask) -> Indices:
        """Each unit's place in its cluster by rising ``key``, from 0, with those not ``among`` last."""
        order = np.lexsort((key, ~among, self.cluster))
        clusters = self.cluster[order]
        places = np.empty(len(self), np.intp)
        places[order] = np.arange(len(self)) - np.searchsorted(clusters, clusters)
        return places

    def best(self, key: NDArray[np.number], among: Mask, n_units: int = 1) -> Mask:
        """The ``n_units`` of each cluster with the lowest ``key``."""
        return among & (self.rank(key, among) < n_units)

    def size_bytes(self, keep: Mask) -> int:
        n_runs = keep.sum() - (keep[1:] & keep[:-1] & self.follows[1:]).sum()
        return int(self.n_bytes[keep].sum() + n_runs * self.run_bytes)

    def fill(self, keep: Mask, order: Indices, budget_bytes: int) -> Mask:
        """``keep`` and as many units from the front of ``order`` as fit."""
        fits, too_many = 0, len(order) + 1
        while too_many - fits > 1:
            n_units = (fits + too_many) // 2
            trial = keep.copy()
            trial[order[fits:n_units]] = True
            if self.size_bytes(trial) <= budget_bytes:
                fits, keep = n_units, trial
            else:
                too_many = n_units
        return keep


@dataclass(frozen=True)
class Choice:
    """The units to keep, and the search's (temperature, cost) after each of its steps."""

    keep: Mask
    history: list[tuple[float, float]] = field(default_factory=list)
