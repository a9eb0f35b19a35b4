"""The .svx container: a checksummed header, a description and flat arrays. docs/voice-format.md has the layout."""

import mmap
import os
import struct
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import msgpack

from seamvox.errors import VoiceError
from seamvox_kernels import ffi

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    UNIT_DTYPE: np.dtype[np.void]

MAGIC = b"SEAMVOX\0"
FORMAT_VERSION = 1
MAX_FILE_BYTES = 2**30

_HEADER = struct.Struct("<8sIIQI")  # magic, version, CRC-32 of all that follows it, file size, description size
_CHECKED_FROM = 16
_ALIGNMENT = 64

_UNIT_FIELDS = [  # voice_unit in voice.h
    ("first_mark", "<u4"),
    ("offset", "<u4"),
    ("next", "<u4"),
    ("length", "<u2", 2),
    ("pitch_cents", "<u2", 2),
    ("edge_cents", "<u2", 2),
    ("n_marks", "u1", 2),
    ("outer_phone", "u1", 2),
    ("stress", "u1", 2),
    ("power_half_db", "i1", 2),
    ("penalty", "u1"),
    ("position", "u1", 2),
    ("reserved", "u1"),
    ("formants", "u1", (2, 2, 4)),
]
NO_UNIT = 0xFFFFFFFF

# Types come from here and never from the file.
ARRAY_TYPES: dict[str, Any] = {
    "units": _UNIT_FIELDS,
    "marks": "<u2",
    **dict.fromkeys(("phone_class", "stand_in", "audio", "frame_sizes", "power_voiced"), "u1"),
    **dict.fromkeys(("centres", "edges", "model_inputs", "model_layers"), "i1"),
    **dict.fromkeys(("first_unit", "power_triphones"), "<u4"),
    **dict.fromkeys(("mean_length", "phone_distance", "model_scales", "model_biases"), "<f4"),
    **dict.fromkeys(("power_f0_range_hz", "power_groups", "power_phone_db"), "<f4"),
    **dict.fromkeys(("power_neighbour_db", "power_triphone_db"), "<f4"),
}
ITEM_BYTES = {
    name: ffi.sizeof("voice_unit") if name == "units" else int(kind[-1]) for name, kind in ARRAY_TYPES.items()
}


def __getattr__(name: str) -> Any:
    if name != "UNIT_DTYPE":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    import numpy as np

    return np.dtype(_UNIT_FIELDS)


def pack(description: Mapping[str, Any], arrays: Mapping[str, "NDArray[Any]"]) -> bytes:
    """Return a whole file. ``description`` holds plain values; ``arrays`` has the names of ARRAY_TYPES."""
    import numpy as np

    body, places = bytearray(), {}
    for name, dtype in ARRAY_TYPES.items():
        data = np.ascontiguousarray(arrays[name], dtype).tobytes()
        body += bytes(-len(body) % _ALIGNMENT)
        places[name] = (len(body), len(data))
        body += data
    described = msgpack.packb({**description, "arrays": places})
    padding = bytes(-(_HEADER.size + len(described)) % _ALIGNMENT)
    n_bytes = _HEADER.size + len(described) + len(padding) + len(body)
    return seal(_HEADER.pack(MAGIC, FORMAT_VERSION, 0, n_bytes, len(described)) + described + padding + body)


def seal(data: bytes) -> bytes:
    """Return the file with its checksum made right."""
    return data[: _CHECKED_FROM - 4] + struct.pack("<I", zlib.crc32(data[_CHECKED_FROM:])) + data[_CHECKED_FROM:]


def _check_header(start: bytes, n_bytes: int) -> tuple[int, int]:
    if not start or not MAGIC.startswith(start[: len(MAGIC)]):
        raise VoiceError("it is not a Seamvox voice" if start else "it is empty")
    if len(start) < _HEADER.size:
        raise VoiceError(f"it is cut short after {n_bytes} bytes")
    _, version, checksum, n_declared, n_description = _HEADER.unpack(start)
    if version != FORMAT_VERSION:
        raise VoiceError(f"it has format version {version} and this Seamvox reads {FORMAT_VERSION}; upgrade Seamvox")
    if n_bytes != n_declared:
        fault = "is cut short" if n_bytes < n_declared else "has bytes after its end"
        raise VoiceError(f"it {fault}: {n_bytes} bytes instead of {n_declared}")
    if n_bytes > MAX_FILE_BYTES:
        raise VoiceError(f"it has {n_bytes} bytes and the limit is {MAX_FILE_BYTES}")
    return checksum, n_description


def map_file(path: Path) -> mmap.mmap:
    """Return the file in a private mapping.

    Mapping the file itself would let anyone who overwrites it change checked indices, or end the process by SIGBUS.
    """
    if path.exists() and not path.is_file():
        raise VoiceError("it is not a file")
    with open(path, "rb") as file:
        n_bytes = os.fstat(file.fileno()).st_size
        _check_header(file.read(_HEADER.size), n_bytes)
        file.seek(0)
        memory = mmap.mmap(-1, n_bytes, flags=mmap.MAP_PRIVATE)
        file.readinto(memory)
    return memory


def unpack(data: bytes | mmap.mmap) -> tuple[dict[str, Any], dict[str, "NDArray[Any]"]]:
    """Return a file's description, and its arrays as flat read-only views of ``data``."""
    description, parts = split(data)
    return description, as_arrays(parts)


def as_arrays(parts: Mapping[str, memoryview]) -> dict[str, "NDArray[Any]"]:
    import numpy as np

    return {name: np.frombuffer(parts[name], dtype) for name, dtype in ARRAY_TYPES.items()}


def split(data: bytes | mmap.mmap) -> tuple[dict[str, Any], dict[str, memoryview]]:
    """Return a file's description, and the bytes of each array."""
    checksum, n_description = _check_header(data[: _HEADER.size], len(data))
    view = memoryview(data).toreadonly()
    if zlib.crc32(view[_CHECKED_FROM:]) != checksum:
        raise VoiceError("it is damaged: the checksum does not match")
    body_start = -(-(_HEADER.size + n_description) // _ALIGNMENT) * _ALIGNMENT
    try:
        description = msgpack.unpackb(view[_HEADER.size : _HEADER.size + n_description])
        places = description.pop("arrays")
        parts = {}
        for name, item_bytes in ITEM_BYTES.items():
            offset, n_bytes = places[name]
            is_inside = min(offset, n_bytes) >= 0 and body_start + offset + n_bytes <= len(data)
            if not is_inside or offset % _ALIGNMENT or n_bytes % item_bytes:
                raise ValueError(name)
            parts[name] = view[body_start + offset :][:n_bytes]
    except Exception as error:  # msgpack's errors have no common base
        raise VoiceError("it is damaged: its table of contents cannot be read") from error
    return description, parts
