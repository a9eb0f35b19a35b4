"""An utterance on its way to the sound device: its place in the ring, and how much of it has been heard."""

import math
from collections import deque

from seamvox.engine.constants import RATE_HZ, SILENCE
from seamvox.engine.marks import Mark, WordSpan
from seamvox.server.events import mark_fields, pack
from seamvox.server.feeder import Feeder
from seamvox.server.messages import Limits, Request
from seamvox.server.peer import Peer
from seamvox.server.stream import Stream
from seamvox_kernels import ffi, lib
from seamvox_kernels.sound_ring import FADE_SAMPLES, Ring

_MAX_UNSENT = 10 * RATE_HZ  # samples kept for a slow client before the utterance waits for it
_MAX_CLAUSE = 30 * RATE_HZ  # samples kept to be said again, of phones that have no pause
_MAX_AHEAD, _AHEAD_STEP = 2 * RATE_HZ, 320  # samples rendered to find the end of a phone


class _Clause:
    """Where speech that was cut begins again: the start of the clause or sound that was being heard."""

    def __init__(self) -> None:
        self.start: int | None = 0  # None in a pause, which need not be heard again
        self.marks: list[Mark] = []  # those heard since
        self.phone = Mark(0, "phone", SILENCE)
        self._sound_at = -1

    def hear(self, mark: Mark) -> None:
        if mark.kind == "sound":
            self._sound_at = mark.at
        elif mark.kind == "phone":
            if SILENCE in (mark.value, self.phone.value) or mark.at - (self.start or 0) > _MAX_CLAUSE:
                self.start = mark.at if mark.value != SILENCE or mark.at == self._sound_at else None
                if self.marks and self.marks[0].at < mark.at:
                    self.marks = [earlier for earlier in self.marks if earlier.at == mark.at]
            self.phone = mark
        self.marks.append(mark)


