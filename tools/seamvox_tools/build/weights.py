"""The weights that the builder gives a voice. kernels/src/voice/weights.h says what each one does."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seamvox_kernels.structs import dtype_of

WEIGHTS_DTYPE = dtype_of("voice_weights")

WEIGHTS: dict[str, Any] = {
    "pitch": (0, 1, 0.7, 0.8, 0.2, 0.05, 0.1, 0.05),
    "duration": 1,
    "centre": 1 / 6400,
    "voicing": 0.2,
    "stress": 0.15,
    "position": 0.3,
    "penalty": 0.4,
    "half_phones": 0.2,
    "join": (0, 1, 1, 1, 1, 1, 1, 1),
    "environment": 0.3,
    "spectral_gap": 1 / 25,
    "f0_gap": 0,
    "melody_pull": 0,
    "melody_slack_semitones": 0,
    "duration_pull": 0,
    "duration_slack_semitones": 0,
    "power_pull": 0,
    "power_slack_db": 0,
    "shift": 0,
}
# For the papers' experiments, which measure each method at its full strength.
FULL_BENDING = {name: float("slack" not in name) for name in WEIGHTS if re.search("pull|slack|shift", name)}


def pack_weights(weights: dict[str, Any]) -> NDArray[np.float32]:
    """Return a ``voice_weights`` as a voice stores it."""
    return np.array([tuple(weights[name] for name in WEIGHTS_DTYPE.names or ())], WEIGHTS_DTYPE).view(np.float32)
