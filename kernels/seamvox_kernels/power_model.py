"""The power that a phone should have: power_model.h. A daemon imports this, so numpy is loaded only where needed."""

from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

from seamvox_kernels import ffi, lib

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    QUERY_DTYPE: np.dtype[np.void]

# Array "power_X" is the struct's field X: its dtype, its C type, and the field that counts it.
_ARRAYS = {
    "voiced": ("uint8", "uint8_t[]", "n_phones"),
    "f0_range_hz": ("float32", "float[]", "n_f0_range"),
    "groups": ("float32", "power_group[]", "n_groups"),
    "phone_db": ("float32", "float[]", "n_phone_db"),
    "neighbour_db": ("float32", "float[]", "n_neighbour_db"),
    "triphones": ("uint32", "uint32_t[]", "n_triphones"),
    "triphone_db": ("float32", "float[]", "n_triphone_db"),
}


@cache
def _query_dtype() -> "np.dtype[np.void]":
    """The layout of power_query."""
    import numpy as np

    flags = ("previous", "phone", "next", "stress", "rising", "place")
    return np.dtype([*((name, "u1") for name in flags), ("f0_hz", "f4")], align=True)


def __getattr__(name: str) -> Any:
    if name != "QUERY_DTYPE":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _query_dtype()


def bind_power_model(buffers: Mapping[str, Any]) -> Any:
    """Return a checked ``power_model *`` into the aligned "power_" buffers, which must outlive it.

    Raises ValueError if one is unsafe.
    """
    fields = {}
    for field, (_, c_type, count) in _ARRAYS.items():
        fields[field] = ffi.from_buffer(c_type, buffers[f"power_{field}"])
        fields[count] = len(fields[field])
    struct = ffi.new("power_model *", fields)
    if lib.power_model_check(struct):
        raise ValueError("the power model has an array of the wrong size or a value out of range")
    return struct


class PowerModel:
    """Binds the "power_" arrays of a voice. ``struct`` is a checked ``power_model *``, valid while this lives.

    Raises ValueError if an array is missing or unsafe.
    """

    def __init__(self, arrays: Mapping[str, "NDArray[np.generic]"]) -> None:
        import numpy as np

        self._arrays = {}
        for field, (dtype, _, _) in _ARRAYS.items():
            array = arrays.get(f"power_{field}")
            if array is None or array.dtype != dtype:
                raise ValueError(f"the power model needs an array power_{field} of {dtype}")
            self._arrays[f"power_{field}"] = np.require(array, requirements=["C", "A"])
        self.struct = bind_power_model(self._arrays)

    def predict(self, queries: "NDArray[np.void]") -> "NDArray[np.float32]":
        """dB re full scale for each row of a structured array with QUERY_DTYPE's fields."""
        import numpy as np

        packed = np.zeros(len(queries), _query_dtype())
        for name in packed.dtype.names or ():
            packed[name] = queries[name]
        db = np.empty(len(packed), np.float32)
        lib.power_model_predict_many(
            self.struct, ffi.from_buffer("power_query[]", packed), len(db), ffi.from_buffer("float[]", db)
        )
        return db
