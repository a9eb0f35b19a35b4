"""What a voice knows about its phones as a whole: their lengths, their likeness, and the scale of their features."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.constants import PHONE_CLASSES
from seamvox_tools.build.analysis import Analysis

_TYPICAL_SPREAD = 12.0  # of one stored feature within a phone; the engine's cost units assume it
_LEAST_DISTANCE = 0.25  # between two different phones


def _means(values: NDArray[Any], groups: NDArray[np.integer], n_groups: int) -> NDArray[np.float64]:
    sums = np.stack([np.bincount(groups, column, n_groups) for column in values.T], axis=1)
    return sums / np.maximum(np.bincount(groups, minlength=n_groups), 1)[:, None]


def quantise(analysis: Analysis, features: NDArray[np.float32]) -> NDArray[np.int8]:
    """Scale per-row features to int8, alike for every speaker.

    They are half whitened: left alone, level and tilt would drown the formants; fully whitened, noise would.
    """
    flat = features.reshape(-1, features.shape[-1])
    phone = np.repeat(analysis.requests["phone"], len(flat) // len(features))
    spread = (flat - _means(flat, phone, len(analysis.phones))[phone])[phone > 0].std(axis=0) + 1e-3
    weights = _TYPICAL_SPREAD / np.sqrt(spread * spread.mean())
    return np.rint(np.clip((features - flat[phone > 0].mean(axis=0)) * weights, -127, 127)).astype(np.int8)


def _distances(analysis: Analysis, centres: NDArray[np.int8], half: int) -> NDArray[np.float64]:
    """Between phones, by how one half of them sounds and by how it colours the neighbour on that side."""
    phone, n_phones = analysis.requests["phone"], len(analysis.phones)
    facing = centres[:, 1 - half]
    colouring = np.roll(facing - _means(facing, phone, n_phones)[phone], -1 if half else 1, axis=0)
    points = np.hstack([0.5 * _means(centres[:, half], phone, n_phones), 1.5 * _means(colouring, phone, n_phones)])
    distances = np.linalg.norm(points[:, None] - points, axis=-1)
    scaled = np.minimum(distances / (np.median(distances[distances > 0]) + 1e-6), 2)
    return (_LEAST_DISTANCE + (1 - _LEAST_DISTANCE) * scaled) * (1 - np.eye(n_phones))


def _stand_ins(analysis: Analysis) -> list[int]:
    """For a phone that was never recorded, the commonest of its class, or of the nearest class."""
    counts = np.bincount(analysis.requests["phone"], minlength=len(analysis.phones))
    kinds = [PHONE_CLASSES.index(kind) for kind in analysis.phone_classes]
    recorded: list[int] = (np.flatnonzero(counts[1:]) + 1).tolist()
    return [
        phone if count else min(recorded, key=lambda other: (abs(kinds[other] - kinds[phone]), -counts[other]))
        for phone, count in enumerate(counts)
    ]


def phone_tables(analysis: Analysis, centres: NDArray[np.int8]) -> dict[str, NDArray[Any]]:
    """Return the voice's arrays that are indexed by phone."""
    lengths = analysis.measured["length"].sum(axis=1, keepdims=True)
    return {
        "phone_class": np.array([PHONE_CLASSES.index(kind) for kind in analysis.phone_classes]),
        "stand_in": np.array(_stand_ins(analysis)),
        "mean_length": np.maximum(_means(lengths, analysis.requests["phone"], len(analysis.phones)), 1),
        "phone_distance": np.stack([_distances(analysis, centres, half) for half in range(2)]),
    }
