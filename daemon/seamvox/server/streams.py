"""An utterance on its way to its client."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seamvox.batch import RATE_HZ
from seamvox.engine import Mark
from seamvox.errors import RequestError
from seamvox.server.feeder import Feeder
from seamvox.server.messages import Limits, Request
from seamvox.server.peer import Peer, pack
from seamvox_kernels.sound_ring import FADE_SAMPLES


class Stream(ABC):
    """What the sinks share. Offsets count samples from the start of the utterance."""

    def __init__(self, peer: Peer, request: Request, feeder: Feeder, limits: Limits) -> None:
        self.peer = peer
        self.id: int = request["id"]
        self.feeder = feeder
        self.speech = feeder.speech
        self.block_samples: int = round(request.get("block_ms", 10) * RATE_HZ / 1000)
        self.credit: float = request.get("window", math.inf)
        self.starved = False  # nothing more can be rendered until an append comes
        self.paused = False
        self.n_rendered = self.n_sent = 0
        self._max_samples = limits.duration_s * RATE_HZ

    @property
    @abstractmethod
    def finished(self) -> bool:
        """Whether all that remains is to say so."""

    @abstractmethod
    def pump(self, n_blocks: int) -> bool:
        """Send the client up to ``n_blocks``, and return whether more could follow at once."""

    @abstractmethod
    def fade_out(self) -> None:
        """Bring the client's audio to silence with its next 5 ms, even if it has no credit left."""

    def render(self, n_samples: int) -> bytes:
        pcm = self.feeder.read(n_samples)
        self.n_rendered += len(pcm) // 2
        self.starved = len(pcm) < 2 * n_samples and not (self.speech.ended or self.feeder.has_more)
        if self.n_rendered > self._max_samples:
            raise RequestError(f"the utterance passed duration_s, {self._max_samples / RATE_HZ:g} s", "limit")
        return pcm

    def send(self, pcm: bytes, marks: Sequence[Mark]) -> int:
        """Send ``pcm`` in blocks, each after the marks that fall in it, and return the number of blocks."""
        number, at, step = self.id, self.n_sent, 2 * self.block_samples
        frames = [
            pack({"event": "audio", "id": number, "at": at + start // 2, "pcm": pcm[start : start + step]})
            for start in range(0, len(pcm), step)
        ]
        n_blocks = len(frames)
        if marks:
            blocks, frames, n_placed = frames, [], 0
            for mark in marks:
                if (n_before := (mark.at - at) // self.block_samples) > n_placed:
                    frames += blocks[n_placed:n_before]
                    n_placed = n_before
                frames.append(self._mark_frame(mark))
            frames += blocks[n_placed:]
        self.n_sent += len(pcm) // 2
        if frames:
            self.peer.post(frames)
        return n_blocks

    def _mark_frame(self, mark: Mark) -> bytes:
        at, kind, value = mark
        if isinstance(value, str):
            return pack({"event": "mark", "id": self.id, "at": at, kind: value})
        return pack(
            {"event": "mark", "id": self.id, "at": at, kind: value.text, "start": value.start, "end": value.end}
        )


class ClientStream(Stream):
    """Renders only what it may send, so that ``set`` acts on the very next block."""

    _level = FADE_SAMPLES  # the gain, 0 to FADE_SAMPLES; below the top only around a pause

    @property
    def finished(self) -> bool:
        return self.speech.ended

    def pump(self, n_blocks: int) -> bool:
        if self.paused or self.credit <= 0:
            return False
        n_samples = int(min(n_blocks, self.credit)) * self.block_samples
        pcm = self.render(n_samples)
        if self._level < FADE_SAMPLES:
            levels = np.minimum(self._level + 1 + np.arange(len(pcm) // 2), FADE_SAMPLES)
            pcm, self._level = _scaled(pcm, levels), min(self._level + len(levels), FADE_SAMPLES)
        self.credit -= self.send(pcm, self.speech.take_marks())
        return not self.starved and self.credit > 0

    def fade_out(self) -> None:
        if self.n_sent and self._level and (pcm := self.feeder.read(self._level)):
            self.n_rendered += len(pcm) // 2
            self.credit -= self.send(faded_out(pcm, self._level), self.speech.take_marks())
            self._level = 0


def faded_out(pcm: bytes, level: int = FADE_SAMPLES) -> bytes:
    return _scaled(pcm, np.linspace(level, 0, len(pcm) // 2 + 1)[1:])


def _scaled(pcm: bytes, levels: NDArray[Any]) -> bytes:
    return np.rint(np.frombuffer(pcm, "<i2") * (levels / FADE_SAMPLES)).astype("<i2").tobytes()
