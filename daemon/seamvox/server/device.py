"""The queue of utterances for the sound device, and when the device is open."""

import math
from collections.abc import Callable
from typing import Protocol

from seamvox.engine.constants import RATE_HZ
from seamvox.server.device_stream import DeviceStream
from seamvox.server.stream import Stream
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

    def release(self) -> None: ...


class DeviceQueue:
    """Plays utterances in the order they came. One that is paused or starved holds up only its own client's.

    ``changed(stream, None)`` is called when a stream may have moved on, and ``changed(stream, error)`` when it failed.
    """

    def __init__(
        self,
        output: Output,
        changed: Callable[[Stream, Exception | None], None],
        *,
        lead_s: float,
        keep_open_s: float,
    ) -> None:
        self.streams: dict[DeviceStream, None] = {}  # not yet heard to the end
        self.due_s = math.inf  # when to call tick
        self.n_underruns = 0
        self.output = output
        self._changed = changed
        self._least_lead_s = lead_s
        self._stall_s = self._ticked_s = 0.0
        self._keep_open_s = max(keep_open_s, DRAIN_S)
        self._sounding: dict[DeviceStream, None] = {}  # those with spans
        self._current: DeviceStream | None = None
        self._wrote_s = 0.0
        self._topped_up = False
        self._release_s: float | None = None  # None: the device is closed
        self._has_idled = False

    @property
    def lead_s(self) -> float:
        """How far rendering runs ahead of the device, which may ask for a whole buffer at once."""
        lead_s = min(self._least_lead_s + _LEAD_PER_STALL * self._stall_s, _MAX_LEAD_S)
        return max(lead_s, 2 * self.output.latency_s)

    def add(self, stream: DeviceStream) -> None:
        self.streams[stream] = None
        self.nudge()

    def remove(self, stream: DeviceStream) -> None:
        stream.take_back(self.output.ring, self.output.ring.status().played)
        self.streams.pop(stream, None)
        self._sounding.pop(stream, None)
        if stream is self._current:
            self._current, self._topped_up = None, False
        self.nudge()

    def pause(self, stream: DeviceStream) -> None:
        ring = self.output.ring
        played = ring.status().played
        cut = False
        for other in self._sounding:  # in the ring's order; what its client queued behind it waits too
            if other is stream or (cut and other.peer is stream.peer):
                cut |= other.take_back(ring, played)
        if self._current and self._current.peer is stream.peer and (cut or self._current is stream):
            self._current, self._topped_up = None, False
        self.nudge()

    def nudge(self) -> None:
        """Something has changed: tick as soon as may be."""
        self.due_s = -math.inf

    def tick(self, now_s: float) -> None:
        elapsed_s, self._ticked_s = now_s - self._ticked_s, now_s
        stall_s = min(elapsed_s - 2 * _TICK_S, _MAX_LEAD_S) if self._sounding else 0.0
        self._stall_s = max(self._stall_s * 0.5 ** (elapsed_s / _STALL_HALF_LIFE_S), stall_s)
        busy = bool(self._sounding) or self._next(now_s) is not None
        if busy:
            self._release_s = now_s + self._keep_open_s
        elif self._release_s is not None and now_s >= self._release_s:
            self.output.release()
            self._release_s = None
        try:
            if self._release_s is not None and self.output.ready(now_s):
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
        waiting = set()
        for stream in self.streams:
            if stream.peer not in waiting and not (stream.all_written and stream.spans):
                if stream.can_write and not stream.paused:
                    return stream
                waiting.add(stream.peer)
        return None

    def _fill(self, now_s: float) -> None:
        ring = self.output.ring
        status = ring.status()
        n_queued = sum(stream.n_written - stream.offset_at(status.played) for stream in self._sounding)
        if self._topped_up and n_queued < FADE_SAMPLES:
            self.n_underruns += 1
        position = status.written
        n_wanted = min(round(self.lead_s * RATE_HZ) - n_queued, RING_SAMPLES - (position - status.played))
        while n_wanted >= _MIN_WRITE and (stream := self._next(now_s)):
            try:
                n_samples = stream.write(ring, position, n_wanted)
            except Exception as error:
                self._changed(stream, error)
                continue
            position, n_wanted = position + n_samples, n_wanted - n_samples
            if n_samples:
                self._sounding[stream] = None
                self._current, self._wrote_s = stream, now_s
            if stream.all_written:
                self._current = None
            self._report(stream, 0)
            if stream in self.streams and stream.can_write and not stream.all_written:
                break  # it has done as much as it may at once
        self._topped_up = self._current is not None and self._current.can_write and n_wanted < _MIN_WRITE

    def _hear(self) -> None:
        position = self.output.heard_position()
        for stream in list(self._sounding):
            self._report(stream, position)

    def _report(self, stream: DeviceStream, heard: int) -> None:
        stream.hear(heard)
        if not stream.spans:
            self._sounding.pop(stream, None)
        if stream.all_heard:
            self.streams.pop(stream, None)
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
                stream.take_back(self.output.ring, 0)
            self._sounding.clear()
        else:
            for stream in list(self.streams):
                self._changed(stream, error)
