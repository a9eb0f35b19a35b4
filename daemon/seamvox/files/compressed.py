"""FLAC, Ogg Opus and MP3, through libsndfile. Needs the ``formats`` extra."""

import contextlib
import os
import signal
import threading
from collections.abc import Iterator
from typing import Any

from seamvox.errors import MissingExtraError, SeamvoxError

_SETTINGS: dict[str, dict[str, Any]] = {
    "flac": {"format": "FLAC", "subtype": "PCM_16"},
    # About 60 kbit/s. Under 50, Opus turns to its speech coder, which takes three times as long.
    "opus": {"format": "OGG", "subtype": "OPUS", "compression_level": 0.79},
    # At a constant bit rate, players can tell a stream's length from its size. The level gives 64 kbit/s at 24 kHz.
    "mp3": {"format": "MP3", "subtype": "MPEG_LAYER_III", "compression_level": 0.65, "bitrate_mode": "CONSTANT"},
}
_HEAD_BYTES = 4096  # more than libsndfile ever goes back to correct


class CompressedEncoder:
    """An ``audio.Encoder`` of 16-bit blocks. It releases the GIL, and one that is dropped unfinished closes itself."""

    def __init__(self, audio_format: str, rate_hz: int) -> None:
        try:
            import soundfile
        except ImportError:
            raise MissingExtraError(f"writing {audio_format}", "formats") from None
        except OSError:
            raise SeamvoxError(f"writing {audio_format} needs libsndfile; on Debian: apt install libsndfile1") from None
        self._tape = _Tape()
        self._is_empty = True
        try:
            with _interrupts_deferred():
                self._file = soundfile.SoundFile(self._tape, "w", rate_hz, 1, **_SETTINGS[audio_format])
        except soundfile.SoundFileError:
            version = soundfile.__libsndfile_version__
            raise SeamvoxError(f"this machine's libsndfile {version} cannot write {audio_format}") from None

    def encode(self, block: bytes) -> bytes:
        if block:
            self._is_empty = False
            with _interrupts_deferred():
                self._file.buffer_write(block, "int16")
        return self._tape.take()

    def finish(self) -> bytes:
        last = self.encode(b"\0\0" if self._is_empty else b"")  # with no sample at all, the file would be invalid
        with _interrupts_deferred():
            self._file.close()
        return last + self._tape.take()

    def final_header(self) -> bytes:
        return bytes(self._tape.head)


class _Tape:
    """What libsndfile takes for a file. It keeps only the bytes not yet taken, and the first few, as corrected."""

    def __init__(self) -> None:
        self.head = bytearray()
        self._untaken = bytearray()
        self._position = self._size = 0

    def take(self) -> bytes:
        taken = bytes(self._untaken)
        self._untaken.clear()
        return taken

    def write(self, data: bytes) -> int:
        if self._position == self._size:
            self._untaken += data
            self.head += data[: _HEAD_BYTES - len(self.head)]
            self._size += len(data)
        else:
            self.head[self._position : self._position + len(data)] = data
        self._position += len(data)
        return len(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = offset + {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: self._size}[whence]
        return self._position

    def tell(self) -> int:
        return self._position


@contextlib.contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """libsndfile calls back into Python to write, and a KeyboardInterrupt raised in there would be lost."""
    is_main = threading.current_thread() is threading.main_thread()
    if not (is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler):
        yield
        return
    interrupts = []
    signal.signal(signal.SIGINT, lambda number, _frame: interrupts.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if interrupts:
        raise KeyboardInterrupt
