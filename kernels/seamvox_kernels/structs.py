"""The layout of a C struct for ``struct`` and for numpy, so that nobody copies one by hand."""

import struct
from functools import cache
from typing import TYPE_CHECKING, Any

from seamvox_kernels import ffi

if TYPE_CHECKING:
    import numpy as np

# Both libraries use the same letters.
_LETTERS = {"float": "f", "double": "d", "int": "i", "int8_t": "b", "uint8_t": "B", "int16_t": "h", "uint16_t": "H"}
_LETTERS |= {"int32_t": "i", "uint32_t": "I", "int64_t": "q", "uint64_t": "Q"}


def row_format(c_type: str) -> struct.Struct:
    """For a struct of numbers and byte arrays. A field named ``reserved`` counts as padding."""
    letters, end = ["="], 0
    for name, field in ffi.typeof(c_type).fields:
        if name != "reserved":
            n_bytes = ffi.sizeof(field.type)
            letters += [f"{field.offset - end}x", _LETTERS.get(field.type.cname, f"{n_bytes}s")]
            end = field.offset + n_bytes
    return struct.Struct("".join(letters) + f"{ffi.sizeof(c_type) - end}x")


def column(c_type: str, field: str) -> slice:
    """Where a field of one byte lies in each of a run of structs."""
    return slice(ffi.offsetof(c_type, field), None, ffi.sizeof(c_type))


@cache
def dtype_of(c_type: str) -> "np.dtype[Any]":
    """Of a number or a struct. A struct within a struct must have fields of one type, and becomes one more axis."""
    import numpy as np

    def element(kind: Any) -> tuple[str, tuple[int, ...]]:
        if kind.kind == "primitive":
            return _LETTERS[kind.cname], ()
        letter, shape = element(kind.item if kind.kind == "array" else kind.fields[0][1].type)
        return letter, (kind.length if kind.kind == "array" else len(kind.fields), *shape)

    if c_type in _LETTERS:
        return np.dtype(_LETTERS[c_type])
    return np.dtype([(name, *element(field.type)) for name, field in ffi.typeof(c_type).fields], align=True)
