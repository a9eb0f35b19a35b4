"""A disk cache of named arrays, keyed by everything that they were computed from."""

import contextlib
import hashlib
import os
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import msgpack
import numpy as np
from numpy.typing import NDArray

from seamvox.errors import SeamvoxError

Arrays = dict[str, NDArray[Any]]


def default_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "seamvox"


def cache_folder(chosen: str | Path | None) -> Path:
    return Path(chosen or default_folder())


@contextlib.contextmanager
def cache_errors(chosen: str | Path | None) -> Iterator[None]:
    """Report a failure to write, such as a full disk, as the cache's."""
    try:
        yield
    except OSError as error:
        raise SeamvoxError(
            f"cannot write to the cache {cache_folder(chosen)}: {error.strerror}; choose another folder for it"
        ) from None


def file_digest(path: Path) -> str:
    """A digest of the file's content, so that moving or touching a recording costs no new analysis."""
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest(*parts: object) -> str:
    """A digest of arrays and of plain values (strings, numbers, and tuples or lists of them)."""
    state = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            state.update(f"{part.dtype}{part.shape}".encode() + part.tobytes())
        else:
            state.update(ascii(part).encode() + b"\0")
    return state.hexdigest()


class Cache:
    """Entries of one kind. Put a version in ``kind`` and raise it when the computation changes.

    Entries are written atomically and checksummed, so processes may share a cache and be killed at any time.
    """

    def __init__(self, folder: str | Path | None, kind: str) -> None:
        self._folder = cache_folder(folder) / kind

    def fetch(self, key: str, compute: Callable[[], Arrays]) -> Arrays:
        """Return the arrays stored under ``key`` (from ``digest`` or ``file_digest``), computing them if need be."""
        path = self._folder / key[:2] / key[2:40]
        with contextlib.suppress(OSError, ValueError):
            arrays = _decode(path.read_bytes())
            with contextlib.suppress(OSError):
                os.utime(path)  # pruning goes by the time of last use
            return arrays
        data = _encode(compute())
        partial = path.with_suffix(f".{os.getpid()}")
        try:
            with cache_errors(self._folder.parent):
                path.parent.mkdir(parents=True, exist_ok=True)
                partial.write_bytes(data)
                partial.replace(path)
        finally:
            with contextlib.suppress(OSError):
                partial.unlink()
        return _decode(data)


def _encode(arrays: Arrays) -> bytes:
    plain = {name: np.asarray(array) for name, array in arrays.items()}
    body = msgpack.packb({name: (a.dtype.str, a.shape, a.tobytes()) for name, a in plain.items()})
    return zlib.crc32(body).to_bytes(4) + body


def _decode(data: bytes) -> Arrays:
    if zlib.crc32(data[4:]).to_bytes(4) != data[:4]:
        raise ValueError("damaged cache entry")
    entries = msgpack.unpackb(data[4:])
    return {name: np.frombuffer(raw, dtype).reshape(shape).copy() for name, (dtype, shape, raw) in entries.items()}
