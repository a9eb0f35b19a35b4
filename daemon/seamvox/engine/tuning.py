"""The engine's weights and limits. The defaults are the product; experiments vary them."""

import math
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

from seamvox_kernels import ffi, lib

# Three phones of look-ahead go to the model and the diphone in hand, and a stream may hold back only four.
STREAMING_LOOK_AHEAD = 1


@dataclass(frozen=True)
class Tuning:
    """docs/methods describes where each value acts. Weights that the papers make sum to 1 are given so."""

    # Selection, equations 1 and 2: the joins get the rest of the weight.
    target_weight: float = 0.78
    target_norm: float = 1.0
    join_norm: float = 1.5
    # The target cost, equations 3 and 4, and two more terms.
    f0_weight: float = 0.3
    duration_weight: float = 0.2
    centre_weight: float = 0.5
    harm_weight: float = 0.1  # of scaling by 100 cents
    penalty_weight: float = 0.3  # of the builder's doubts about a unit
    position_weight: float = 0.15  # of a unit from another place in its word, syllable or clause
    # The join cost, equations 5 and 6.
    environment_weight: float = 0.3
    spectral_gap_weight: float = 0.45
    f0_gap_weight: float = 0.25
    join_floor: float = 0.5  # the environment cost of a join whose contexts match
    closable_cents: float = 150.0  # a pitch gap this small is cheap, since a shift closes it; 0: no preference
    n_candidates: int = 24
    look_ahead: int = 5  # diphones, where whole clauses are fed

    scaling_cents: float = 50.0  # the most that time-axis scaling corrects; PSOLA does the rest
    vary_scaling: bool = True  # the ratio follows the pitch inside a unit

    melody_gain: float = 1.0  # widens the model's melody about the voice's median
    duration_pull: float = 0.4  # natural prosody: 0 keeps a unit's length, 1 imposes the target's
    shift_k: float = 0.6
    shift_guide: float = 0.5  # 0 anchors a block to its own pitch, as in the paper; 1 to the target's
    shift_limit_cents: float = 300.0  # 0: no shifts
    spread_gaps: bool = True  # what a shift leaves is spread over a third of each unit

    ssfl_ms: float = 20.0  # length of the slide across a voiced join; 0: plain overlap-add
    ssfl_stressed_ms: float = 30.0  # in a stressed vowel
    ssfl_slide_cents: float = 600.0  # formants further apart are cross-faded

    power_strength: float = 0.25  # share of the way from a phone's own power to the predicted one
    power_limit_db: float = 6.0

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


@cache
def bind_tuning(tuning: Tuning | None, whole_clauses: bool) -> Any:
    """Return an ``engine_tuning *``."""
    fields = asdict(tuning or Tuning())
    if not whole_clauses:
        fields["look_ahead"] = min(fields["look_ahead"], STREAMING_LOOK_AHEAD)
    return ffi.new("engine_tuning *", fields)
