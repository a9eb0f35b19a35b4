"""The inventory as SSN sees it, weighted so that its costs are those of the engine's selection."""

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.constants import PHONE_CLASSES, STRESS_UNKNOWN
from seamvox.engine.tuning import Tuning
from seamvox_kernels import lib
from seamvox_tools.build.analysis import positions_of
from seamvox_tools.build.inventory import Inventory
from seamvox_tools.build.packing import Storage
from seamvox_tools.build.prosody import predict_prosody
from seamvox_tools.build.typical_text import pronounce_lines
from seamvox_tools.ssn import Demand, Network

# As in candidates.c and selection.c. A test holds the two sets of costs together.
_F0_UNIT_CENTS, _DURATION_UNIT_CENTS, _CENTRE_UNIT, _SPECTRAL_GAP_UNIT = 300, 1000, 2400, 30
_STRESS_MISMATCH, _VOICING_MISMATCH = 0.3, 0.7
_POSITION_COUNTS = {
    lib.POSITION_STARTS_WORD: 2,
    lib.POSITION_ENDS_WORD: 2,
    lib.POSITION_CODA: 2,
    lib.POSITION_STRESSED_SYLLABLE: 1,
    lib.POSITION_FUNCTION_WORD: 1,
    lib.POSITION_LAST_SYLLABLE: 1,
}
_PITCH_WEIGHT = np.array([0, 1, 0.7, 0.8, 0.2, 0.05, 0.1, 0.05])
_JOIN_WEIGHT = np.array([0, 1.9, 0.9, 1.3, 0.7, 0.55, 0.55, 0.4])

_MEAN_GAP_SLOPE = 0.55  # between the slopes of pitch gaps that a shift can and cannot close
_USUAL_JOIN_NORM = 0.7  # the p-norm of a sentence's joins, where selection takes the gradient of equation 1

Floats = NDArray[np.float32]


def _kinds(inventory: Inventory, phones: NDArray[np.integer]) -> NDArray[np.intp]:
    return np.array([PHONE_CLASSES.index(kind) for kind in inventory.analysis.phone_classes])[phones]


def _features(
    outputs: NDArray[np.floating],
    stress: NDArray[np.integer],
    position: NDArray[np.uint8],
    kinds: NDArray[np.intp],
    tuning: Tuning,
) -> Floats:
    """Squared distance between these is the target cost.

    ``outputs`` is (n, 2, 2 + FEATURE_WIDTH): each side's log length, pitch in cents and spectrum.
    """
    stressed = np.where(stress == STRESS_UNKNOWN, 0.5, stress > 0) * (kinds == PHONE_CLASSES.index("vowel"))
    columns = (
        outputs[..., 0] * 1200 / np.log(2) * (kinds > 0) * np.sqrt(tuning.duration_weight / 2) / _DURATION_UNIT_CENTS,
        outputs[..., 1] * np.sqrt(tuning.f0_weight * _PITCH_WEIGHT[kinds] / 2) / _F0_UNIT_CENTS,
        outputs[..., 2:].reshape(len(kinds), -1) * np.float32(np.sqrt(tuning.centre_weight / _CENTRE_UNIT)),
        stressed * np.sqrt(tuning.centre_weight * _STRESS_MISMATCH),
        *(
            (position & flag > 0) * np.float32(np.sqrt(count * tuning.centre_weight * tuning.position_weight))
            for flag, count in _POSITION_COUNTS.items()
        ),
    )
    return np.float32(np.sqrt(tuning.target_weight)) * np.hstack(columns, dtype=np.float32)


def join_scale(tuning: Tuning) -> float:
    """Every part of a join is multiplied by this before it is raised to the norm's power."""
    norm = tuning.join_norm
    return float(((1 - tuning.target_weight) / (norm * _USUAL_JOIN_NORM ** (norm - 1))) ** (1 / norm))


