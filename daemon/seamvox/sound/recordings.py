"""Read a short recording. Plain WAV needs nothing more, and other formats need the ``formats`` extra."""

import os
import struct
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from seamvox.errors import MissingExtraError, SeamvoxError

Samples = NDArray[np.float32]

_RATE_RANGE_HZ = (4000, 384_000)
_MAX_CHANNELS = 8
_MAX_CHUNKS = 1000  # before the samples
_INTEGERS, _FLOATS, _EXTENSIBLE = 1, 3, 0xFFFE
_FORMAT = struct.Struct("<HHIIH10xH")  # kind, channels, rate, bytes a second, bytes a frame, an extensible one's kind
_WIDTHS = {_INTEGERS: (1, 2, 3, 4), _FLOATS: (4, 8)}


def read_recording(path: str, max_s: float) -> tuple[Samples, int]:
    """Return mono samples with a full scale of 1, and their rate. Raises SeamvoxError, naming the file."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            raise ValueError("it is not a file")
        with open(path, "rb") as file:
            frames, rate_hz = _read_wav(file, max_s) or _read_other(path, max_s)
        if not len(frames):
            raise ValueError("it holds no samples")
        if len(frames) > max_s * rate_hz:
            raise ValueError(f"it lasts over {max_s:g} s")
        if not np.isfinite(frames).all():
            raise ValueError("some of its samples are not numbers")
    except (OSError, ValueError) as error:
        raise SeamvoxError(f"cannot read the sound {path}: {getattr(error, 'strerror', None) or error}") from None
    return frames.clip(-1, 1).mean(axis=1, dtype=np.float32), rate_hz


def _most_frames(rate_hz: int, n_channels: int, max_s: float) -> int:
    """One more than may be played, which is enough to tell that a file is too long."""
    low, high = _RATE_RANGE_HZ
    if not (low <= rate_hz <= high and 1 <= n_channels <= _MAX_CHANNELS):
        raise ValueError(f"it has {n_channels} channels at {rate_hz} Hz; need 1 to {_MAX_CHANNELS} at {low} to {high}")
    return int(max_s * rate_hz) + 1


def _read_wav(file: BinaryIO, max_s: float) -> tuple[Samples, int] | None:
    """Return None for anything but a WAV file of integers or floats."""
    if (head := file.read(12))[:4] != b"RIFF" or head[8:] != b"WAVE":
        return None
    described = b""
    for _ in range(_MAX_CHUNKS):
        if len(header := file.read(8)) < 8:
            break
        name, n_bytes = struct.unpack("<4sI", header)
        if name == b"data" and described:
            return _read_samples(file, described, n_bytes, max_s)
        end = file.tell() + n_bytes + n_bytes % 2
        if name == b"fmt ":
            described = file.read(min(n_bytes, _FORMAT.size)).ljust(_FORMAT.size, b"\0")
        file.seek(end)
    raise ValueError("it is cut short, or has no format or no samples")


def _read_samples(file: BinaryIO, described: bytes, n_bytes: int, max_s: float) -> tuple[Samples, int] | None:
    kind, n_channels, rate_hz, _, frame_bytes, real_kind = _FORMAT.unpack(described)
    kind = real_kind if kind == _EXTENSIBLE else kind
    n_frames = _most_frames(rate_hz, n_channels, max_s)
    width, n_spare = divmod(frame_bytes, n_channels)
    if n_spare or width not in _WIDTHS.get(kind, ()):
        return None
    # A program that writes to a pipe cannot go back, and leaves the length as 0 or as a huge number.
    data = file.read(min(n_bytes or n_frames * frame_bytes, n_frames * frame_bytes))
    parts = np.frombuffer(data, np.uint8, len(data) - len(data) % frame_bytes).reshape(-1, width)
    if kind == _FLOATS:
        samples = parts.view(f"<f{width}").clip(-1, 1)
    else:
        padded = np.zeros((len(parts), 4), np.uint8)
        padded[:, 4 - width :] = parts ^ 0x80 if width == 1 else parts  # only 8 bits are unsigned
        samples = padded.view("<i4") / 2**31
    return samples.astype(np.float32).reshape(-1, n_channels), rate_hz


def _read_other(path: str, max_s: float) -> tuple[Samples, int]:
    try:
        import soundfile
    except (ImportError, OSError):
        raise MissingExtraError(f"the sound {path} is not a plain WAV file, and reading it", "formats") from None
    try:
        with soundfile.SoundFile(os.fsencode(path)) as file:
            n_frames = _most_frames(file.samplerate, file.channels, max_s)
            return file.read(n_frames, "float32", always_2d=True), file.samplerate
    except (soundfile.SoundFileError, TypeError):
        raise ValueError("it is damaged, or is not WAV, FLAC, Ogg, MP3 or AIFF") from None
