"""The inventory as SSN sees it, weighted so that its costs are those of the engine's selection."""

import numpy as np
from numpy.typing import NDArray

from seamvox.batch import PHONE_CLASSES, STRESS_UNKNOWN
from seamvox.tuning import Tuning
from seamvox_kernels import lib
from seamvox_tools.build.inventory import Inventory
from seamvox_tools.build.packing import Storage
from seamvox_tools.ssn import Network

# As in candidates.c and selection.c. A test holds the two sets of costs together.
_F0_UNIT_CENTS, _DURATION_UNIT_CENTS, _CENTRE_UNIT, _SPECTRAL_GAP_UNIT = 300, 1000, 2400, 30
_STRESS_MISMATCH, _VOICING_MISMATCH = 0.3, 0.7
_PITCH_WEIGHT = np.array([0, 1, 0.7, 0.8, 0.2, 0.05, 0.1, 0.05])
_JOIN_WEIGHT = np.array([0, 1.3, 0.9, 1.3, 0.7, 0.55, 0.55, 0.4])

_MEAN_GAP_SLOPE = 0.55  # between the slopes of pitch gaps that a shift can and cannot close
_USUAL_JOIN_NORM = 0.7  # the p-norm of a sentence's joins, where selection takes the gradient of equation 1

Floats = NDArray[np.float32]


def _target_features(inventory: Inventory, kinds: NDArray[np.intp], tuning: Tuning) -> tuple[Floats, Floats]:
    """What each unit offers and what the model wants in its place. Squared distance is the target cost."""
    stress = inventory.units["stress"]
    stressed = np.where(stress == STRESS_UNKNOWN, 0.5, stress > 0) * (kinds == PHONE_CLASSES.index("vowel"))

    def weighted(centres: NDArray[np.number], cents: NDArray[np.number], lengths: NDArray[np.number]) -> Floats:
        columns = (
            centres.reshape(len(kinds), -1) * np.float32(np.sqrt(tuning.centre_weight / _CENTRE_UNIT)),
            cents * np.sqrt(tuning.f0_weight * _PITCH_WEIGHT[kinds] / 2) / _F0_UNIT_CENTS,
            1200 * np.log2(lengths) * (kinds > 0) * np.sqrt(tuning.duration_weight / 2) / _DURATION_UNIT_CENTS,
            stressed * np.sqrt(tuning.centre_weight * _STRESS_MISMATCH),
        )
        return np.float32(np.sqrt(tuning.target_weight)) * np.hstack(columns, dtype=np.float32)

    measured, predicted = inventory.analysis.measured, inventory.predicted
    own = weighted(inventory.centres, inventory.sides(measured["melody_cents"]), inventory.sides(measured["length"]))
    return own, weighted(
        inventory.sides(predicted[:, lib.MODEL_CENTRE :].reshape(len(predicted), 2, -1)),
        inventory.sides(predicted[:, lib.MODEL_PITCH_CENTS : lib.MODEL_CENTRE]),
        np.exp(inventory.sides(predicted[:, : lib.MODEL_PITCH_CENTS])),
    )


def make_network(inventory: Inventory, storage: Storage, tuning: Tuning | None = None) -> Network:
    tuning = tuning or Tuning()
    analysis, units, rows = inventory.analysis, inventory.units, inventory.rows
    phones = analysis.requests["phone"][np.stack([rows, rows + 1], axis=1)]
    kinds = np.array([PHONE_CLASSES.index(kind) for kind in analysis.phone_classes])[phones]
    own, wanted = _target_features(inventory, kinds, tuning)
    lacks_pitch = np.where((units["pitch_cents"] == 0) & (_PITCH_WEIGHT[kinds] > 0.5), _PITCH_WEIGHT[kinds], 0)
    penalty = tuning.penalty_weight * inventory.penalty + tuning.centre_weight * lacks_pitch.sum(axis=1)

    # Every part of a join is scaled before it is raised to the norm's power.
    norm = tuning.join_norm
    scale = ((1 - tuning.target_weight) / (norm * _USUAL_JOIN_NORM ** (norm - 1))) ** (1 / norm)
    join_weight = (scale * _JOIN_WEIGHT[kinds]).astype(np.float32)
    edges = inventory.edges * (join_weight[..., None] * np.float32(tuning.spectral_gap_weight / _SPECTRAL_GAP_UNIT))
    # An unvoiced edge counts as a pitch so low that meeting a voiced one costs the mismatch.
    height = _MEAN_GAP_SLOPE * (units["edge_cents"] - 1200 * np.log2(analysis.median_f0_hz)) / _F0_UNIT_CENTS
    height = np.where(units["edge_cents"] > 0, height, -_VOICING_MISMATCH)
    return Network(
        left_phone=phones[:, 0],
        right_phone=phones[:, 1],
        phone_classes=analysis.phone_classes,
        follows=inventory.follows,
        centre=own,
        wanted=wanted,
        target_power=2,
        penalty=(tuning.target_weight * penalty).astype(np.float32),
        left_edge=np.ascontiguousarray(edges[:, 0]),
        right_edge=np.ascontiguousarray(edges[:, 1]),
        edge_pitch=(join_weight * tuning.f0_gap_weight * height).astype(np.float32),
        cut_cost=join_weight[:, 0] * np.float32(tuning.environment_weight * tuning.join_floor),
        outer_phone=units["outer_phone"],
        context_cost=(scale * tuning.environment_weight * inventory.arrays["phone_distance"][::-1]).astype(np.float32),
        join_power=norm,
        n_bytes=storage.unit_bytes(units),
        run_bytes=storage.run_bytes(analysis.median_f0_hz),
    )
