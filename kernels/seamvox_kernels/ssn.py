"""The inner loops of unit-set search: ssn_graph.h and ssn_budget.h. seamvox_tools.ssn supplies sound arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from seamvox_kernels import ffi, lib

_C_TYPES = {"f": "float[]", "d": "double[]", "i": "int32_t[]", "?": "uint8_t[]"}
_PATH = np.dtype([("unit", "i4"), ("cost", "f4")])


def _buffer(values: ArrayLike, dtype: DTypeLike) -> Any:
    """A C array that keeps its memory alive, and shares it with ``values`` if that has the right layout."""
    return ffi.from_buffer(_C_TYPES[np.dtype(dtype).char], np.ascontiguousarray(values, dtype))


class GraphSearch:
    """One chosen unit a cluster. ``edges`` is a symmetric scipy CSR array over units sorted by cluster."""

    def __init__(self, first_unit: ArrayLike, edges: Any, own_weight: NDArray[np.float64], chosen: ArrayLike) -> None:
        edges = edges.astype(np.float32)
        self.chosen = np.array(chosen, np.int32)
        self.field = own_weight + edges[self.chosen].astype(np.float64).sum(axis=0)
        self._own_weight = own_weight
        self._buffers = {
            "first_unit": _buffer(first_unit, np.int32),
            "first_edge": _buffer(edges.indptr, np.int32),
            "edge_to": _buffer(edges.indices, np.int32),
            "edge_weight": _buffer(edges.data, np.float32),
            "chosen": _buffer(self.chosen, np.int32),
            "field": _buffer(self.field, np.float64),
        }
        self._graph = ffi.new("ssn_graph *", self._buffers)

    @property
    def cost(self) -> float:
        return float((self.field[self.chosen] + self._own_weight[self.chosen]).sum() / 2)

    def visit(self, clusters: NDArray[np.integer], temperature: float, rng: np.random.Generator) -> int:
        """Draw the unit of each of ``clusters`` again. Returns how many changed."""
        draws = _buffer(rng.random(len(clusters)), np.float64)
        return lib.ssn_graph_visit(self._graph, _buffer(clusters, np.int32), draws, len(clusters), temperature)


class BudgetSearch:
    """Several kept units a cluster; ``keep`` changes in place. The arguments are the fields of ssn_budget."""

    def __init__(
        self,
        *,
        wanted: NDArray[np.float32],
        centre: NDArray[np.float32],
        edges: tuple[NDArray[np.float32], NDArray[np.float32]],
        edge_pitch: NDArray[np.float32],
        outer_phone: NDArray[np.integer],
        context_cost: NDArray[np.float32],
        target_power: float,
        join_power: float,
        penalty: ArrayLike,
        cut_cost: ArrayLike,
        follows: NDArray[np.bool_],
        cluster: NDArray[np.intp],
        n_bytes: ArrayLike,
        run_bytes: int,
        keep: NDArray[np.bool_],
    ) -> None:
        n_units = len(keep)
        self.keep = keep.copy()
        self._cluster = cluster
        self._step_cost = np.zeros(n_units, np.float32)
        self._demands, self._first_demand = self._by_cluster(np.arange(n_units))
        no_paths = [np.full((n_units, lib.SSN_PATHS), np.array((-1, np.inf), _PATH)) for _ in edges]
        self._fields = {
            "n_units": n_units,
            "n_centre": centre.shape[1],
            "n_edge": edges[0].shape[1],
            "wanted": _buffer(wanted, np.float32),
            "centre": _buffer(centre, np.float32),
            "edge": [_buffer(edge, np.float32) for edge in edges],
            "n_phones": context_cost.shape[-1],
            "target_power": target_power,
            "join_power": join_power,
            "edge_pitch": [_buffer(side, np.float32) for side in edge_pitch.T],
            "outer_phone": [_buffer(side, np.int32) for side in outer_phone.T],
            "context_cost": [_buffer(side, np.float32) for side in context_cost],
            "penalty": _buffer(penalty, np.float32),
            "cut_cost": _buffer(cut_cost, np.float32),
            "follows": _buffer(np.r_[False, follows[1:], False], np.bool_),
            "cluster": _buffer(cluster, np.int32),
            "n_bytes": _buffer(n_bytes, np.int32),
            "run_bytes": run_bytes,
            "keep": _buffer(self.keep, np.bool_),
            "paths": [ffi.from_buffer("ssn_path[]", paths) for paths in no_paths],
            "step_cost": _buffer(self._step_cost, np.float32),
        }
        self._set = ffi.new("ssn_budget *", self._fields)

    @property
    def mean_cost(self) -> float:
        """Target and join cost of one demand, on the cheapest paths as they were last renewed."""
        return float(self._step_cost.mean(dtype=np.float64))

    def renew_paths(self) -> None:
        self._visit_all(np.flatnonzero(self.keep), None, 0.0, 0.0)

    def sweep(
        self, tried: NDArray[np.bool_], price: float, temperature: float, spare_bytes: int, rng: np.random.Generator
    ) -> None:
        """Visit every cluster, trying a move for each kept and each ``tried`` unit. Grows by at most spare_bytes."""
        self._set.spare_bytes = spare_bytes
        self._visit_all(rng.permutation(np.flatnonzero(tried | self.keep)), rng, price, temperature)

    def _by_cluster(self, units: NDArray[np.intp]) -> tuple[Any, list[int]]:
        units = units[np.argsort(self._cluster[units], kind="stable")]
        first = np.searchsorted(self._cluster[units], np.arange(self._cluster.max() + 2))
        return _buffer(units, np.int32), first.tolist()

    def _visit_all(
        self, units: NDArray[np.intp], rng: np.random.Generator | None, price: float, temperature: float
    ) -> None:
        candidates, first = self._by_cluster(units)
        n_demands, n_candidates = np.diff(self._first_demand).tolist(), np.diff(first).tolist()
        sizes = zip(n_demands, n_candidates, strict=True)
        n_scratch = max(lib.ssn_budget_scratch_size(self._set, *size) for size in sizes)
        scratch = _buffer(np.zeros(n_scratch // 8 + 1), np.float64)
        draws = None if rng is None else _buffer(rng.random(len(units)), np.float64)
        clusters = np.unique(self._cluster[self.keep])
        view = ffi.new("ssn_cluster *")
        for cluster in (clusters if rng is None else rng.permutation(clusters)).tolist():
            view.demands, view.n_demands = self._demands + self._first_demand[cluster], n_demands[cluster]
            view.candidates, view.n_candidates = candidates + first[cluster], n_candidates[cluster]
            view.draws = ffi.NULL if draws is None else draws + first[cluster]
            lib.ssn_budget_visit(self._set, view, price, temperature, scratch)
