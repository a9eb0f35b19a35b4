"""Turn blocks of samples into an audio file's bytes as they come, for a disk, a pipe or a socket."""

import os
from collections.abc import Iterable
from typing import BinaryIO, Protocol

from seamvox.engine.constants import RATE_HZ
from seamvox.errors import RequestError, SeamvoxError
from seamvox.files.uncompressed import MAX_DATA_BYTES, UncompressedEncoder

# The format that each ending of a file's name stands for.
AUDIO_FORMATS = {".wav": "wav", ".aiff": "aiff", ".aif": "aiff", ".au": "au", ".raw": "raw", ".pcm": "raw"}
COMPRESSED_FORMATS = {".flac": "flac", ".opus": "opus", ".ogg": "opus", ".mp3": "mp3"}

SAMPLE_BYTES = {"s16": 2, "ulaw": 1, "alaw": 1}

# Readers of these take the length from the header, so it is worth a short wait to get it right.
FORMATS_THAT_STATE_LENGTH = ("wav", "aiff", "au", "flac")

_ONLY_RATES_HZ = {
    "opus": (8000, 12000, 16000, 24000, 48000),
    "mp3": (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000),
}


class Encoder(Protocol):
    """The results of ``encode`` and then ``finish``, joined, are a valid file that does not know its own length."""

    def encode(self, block: bytes) -> bytes: ...

    def finish(self) -> bytes: ...

    def final_header(self) -> bytes:
        """After ``finish``: bytes to write over the start of the file, where that is still possible."""


def check_format(audio_format: str, rate_hz: int, sample_format: str) -> None:
    """Raise RequestError if the format cannot hold such samples."""
    if audio_format in COMPRESSED_FORMATS.values() and sample_format != "s16":
        raise RequestError(f"{audio_format} cannot hold {sample_format} samples; use wav, or leave them as s16")
    rates_hz = _ONLY_RATES_HZ.get(audio_format)
    if rates_hz and rate_hz not in rates_hz:
        choices = ", ".join(map(str, rates_hz))
        raise RequestError(f"{audio_format} cannot have a sample rate of {rate_hz} Hz; use one of {choices}")


def make_encoder(
    audio_format: str, rate_hz: int = RATE_HZ, sample_format: str = "s16", n_declared: int | None = None
) -> Encoder:
    """``n_declared`` is the number of samples that an uncompressed format's first header claims."""
    check_format(audio_format, rate_hz, sample_format)
    if audio_format in COMPRESSED_FORMATS.values():
        from seamvox.files.compressed import CompressedEncoder

        return CompressedEncoder(audio_format, rate_hz)
    return UncompressedEncoder(audio_format, rate_hz, sample_format, n_declared)


def write_audio(
    file: BinaryIO,
    blocks: Iterable[bytes],
    audio_format: str,
    rate_hz: int = RATE_HZ,
    sample_format: str = "s16",
    *,
    n_declared: int | None = None,
    hold_s: float = 0,
) -> int:
    """Write blocks as they come, correct the header at the end if the file allows it, and return the samples written.

    A pipe cannot be corrected, so its first ``hold_s`` of sound are held back: speech that ends by then has a true
    header all the same.
    """
    encoder = make_encoder(audio_format, rate_hz, sample_format, n_declared)
    start = file.tell() if file.seekable() and not _appends(file) else None
    is_holding = start is None and hold_s > 0 and audio_format in FORMATS_THAT_STATE_LENGTH
    has_size_limit = start is not None and audio_format in ("wav", "aiff", "au")
    pending = bytearray(encoder.encode(b""))
    n_bytes = 0

    def send() -> None:
        if not is_holding:
            file.write(pending)
            file.flush()
            pending.clear()

    send()
    for block in blocks:
        n_bytes += len(block)
        if has_size_limit and n_bytes > MAX_DATA_BYTES:
            raise SeamvoxError(f"the speech is longer than the 4 GB that {audio_format} can hold; use flac or raw")
        pending += encoder.encode(block)
        is_holding &= n_bytes < hold_s * rate_hz * SAMPLE_BYTES[sample_format]
        send()
    pending += encoder.finish()
    header = encoder.final_header()
    if is_holding:
        pending[: len(header)] = header
    file.write(pending)
    if start is not None:
        end = file.tell()
        file.seek(start)
        file.write(header)
        file.seek(end)
    file.flush()
    return n_bytes // SAMPLE_BYTES[sample_format]


def _appends(file: BinaryIO) -> bool:
    """Whether writes go to the end whatever the position, as after a shell's >>. Windows has no way to ask."""
    try:
        import fcntl

        return bool(fcntl.fcntl(file, fcntl.F_GETFL) & os.O_APPEND)
    except (ImportError, OSError):
        return False
