"""Play speech and wait for its end, with no daemon."""

import contextlib
import threading
import time
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from seamvox.sound.speaker import DeviceError, SoundSettings, Speaker
from seamvox_kernels.sound_ring import RING_SAMPLES

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Block = bytes | NDArray[np.int16]

_TICK_S = 0.01
_LATENCY_S = 0.1  # more than the daemon's, since nothing here has to stop at once
_PIECE_SAMPLES = RING_SAMPLES // 8
_LEAD_BYTES = 3200


def play(blocks: "Iterable[Block]", device: str | int | None = None) -> None:
    """Play 16 kHz int16 blocks on ``device`` (a name, a part of one or a number) and return once they are heard.

    Raises SeamvoxError if there is no such output, or if it goes away.
    """
    settings = SoundSettings(None if device is None else str(device), latency_s=_LATENCY_S)
    with contextlib.closing(_Playback(Speaker(settings))) as playback:
        for pcm in _with_lead(map(_as_bytes, blocks)):
            for start in range(0, len(pcm), 2 * _PIECE_SAMPLES):
                playback.write(pcm[start : start + 2 * _PIECE_SAMPLES])
        playback.finish()


class _Playback:
    """A thread looks after the speaker, since the writer may wait a long time for its next block."""

    def __init__(self, speaker: Speaker) -> None:
        self._speaker = speaker
        self._n_written = 0
        self._error: DeviceError | None = None
        self._is_closing = False
        self._ticked = threading.Condition()
        self._thread = threading.Thread(target=self._tend, daemon=True)
        self._thread.start()

    def write(self, pcm: bytes) -> None:
        ring = self._speaker.ring
        with self._ticked:
            while self._n_written - ring.status().played > RING_SAMPLES - _PIECE_SAMPLES or self._error:
                self._wait()
            ring.write(pcm, first=self._n_written == 0)
        self._n_written += len(pcm) // 2

    def finish(self) -> None:
        with self._ticked:
            self._speaker.ring.end()
            while self._speaker.heard_position() < self._n_written or self._error:
                self._wait()

    def close(self) -> None:
        self._is_closing = True
        self._thread.join()
        self._speaker.close()

    def _wait(self) -> None:
        if self._error:
            raise DeviceError(f"{self._error}; to write a file instead, add -o OUT.wav")
        self._ticked.wait()

    def _tend(self) -> None:
        while not (self._is_closing or self._error):
            with self._ticked:
                try:
                    self._speaker.ready(time.monotonic())
                except DeviceError as error:
                    self._error = error
                self._ticked.notify()
            time.sleep(_TICK_S)


def _as_bytes(block: "Block") -> bytes:
    return block if isinstance(block, bytes) else block.astype("int16", casting="same_kind", copy=False).tobytes()


def _with_lead(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Join the first blocks: the device could use up a short one before the next is written."""
    lead = b""
    for block in blocks:
        lead += block
        if len(lead) >= _LEAD_BYTES:
            break
    yield lead
    yield from blocks
