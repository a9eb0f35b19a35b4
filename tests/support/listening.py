"""Read and measure speech with tools that are not ours."""

import io
import sys
import sysconfig
from pathlib import Path

import numpy as np
import parselmouth
import soundfile

SEAMVOX = [sys.executable, "-m", "seamvox"]


def script(name):
    """The path of one of our installed commands."""
    return Path(sysconfig.get_path("scripts")) / name


def read_audio(source):
    """Return the int16 samples and rate of a path or of a file's bytes."""
    return soundfile.read(io.BytesIO(source) if isinstance(source, bytes) else source, dtype="int16")


def median_pitch_hz(samples, rate_hz=16_000):
    pitch = parselmouth.Sound(samples / 32768, rate_hz).to_pitch().selected_array["frequency"]
    return np.median(pitch[pitch > 0])


def level_db(samples):
    return 10 * np.log10(np.mean(samples.astype(float) ** 2) + 1e-9)
