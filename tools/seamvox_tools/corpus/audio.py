"""Read a recording of any common format as mono, and refuse those that would spoil a voice."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from seamvox.engine.constants import RATE_HZ
from seamvox_kernels.converter import resample
from seamvox_tools.corpus.clipping import MAX_CLIPPED_SHARE, clipped_share
from seamvox_tools.corpus.take import TakeError

AUDIO_SUFFIXES = (".wav", ".flac", ".aiff", ".aif", ".ogg", ".oga", ".opus", ".mp3")  # best first
RATE_RANGE_HZ = (16_000, 96_000)
DURATION_RANGE_S = (0.1, 60.0)  # of a take
MAX_CHANNELS = 8

_SILENT_PEAK = 10 ** (-60 / 20)


class AudioFile(soundfile.SoundFile):
    """A file that is read from start to end, in blocks."""

    def seekable(self) -> bool:
        """Else soundfile seeks after every block, and a seek makes an MP3 lose the bits that its next frame needs."""
        return False

    def read_channels(self, n_frames: int) -> NDArray[np.float32]:
        """Return the next (n_channels, n_frames) samples; there are fewer at the end of the file."""
        channels = np.ascontiguousarray(self.read(n_frames, dtype="float32", always_2d=True).T)
        if not np.isfinite(channels).all():
            raise TakeError("the audio holds samples that are not numbers")
        return channels

    @property
    def duration_s(self) -> float:
        return float(self.frames / self.samplerate)


@contextlib.contextmanager
def open_audio(path: Path) -> Iterator[AudioFile]:
    """Check the header. A failure to read, now or later, is raised as TakeError."""
    with contextlib.ExitStack() as stack:
        try:
            if path.stat().st_size == 0:
                raise TakeError("the audio file is empty")
            raw = stack.enter_context(open(path, "rb"))
        except OSError as error:
            raise TakeError(f"the audio is unreadable: {error.strerror}") from None
        try:
            file = stack.enter_context(AudioFile(raw.fileno(), closefd=False))
            lowest_hz, highest_hz = RATE_RANGE_HZ
            if not lowest_hz <= file.samplerate <= highest_hz:
                raise TakeError(f"the audio is sampled at {file.samplerate} Hz; need {lowest_hz} to {highest_hz}")
            if file.channels > MAX_CHANNELS:
                raise TakeError(f"the audio has {file.channels} channels; export it as mono or stereo")
            yield file
        except soundfile.LibsndfileError as error:
            raise TakeError(f"the audio is unreadable: {error.error_string.rstrip('.')}") from None


def load_audio(path: str | Path, rate_hz: int = RATE_HZ) -> NDArray[np.float32]:
    """Return a take as mono at ``rate_hz``, full scale 1, with no DC offset.

    Raises TakeError if it is unreadable, empty, silent, clipped or past the limits.
    """
    shortest_s, longest_s = DURATION_RANGE_S
    with open_audio(Path(path)) as file:
        if file.duration_s > longest_s:
            raise TakeError(f"the audio lasts {file.duration_s:.1f} s; cut it into takes of at most {longest_s:.0f} s")
        channels = file.read_channels(file.frames)
        file_rate_hz = file.samplerate
    if channels.shape[1] < shortest_s * file_rate_hz:
        raise TakeError(f"the audio is empty: it lasts {1000 * channels.shape[1] / file_rate_hz:.0f} ms")
    channels = live_channels(channels)
    if np.abs(channels).max() < _SILENT_PEAK:
        raise TakeError("the audio is silent: its peak is below -60 dB")
    if (share := max(clipped_share(channel, file_rate_hz) for channel in channels)) > MAX_CLIPPED_SHARE:
        raise TakeError(f"the audio is clipped ({share:.1%} of its samples); record it again with less gain")
    return resample(channels.mean(axis=0), file_rate_hz, rate_hz)


def live_channels(channels: NDArray[np.float32]) -> NDArray[np.float32]:
    """The loudest channel and those that carry the same signal, with no DC offset.

    A dead, inverted or distant channel would blur the mix.
    """
    channels = channels - channels.mean(axis=1, keepdims=True)
    if len(channels) == 1:
        return channels
    products = channels @ channels.T
    powers = products.diagonal()
    loudest = powers.argmax()
    return channels[(products[loudest] >= 0.9 * np.sqrt(powers * powers[loudest])) & (powers >= powers[loudest] / 4)]
