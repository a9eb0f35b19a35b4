"""The sounds that a daemon plays by name: csrc/serving/sound_mixer.h."""

from collections.abc import Iterable
from typing import Any

from seamvox.engine.constants import MAX_PHONE_MS, RATE_HZ
from seamvox.errors import SeamvoxError
from seamvox_kernels import ffi


class Sounds:
    """Read from ``(name, path)`` pairs. ``array`` is the ``named_sound[]``, and ``lengths_ms`` is by name."""

    def __init__(self, sources: Iterable[tuple[str, str]] = ()) -> None:
        self.lengths_ms: dict[str, float] = {}
        self._rows: list[tuple[Any, ...]] = []  # which keep alive what the array points to
        for name, path in sources:
            if name in self.lengths_ms:
                raise SeamvoxError(f"two sounds are called {name!r}; give each its own name")
            self._add(name, path)
        self.array = ffi.new("named_sound[]", self._rows)

    def _add(self, name: str, path: str) -> None:
        # These import numpy, which a daemon with no sounds does without.
        from seamvox.sound.recordings import read_recording
        from seamvox_kernels.converter import resample

        wide = resample(*read_recording(path, MAX_PHONE_MS / 1000), RATE_HZ)
        narrow = resample(wide, RATE_HZ, RATE_HZ // 2)
        self.lengths_ms[name] = 1000 * len(wide) / RATE_HZ
        text = (ffi.new("char[]", name.encode()), len(name.encode()))
        copies = [ffi.from_buffer("float[]", samples) for samples in (wide, narrow)]
        self._rows.append((text, copies[0], len(wide), copies[1], len(narrow)))
