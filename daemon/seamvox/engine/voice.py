"""A loaded voice: its description, and its arrays checked and bound for the engine."""

import math
import mmap
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seamvox.engine import voice_file
from seamvox.engine.constants import PHONE_CLASSES, RATE_HZ, SILENCE
from seamvox.errors import VoiceError
from seamvox_kernels import ffi, lib
from seamvox_kernels.power_model import PowerModel, bind_power_model

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

BUNDLED_VOICE = Path(__file__).parents[1] / "voices" / "default.svx"

_FIELDS = {
    **dict.fromkeys(("name", "language", "licence", "provenance"), str),
    "phones": list,
    "median_f0_hz": float,
    "store_rate_hz": int,
}


class Voice:
    """A unit set with its models. It never changes, so any number of threads may speak with it.

    ``phones[0]`` is silence, and ``phone_classes`` names each phone's class. ``arrays`` and ``struct`` are for
    Seamvox's own use.
    """

    def __init__(self, data: bytes | mmap.mmap) -> None:
        description, self._parts = voice_file.split(data)
        for field, kind in _FIELDS.items():
            if type(description.get(field)) is not kind:
                raise VoiceError(f"it is damaged: it has no valid {field}")
        self.name: str = description["name"]
        self.language: str = description["language"]
        self.licence: str = description["licence"]
        self.provenance: str = description["provenance"]
        self.phones: tuple[str, ...] = tuple(description["phones"])
        self.median_f0_hz: float = description["median_f0_hz"]
        self.store_rate_hz: int = description["store_rate_hz"]
        self.n_bytes = len(data)
        named = all(type(phone) is str and phone for phone in self.phones)
        if not named or self.phones[:1] != (SILENCE,) or len(set(self.phones)) < len(self.phones):
            raise VoiceError("it is damaged: its phones are not distinct names that start with silence")
        if self.store_rate_hz not in (RATE_HZ, 3 * RATE_HZ) or not 0 < self.median_f0_hz < 1e4:
            raise VoiceError("it is damaged: its sample rate or pitch is out of range")
        self._check_lengths()
        self.struct = self._bind()
        if reason := lib.voice_check(self.struct):
            raise VoiceError(f"it is damaged: {ffi.string(reason).decode()}")
        self.phone_classes = tuple(PHONE_CLASSES[index] for index in self._parts["phone_class"])
        self.phone_index = {phone: index for index, phone in enumerate(self.phones)}

    @classmethod
    def load(cls, path: str | Path | None = None) -> "Voice":
        """Open a .svx file, or the bundled voice. The file may be changed or removed afterwards."""
        path = BUNDLED_VOICE if path is None else Path(path)
        try:
            return cls(voice_file.map_file(path))
        except (OSError, VoiceError) as error:
            reason = error.strerror if isinstance(error, OSError) else error
            raise VoiceError(f"cannot load the voice {path}: {reason}") from error

    @classmethod
    def from_bytes(cls, data: bytes) -> "Voice":
        """Open the contents of a .svx file."""
        return cls(bytes(data))

    @cached_property
    def arrays(self) -> dict[str, "NDArray[Any]"]:
        return voice_file.as_arrays(self._parts)

    @cached_property
    def power_model(self) -> PowerModel:
        return PowerModel(self.arrays)

    @property
    def diphone_counts(self) -> "NDArray[np.int64]":
        """The number of units from each phone (row) to each phone (column)."""
        first_unit: NDArray[np.int64] = self.arrays["first_unit"].astype("i8")
        return (first_unit[1:] - first_unit[:-1]).reshape(len(self.phones), -1)

    def __repr__(self) -> str:
        return f"<Voice {self.name!r} ({self.language})>"

    def _length(self, name: str) -> int:
        return len(self._parts[name]) // voice_file.ITEM_BYTES[name]

    def _check_lengths(self) -> None:
        n_phones, n_features = len(self.phones), self._length("units") * 2 * lib.FEATURE_WIDTH
        lengths = {
            **dict.fromkeys(("phone_class", "stand_in", "mean_length", "power_voiced"), n_phones),
            "phone_distance": 2 * n_phones**2,
            "first_unit": n_phones**2 + 1,
            "centres": n_features,
            "edges": n_features,
            "model_inputs": lib.model_n_rows(n_phones) * lib.MODEL_INPUT_WIDTH,
            "model_layers": lib.MODEL_LAYER_WEIGHTS,
            "model_scales": lib.MODEL_NEURONS,
            "model_biases": lib.MODEL_NEURONS,
        }
        for name, length in lengths.items():
            if self._length(name) != length:
                raise VoiceError(f"it is damaged: {name} has {self._length(name)} values instead of {length}")

    def _bind(self) -> Any:
        parts = self._parts
        try:
            self._power = bind_power_model(parts)
        except ValueError as error:
            raise VoiceError(f"it is damaged: {error}") from error
        n_frames = self._length("frame_sizes")
        self._frame_offsets = ffi.new("uint32_t[]", n_frames + 1)
        lib.voice_frame_offsets(ffi.from_buffer("uint8_t[]", parts["frame_sizes"]), n_frames, self._frame_offsets)

        def address(part: memoryview) -> Any:
            return ffi.cast("void *", ffi.from_buffer(part))

        direct = ("phone_class", "stand_in", "mean_length", "phone_distance", "first_unit", "units", "centres", "edges")
        fields = {name: address(parts[name]) for name in (*direct, "marks", "audio")}
        fields |= {
            "n_phones": len(self.phones),
            "n_units": self._length("units"),
            "n_marks": self._length("marks"),
            "n_frames": n_frames,
            "n_audio_bytes": self._length("audio"),
            "frame_offset": self._frame_offsets,
            "oversampling": self.store_rate_hz // RATE_HZ,
            "median_cents": 1200 * math.log2(self.median_f0_hz),
            "model": {name: address(parts[f"model_{name}"]) for name in ("inputs", "layers", "scales", "biases")},
            "power": self._power[0],
        }
        return ffi.new("voice *", fields)
