"""An utterance on its way to the sound device: its place in the ring, and how much of it has been heard."""

import math
from collections import deque
from collections.abc import Sequence

from seamvox.engine.constants import RATE_HZ
from seamvox.engine.marks import Mark
from seamvox.server.events import mark_fields, pack
from seamvox.server.feeder import Feeder
from seamvox.server.messages import Limits, Request
from seamvox.server.peer import Peer
from seamvox.server.stream import Stream
from seamvox_kernels import ffi, lib
from seamvox_kernels.sound_ring import FADE_SAMPLES, Ring

_MAX_UNSENT = 10 * RATE_HZ  # samples kept for a slow client before the utterance waits for it


class DeviceStream(Stream):
    """Keeps what is rendered until it has been heard, so that a pause can take it back from the ring.

    With the sink ``both``, audio goes to the client once it has been heard.
    """

    def __init__(self, peer: Peer[Stream], request: Request, feeder: Feeder, limits: Limits, *, echo: bool) -> None:
        super().__init__(peer, request, feeder, limits)
        self.credit = request.get("window", math.inf)
        self.paused = False
        self.echo = echo
        self.n_written = self.n_heard = self.n_sent = 0
        self.spans: deque[tuple[int, int, int]] = deque()  # written and not heard: ring position, offset, length
        self._pcm = bytearray()  # from n_sent to n_rendered
        self._marks: deque[Mark] = deque()

    @property
    def all_written(self) -> bool:
        return self.n_written == self.n_rendered and self.speech.ended

    @property
    def all_heard(self) -> bool:
        return self.n_heard == self.n_rendered and self.speech.ended

    @property
    def finished(self) -> bool:
        return self.n_sent == self.n_rendered and self.all_heard

    @property
    def can_write(self) -> bool:
        if self.n_written < self.n_rendered:
            return True
        return not self.starved and self.n_rendered - self.n_sent < _MAX_UNSENT

    def offset_at(self, position: int) -> int:
        """How much of this utterance lies before a position of the ring."""
        for start, offset, length in self.spans:
            if position < start + length:
                return offset + max(position - start, 0)
        return self.n_written

    def write(self, ring: Ring, position: int, n_samples: int) -> int:
        """Write up to ``n_samples`` at ``position``, the ring's end, and return how many there were."""
        self._render_to(self.n_written + n_samples)
        start = 2 * (self.n_written - self.n_sent)
        pcm = bytes(self._pcm[start : start + 2 * n_samples])
        if pcm:
            ring.write(pcm, first=self.n_written == 0)
            self.spans.append((position, self.n_written, len(pcm) // 2))
            self.n_written += len(pcm) // 2
        if self.all_written and self.spans and self.spans[-1][0] + self.spans[-1][2] == position + len(pcm) // 2:
            ring.end()
        return len(pcm) // 2

    def take_back(self, ring: Ring, played: int) -> bool:
        """Drop from the ring all from ``played`` on, to be written again. Return whether there was any."""
        n_written, self.n_written = self.n_written, self.offset_at(played)
        for start, _, length in reversed(self.spans):
            ring.drop(start, start + length)
        self.spans = deque(
            (start, at, min(length, played - start)) for start, at, length in self.spans if start < played
        )
        return self.n_written < n_written

    def hear(self, position: int) -> None:
        self.n_heard = max(self.n_heard, self.offset_at(position))
        while self.spans and self.spans[0][0] + self.spans[0][2] <= position:
            self.spans.popleft()
        self.send(b"", self._marks_before(math.inf if self.all_heard else self.n_heard))
        if not self.echo:
            self.n_sent += len(self._take(self.n_heard - self.n_sent)) // 2

    def pump(self, n_blocks: int) -> bool:
        if not self.n_rendered:  # an utterance with no sound in it need not wait for the device
            self._render_to(1)
            self.hear(0)
        n_ready = self.n_heard - self.n_sent
        if self.n_heard < self.n_rendered or not (self.starved or self.speech.ended):
            n_ready -= n_ready % self.block_samples
        n_samples = min(n_ready, int(max(min(n_blocks, self.credit), 0)) * self.block_samples)
        self.credit -= self.send(self._take(n_samples), ())
        return n_samples < n_ready and self.credit > 0

    def fade_out(self) -> None:
        if self.echo and self.n_sent:
            pcm = bytearray(self._take(FADE_SAMPLES))
            lib.block_fade_out(ffi.from_buffer("int16_t[]", pcm), len(pcm) // 2, 1.0)
            while block := bytes(pcm[: 2 * self.block_samples]):
                self.send(block, self._marks_before(self.n_sent + len(block) // 2))
                pcm = pcm[len(block) :]

    def send(self, pcm: bytes, marks: Sequence[Mark]) -> int:
        """Send the marks and then ``pcm`` in blocks, and return the number of blocks."""
        number, step = self.id, 2 * self.block_samples
        frames = [
            pack({"event": "mark", "id": number, "at": at, **mark_fields(kind, value)}) for at, kind, value in marks
        ]
        for start in range(0, len(pcm), step):
            block = pcm[start : start + step]
            frames.append(pack({"event": "audio", "id": number, "at": self.n_sent, "pcm": block}))
            self.n_sent += len(block) // 2
        if frames:
            self.peer.post(frames)
        return len(frames) - len(marks)

    def _render_to(self, offset: int) -> None:
        if (n_samples := offset - self.n_rendered) > 0:
            pcm = self.feeder.read(n_samples)
            self.starved = len(pcm) < 2 * n_samples and not (self.speech.ended or self.feeder.has_more)
            if self.n_rendered > self.max_samples:
                raise self._too_long()
            self._pcm += pcm
            self._marks += self.speech.take_marks()

    def _take(self, n_samples: int) -> bytes:
        pcm = bytes(self._pcm[: 2 * n_samples])
        del self._pcm[: 2 * n_samples]
        return pcm

    def _marks_before(self, offset: float) -> list[Mark]:
        marks = []
        while self._marks and self._marks[0].at < offset:
            marks.append(self._marks.popleft())
        return marks
