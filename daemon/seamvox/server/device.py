"""The queue of utterances for the sound device, and when the device is open."""

import math
from collections.abc import Callable
from typing import Any, Protocol

from seamvox.engine.constants import RATE_HZ
from seamvox.server.device_stream import DeviceStream
from seamvox.server.lineup import Lineup
from seamvox.server.stream import Stream
from seamvox.server.watchers import Watchers
from seamvox.sound.speaker import DeviceError
from seamvox_kernels.sound_ring import DRAIN_S, FADE_SAMPLES, RING_SAMPLES, Ring

_TICK_S = 0.005
_IDLE_TICK_S = 0.5
_PATIENCE_S = 1.0  # how long an utterance with nothing to play keeps the device from other clients
_MIN_WRITE = 320

# A long lead survives stalls, and a short one lets `set` be heard sooner. So it grows with the worst recent stall.
_LEAD_PER_STALL = 8
_MAX_LEAD_S = 1.5
_STALL_HALF_LIFE_S = 60.0


class Output(Protocol):
    """What is needed of a Speaker."""

    ring: Ring
    latency_s: float

    def ready(self, now_s: float) -> bool: ...

    def heard_position(self) -> int: ...

    def wait_s(self, status: Any) -> float: ...

    def release(self) -> None: ...


