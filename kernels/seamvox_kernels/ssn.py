"""The inner loops of unit-set search: ssn_graph.h and ssn_budget.h. seamvox_tools.ssn supplies sound arrays."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from seamvox_kernels import ffi, lib
from seamvox_kernels.structs import dtype_of

TARGET_DTYPE = dtype_of("diphone_target")

_C_TYPES = {"f": "float[]", "d": "double[]", "i": "int32_t[]", "?": "uint8_t[]", "B": "uint8_t[]", "b": "int8_t[]"}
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


class Costs(NamedTuple):
    """All that the engine's costs read. The units are in the order recorded, and their ``next`` is ignored."""

    units: NDArray[np.void]
    centres: NDArray[np.int8]
    edges: NDArray[np.int8]
    tables: Mapping[str, NDArray[Any]]  # a voice's phone_class, phone_distance and weights
    tuning: Any  # an engine_tuning *
    term_weights: tuple[float, float] = (0, 0)  # of targets and of joins; zeros leave them to the tuning


class BudgetSearch:
    """Several kept units a cluster; ``keep`` changes in place. The arguments are the fields of ssn_budget.

    ``wanted``, ``follows`` and ``cluster`` have every row, and those from ``first_demand`` on are demands.
    """

    def __init__(
        self,
        costs: Costs,
        *,
        wanted: NDArray[np.void],
        first_demand: int,
        follows: NDArray[np.bool_],
        cluster: NDArray[np.intp],
        n_bytes: ArrayLike,
        run_bytes: int,
        keep: NDArray[np.bool_],
    ) -> None:
        self.keep = keep.copy()
        self._cluster = cluster
        step_cost = np.zeros(len(wanted), np.float32)
        self._step_cost = step_cost[first_demand:]
        self._demands, self._first_demand = self._by_cluster(np.arange(first_demand, len(wanted)))
        # The engine's join cost knows neighbours by ``next``, and an index that no unit has stands for none.
        units, goes_on = costs.units.copy(), np.append(follows[1 : len(keep)], False)
        units["next"] = np.where(goes_on, np.arange(1, len(keep) + 1), len(keep))
        self._voice_fields = {
            "n_phones": len(costs.tables["phone_class"]),
            "n_units": len(keep),
            "units": ffi.from_buffer("voice_unit[]", units),
            "centres": _buffer(costs.centres, np.int8),
            "edges": _buffer(costs.edges, np.int8),
            "phone_class": _buffer(costs.tables["phone_class"], np.uint8),
            "phone_distance": _buffer(costs.tables["phone_distance"], np.float32),
            "weights": ffi.from_buffer("voice_weights[]", costs.tables["weights"]),
        }
        no_paths = np.full((2, len(wanted), lib.SSN_PATHS), np.array((-1, np.inf), _PATH))
        self._fields = {
            "voice": ffi.new("voice *", self._voice_fields),
            "tuning": costs.tuning,
            "term_weights": costs.term_weights,
            "wanted": ffi.from_buffer("diphone_target[]", wanted),
            "follows": _buffer(np.r_[False, follows[1:], False], np.bool_),
            "cluster": _buffer(cluster, np.int32),
            "n_bytes": _buffer(n_bytes, np.int32),
            "run_bytes": run_bytes,
            "keep": _buffer(self.keep, np.bool_),
            "paths": [ffi.from_buffer("ssn_path[]", paths) for paths in no_paths],
            "step_cost": _buffer(step_cost, np.float32),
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
        clusters = np.unique(self._cluster[np.flatnonzero(self.keep)])
        view = ffi.new("ssn_cluster *")
        for cluster in (clusters if rng is None else rng.permutation(clusters)).tolist():
            view.demands, view.n_demands = self._demands + self._first_demand[cluster], n_demands[cluster]
            view.candidates, view.n_candidates = candidates + first[cluster], n_candidates[cluster]
            view.draws = ffi.NULL if draws is None else draws + first[cluster]
            lib.ssn_budget_visit(self._set, view, price, temperature, scratch)
