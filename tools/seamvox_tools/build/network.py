"""Units and sentences as SSN sees them. The costs are the engine's own, so only their inputs are gathered here."""

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.tuning import Tuning
from seamvox.engine.utterance import LibraryUtterance
from seamvox.engine.voice import Voice
from seamvox_kernels import ffi, lib
from seamvox_kernels.ssn import TARGET_DTYPE, Costs
from seamvox_tools.build.packing import Storage
from seamvox_tools.build.typical_text import pronounce_lines
from seamvox_tools.build.unit_set import UnitSet
from seamvox_tools.build.weights import WEIGHTS_DTYPE
from seamvox_tools.ssn import Network
from seamvox_tools.ssn.demand import Sentences

# For the paper's methods, a unit this far from another in pitch or in length is one unit of distortion away.
_PITCH_UNIT_CENTS, _LENGTH_UNIT_OCTAVES = 1000, 2.5


def find_targets(voice: Voice, requests: NDArray[np.void]) -> NDArray[np.void]:
    """What selection looks for between each of these phones and the next, when their lengths are left to it."""
    phones = requests.copy()
    phones["ms"] = -1
    utterance = LibraryUtterance(voice, keeps_marks=False)
    utterance.feed(PhoneBatch(phones))
    core, targets = lib.instruments_core(utterance.handle), np.zeros(len(phones) + 1, TARGET_DTYPE)
    first, n_found = ffi.from_buffer("diphone_target[]", targets), 0
    lib.utterance_finish(core)
    while lib.utterance_push(core):
        n_found += lib.engine_describe(core.engine, first + n_found, len(targets) - n_found)
    return targets[1:-1]


def make_demand(voice: Voice, text: str | NDArray[np.void]) -> Sentences:
    """What selection would look for, to say this text. It may be given as its phones, with pauses around them."""
    sought = find_targets(voice, pronounce_lines(voice, text) if isinstance(text, str) else text)
    return Sentences(sought, follows=sought["phone"][:, 0] > 0)


def make_network(unit_set: UnitSet, storage: Storage, sought: NDArray[np.void] | None = None) -> Network:
    """``sought`` is what selection would look for in each unit's own place, where that is known."""
    voice, units, tuning = unit_set.bare_voice, unit_set.units, Tuning()
    weights = voice.arrays["weights"].view(WEIGHTS_DTYPE)[0]
    cents = np.where(units["pitch_cents"] > 0, units["pitch_cents"], voice.struct.median_cents)
    centre = (
        unit_set.centres.reshape(len(units), -1) * np.sqrt(tuning.centre_weight * weights["centre"]),
        cents / _PITCH_UNIT_CENTS,
        np.log2(units["length"].astype(np.float32)) / _LENGTH_UNIT_OCTAVES,
    )
    edges = unit_set.edges * np.float32(tuning.spectral_gap_weight * weights["spectral_gap"])
    penalty = tuning.penalty_weight * weights["penalty"] * units["penalty"] / np.float32(16)
    return Network(
        left_phone=unit_set.phones[:, 0],
        right_phone=unit_set.phones[:, 1],
        centre=np.hstack(centre, dtype=np.float32),
        left_edge=edges[:, 0],
        right_edge=edges[:, 1],
        follows=unit_set.follows,
        n_bytes=storage.unit_bytes(units),
        penalty=np.where(unit_set.usable, penalty, np.inf).astype(np.float32),
        run_bytes=storage.run_bytes(voice.median_f0_hz),
        phone_classes=voice.phone_classes,
        costs=Costs(units, unit_set.centres, unit_set.edges, voice.arrays, tuning.struct),
        sought=sought,
    )
