"""The engine's weights and limits. The defaults are the product; experiments vary them."""

import math
from dataclasses import asdict, dataclass
from functools import cache, cached_property
from typing import Any

from seamvox_kernels import ffi, lib


def _default(name: str) -> Any:
    """The library's value, with the digits that it was written with."""
    value = getattr(lib.engine_default_tuning, name)
    return value if isinstance(value, int) else float(f"{value:.6g}")


@dataclass(frozen=True)
class Tuning:
    """kernels/src/engine/tuning.h describes each field, and tuning.c holds its default."""

    target_weight: float = _default("target_weight")
    target_norm: float = _default("target_norm")
    join_norm: float = _default("join_norm")
    f0_weight: float = _default("f0_weight")
    duration_weight: float = _default("duration_weight")
    centre_weight: float = _default("centre_weight")
    harm_weight: float = _default("harm_weight")
    penalty_weight: float = _default("penalty_weight")
    position_weight: float = _default("position_weight")
    environment_weight: float = _default("environment_weight")
    spectral_gap_weight: float = _default("spectral_gap_weight")
    f0_gap_weight: float = _default("f0_gap_weight")
    join_floor: float = _default("join_floor")
    closable_cents: float = _default("closable_cents")
    n_candidates: int = _default("n_candidates")
    look_ahead: int = _default("look_ahead")
    scaling_cents: float = _default("scaling_cents")
    vary_scaling: bool = bool(_default("vary_scaling"))
    melody_gain: float = _default("melody_gain")
    duration_pull: float = _default("duration_pull")
    shift_k: float = _default("shift_k")
    shift_guide: float = _default("shift_guide")
    shift_limit_cents: float = _default("shift_limit_cents")
    spread_gaps: bool = bool(_default("spread_gaps"))
    ssfl_ms: float = _default("ssfl_ms")
    ssfl_stressed_ms: float = _default("ssfl_stressed_ms")
    ssfl_slide_cents: float = _default("ssfl_slide_cents")
    power_strength: float = _default("power_strength")
    power_limit_db: float = _default("power_limit_db")
    melody_pull: float = _default("melody_pull")

    def __post_init__(self) -> None:
        highest = {
            "target_weight": 1,
            "scaling_cents": 400,
            "n_candidates": lib.ENGINE_MAX_CANDIDATES,
            "look_ahead": lib.ENGINE_MAX_LOOK_AHEAD,
        }
        lowest = {"target_norm": 1, "join_norm": 1, "n_candidates": 1, "shift_k": 0.001}
        for name, value in asdict(self).items():
            low, high = lowest.get(name, 0), highest.get(name, 1e4)
            if not (math.isfinite(value) and low <= value <= high):
                raise ValueError(f"{name} is {value}; it must be from {low} to {high}")

    @cached_property
    def struct(self) -> Any:
        """The ``engine_tuning *``."""
        return ffi.new("engine_tuning *", asdict(self))


@cache
def bind_tuning(tuning: Tuning | None, whole_clauses: bool) -> Any:
    """Return the ``engine_tuning *`` that an utterance would work with."""
    fields = asdict(tuning or Tuning())
    if not whole_clauses:
        fields["look_ahead"] = min(fields["look_ahead"], lib.STREAMING_LOOK_AHEAD)
    return ffi.new("engine_tuning *", fields)
