"""Recognise a long recording a few minutes at a time, so that memory does not grow with it."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from seamvox.engine.constants import RATE_HZ
from seamvox_kernels.converter import resample
from seamvox_tools.corpus.audio import AudioFile, live_channels
from seamvox_tools.corpus.recogniser import HEARD_DTYPE, Recogniser
from seamvox_tools.corpus.refine import Aligner
from seamvox_tools.corpus.sphinx import FRAME_S
from seamvox_tools.parallel import count_cores

_WINDOW_S = (10, 25)
_QUIET_FRAMES = 30
_WINDOWS_A_JOB = 8

Window = tuple[float, NDArray[np.float32]]  # its start in seconds, and mono samples at the file's rate


def hear_recording(file: AudioFile, recogniser: Recogniser, aligner: Aligner, name: str) -> NDArray[np.void]:
    """Return the words of the whole file, as HEARD_DTYPE."""

    def hear(k: int) -> NDArray[np.void]:
        start_s, samples = batch[k]
        return recogniser.hear(resample(samples, file.samplerate, RATE_HZ), start_s)

    windows = _windows(file)
    heard = [np.empty(0, HEARD_DTYPE)]
    while batch := list(islice(windows, _WINDOWS_A_JOB * (aligner.n_jobs or count_cores()))):
        label = f"Listening to {name}, minute {batch[0][0] // 60 + 1:.0f} of {file.duration_s // 60 + 1:.0f}"
        heard += aligner.map(hear, range(len(batch)), label)
    return np.concatenate(heard)


def _windows(file: AudioFile) -> Iterator[Window]:
    """Each window ends in the middle of its quietest stretch, so that hardly a word is cut in two."""
    shortest, longest = (length_s * file.samplerate for length_s in _WINDOW_S)
    hop = round(FRAME_S * file.samplerate)
    start = 0
    held = np.empty((file.channels, 0), np.float32)
    while (held := np.hstack([held, file.read_channels(longest - held.shape[1])])).size:
        samples = live_channels(held).mean(axis=0)
        if len(samples) == longest:
            frames = np.diff(samples[shortest:])[: (longest - shortest - 1) // hop * hop].reshape(-1, hop)
            levels = ndimage.uniform_filter1d(frames.std(axis=1), _QUIET_FRAMES, mode="constant", cval=1)
            samples = samples[: shortest + hop * int(levels.argmin())]
        yield start / file.samplerate, samples
        start += len(samples)
        held = held[:, len(samples) :]
