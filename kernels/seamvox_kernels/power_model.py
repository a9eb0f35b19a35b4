"""The power that a phone should have: power_model.h."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from seamvox_kernels import ffi, lib

# The layout of power_query.
QUERY_DTYPE = np.dtype(
    [*((name, "u1") for name in ("previous", "phone", "next", "stress", "rising", "place")), ("f0_hz", "f4")],
    align=True,
)

# Array "power_X" is the struct's field X: its dtype, its C type, and the field that counts it.
_ARRAYS = {
    "voiced": (np.uint8, "uint8_t[]", "n_phones"),
    "f0_range_hz": (np.float32, "float[]", "n_f0_range"),
    "groups": (np.float32, "power_group[]", "n_groups"),
    "phone_db": (np.float32, "float[]", "n_phone_db"),
    "neighbour_db": (np.float32, "float[]", "n_neighbour_db"),
    "triphones": (np.uint32, "uint32_t[]", "n_triphones"),
    "triphone_db": (np.float32, "float[]", "n_triphone_db"),
}


class PowerModel:
    """Binds the "power_" arrays of a voice. ``struct`` is a checked ``power_model *``, valid while this lives.

    Raises ValueError if an array is missing or unsafe.
    """

    def __init__(self, arrays: Mapping[str, NDArray[np.generic]]) -> None:
        self._fields = {}
        for field, (dtype, c_type, count) in _ARRAYS.items():
            array = arrays.get(f"power_{field}")
            if array is None or array.dtype != dtype:
                raise ValueError(f"the power model needs an array power_{field} of {np.dtype(dtype)}")
            self._fields[field] = ffi.from_buffer(c_type, np.require(array, requirements=["C", "A"]))
            self._fields[count] = len(self._fields[field])
        self.struct = ffi.new("power_model *", self._fields)
        if lib.power_model_check(self.struct):
            raise ValueError("the power model has an array of the wrong size or a value out of range")

    def predict(self, queries: NDArray[np.void]) -> NDArray[np.float32]:
        """dB re full scale for each row of a structured array with QUERY_DTYPE's fields."""
        packed = np.zeros(len(queries), QUERY_DTYPE)
        for name in QUERY_DTYPE.names or ():
            packed[name] = queries[name]
        db = np.empty(len(packed), np.float32)
        lib.power_model_predict_many(
            self.struct, ffi.from_buffer("power_query[]", packed), len(db), ffi.from_buffer("float[]", db)
        )
        return db
