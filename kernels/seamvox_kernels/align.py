"""Forced alignment with explicit durations; align.h has the costs."""

import numpy as np
from numpy.typing import NDArray

from seamvox_kernels._native import ffi, lib

N_DURATIONS: int = lib.ALIGN_DURATIONS
STATE_DTYPE = np.dtype(
    [("row", "u4"), ("skip_cost", "f4"), ("extra_frame_cost", "f4"), ("duration_costs", "f4", N_DURATIONS)]
)


def align_states(states: NDArray[np.void], frame_costs: NDArray[np.float32]) -> NDArray[np.int64]:
    """Return each state's exclusive last frame on the cheapest path.

    ``states`` is (n,) of STATE_DTYPE and ``frame_costs`` is (n_rows, n_frames). Raises ValueError if there is no path.
    """
    n_rows, n_frames = frame_costs.shape
    ends = np.empty(len(states), np.uint32)
    status = lib.align_states(
        ffi.from_buffer("align_state[]", np.ascontiguousarray(states, STATE_DTYPE)),
        len(states),
        ffi.from_buffer("float[]", np.ascontiguousarray(frame_costs, np.float32)),
        n_rows,
        n_frames,
        ffi.from_buffer("float[]", np.empty((len(states) + 3) * (n_frames + 1), np.float32)),
        ffi.from_buffer("uint32_t[]", ends),
    )
    if status:
        raise ValueError(f"no path through {len(states)} states has {n_frames} frames in {n_rows} rows")
    return ends.astype(np.int64)
