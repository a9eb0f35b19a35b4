"""A lock-free ring of speech, and the C callback that plays it. See csrc/sound/sound_ring.h.

No numpy here: the process that holds the sound device imports this, and has to start quickly.
"""

import mmap
from typing import Any

from seamvox_kernels import ffi, lib

RATE_HZ: int = lib.VOICE_RATE_HZ
DRAIN_S: float = lib.SOUND_DRAIN_MS / 1000
RING_BYTES: int = lib.sound_ring_size()
RING_SAMPLES: int = lib.SOUND_RING_SAMPLES
FADE_SAMPLES: int = lib.SOUND_FADE


class Ring:
    """The writer's side of a ring in ``memory``, which has RING_BYTES and may be shared with a player's process."""

    def __init__(self, memory: mmap.mmap | bytearray) -> None:
        self._memory = ffi.from_buffer(memory, require_writable=True)
        if len(self._memory) < RING_BYTES:
            raise ValueError(f"a ring needs {RING_BYTES} bytes, not {len(self._memory)}")
        self.pointer = ffi.cast("sound_ring *", self._memory)

    def clear(self) -> None:
        """Go back to position 0. No player may be running."""
        lib.sound_ring_init(self.pointer)

    def write(self, pcm: bytes, first: bool = False) -> None:
        """Append int16 samples; ``first`` begins an utterance."""
        if lib.sound_ring_write(self.pointer, ffi.from_buffer("int16_t[]", pcm), len(pcm) // 2, first):
            raise BufferError(f"{len(pcm) // 2} samples do not fit in the ring")

    def end(self) -> None:
        lib.sound_ring_end(self.pointer)

    def drop(self, start: int, stop: int) -> None:
        lib.sound_ring_drop(self.pointer, start, stop)

    def cut(self, start: int) -> int:
        """Drop all from ``start`` on, and return the position at which the sound will really stop."""
        return int(lib.sound_ring_cut(self.pointer, start))

    def status(self) -> Any:
        """Return a ``sound_status``."""
        status = ffi.new("sound_status *")
        lib.sound_ring_status(self.pointer, status)
        return status


class Player:
    """Give PortAudio ``callback`` and ``userdata``, and keep this object alive while its stream is open."""

    callback = ffi.addressof(lib, "sound_player_callback")

    def __init__(self, ring: Ring, rate_hz: float, n_channels: int = 1) -> None:
        self._ring = ring
        self.rate_hz = rate_hz
        self.n_channels = n_channels
        self._memory = ffi.new("double[]", lib.sound_player_size() // 8 + 1)
        self.userdata = ffi.cast("void *", self._memory)
        if lib.sound_player_init(self.userdata, ring.pointer, rate_hz, n_channels):
            raise ValueError(f"cannot play {n_channels} channels at {rate_hz:g} Hz; need 8000 to 384000 Hz")

    def start(self, latency_s: float) -> None:
        """Call before a device starts, with how late its buffer lets a callback be. This ends a stall."""
        lib.sound_player_start(self.userdata, latency_s)

    def pull(self, n_frames: int, now_s: float = 0.0, has_underflowed: bool = False) -> bytes:
        """Return the interleaved int16 frames that a device would get if it asked at ``now_s``."""
        frames = ffi.new("int16_t[]", n_frames * self.n_channels)
        lib.sound_player_fill(self.userdata, frames, n_frames, now_s, 0.0, has_underflowed)
        return bytes(ffi.buffer(frames))
