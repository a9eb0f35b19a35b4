"""Seamvox's C kernels. Each module here is a thin typed wrapper around one header in csrc/."""

from seamvox_kernels._native import ffi, lib

__all__ = ["ffi", "lib"]

lib.kernels_init()
lib.ssfl_init()
