"""An utterance rendered with the engine's trace, and what can be measured on the result."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import parselmouth
from numpy.typing import NDArray

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.constants import RATE_HZ
from seamvox.engine.voice import Voice
from seamvox.engine.voice_file import NO_UNIT
from seamvox.errors import SeamvoxError
from seamvox.speech import Speech

Floats = NDArray[np.float64]

_PITCH_STEP_S = 0.005
_PITCH_MARGIN = 1.3  # around the pitches rendered: a narrow range gives Praat a short window


@dataclass(frozen=True)
class Rendering:
    """``halves`` and ``grains`` are the trace's; phone i fills ``samples[bounds[i] : bounds[i + 1]]``."""

    samples: NDArray[np.int16]
    phones: list[str]
    bounds: NDArray[np.int64]
    halves: NDArray[np.void]
    starts: Floats  # of the halves, in samples of the output
    grains: NDArray[np.void]
    pitch_cents: float  # the pitch control, which the trace's targets leave out

    @property
    def joins(self) -> NDArray[np.bool_]:
        """Which halves start at a join that can be heard: one that is not in a pause."""
        spoken = np.array([phone != "_" for phone in self.phones] + [False])  # the last also serves phone -1
        return (self.halves["joined"] > 0) & spoken[self.halves["phone"]] & (self.halves["unit"] != NO_UNIT)

    def power_db(self) -> Floats:
        """Each phone's measured power, in dB re full scale."""
        energy = np.diff(np.append(0, np.cumsum((self.samples / 32768) ** 2))[self.bounds])
        return 10 * np.log10(energy / np.maximum(np.diff(self.bounds), 1) + 1e-10)

    def predicted_db(self) -> Floats:
        """The power model's mean prediction for each phone; NaN for a pause."""
        halves = self.halves[self.halves["predicted_db"] < 0]
        counts = np.bincount(halves["phone"], minlength=len(self.phones))
        return np.bincount(halves["phone"], halves["predicted_db"], len(self.phones)) / np.where(counts, counts, np.nan)

    def pitch_hz(self, at: Floats) -> Floats:
        """What Praat hears at these samples; NaN where it hears no pitch."""
        rendered = self.grains["output_hz"][self.grains["output_hz"] > 0]
        if not len(rendered):
            return np.full(np.shape(at), np.nan)
        floor_hz, ceiling_hz = np.percentile(rendered, [1, 99]) * [1 / _PITCH_MARGIN, _PITCH_MARGIN]
        padded = np.pad(self.samples / 32768, RATE_HZ // 4)
        pitch = parselmouth.Sound(padded, RATE_HZ, -0.25).to_pitch_cc(_PITCH_STEP_S, floor_hz, pitch_ceiling=ceiling_hz)
        found = pitch.selected_array["frequency"]
        return np.interp(at, pitch.xs() * RATE_HZ, np.where(found > 0, found, np.nan))


def render_traced(
    voice: Voice, batches: Iterable[PhoneBatch], *, whole_clauses: bool = True, max_seconds: int = 600, **settings: Any
) -> Rendering:
    """``settings`` go to Speech. Raises SeamvoxError for speech longer than ``max_seconds``."""
    speech = Speech(voice, is_text=whole_clauses, trace=True, **{"prosody": "exact", **settings})
    for batch in batches:
        speech.feed_phones(batch)
    speech.finish()
    samples = np.frombuffer(speech.read(max_seconds * RATE_HZ + 1), np.int16)
    if len(samples) > max_seconds * RATE_HZ:
        raise SeamvoxError(f"the utterance lasts more than the limit of {max_seconds} s; give a shorter one")
    marks = [mark for mark in speech.take_marks() if mark.kind == "phone"]
    bounds = np.minimum([*(mark.at for mark in marks), len(samples)], len(samples))
    halves, grains = speech.utterance.take_trace()
    phones, starts = [str(mark.value) for mark in marks], halves["start"] / settings.get("rate", 1)
    return Rendering(samples, phones, bounds, halves, starts, grains, settings.get("pitch", 0))
