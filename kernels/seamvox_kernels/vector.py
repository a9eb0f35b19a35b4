"""The choice between the vector routines and their plain twins, and the passing of arrays to C."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numpy.typing import NDArray

from seamvox_kernels import ffi, lib

_C_TYPES = {"f": "float[]", "d": "double[]", "b": "int8_t[]", "B": "uint8_t[]", "h": "int16_t[]"}


def pointer(array: NDArray[Any]) -> Any:
    """Return a contiguous array's memory as a C array of its own type, so that cffi refuses a wrong one."""
    return ffi.from_buffer(_C_TYPES[array.dtype.char], array)


def instruction_set() -> str:
    """Name the routines in use: "avx2", "neon" or "plain"."""
    return str(ffi.string(lib.kernels_instruction_set()).decode())


@contextmanager
def plain_twins() -> Iterator[None]:
    """Run plain C throughout the process, for tests and benchmarks. No other thread may be in a kernel."""
    was_plain = instruction_set() == "plain"
    lib.kernels_use_plain(1)
    try:
        yield
    finally:
        lib.kernels_use_plain(was_plain)
