"""The inventory as SSN sees it, weighted so that its distances approximate the engine's selection costs."""

import numpy as np
from numpy.typing import NDArray

from seamvox.batch import PHONE_CLASSES
from seamvox.tuning import Tuning
from seamvox_kernels import lib
from seamvox_tools.build.inventory import Inventory
from seamvox_tools.build.packing import Storage
from seamvox_tools.ssn import Network

# As in candidates.c and selection.c.
_F0_UNIT_CENTS, _DURATION_UNIT_CENTS, _CENTRE_UNIT, _SPECTRAL_GAP_UNIT = 300, 1000, 2400, 30
_PITCH_WEIGHT = np.array([0, 1, 0.7, 0.8, 0.2, 0.05, 0.1, 0.05])
_JOIN_WEIGHT = np.array([0, 1.3, 0.9, 1.3, 0.7, 0.55, 0.55, 0.4])
_N_CONTEXT_AXES = 3


def _embed(distances: NDArray[np.floating]) -> NDArray[np.float64]:
    """A few coordinates for each phone whose distances are near the given ones (classical scaling)."""
    centring = np.eye(len(distances)) - 1 / len(distances)
    values, vectors = np.linalg.eigh(-0.5 * centring @ distances**2 @ centring)
    return (vectors * np.sqrt(np.maximum(values, 0)))[:, -_N_CONTEXT_AXES:]


def make_network(inventory: Inventory, storage: Storage, tuning: Tuning | None = None) -> Network:
    tuning = tuning or Tuning()
    analysis, units, rows = inventory.analysis, inventory.units, inventory.rows
    phones = analysis.requests["phone"][np.stack([rows, rows + 1], axis=1)]
    kinds = np.array([PHONE_CLASSES.index(kind) for kind in analysis.phone_classes])[phones]
    starts, ends = map(_embed, inventory.arrays["phone_distance"])
    context = tuning.environment_weight * np.hstack(
        [ends[units["outer_phone"][:, 0]], starts[units["outer_phone"][:, 1]]]
    )

    def target_features(
        centres: NDArray[np.number], cents: NDArray[np.number], lengths: NDArray[np.number]
    ) -> NDArray[np.float32]:
        columns = (
            centres.reshape(len(rows), -1) * np.sqrt(tuning.centre_weight / _CENTRE_UNIT),
            cents * np.sqrt(tuning.f0_weight * _PITCH_WEIGHT[kinds] / 2) / _F0_UNIT_CENTS,
            1200 * np.log2(lengths) * (phones > 0) * np.sqrt(tuning.duration_weight / 2) / _DURATION_UNIT_CENTS,
            context,
        )
        return tuning.target_weight * np.hstack(columns, dtype=np.float32)

    predicted, measured = inventory.predicted, analysis.measured
    wanted = target_features(
        inventory.sides(predicted[:, lib.MODEL_CENTRE :].reshape(len(predicted), 2, -1)),
        inventory.sides(predicted[:, lib.MODEL_PITCH_CENTS : lib.MODEL_CENTRE]),
        np.exp(inventory.sides(predicted[:, : lib.MODEL_PITCH_CENTS])),
    )
    own = target_features(
        inventory.centres, inventory.sides(measured["melody_cents"]), inventory.sides(measured["length"])
    )

    join_weight = (1 - tuning.target_weight) * _JOIN_WEIGHT[kinds]
    edge_cents = measured["melody_cents"].mean(axis=1)[np.stack([rows, rows + 1], axis=1)] * (
        _PITCH_WEIGHT[kinds] > 0.5
    )
    edges = np.concatenate(
        [
            inventory.edges * (tuning.spectral_gap_weight / _SPECTRAL_GAP_UNIT),
            edge_cents[..., None] * (tuning.f0_gap_weight / _F0_UNIT_CENTS),
        ],
        axis=-1,
    )
    edges = (edges * join_weight[..., None]).astype(np.float32)
    return Network(
        left_phone=phones[:, 0],
        right_phone=phones[:, 1],
        centre=own,
        wanted=wanted,
        left_edge=np.ascontiguousarray(edges[:, 0]),
        right_edge=np.ascontiguousarray(edges[:, 1]),
        cut_cost=(join_weight[:, 0] * tuning.environment_weight * tuning.join_floor).astype(np.float32),
        follows=inventory.follows,
        n_bytes=storage.unit_bytes(units),
        run_bytes=storage.run_bytes(analysis.median_f0_hz),
        penalty=np.float32(tuning.target_weight * tuning.penalty_weight) * inventory.penalty,
        phone_classes=analysis.phone_classes,
    )
