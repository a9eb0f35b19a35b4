"""Read a recording of any common format as mono, and refuse those that would spoil a voice."""

from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from seamvox.engine.constants import RATE_HZ
from seamvox_kernels.converter import resample
from seamvox_tools.corpus.take import TakeError

AUDIO_SUFFIXES = (".wav", ".flac", ".aiff", ".aif", ".ogg", ".oga", ".opus", ".mp3")  # best first
RATE_RANGE_HZ = (16_000, 96_000)
DURATION_RANGE_S = (0.1, 60.0)
MAX_CHANNELS = 8

_SILENT_PEAK = 10 ** (-60 / 20)
_MAX_CLIPPED_SHARE = 0.002


def load_audio(path: str | Path, rate_hz: int = RATE_HZ) -> NDArray[np.float32]:
    """Return the recording as mono at ``rate_hz``, full scale 1, with no DC offset.

    Raises TakeError if it is unreadable, empty, silent, clipped or past the limits.
    """
    channels, file_rate_hz = _decode(Path(path))
    if not np.isfinite(channels).all():
        raise TakeError("the audio holds samples that are not numbers")
    channels = _live_channels(channels - channels.mean(axis=1, keepdims=True))
    if np.abs(channels).max() < _SILENT_PEAK:
        raise TakeError("the audio is silent: its peak is below -60 dB")
    if (share := max(map(_clipped_share, channels))) > _MAX_CLIPPED_SHARE:
        raise TakeError(f"the audio is clipped ({share:.1%} of its samples); record it again with less gain")
    samples = channels.mean(axis=0)
    return samples if file_rate_hz == rate_hz else resample(samples, file_rate_hz, rate_hz)


def _decode(path: Path) -> tuple[NDArray[np.float32], int]:
    """Return (n_channels, n_samples) and the rate. The header is checked first, so a huge file costs nothing."""
    try:
        if path.stat().st_size == 0:
            raise TakeError("the audio file is empty")
        with open(path, "rb") as raw, soundfile.SoundFile(raw.fileno(), closefd=False) as file:
            rate_hz = file.samplerate
            if not RATE_RANGE_HZ[0] <= rate_hz <= RATE_RANGE_HZ[1]:
                raise TakeError(f"the audio is sampled at {rate_hz} Hz; need {RATE_RANGE_HZ[0]} to {RATE_RANGE_HZ[1]}")
            if file.channels > MAX_CHANNELS:
                raise TakeError(f"the audio has {file.channels} channels; export it as mono or stereo")
            if (duration_s := file.frames / rate_hz) > DURATION_RANGE_S[1]:
                raise TakeError(
                    f"the audio lasts {duration_s:.1f} s; cut it into takes of at most {DURATION_RANGE_S[1]:.0f} s"
                )
            frames = file.read(dtype="float32", always_2d=True)
    except soundfile.LibsndfileError as error:
        raise TakeError(f"the audio is unreadable: {error.error_string.rstrip('.')}") from None
    except OSError as error:
        raise TakeError(f"the audio is unreadable: {error.strerror}") from None
    if len(frames) < DURATION_RANGE_S[0] * rate_hz:
        raise TakeError(f"the audio is empty: it lasts {1000 * len(frames) / rate_hz:.0f} ms")
    return np.ascontiguousarray(frames.T), rate_hz


def _live_channels(channels: NDArray[np.float32]) -> NDArray[np.float32]:
    """The loudest channel and those that carry the same signal: a dead, inverted or distant one would blur it."""
    if len(channels) == 1:
        return channels
    products = channels @ channels.T
    powers = products.diagonal()
    loudest = powers.argmax()
    return channels[(products[loudest] >= 0.9 * np.sqrt(powers * powers[loudest])) & (powers >= powers[loudest] / 4)]


def _clipped_share(samples: NDArray[np.float32]) -> float:
    """The share of samples piled up at either extreme, wherever the gain has since put it.

    Unclipped speech thins out towards its peak, so the top 2% of the range holds fewer samples than the next 8%.
    """
    n_clipped = 0
    for side in (samples, -samples):
        peak = side.max()
        top = side > 0.98 * peak
        n_top = np.count_nonzero(top)
        if n_top > np.count_nonzero(side > 0.9 * peak) - n_top:
            n_clipped += int(np.count_nonzero(top[1:] & top[:-1]))  # a limiter leaves equal peaks, but not flat ones
    return float(n_clipped / len(samples))
