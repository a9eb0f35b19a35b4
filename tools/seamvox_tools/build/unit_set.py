"""Units before any is chosen. They come from recordings (inventory.py), or from a voice (shrinking.py)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seamvox.engine import voice_file
from seamvox.engine.constants import RATE_HZ
from seamvox.engine.voice import Voice

# Takes the first unit of each run, the samples at 16 kHz where each starts and stops in its recording, and a rate.
RunReader = Callable[[NDArray[np.intp], NDArray[np.int64], NDArray[np.int64], int], list[NDArray[np.float32]]]

UNIT_ARRAYS = ("first_unit", "units", "centres", "edges", "marks", "audio", "frame_sizes")


@dataclass(frozen=True)
class UnitSet:
    """One row a unit, in the order recorded."""

    facts: Mapping[str, Any]  # the voice's description; packing sets its store_rate_hz
    tables: Mapping[str, NDArray[Any]]  # all of its arrays but UNIT_ARRAYS
    phones: NDArray[np.intp]  # (n, 2)
    follows: NDArray[np.bool_]  # unit i directly follows unit i - 1 in a recording
    usable: NDArray[np.bool_]
    units: NDArray[np.void]  # first_mark counts in `marks`, and offset in the unit's own recording
    centres: NDArray[np.int8]  # (n, 2, FEATURE_WIDTH)
    edges: NDArray[np.int8]
    marks: NDArray[np.uint16]
    read_runs: RunReader

    @cached_property
    def bare_voice(self) -> Voice:
        """The voice with no unit. It says what selection would look for, and how much room the tables take."""
        arrays = {**self.tables, **dict.fromkeys(UNIT_ARRAYS, np.empty(0))}
        arrays["first_unit"] = np.zeros(len(self.facts["phones"]) ** 2 + 1)
        return Voice.from_bytes(voice_file.pack({**self.facts, "store_rate_hz": RATE_HZ}, arrays))