class DeviceQueue:
    """Plays utterances as their Lineup orders them. One that has the device keeps it from all but higher priorities.

    ``changed(stream, None)`` is called when a stream may have moved on, and ``changed(stream, error)`` when it failed.
    ``drop(stream)`` must end one that was displaced and does not resume.
    """

    def __init__(
        self,
        output: Output,
        changed: Callable[[Stream, Exception | None], None],
        drop: Callable[[Stream], None],
        *,
        clock: Callable[[], float],
        lead_s: float,
        keep_open_s: float,
    ) -> None:
        self.streams = Lineup()  # not yet heard to the end
        self.watchers = Watchers(clock)
        self.due_s = math.inf  # when to call tick
        self.n_underruns = 0
        self.output = output
        self._changed = changed
        self._drop = drop
        self._least_lead_s = lead_s
        self._stall_s = self._ticked_s = 0.0
        self._keep_open_s = max(keep_open_s, DRAIN_S)
        self._sounding: dict[DeviceStream, None] = {}  # those with spans
        self._current: DeviceStream | None = None
        self._wrote_s = 0.0
        self._topped_up = False
        self._release_s: float | None = None  # None: the device is closed
        self._has_idled = self._is_ready = False

    @property
    def lead_s(self) -> float:
        """How far rendering runs ahead of the device, which may ask for a whole buffer at once."""
        lead_s = min(self._least_lead_s + _LEAD_PER_STALL * self._stall_s, _MAX_LEAD_S)
        return max(lead_s, 2 * self.output.latency_s)

    def add(self, stream: DeviceStream) -> None:
        self.streams.add(stream)
        self.nudge()

    def remove(self, stream: DeviceStream) -> None:
        self.streams.discard(stream)
        self._sounding.pop(stream, None)
        if stream is self._current:
            self._current, self._topped_up = None, False
        self.nudge()

    def silence(self, stream: DeviceStream) -> None:
        """Fade it out, as soon as the device allows. The stream then knows how much of it will have been heard."""
        if (position := stream.first_after(self.output.ring.status().played)) is not None:
            self._cut(position)
        stream.hear(math.inf)
        self._sounding.pop(stream, None)
        if stream is self._current:
            self._current, self._topped_up = None, False
            self.watchers.stop(self._delay_s())
        self.nudge()

    def is_next(self, stream: DeviceStream) -> bool:
        """Whether it is in the ring, with nothing left to be played before it."""
        played = self.output.ring.status().played
        before = (other.first_after(played) for other in self._sounding)
        return bool(stream.spans) and all(start is None or start >= stream.spans[0][0] for start in before)

    def nudge(self) -> None:
        """Something has changed: tick as soon as may be."""
        self.due_s = -math.inf

    def tick(self, now_s: float) -> None:
        elapsed_s, self._ticked_s = now_s - self._ticked_s, now_s
        stall_s = min(elapsed_s - 2 * _TICK_S, _MAX_LEAD_S) if self._sounding else 0.0
        self._stall_s = max(self._stall_s * 0.5 ** (elapsed_s / _STALL_HALF_LIFE_S), stall_s)
        self._make_way()
        busy = bool(self._sounding) or self._next(now_s) is not None
        if busy:
            # Speech that is cut now still has the device's buffer to pass through.
            self._release_s = now_s + self._keep_open_s + self.output.wait_s(self.output.ring.status())
        elif self._release_s is not None and now_s >= self._release_s:
            self.output.release()
            self._release_s = None
        try:
            was_ready, self._is_ready = self._is_ready, self._release_s is not None and self.output.ready(now_s)
            if self._is_ready != was_ready and self._sounding:
                self._tell_again()
            if self._is_ready:
                self._hear()
                self._fill(now_s)
                self._has_idled = not self._sounding or (self._has_idled and not self._has_played())
        except DeviceError as error:
            self._fail(error)
        if busy:
            self.due_s = now_s + _TICK_S
            return
        self.due_s = math.inf if self._release_s is None else min(now_s + _IDLE_TICK_S, self._release_s)
        if self._current is not None:
            self.due_s = min(self.due_s, self._wrote_s + _PATIENCE_S)

    def _next(self, now_s: float) -> DeviceStream | None:
        """The stream to write now, if any."""
        if (current := self._current) is not None:
            if current.can_write:
                return current
            if now_s < self._wrote_s + _PATIENCE_S:
                return None
            self._current = None
        return next(self.streams.ready(), None)

    def _make_way(self) -> None:
        """Take out of the ring whatever stands before a higher priority that has something to say."""
        played, current = self.output.ring.status().played, self._current
        starts = {stream: start for stream in self._sounding if (start := stream.first_after(played)) is not None}
        holders = dict.fromkeys([*starts, current] if current else starts)
        lowest = min((stream.priority for stream in holders), default=math.inf)
        if not (higher := next((stream for stream in self.streams.ready(above=lowest) if stream.has_sound), None)):
            return
        lower = [stream for stream in holders if stream.priority < higher.priority]
        positions = [starts[stream] for stream in lower if stream in starts]
        position = self._cut(min(positions)) if positions else played
        self._current, self._topped_up = None, False
        for stream in lower:
            if (stream.spans or stream.turn_position < position) and not stream.all_written:
                self._displace(stream)

    def _displace(self, stream: DeviceStream) -> None:
        self.silence(stream)
        if stream.resumes:
            stream.is_displaced = True
            stream.tell_halted("displaced")
            stream.go_back()
            self.streams.put_first(stream)
        else:
            self._drop(stream)

    def _cut(self, position: int) -> int:
        """Take back all that is in the ring from a position on, and return where the sound will really stop."""
        position = self.output.ring.cut(position)
        cut = [stream for stream in self._sounding if stream.take_back(position)]
        if self._current in cut:
            self._current, self._topped_up = None, False
        if cut:
            self.watchers.stop(self._delay_s(), is_cut=True)
        return position

    def _tell_again(self) -> None:
        """The device has stopped to change its buffer, or has started again, so the times that were told are wrong."""
        self.watchers.stop(0, is_cut=True)
        status = self.output.ring.status()
        delay_s = self.output.wait_s(status)
        for stream in self._sounding if self._is_ready else ():
            start = stream.offset_at(status.played)
            self.watchers.show(stream, start, delay_s)
            delay_s += (stream.n_written - start) / RATE_HZ

    def _n_queued(self, played: int) -> int:
        return sum(stream.n_written - stream.offset_at(played) for stream in self._sounding)

    def _delay_s(self) -> float:
        """How long until a sample that is written now is heard."""
        status = self.output.ring.status()
        return self.output.wait_s(status) + self._n_queued(status.played) / RATE_HZ

    def _fill(self, now_s: float) -> None:
        status = self.output.ring.status()
        n_queued = self._n_queued(status.played)
        if self._topped_up and n_queued < FADE_SAMPLES:
            self.n_underruns += 1
        position = status.written
        n_wanted = min(round(self.lead_s * RATE_HZ) - n_queued, RING_SAMPLES - (position - status.played))
        while n_wanted >= _MIN_WRITE and (stream := self._next(now_s)):
            try:
                n_samples = self._write(stream, position, n_wanted, now_s)
            except Exception as error:
                self._changed(stream, error)
                break
            position, n_wanted = position + n_samples, n_wanted - n_samples
            self._report(stream, 0)
            if stream.can_write and not stream.all_written:
                break  # it has done as much as it may at once
        self._topped_up = self._current is not None and self._current.can_write and n_wanted < _MIN_WRITE

    def _write(self, stream: DeviceStream, position: int, n_wanted: int, now_s: float) -> int:
        start = stream.n_written
        if n_samples := stream.write(self.output.ring, position, n_wanted):
            if stream is not self._current:
                stream.turn_position = position
            self._sounding[stream] = None
            self._current, self._wrote_s = stream, now_s
        if self.watchers.peers:
            stream.finish_phone()
        self.watchers.show(stream, start, self._delay_s() - n_samples / RATE_HZ)
        if stream.all_written:
            self._current = None
        return n_samples

    def _hear(self) -> None:
        position = self.output.heard_position()
        for stream in list(self._sounding):
            self._report(stream, position)

    def _report(self, stream: DeviceStream, heard: int) -> None:
        stream.hear(heard)
        if not stream.spans:
            self._sounding.pop(stream, None)
        if stream.all_heard:
            self.streams.discard(stream)
        self._changed(stream, None)

    def _has_played(self) -> bool:
        played = self.output.ring.status().played
        return any(stream.spans[0][0] < played for stream in self._sounding if stream.spans)

    def _fail(self, error: DeviceError) -> None:
        """A device that went while idle is simply opened again: it may be back, and nothing has been lost yet."""
        self._release_s, self._current, self._topped_up = None, None, False
        if self._has_idled:
            self._has_idled = False
            for stream in self._sounding:
                stream.take_back(0)
            self.watchers.stop(0, is_cut=bool(self._sounding))
            self._sounding.clear()
        else:
            for stream in list(self.streams):
                self._changed(stream, error)
