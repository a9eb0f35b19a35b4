"""Puts a network of plain features into the terms of the engine's costs, so that one search serves both kinds.

Features are rounded to the engine's widths and to 8 bits, and every join gets the mean of the cut costs.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.voice_file import UNIT_DTYPE
from seamvox_kernels import ffi, lib
from seamvox_kernels.ssn import TARGET_DTYPE, Costs
from seamvox_kernels.structs import dtype_of
from seamvox_tools.ssn.demand import Demand, Sentences
from seamvox_tools.ssn.network import Network

_MIDDLE_CENTS, _PITCH_SPAN_CENTS, _F0_GAP_UNIT_CENTS = 30_000, 3000, 300


def _rounded(parts: list[NDArray[np.float32]], width: int) -> tuple[list[NDArray[np.int8]], float]:
    """Each part on the ``width`` main axes of them all, and the distance that a step of 1 stands for."""
    whole = np.concatenate(parts)
    mean = whole.mean(axis=0)
    axes = np.linalg.eigh((whole - mean).T @ (whole - mean))[1][:, -width:]
    turned = [np.pad((part - mean) @ axes, ((0, 0), (0, width - axes.shape[1]))) for part in parts]
    step = max(float(np.abs(part).max(initial=1e-9)) for part in turned) / 127
    return [np.rint(part / step).astype(np.int8) for part in turned], step


def _sought(rows: Network | Demand, centres: NDArray[np.int8]) -> NDArray[np.void]:
    sought = np.zeros(len(centres), TARGET_DTYPE)
    sought["centre"], sought["outer_phone"] = centres.reshape(len(centres), 2, -1), rows.outer_phone
    sought["phone"] = np.stack([rows.left_phone, rows.right_phone], axis=1)
    return sought


def with_engine_costs(network: Network, demand: Demand | None) -> tuple[Network, Sentences | None]:
    n_units, n_phones = len(network), len(network.phone_classes)
    parts = [network.centre, network.targets, *([demand.wanted] if demand else [])]
    (centres, own, *more), centre_step = _rounded(parts, 2 * lib.FEATURE_WIDTH)
    edges, edge_step = _rounded([network.left_edge, network.right_edge], lib.FEATURE_WIDTH)
    penalty = np.where(np.isfinite(network.penalty), network.penalty, 0)
    penalty_step = float(penalty.max(initial=1e-9)) / 255
    cents_a_unit = _PITCH_SPAN_CENTS / np.abs(network.edge_pitch).max(initial=1e-9)

    units = np.zeros(n_units, UNIT_DTYPE)
    units["length"], units["outer_phone"], units["penalty"] = 1, network.outer_phone, np.rint(penalty / penalty_step)
    units["edge_cents"] = np.rint(_MIDDLE_CENTS + cents_a_unit * network.edge_pitch)
    weights = np.zeros(1, dtype_of("voice_weights"))
    weights["centre"], weights["penalty"], weights["spectral_gap"] = centre_step**2, 16 * penalty_step, edge_step
    weights["join"], weights["environment"], weights["f0_gap"] = 1, 1, _F0_GAP_UNIT_CENTS / cents_a_unit
    tables = {
        "phone_class": np.full(n_phones, lib.CLASS_STOP),
        "phone_distance": np.broadcast_to(network.context_cost, (2, n_phones, n_phones))[::-1],
        "weights": weights.view(np.float32),
    }
    names = ("centre_weight", "penalty_weight", "environment_weight", "spectral_gap_weight", "f0_gap_weight")
    tuning = dict.fromkeys(names, 1.0) | {"join_floor": float(np.mean(network.cut_cost))}
    tuning |= {"target_norm": network.target_power / 2, "join_norm": network.join_power}
    costs = Costs(units, centres, np.stack(edges, axis=1), tables, ffi.new("engine_tuning *", tuning), (1, 1))
    sentences = Sentences(_sought(demand, more[0]), demand.follows) if demand else None
    return replace(network, costs=costs, sought=_sought(network, own)), sentences
