"""Fit the power model of power_model.h: dB = w * (a * F0 + b) + (1 - w) * triphone table (docs/methods/power.md)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.constants import PHONE_CLASSES, STRESS_UNKNOWN

Floats = NDArray[np.float64]
Keys = NDArray[np.intp]

FITS = ("joint", "stepwise", "pitch", "table")
VOICED = ("vowel", "nasal", "approximant", "voiced_fricative", "voiced_stop")
N_STRESSES, N_PLACES, N_GROUPS = 4, 3, 24
MAX_TRIPHONES = 12_000
TABLE_PRIOR = 4.0  # a table term is shrunk as if it had also been seen this often at 0 dB
GROUP_PRIOR = 30.0  # a group's line is pulled towards its parent's as if by this many phones
MIN_JOINT_WEIGHT = 0.05  # at w = 0 the formula could not hold a pitch slope
N_FOLDS = 5


def fit_power(
    queries: NDArray[np.void], power_db: NDArray[np.floating], phone_classes: Sequence[str], fit: str = "joint"
) -> dict[str, NDArray[np.generic]]:
    """Return the arrays that PowerModel binds, from measured phones in the order spoken.

    ``queries`` has the fields of power_query, with ``f0_hz`` 0 where a phone has no pitch; ``phone_classes`` names
    each phone's class. ``stepwise`` is the paper's fit: a and b with w = 1, then w. ``joint`` fits all three at
    once. ``pitch`` and ``table`` fix w at 1 and 0.
    """
    if fit not in FITS:
        raise ValueError(f"fit {fit!r} must be one of {FITS}")
    measured = np.isfinite(power_db)
    if not measured.any():
        raise ValueError("no phone has a measured power")
    queries, db = queries[measured], power_db[measured].astype(np.float64)
    classes = np.array([PHONE_CLASSES.index(name) for name in phone_classes])
    voiced = np.isin(phone_classes, VOICED)

    # A table that had seen the phone it is scored on would earn too much weight.
    from_table = np.full(len(db), db.mean())
    folds = np.arange(len(db)) // 50 % N_FOLDS
    for fold in range(N_FOLDS if folds.any() else 0):
        from_table[folds == fold] = _fit_table(queries[folds != fold], db[folds != fold], classes).at(
            queries[folds == fold]
        )
    table = _fit_table(queries, db, classes)

    f0_hz = np.where(voiced[queries["phone"]] & (queries["f0_hz"] > 0), queries["f0_hz"], np.nan).astype(np.float64)
    f0_range_hz = np.nanpercentile(f0_hz, [0.5, 99.5]) if np.isfinite(f0_hz).any() else np.zeros(2)
    setting = 4 * voiced[queries["previous"]] + 2 * voiced[queries["next"]] + (queries["rising"] > 0)
    group = queries["phone"].astype(np.intp) * N_GROUPS + setting * N_PLACES + queries["place"]
    groups = _fit_groups(group, classes, np.clip(f0_hz, *f0_range_hz), from_table, db, fit)
    return {
        "power_voiced": voiced.astype(np.uint8),
        "power_f0_range_hz": f0_range_hz.astype(np.float32),
        "power_groups": groups.astype(np.float32).ravel(),
        "power_phone_db": table.phone_db.astype(np.float32).ravel(),
        "power_neighbour_db": table.neighbour_db.astype(np.float32).ravel(),
        "power_triphones": table.triphones.astype(np.uint32),
        "power_triphone_db": table.triphone_db.astype(np.float32),
    }


@dataclass(frozen=True)
class _Table:
    phone_db: Floats  # (phone, stress, place)
    neighbour_db: Floats  # (side, phone, neighbour)
    triphones: Keys
    triphone_db: Floats

    def at(self, queries: NDArray[np.void]) -> Floats:
        phone, keys = queries["phone"], _triphone_keys(queries)
        nearest = np.minimum(np.searchsorted(self.triphones, keys), len(self.triphones) - 1)
        return (
            self.phone_db[phone, queries["stress"], queries["place"]]
            + self.neighbour_db[0, phone, queries["previous"]]
            + self.neighbour_db[1, phone, queries["next"]]
            + np.where(self.triphones[nearest] == keys, self.triphone_db[nearest], 0)
        )


def _triphone_keys(queries: NDArray[np.void]) -> Keys:
    return queries["previous"].astype(np.intp) << 16 | queries["phone"].astype(np.intp) << 8 | queries["next"]


def _fit_table(queries: NDArray[np.void], db: Floats, classes: Keys) -> _Table:
    """Ridge regression on terms that run from coarse (a class of phones) to fine (a triphone), by backfitting."""
    n_phones = len(classes)
    phone, stress, place = np.indices((n_phones, N_STRESSES, N_PLACES))
    side, middle, neighbour = np.indices((2, n_phones, n_phones))
    row_phone = queries["phone"].astype(np.intp)
    cell = (row_phone, queries["stress"], queries["place"])
    sides = [(0, row_phone, queries["previous"]), (1, row_phone, queries["next"])]

    # A term is a key for every cell of one of the dense tables; cells with one key share a value.
    phone_terms = [
        key for who in (classes[phone], phone) for key in (who, who * N_STRESSES + stress, who * N_PLACES + place)
    ]
    neighbour_terms = [
        (side * 256 + who) * 256 + beside
        for who in (classes[middle], middle)
        for beside in (classes[neighbour], neighbour)
    ]
    triphones, triphone = np.unique(_triphone_keys(queries), return_inverse=True)
    neighbour_terms = [np.unique(term, return_inverse=True)[1].reshape(term.shape) for term in neighbour_terms]
    row_keys = [term[cell] for term in phone_terms]
    row_keys += [term[where] for term in neighbour_terms for where in sides]
    row_keys.append(triphone)
    sizes = [term.max() + 1 for term in phone_terms] + [term.max() + 1 for term in neighbour_terms for _ in sides]
    counts = [np.bincount(keys, minlength=n) for keys, n in zip(row_keys, [*sizes, 0], strict=True)]

    values = [np.zeros(len(count)) for count in counts]
    residual = db - db.mean()
    for _ in range(8):
        for keys, count, value in zip(row_keys, counts, values, strict=True):
            step = (np.bincount(keys, residual, len(count)) - TABLE_PRIOR * value) / (count + TABLE_PRIOR)
            value += step
            residual -= step[keys]

    phone_db = db.mean() + sum(value[term] for term, value in zip(phone_terms, values, strict=False))
    seen = np.bincount(row_phone * N_STRESSES + queries["stress"], minlength=n_phones * N_STRESSES) + 1e-3
    seen = seen.reshape(n_phones, N_STRESSES, 1)
    phone_db[:, STRESS_UNKNOWN] = (phone_db * seen).sum(axis=1) / seen.sum(axis=1)
    by_side = values[len(phone_terms) : -1]
    neighbour_db = sum((by_side[2 * i] + by_side[2 * i + 1])[term] for i, term in enumerate(neighbour_terms))
    kept = np.sort(np.argsort(-counts[-1] * values[-1] ** 2, kind="stable")[:MAX_TRIPHONES])
    return _Table(phone_db, np.asarray(neighbour_db), triphones[kept], values[-1][kept])


def _fit_groups(group: Keys, classes: Keys, f0_hz: Floats, from_table: Floats, db: Floats, fit: str) -> Floats:
    """Each group's a, b, w and usual F0. A thin group leans on its phone, a thin phone on its class."""
    groups = np.arange(len(classes) * N_GROUPS)
    phones = groups // N_GROUPS
    levels = [groups * 0, classes[phones], phones, phones * N_PLACES + groups % N_PLACES, groups]

    def ratio(above: Floats, below: Floats, rows: NDArray[np.bool_] | slice = slice(None)) -> Floats:
        """sum(above) / sum(below) for each group, shrunk level by level: a mean, or a slope through the origin."""
        prior = GROUP_PRIOR * (below[rows].mean() if below[rows].size else 0) + 1e-9
        result = np.zeros(len(groups))
        for depth, level in enumerate(levels):
            sums = [np.bincount(level[group[rows]], part[rows], level.max() + 1)[level] for part in (above, below)]
            pull = prior if depth else 1e-9
            result = (sums[0] + pull * result) / (sums[1] + pull)
        return result

    ones, pitched = np.ones(len(db)), np.isfinite(f0_hz)
    usual_hz, usual_db = ratio(f0_hz, ones, pitched), ratio(db, ones)
    above_hz = np.where(pitched, f0_hz - usual_hz[group], 0)
    has_pitch = np.bincount(phones[group], pitched, len(classes))[phones] > 0

    def slope(of: Floats) -> Floats:
        return ratio(above_hz * of, above_hz**2, pitched) * has_pitch

    if fit == "joint":
        # db - table = offset + pitch_term * above_hz - w * (table - usual_db)
        missed, spread = db - from_table, from_table - usual_db[group]
        weight, pitch_term, offset = np.zeros((3, len(groups)))
        for _ in range(4):
            pitch_term = slope(missed - offset[group] + weight[group] * spread)
            left = missed - pitch_term[group] * above_hz
            weight = np.clip(ratio((offset[group] - left) * spread, spread**2), MIN_JOINT_WEIGHT, 1)
            offset = ratio(left + weight[group] * spread, ones)
        db_per_hz, usual_db = pitch_term / weight, usual_db + offset / weight
    else:
        db_per_hz = slope(db - usual_db[group])
        gap = usual_db[group] + db_per_hz[group] * above_hz - from_table
        weight = np.clip(ratio((db - from_table) * gap, gap**2), 0, 1)
        if fit != "stepwise":
            weight[:] = fit == "pitch"
    return np.stack([db_per_hz, usual_db - db_per_hz * usual_hz, weight, usual_hz], axis=1)
