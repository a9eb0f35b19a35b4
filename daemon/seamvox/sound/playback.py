"""Play speech and wait for its end, with no daemon."""

import contextlib
import time
from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from seamvox.sound.speaker import DeviceError, SoundSettings, Speaker, heard_position
from seamvox_kernels.sound_ring import RING_SAMPLES

_TICK_S = 0.005
_PIECE_SAMPLES = RING_SAMPLES // 8
_LEAD_SAMPLES = 1600


def play(blocks: Iterable[NDArray[np.int16]], device: str | int | None = None) -> None:
    """Play 16 kHz blocks on ``device`` (a name, a part of one or a number) and return once they have been heard.

    Raises SeamvoxError if there is no such output, or if it goes away.
    """
    settings = SoundSettings(None if device is None else str(device))
    with contextlib.closing(Speaker(settings)) as speaker:
        try:
            _play(speaker, blocks)
        except DeviceError as error:
            raise DeviceError(f"{error}; to write a file instead, add -o OUT.wav") from None


def _play(speaker: Speaker, blocks: Iterable[NDArray[np.int16]]) -> None:
    ring, written = speaker.ring, 0

    def wait_until(condition: Callable[[], bool]) -> None:
        while not (speaker.ready(time.monotonic()) and condition()):
            time.sleep(_TICK_S)

    speaker.ready(time.monotonic())  # the device opens while the first block is made
    for block in _with_lead(iter(blocks)):
        for start in range(0, len(block), _PIECE_SAMPLES):
            piece = block[start : start + _PIECE_SAMPLES].astype(np.int16, casting="same_kind", copy=False)
            wait_until(lambda: (status := ring.status()).written - status.played <= RING_SAMPLES - _PIECE_SAMPLES)
            ring.write(piece.tobytes(), first=written == 0)
            written += len(piece)
    if written:
        ring.end()
        wait_until(lambda: heard_position(ring, time.monotonic()) >= written)


def _with_lead(blocks: Iterator[NDArray[np.int16]]) -> Iterator[NDArray[np.int16]]:
    """Join the first blocks: the device could use up a short one before the next is written."""
    lead = np.empty(0, np.int16)
    for block in blocks:
        lead = np.concatenate([lead, block])
        if len(lead) >= _LEAD_SAMPLES:
            break
    yield lead
    yield from blocks