def _demand(
    inventory: Inventory, requests: NDArray[np.void], predicted: Floats, rows: NDArray[np.intp], tuning: Tuning
) -> Demand:
    """The diphones that start in ``rows`` of ``requests``, for which the model has ``predicted``."""
    phone, pairs = requests["phone"], np.stack([rows, rows + 1], axis=1)
    kinds = _kinds(inventory, phone[pairs])
    lengths, cents, centres = np.split(predicted, [lib.MODEL_PITCH_CENTS, lib.MODEL_CENTRE], axis=1)
    halves = np.dstack([lengths, cents, centres.reshape(len(predicted), 2, -1)])
    positions = positions_of(requests) * inventory.units["position"].any()  # a corpus with no text has none to match
    cut_cost = join_scale(tuning) * _JOIN_WEIGHT[kinds[:, 0]] * tuning.environment_weight * tuning.join_floor
    return Demand(
        left_phone=phone[rows],
        right_phone=phone[rows + 1],
        follows=phone[rows] > 0,
        wanted=_features(halves[pairs, [1, 0]], requests["stress"][pairs], positions[pairs], kinds, tuning),
        outer_phone=np.stack([np.roll(phone, 1)[rows], np.roll(phone, -2)[rows]], axis=1),
        cut_cost=cut_cost.astype(np.float32),
    )


def make_demand(inventory: Inventory, text: str, tuning: Tuning | None = None) -> Demand:
    """What selection would ask for, to say this text."""
    requests = pronounce_lines(inventory, text)
    rows = np.arange(len(requests) - 1)
    predicted = predict_prosody(inventory.analysis, inventory.arrays, requests)
    return _demand(inventory, requests, predicted, rows, tuning or Tuning())


def make_network(inventory: Inventory, storage: Storage, tuning: Tuning | None = None) -> Network:
    tuning = tuning or Tuning()
    analysis, units = inventory.analysis, inventory.units
    recorded = _demand(inventory, analysis.requests, inventory.predicted, inventory.rows, tuning)
    kinds = _kinds(inventory, np.stack([recorded.left_phone, recorded.right_phone], axis=1))
    lengths, cents = (inventory.sides(analysis.measured[name]) for name in ("length", "melody_cents"))
    lacks_pitch = np.where((units["pitch_cents"] == 0) & (_PITCH_WEIGHT[kinds] > 0.5), _PITCH_WEIGHT[kinds], 0)
    penalty = tuning.penalty_weight * inventory.penalty + tuning.centre_weight * lacks_pitch.sum(axis=1)

    scale = join_scale(tuning)
    join_weight = (scale * _JOIN_WEIGHT[kinds]).astype(np.float32)
    edges = inventory.edges * (join_weight[..., None] * np.float32(tuning.spectral_gap_weight / _SPECTRAL_GAP_UNIT))
    # An unvoiced edge counts as a pitch so low that meeting a voiced one costs the mismatch.
    height = _MEAN_GAP_SLOPE * (units["edge_cents"] - 1200 * np.log2(analysis.median_f0_hz)) / _F0_UNIT_CENTS
    height = np.where(units["edge_cents"] > 0, height, -_VOICING_MISMATCH)
    return Network(
        **vars(recorded),
        phone_classes=analysis.phone_classes,
        centre=_features(
            np.dstack([np.log(lengths), cents, inventory.centres]), units["stress"], units["position"], kinds, tuning
        ),
        target_power=2,
        penalty=(tuning.target_weight * penalty).astype(np.float32),
        left_edge=np.ascontiguousarray(edges[:, 0]),
        right_edge=np.ascontiguousarray(edges[:, 1]),
        edge_pitch=(join_weight * tuning.f0_gap_weight * height).astype(np.float32),
        context_cost=(scale * tuning.environment_weight * inventory.arrays["phone_distance"][::-1]).astype(np.float32),
        join_power=tuning.join_norm,
        n_bytes=storage.unit_bytes(units),
        run_bytes=storage.run_bytes(analysis.median_f0_hz),
    )