class DeviceStream(Stream):
    """Keeps what is rendered until its clause has been heard, so that it can be taken back from the ring, or repeated.

    With the sink ``both``, audio goes to the client once it has been heard. Neither it nor its marks are sent twice.
    """

    def __init__(self, peer: Peer[Stream], request: Request, feeder: Feeder, limits: Limits, *, echo: bool) -> None:
        super().__init__(peer, request, feeder, limits)
        self.credit = request.get("window", math.inf)
        self.paused = False
        self.echo = echo
        self.resumes = request.get("displaced", "resume") == "resume"
        self.n_written = self.n_sent = 0
        self.spans: deque[tuple[int, int, int]] = deque()  # written and not heard: ring position, offset, length
        self.turn_position = 0  # of the ring, where it last began or went on
        self._n_heard = 0  # unlike the place where it stopped, this goes back for a clause to be repeated
        self._stopped_at = self._word_end = 0
        self._pcm, self._pcm_start = bytearray(), 0
        self._marks: deque[Mark] = deque()  # not yet heard
        self._n_repeated_marks = 0
        self._clause = _Clause()

    @property
    def all_written(self) -> bool:
        return self.n_written == self.n_rendered and self.speech.ended

    @property
    def all_heard(self) -> bool:
        return self._n_heard == self.n_rendered and self.speech.ended

    @property
    def finished(self) -> bool:
        return self.n_sent == self.n_rendered and self.all_heard

    @property
    def has_sound(self) -> bool:
        return self.n_written < self.n_rendered

    @property
    def can_write(self) -> bool:
        return self.has_sound or (not self.starved and self.n_rendered - self.n_sent < _MAX_UNSENT)

    def heard(self) -> tuple[int, int]:
        return self._stopped_at, self._word_end

    def marks_ahead(self) -> list[Mark]:
        """The phone that is being heard, and all the marks after it."""
        return [self._clause.phone, *self._marks]

    def samples(self, start: int, end: int) -> bytes:
        return bytes(self._pcm[2 * (start - self._pcm_start) : 2 * (end - self._pcm_start)])

    def offset_at(self, position: int) -> int:
        """How much of this utterance lies before a position of the ring."""
        for start, offset, length in self.spans:
            if position < start + length:
                return offset + max(position - start, 0)
        return self.n_written

    def first_after(self, position: int) -> int | None:
        """Where it is next in the ring, if anywhere."""
        return next((start for start, _, length in self.spans if position < start + length), None)

    def write(self, ring: Ring, position: int, n_samples: int) -> int:
        """Write up to ``n_samples`` at ``position``, the ring's end, and return how many there were."""
        self._render_to(self.n_written + n_samples)
        pcm = self.samples(self.n_written, self.n_written + n_samples)
        if pcm:
            ring.write(pcm, first=self.n_written == 0)
            self.spans.append((position, self.n_written, len(pcm) // 2))
            self.n_written += len(pcm) // 2
        if self.all_written and self.spans and self.spans[-1][0] + self.spans[-1][2] == position + len(pcm) // 2:
            ring.end()
        return len(pcm) // 2

    def finish_phone(self) -> None:
        """Render the rest of the last phone that was written, so that its length and level are known."""
        while not any(mark.kind == "phone" and mark.at >= self.n_written for mark in reversed(self._marks)):
            wanted = self.n_rendered + _AHEAD_STEP
            if self.starved or wanted > self.n_written + _MAX_AHEAD or not self._render_to(wanted):
                return

    def take_back(self, position: int) -> bool:
        """The ring has been cut at ``position``. Return whether that leaves any of this to be written again."""
        n_written, self.n_written = self.n_written, self.offset_at(position)
        self.spans = deque(
            (start, at, min(length, position - start)) for start, at, length in self.spans if start < position
        )
        return self.n_written < n_written

    def go_back(self) -> None:
        """Begin the clause again. All that was written must have been heard."""
        clause = self._clause
        if clause.start is not None:
            self.n_written = self._n_heard = max(clause.start - FADE_SAMPLES, 0)  # so that it fades in before its start
            self._marks.extendleft(reversed(clause.marks))
            self._n_repeated_marks += len(clause.marks) if self.echo else 0
            clause.marks, clause.phone = [], Mark(self.n_written, "phone", SILENCE)

    def hear(self, position: float) -> None:
        """All that lies before a position of the ring has been heard, or can no longer be stopped."""
        offset = self.n_written if position == math.inf else self.offset_at(int(position))
        if offset > self._n_heard:
            if self.is_displaced:
                self.is_displaced = False
                self.tell_going_on(self._n_heard)
            self._n_heard = self._stopped_at = offset
        while self.spans and self.spans[0][0] + self.spans[0][2] <= position:
            self.spans.popleft()
        self._send_marks(math.inf if self.all_heard else self._n_heard)
        if not self.echo:
            self.n_sent = max(self.n_sent, self._n_heard)
        clause_start = self._n_heard if self._clause.start is None else self._clause.start
        if (n_spent := min(self.n_sent, clause_start - FADE_SAMPLES) - self._pcm_start) > 0:
            del self._pcm[: 2 * n_spent]
            self._pcm_start += n_spent

    def pump(self, n_blocks: int) -> bool:
        # Only an utterance with sound in hand displaces another, and one with none at all need not wait its turn.
        is_reading = False
        if not (self.spans or self.has_sound) and self.can_write:
            is_reading = not self._render_to(self.n_written + 1) and self.feeder.has_more
            self.hear(0)
        n_ready = max(self._n_heard - self.n_sent, 0)
        if self._n_heard < self.n_rendered or not (self.starved or self.speech.ended):
            n_ready -= n_ready % self.block_samples
        n_samples = min(n_ready, int(max(min(n_blocks, self.credit), 0)) * self.block_samples)
        self.credit -= self._send_audio(self.samples(self.n_sent, self.n_sent + n_samples))
        return is_reading or (n_samples < n_ready and self.credit > 0)

    def fade_out(self) -> None:
        if self.echo and self.n_sent:
            n_blocks = int(max(min((self._n_heard - self.n_sent) // self.block_samples, self.credit), 0))
            self._send_audio(self.samples(self.n_sent, self.n_sent + n_blocks * self.block_samples))
            pcm = bytearray(self.samples(self.n_sent, self.n_sent + FADE_SAMPLES))
            lib.block_fade_out(ffi.from_buffer("int16_t[]", pcm), len(pcm) // 2, 1.0)
            self._send_marks(self.n_sent + len(pcm) // 2)
            self._send_audio(bytes(pcm))

    def _send_marks(self, before: float) -> None:
        frames = []
        while self._marks and self._marks[0].at < before:
            at, kind, value = mark = self._marks.popleft()
            self._clause.hear(mark)
            if isinstance(value, WordSpan):
                self._word_end = value.end
            if self._n_repeated_marks:
                self._n_repeated_marks -= 1
            elif kind != "sound":
                frames.append(pack({"event": "mark", "id": self.id, "at": at, **mark_fields(kind, value)}))
        if frames:
            self.peer.post(frames)

    def _send_audio(self, pcm: bytes) -> int:
        """Return the number of blocks."""
        frames, step = [], 2 * self.block_samples
        for start in range(0, len(pcm), step):
            block = pcm[start : start + step]
            frames.append(pack({"event": "audio", "id": self.id, "at": self.n_sent, "pcm": block}))
            self.n_sent += len(block) // 2
        if frames:
            self.peer.post(frames)
        return len(frames)

    def _render_to(self, offset: int) -> bool:
        """Return whether it got that far."""
        if (n_samples := offset - self.n_rendered) > 0:
            pcm = self.feeder.read(n_samples)
            self.starved = len(pcm) < 2 * n_samples and not (self.speech.ended or self.feeder.has_more)
            if self.n_rendered > self.max_samples:
                raise self._too_long()
            self._pcm += pcm
            self._marks += self.speech.take_marks()
        return self.n_rendered >= offset
