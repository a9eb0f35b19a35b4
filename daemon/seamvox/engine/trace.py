"""What the engine decided, for plots and experiments. engine.h describes each field."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seamvox_kernels import ffi
from seamvox_kernels.structs import dtype_of

_CAPACITY = 4096


class Trace(NamedTuple):
    """Structured arrays: a half_trace for each half-phone planned, and a grain_trace for each grain rendered."""

    halves: NDArray[np.void]
    grains: NDArray[np.void]


class TraceRecorder:
    """Lends an engine_log its buffers, and empties them."""

    def __init__(self, log: Any) -> None:
        self._log = log
        self._buffers = Trace(np.zeros(_CAPACITY, dtype_of("half_trace")), np.zeros(_CAPACITY, dtype_of("grain_trace")))
        self._parts: list[Trace] = []
        log.halves = ffi.from_buffer("half_trace[]", self._buffers.halves)
        log.grains = ffi.from_buffer("grain_trace[]", self._buffers.grains)
        log.capacity = _CAPACITY

    def drain(self) -> bool:
        """Returns whether there was anything."""
        log = self._log
        if not (log.n_halves or log.n_grains):
            return False
        self._parts.append(
            Trace(self._buffers.halves[: log.n_halves].copy(), self._buffers.grains[: log.n_grains].copy())
        )
        log.n_halves = log.n_grains = 0
        return True

    def take(self) -> Trace:
        parts, self._parts = [Trace(self._buffers.halves[:0], self._buffers.grains[:0]), *self._parts], []
        return Trace(np.concatenate([part.halves for part in parts]), np.concatenate([part.grains for part in parts]))
