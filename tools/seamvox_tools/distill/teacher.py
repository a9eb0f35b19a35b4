"""What every teacher offers, and its readings as FLAC files with their transcripts."""

import re
from pathlib import Path
from typing import Protocol

import numpy as np
import soundfile
from numpy.typing import NDArray

from seamvox.engine.constants import RATE_HZ

_KOKORO_NAME = re.compile(r"[a-z][fm]_[a-z]+")


class Teacher(Protocol):
    """A model is loaded when it first speaks, so that each worker process has its own."""

    language: str
    licence: str  # of a voice made from its speech
    provenance: str

    def key(self, text: str) -> str:
        """Differs whenever the text would be read differently: by another model, with other settings or phones."""

    def say(self, text: str) -> NDArray[np.float32]:
        """Samples at 16 kHz."""


def find_teacher(name: str, styles: Path | None = None) -> Teacher:
    """``name`` is a Kokoro speaker or its .bin file, a Piper voice or its .onnx file, or hibari[:SPEAKER]."""
    if name.partition(":")[0] == "hibari":
        from seamvox_tools.distill.hibari import HibariTeacher

        return HibariTeacher(name.partition(":")[2] or "heart")
    if name.endswith(".bin") or _KOKORO_NAME.fullmatch(name):
        from seamvox_tools.distill.kokoro import KokoroTeacher

        return KokoroTeacher(name, styles)
    from seamvox_tools.distill.piper import PiperTeacher

    return PiperTeacher(name)


def read_aloud(teacher: Teacher, text: str, path: Path) -> None:
    """Have ``text`` read into the FLAC file ``path``, unless it already has been: a stopped run resumes."""
    transcript = path.with_suffix(".txt")
    if path.exists() and transcript.exists() and transcript.read_text(encoding="utf-8") == text:
        return
    samples = teacher.say(text)
    transcript.unlink(missing_ok=True)
    soundfile.write(path, samples.clip(-1, 1), RATE_HZ)
    transcript.write_text(text, encoding="utf-8")
