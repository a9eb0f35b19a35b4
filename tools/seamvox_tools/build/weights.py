"""The weights that the builder gives a voice. kernels/src/voice/weights.h says what each one does.

They were found by changing one at a time, and scoring held-out sentences of a voice distilled from hibari.
`seamvox experiment weights CORPUS --judge` makes such trials for any corpus. One set serves every speaker because
the learnt features carry the speaker's own scale: their squared distances are in nats.
"""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seamvox_kernels.structs import dtype_of

WEIGHTS_DTYPE = dtype_of("voice_weights")

WEIGHTS: dict[str, Any] = {
    "pitch": (0, 1, 0.7, 0.8, 0.2, 0.05, 0.1, 0.05),
    "duration": 3,
    "centre": 1 / 3500,
    "voicing": 0.2,
    "given_voicing": 8,  # creak cannot be given a pitch
    "stress": 0.15,
    "position": 0.3,
    "penalty": 0.3,
    "half_phones": 0.2,
    "join": (0, 1, 1, 1, 1, 1, 1, 1),
    "environment": 0.3,
    "spectral_gap": 1 / 25,
    "f0_gap": 0,  # the edges hold the pitch
    # Changing the pitch lowered PQ and CE for each of three speakers.
    "melody_pull": 0,
    "melody_slack_semitones": 0,
    "shift": 0,
    # A sound that is far too short or too quiet is misheard, so large misses are corrected in full.
    "duration_pull": 2.5,
    "duration_slack_semitones": 4,
    "power_pull": 3,
    "power_slack_db": 3,
}
# The papers' experiments measure each method at its full strength, and weigh length no more than pitch.
FOR_PAPERS = {name: float("slack" not in name) for name in WEIGHTS if re.search("pull|slack|shift|duration", name)}

# With few units, selection often finds none of the right length, and words are clearer if more lengths are corrected.
_N_UNITS, _DURATION_SLACK_SEMITONES = (2000, 16_000), (1, 4)


def for_units(stored: NDArray[np.float32], n_units: int) -> NDArray[np.float32]:
    """Return a voice's stored weights, suited to so many units."""
    weights = stored.view(WEIGHTS_DTYPE).copy()
    slack = np.interp(np.log(n_units), np.log(_N_UNITS), _DURATION_SLACK_SEMITONES)
    weights["duration_slack_semitones"] = np.minimum(weights["duration_slack_semitones"], slack)
    return weights.view(np.float32)


def pack_weights(weights: dict[str, Any]) -> NDArray[np.float32]:
    """Return a ``voice_weights`` as a voice stores it."""
    return np.array([tuple(weights[name] for name in WEIGHTS_DTYPE.names or ())], WEIGHTS_DTYPE).view(np.float32)
