"""Every diphone unit that a corpus offers, with the models learnt from it."""

from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from seamvox.engine.constants import RATE_HZ
from seamvox.engine.voice_file import UNIT_DTYPE
from seamvox_kernels import lib
from seamvox_tools.build.analysis import Analysis, positions_of
from seamvox_tools.build.cleaning import load_take
from seamvox_tools.build.edges import learn_edges
from seamvox_tools.build.network import find_targets
from seamvox_tools.build.phone_tables import phone_tables, quantise
from seamvox_tools.build.power import fit_power
from seamvox_tools.build.prosody import train_prosody
from seamvox_tools.build.unit_set import UnitSet
from seamvox_tools.build.weights import WEIGHTS, pack_weights
from seamvox_tools.parallel import parallel_map

_MAX_MARKS = 255
_SHORTEST_SAID_MS = 28.0  # an aligner squeezes a phone that was not said to less than this


@dataclass(frozen=True)
class Inventory:
    """Unit i of ``unit_set`` runs from the middle of the analysis's row ``rows[i]``."""

    analysis: Analysis
    unit_set: UnitSet
    rows: NDArray[np.intp]
    predicted: NDArray[np.float32]  # the prosody model's outputs, for each row of the analysis

    @property
    def sought(self) -> NDArray[np.void]:
        """What selection would look for in each unit's own place."""
        return find_targets(self.unit_set.bare_voice, self.analysis.requests)[self.rows]

    def name(self, unit: int) -> str:
        """TAKE:N, where the unit starts in the take's Nth phone, counted from 0."""
        row, take_index = self.rows[unit], self.analysis.take_index
        return f"{self.analysis.takes[take_index[row]].name}:{row - np.searchsorted(take_index, take_index[row])}"


def _read_runs(
    analysis: Analysis,
    rows: NDArray[np.intp],
    n_jobs: int | None,
    progress: bool,
    first: NDArray[np.intp],
    starts: NDArray[np.int64],
    stops: NDArray[np.int64],
    rate_hz: int,
) -> list[NDArray[np.float32]]:
    """With its first four arguments given, this is a RunReader."""
    ratio, run_take = rate_hz // RATE_HZ, analysis.take_index[rows[first]]

    def cut_take(take: int) -> list[NDArray[np.float32]]:
        samples = np.pad(load_take(analysis.takes[take], analysis.echo_db, rate_hz), (0, rate_hz))
        runs = range(*np.searchsorted(run_take, [take, take + 1]))
        return [samples[starts[run] * ratio : stops[run] * ratio] * np.float32(analysis.gains[take]) for run in runs]

    takes = np.unique(run_take).tolist()
    return list(chain.from_iterable(parallel_map(cut_take, takes, label="packing", n_jobs=n_jobs, progress=progress)))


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


def take_inventory(
    analysis: Analysis, seed: int = 0, *, n_jobs: int | None = None, progress: bool = False
) -> Inventory:
    """Cut the corpus into units, and learn the voice's models."""
    measured, phone = analysis.measured, analysis.requests["phone"]
    spectra = quantise(analysis, measured["centre"])
    with threadpool_limits(1):  # the same sums in the same order, however many cores there are
        model, predicted, centres = train_prosody(analysis, spectra, seed)
        edges = learn_edges(analysis, seed)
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
    units["first_mark"], units["offset"] = measured["first_mark"][rows, 1], measured["position"][rows, 1]
    unit_set = UnitSet(
        facts={
            **dict.fromkeys(("name", "licence", "provenance"), ""),
            "language": analysis.language,
            "phones": analysis.phones,
            "median_f0_hz": analysis.median_f0_hz,
        },
        tables={**model, **power, **phone_tables(analysis, spectra), "weights": pack_weights(WEIGHTS)},
        phones=phone[pairs].astype(np.intp),
        follows=phone[rows] > 0,
        usable=n_marks.max(axis=1) <= _MAX_MARKS,
        units=units,
        centres=_sides(centres, rows),
        edges=_sides(edges, rows),
        marks=analysis.marks,
        read_runs=partial(_read_runs, analysis, rows, n_jobs, progress),
    )
    return Inventory(analysis, unit_set, rows, predicted)
