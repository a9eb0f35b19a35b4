"""Strings on their way to and from the C library."""

from typing import Any

from seamvox_kernels import ffi


def encoded(text: str) -> bytes:
    """Python's strings may hold lone surrogates. C treats those as it does any other wrong bytes."""
    return text.encode(errors="surrogatepass")


def as_text(text: str) -> tuple[Any, int]:
    """Return the fields of an ``svx_text``, which cffi takes in its place."""
    data = encoded(text)
    return ffi.from_buffer(data), len(data)


def decoded(text: Any) -> str:
    """Return a C string, or the text of a struct like ``svx_text``. A message may have been cut inside a character."""
    data: bytes = ffi.unpack(text.bytes, text.n_bytes) if hasattr(text, "n_bytes") else ffi.string(text)
    return data.decode(errors="replace")
