"""A loaded voice. The C library reads and checks the file; this is its description, and its arrays for tools."""

import os
from functools import cached_property
from typing import TYPE_CHECKING, Any

from seamvox.engine.constants import PHONE_CLASSES
from seamvox.errors import VoiceError
from seamvox.voices import DEFAULT, find_bundled
from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import decoded

if TYPE_CHECKING:
    import mmap

    import numpy as np
    from numpy.typing import NDArray

    from seamvox_kernels.power_model import PowerModel

BUNDLED_VOICE = DEFAULT.path


class Voice:
    """A unit set with its models. It never changes, so any number of threads may speak with it.

    ``phones[0]`` is silence, and ``phone_classes`` names each phone's class. ``arrays``, ``struct`` and
    ``handle``, which is the ``svx_voice *``, are for Seamvox's own use.
    """

    def __init__(self, data: "bytes | memoryview | mmap.mmap") -> None:
        self._data = memoryview(data).toreadonly()
        self._bytes, error = ffi.from_buffer("uint8_t[]", self._data), ffi.new("svx_error *")
        self._memory = ffi.new("svx_voice *")
        self.handle = lib.svx_voice_open_memory(self._bytes, len(data), self._memory, error)
        if not self.handle:
            raise VoiceError(decoded(error.message).removeprefix("cannot load the voice: "))
        self._file = self.handle.file
        self.struct = ffi.addressof(self._file, "voice")
        info = lib.svx_voice_describe(self.handle)
        self.name = decoded(info.name)
        self.language = decoded(info.language)
        self.licence = decoded(info.licence)
        self.provenance = decoded(info.provenance)
        self.phones = tuple(map(decoded, info.phones[0 : info.n_phones]))
        self.median_f0_hz: float = info.median_f0_hz
        self.store_rate_hz: int = self._file.store_rate_hz
        self.format_version: int = self._file.format_version
        self.n_bytes = len(data)
        self.phone_classes = tuple(PHONE_CLASSES[index] for index in self.struct.phone_class[0 : info.n_phones])
        self.phone_index = {phone: index for index, phone in enumerate(self.phones)}

    @classmethod
    def load(cls, path: str | os.PathLike[str] | None = None) -> "Voice":
        """Open a .svx file, a bundled voice by its name, or the default voice.

        A file of your own may be changed or removed afterwards.
        """
        # Installers replace a file and never write into it, so a bundled voice is safe to map.
        bundled = find_bundled(path)
        access = lib.SVX_FILE_MAP if bundled else lib.SVX_FILE_COPY
        path = bundled.path if bundled else os.fspath(path or "")
        try:
            return cls(_read(path, access))
        except VoiceError as error:
            raise VoiceError(f"cannot load the voice {path}: {error}") from None

    @classmethod
    def from_bytes(cls, data: bytes) -> "Voice":
        """Open the contents of a .svx file."""
        return cls(bytes(data))

    @cached_property
    def arrays(self) -> dict[str, "NDArray[Any]"]:
        """Flat read-only views of the file."""
        import numpy as np

        from seamvox_kernels.structs import dtype_of

        arrays = {}
        for kind, array in zip(lib.voice_array_kinds, self._file.arrays, strict=True):
            offset = ffi.cast("uint8_t *", array.items) - self._bytes
            arrays[decoded(kind.name)] = np.frombuffer(
                self._data, dtype_of(decoded(kind.c_type)), array.n_items, offset
            )
        return arrays

    @cached_property
    def power_model(self) -> "PowerModel":
        from seamvox_kernels.power_model import PowerModel

        return PowerModel(self.arrays)

    @property
    def diphone_counts(self) -> "NDArray[np.int64]":
        """The number of units from each phone (row) to each phone (column)."""
        first_unit: NDArray[np.int64] = self.arrays["first_unit"].astype("i8")
        return (first_unit[1:] - first_unit[:-1]).reshape(len(self.phones), -1)

    def __repr__(self) -> str:
        return f"<Voice {self.name!r} ({self.language})>"


def _read(path: str, access: int) -> memoryview:
    """Return a file's bytes, which are released once nothing refers to them."""
    if "\0" in path:
        raise VoiceError("its name holds a null character")
    contents, error = ffi.new("file_contents *"), ffi.new("svx_error *")
    if lib.file_load(os.fsencode(path), access, ffi.addressof(lib, "voice_file_check_header"), contents, error):
        raise VoiceError(decoded(error.message))
    owner = ffi.gc(contents.bytes, lambda _: lib.file_release(contents), contents.n_bytes)
    return memoryview(ffi.buffer(owner, contents.n_bytes))
