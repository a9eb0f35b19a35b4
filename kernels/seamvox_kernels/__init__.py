"""Seamvox's C kernels. Each module here is a thin typed wrapper around one C header."""

from seamvox_kernels._native import ffi, lib

__all__ = ["ffi", "lib"]
