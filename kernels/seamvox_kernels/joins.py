"""The two kernels that smooth joins, on their own: ssfl.h and pitch_shift.h."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seamvox_kernels import ffi, lib
from seamvox_kernels.vector import pointer

Formants = Sequence[tuple[float, float]]  # (frequency, bandwidth) in Hz


def pack_formants(formants: Formants) -> NDArray[np.uint8]:
    """Return the lowest formants as a formant_set: shape (2, SSFL_FORMANTS), frequencies and then bandwidths."""
    packed = np.zeros((2, lib.SSFL_FORMANTS), np.uint8)
    for index, (frequency_hz, bandwidth_hz) in enumerate(sorted(formants)[: lib.SSFL_FORMANTS]):
        packed[0, index] = min(255, round(frequency_hz / lib.SSFL_FREQUENCY_STEP_HZ))
        packed[1, index] = min(255, round(bandwidth_hz / lib.SSFL_BANDWIDTH_STEP_HZ))
    return packed


def blend_periods(
    first: ArrayLike,
    second: ArrayLike,
    first_formants: Formants,
    second_formants: Formants,
    weight: float,
    max_slide_cents: float = 2400.0,
) -> NDArray[np.float32]:
    """SSFL between two windowed periods of one length, a power of two from 64 to 1,024. ``weight`` 0 is ``first``."""
    blend, scratch = np.array(first, np.float32), np.array(second, np.float32)
    if blend.shape != scratch.shape or blend.shape not in [(2**power,) for power in range(6, 11)]:
        raise ValueError(f"periods of shapes {blend.shape} and {scratch.shape}; need one power of two, 64 to 1024")
    sets = [ffi.from_buffer("formant_set *", pack_formants(each)) for each in (first_formants, second_formants)]
    lib.ssfl_blend(pointer(blend), pointer(scratch), len(blend), *sets, weight, max_slide_cents)
    return blend


def solve_shifts(blocks: ArrayLike, k: float = 0.6, previous_period: float = 0.0) -> NDArray[np.float32]:
    """Each block's shift of period. ``blocks`` is (n, 4): first period, last period, duration and wanted shift."""
    rows = np.ascontiguousarray(blocks, np.float32).reshape(-1, 4)
    shifts = np.empty(len(rows), np.float32)
    if lib.pitch_shift_solve(ffi.from_buffer("shift_block[]", rows), len(rows), k, previous_period, pointer(shifts)):
        raise ValueError(f"need 1 to {lib.SHIFT_MAX_BLOCKS} blocks, and a positive k and durations")
    return shifts
