"""Every diphone unit that a corpus offers, with the models learnt from it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.voice_file import UNIT_DTYPE
from seamvox_kernels import lib
from seamvox_tools.build.analysis import Analysis, positions_of
from seamvox_tools.build.phone_tables import phone_tables, quantise
from seamvox_tools.build.power import fit_power
from seamvox_tools.build.prosody import train_prosody

_MAX_MARKS = 255
_SHORTEST_SAID_MS = 28.0  # an aligner squeezes a phone that was not said to less than this


@dataclass(frozen=True)
class Inventory:
    """One row a unit, in the order recorded. Unit i runs from the middle of the analysis's row ``rows[i]``.

    ``units`` has the fields that do not depend on which are kept.
    """

    analysis: Analysis
    arrays: dict[str, NDArray[Any]]  # the voice's models and phone tables
    rows: NDArray[np.intp]
    follows: NDArray[np.bool_]
    units: NDArray[np.void]
    centres: NDArray[np.int8]  # (n, 2, FEATURE_WIDTH)
    edges: NDArray[np.int8]
    penalty: NDArray[np.float32]  # inf: unusable
    predicted: NDArray[np.float32]  # the prosody model's outputs, for each row of the analysis

    def sides(self, halves: NDArray[Any]) -> NDArray[Any]:
        """From values for both halves of each analysis row, those for both sides of each unit."""
        return _sides(halves, self.rows)

    def name(self, unit: int) -> str:
        """TAKE:N, where the unit starts in the take's Nth phone, counted from 0."""
        row, take_index = self.rows[unit], self.analysis.take_index
        return f"{self.analysis.takes[take_index[row]].name}:{row - np.searchsorted(take_index, take_index[row])}"


def _sides(halves: NDArray[Any], rows: NDArray[np.intp]) -> NDArray[Any]:
    return np.stack([halves[rows, 1], halves[rows + 1, 0]], axis=1)


def _doubts(analysis: Analysis, predicted: NDArray[np.float32]) -> NDArray[np.float64]:
    """For each half of each row, how likely it is to be mislabelled or to sound rough: 0 for most."""
    measured, spoken = analysis.measured, analysis.requests["phone"] > 0
    whole = 0.5 * np.clip(analysis.fit - 1, 0, 4) + (analysis.requests["ms"] < _SHORTEST_SAID_MS) * 0.5
    length_error = np.abs(np.log(measured["length"].sum(axis=1) / np.exp(predicted[:, :2]).sum(axis=1)))
    whole += 2 * np.maximum(length_error - 0.5, 0)
    sonorant = np.isin(analysis.classes, ("vowel", "nasal", "approximant"))[:, None]
    # Roughness counts for little, because creak is also how a speaker parts two words.
    rough = np.clip(measured["roughness"] / 80 - 0.7, 0, 2) * np.where(sonorant, 0.25, 0.08)
    return (whole[:, None] + rough) * spoken[:, None]


def take_inventory(analysis: Analysis, seed: int = 0) -> Inventory:
    """Cut the corpus into units, and learn the voice's models."""
    measured, phone = analysis.measured, analysis.requests["phone"]
    centres, edges = quantise(analysis, measured["centre"]), quantise(analysis, measured["edge"])
    model, predicted = train_prosody(analysis, centres, seed)
    power = fit_power(analysis.power_queries(), np.where(phone, measured["power_db"], np.nan), analysis.phone_classes)

    rows = np.flatnonzero(np.diff(analysis.take_index) == 0)
    pairs = np.stack([rows, rows + 1], axis=1)
    units = np.zeros(len(rows), UNIT_DTYPE)
    n_marks, lengths = _sides(measured["n_marks"], rows), np.rint(_sides(measured["length"], rows))
    units["n_marks"], units["length"] = np.minimum(n_marks, _MAX_MARKS), np.minimum(lengths, 0xFFFF)
    units["pitch_cents"] = np.rint(_sides(measured["pitch_cents"], rows))
    units["edge_cents"] = np.rint(measured["edge_cents"][pairs])
    units["outer_phone"] = np.stack([np.roll(phone, 1)[rows], np.roll(phone, -2)[rows]], axis=1)
    units["stress"] = analysis.requests["stress"][pairs]
    units["power_half_db"] = np.rint(np.clip(2 * (measured["power_db"][pairs] + 48), -127, 127))
    units["position"] = positions_of(analysis.requests)[pairs]
    units["formants"] = measured["formants"][pairs]
    penalty = _sides(_doubts(analysis, predicted[:, : lib.MODEL_PITCH_CENTS]), rows).sum(axis=1)
    units["penalty"] = np.rint(np.minimum(16 * penalty, 255))
    return Inventory(
        analysis=analysis,
        arrays={**model, **power, **phone_tables(analysis, centres)},
        rows=rows,
        follows=phone[rows] > 0,
        units=units,
        centres=_sides(centres, rows),
        edges=edges[pairs],
        penalty=np.where((n_marks > _MAX_MARKS).any(axis=1), np.inf, penalty).astype(np.float32),
        predicted=predicted,
    )
