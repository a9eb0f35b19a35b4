"""hibari, a small and fast copy of Kokoro's speakers, as a teacher. It takes Kokoro's phones, so it says ours."""

from functools import cache
from pathlib import Path

import hibari
import numpy as np
from hibari.voices import VOICES, voice_path
from numpy.typing import NDArray

from seamvox.engine.constants import RATE_HZ
from seamvox.errors import SeamvoxError
from seamvox.text import pronounce
from seamvox_kernels.converter import resample
from seamvox_tools.corpus.cache import digest, file_digest
from seamvox_tools.distill.kokoro_phones import COMMERCIAL_NAMES, spell

# A unit is heard without its sentence, so it must be fully formed. The teacher's own pace is very quick, and its
# readings score no worse at this one.
_SPEED = 0.85

load_hibari = cache(hibari.Hibari)


class HibariTeacher:
    """See teacher.Teacher."""

    language, licence = "en-us", "Apache-2.0"

    def __init__(self, speaker: str) -> None:
        offered = [name for name in VOICES if name not in COMMERCIAL_NAMES]
        if speaker not in offered:
            raise SeamvoxError(f"hibari's speakers are {', '.join(offered)}; {speaker!r} is not offered")
        try:
            self._model_key = file_digest(Path(voice_path(speaker)))
        except RuntimeError as error:
            raise SeamvoxError(str(error)) from None
        self._speaker = speaker
        self.provenance = (
            f"distilled from the speaker {speaker} of hibari, by Maureese Williams, "
            "which was distilled from Kokoro-82M, by hexgrad (both Apache 2.0)"
        )

    def key(self, text: str) -> str:
        return digest(self._model_key, _SPEED, self._spelt(text))

    def say(self, text: str) -> NDArray[np.float32]:
        model = load_hibari(self._speaker)
        return resample(model.from_phonemes(self._spelt(text), _SPEED, seed=0), model.sample_rate, RATE_HZ)

    def _spelt(self, text: str) -> str:
        return spell(pronounce(text, self.language), english=True)
