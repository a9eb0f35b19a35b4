"""Write speech and what goes with it to a file or to standard output."""

import contextlib
import os
import struct
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from seamvox.engine.constants import RATE_HZ
from seamvox.errors import SeamvoxError

AUDIO_FORMATS = {".wav": "wav", ".au": "au", ".aif": "aiff", ".aiff": "aiff", ".raw": "raw", ".pcm": "raw"}
UNKNOWN_LENGTH = 0x3FFF_F800  # in samples: players take a huge length to mean "until the pipe closes"
_MAX_SAMPLES = 0x7FFF_FF00


@contextlib.contextmanager
def create(path: str) -> Iterator[BinaryIO]:
    """Open a file that replaces any older one only once it is complete. "-" is standard output."""
    if path == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    target = Path(os.path.realpath(path))
    is_special = path.startswith(("/dev/", "/proc/")) or (target.exists() and not target.is_file())
    partial = Path(path) if is_special else target.with_name(f".seamvox-{os.urandom(6).hex()}.part")
    try:
        with contextlib.ExitStack() as stack:
            try:
                file = stack.enter_context(open(partial, "wb"))
            except OSError as error:
                raise SeamvoxError(f"cannot write {path}: {error.strerror}") from None
            yield file
        if not is_special:
            if target.exists():
                partial.chmod(target.stat().st_mode & 0o777)
            partial.replace(target)
    finally:
        if not is_special:
            with contextlib.suppress(OSError):
                partial.unlink()


def write_audio(
    file: BinaryIO, blocks: Iterable[bytes], audio_format: str, rate_hz: int = RATE_HZ, n_declared: int = UNKNOWN_LENGTH
) -> None:
    """Write native int16 blocks as they come. The header says ``n_declared`` samples, unless it can be corrected."""
    start = file.tell() if file.seekable() else None
    file.write(_header(audio_format, rate_hz, n_declared))
    file.flush()
    sample_type = {"wav": "<i2", "raw": "=i2"}.get(audio_format, ">i2")
    n_samples = 0
    for block in blocks:
        file.write(np.frombuffer(block, np.int16).astype(sample_type, copy=False).data)
        file.flush()
        n_samples += len(block) // 2
    if start is not None and n_samples != n_declared and not _appends(file):
        end = file.tell()
        file.seek(start)
        file.write(_header(audio_format, rate_hz, min(n_samples, _MAX_SAMPLES)))
        file.seek(end)


def _appends(file: BinaryIO) -> bool:
    """Whether writes go to the end whatever the position, as after a shell's >>."""
    try:
        import fcntl

        return bool(fcntl.fcntl(file, fcntl.F_GETFL) & os.O_APPEND)
    except (ImportError, OSError):
        return False


def _header(audio_format: str, rate_hz: int, n_samples: int) -> bytes:
    n_bytes = 2 * n_samples
    if audio_format == "wav":
        fields = (b"RIFF", 36 + n_bytes, b"WAVEfmt ", 16, 1, 1, rate_hz, 2 * rate_hz, 2, 16, b"data", n_bytes)
        return struct.pack("<4sI8sIHHIIHH4sI", *fields)
    if audio_format == "au":
        return struct.pack(">4s5I4x", b".snd", 28, n_bytes, 3, rate_hz, 1)
    if audio_format == "aiff":
        exponent = rate_hz.bit_length() - 1  # the rate is an 80-bit float
        common = struct.pack(">4sIHIHHQ", b"COMM", 18, 1, n_samples, 16, 16383 + exponent, rate_hz << (63 - exponent))
        return struct.pack(">4sI4s26s4sI8x", b"FORM", 46 + n_bytes, b"AIFF", common, b"SSND", 8 + n_bytes)
    return b""
