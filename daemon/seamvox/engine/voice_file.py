"""Write the .svx container. The C library reads it, and docs/voice-format.md has the layout."""

import struct
import zlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import msgpack

from seamvox_kernels import lib
from seamvox_kernels.strings import decoded
from seamvox_kernels.structs import dtype_of

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from seamvox.engine.voice import Voice

    UNIT_DTYPE: np.dtype[np.void]

FORMAT_VERSION: int = lib.VOICE_FORMAT_VERSION
NO_UNIT = 0xFFFFFFFF

_HEADER = struct.Struct("<8sIIQI")  # magic, version, CRC-32 of all that follows it, file size, description size


def __getattr__(name: str) -> Any:
    """numpy is imported only for those who ask for a dtype."""
    if name != "UNIT_DTYPE":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return dtype_of("voice_unit")


def description_of(voice: "Voice") -> dict[str, Any]:
    """What ``pack`` needs, besides the arrays, to write this voice again."""
    names = ("name", "language", "licence", "provenance", "phones", "median_f0_hz", "store_rate_hz")
    return {name: getattr(voice, name) for name in names}


def pack(description: Mapping[str, Any], arrays: Mapping[str, "NDArray[Any]"], version: int = FORMAT_VERSION) -> bytes:
    """Return a whole file. ``description`` holds plain values; ``arrays`` is as Voice.arrays."""
    import numpy as np

    body, places = bytearray(), {}
    for kind in lib.voice_array_kinds:
        if version < kind.since_version:
            continue
        name = decoded(kind.name)
        data = np.ascontiguousarray(arrays[name], dtype_of(decoded(kind.c_type))).tobytes()
        body += bytes(-len(body) % lib.VOICE_ALIGNMENT)
        places[name] = (len(body), len(data))
        body += data
    described = msgpack.packb({**description, "arrays": places})
    padding = bytes(-(_HEADER.size + len(described)) % lib.VOICE_ALIGNMENT)
    n_bytes = _HEADER.size + len(described) + len(padding) + len(body)
    return seal(_HEADER.pack(b"SEAMVOX", version, 0, n_bytes, len(described)) + described + padding + body)


def seal(data: bytes) -> bytes:
    """Return the file with its checksum made right."""
    summed = data[lib.VOICE_SUMMED_FROM :]
    return data[: lib.VOICE_SUMMED_FROM - 4] + struct.pack("<I", zlib.crc32(summed)) + summed
