"""Tell the clients that watch what the device is about to say."""

import math
from collections.abc import Callable
from typing import Any

from seamvox.engine.constants import RATE_HZ
from seamvox.engine.marks import WordSpan
from seamvox.server.device_stream import DeviceStream
from seamvox.server.events import pack
from seamvox.server.peer import Peer
from seamvox.server.stream import Stream
from seamvox.server.visemes import viseme

_FLOOR_DB = -96.0
_FULL_SCALE = 32768

Event = dict[str, Any]


class Watchers:
    """A watcher with no room misses events, which would be stale by the time that it read them.

    ``delay_s`` is always the time from now until the sample in question is heard.
    """

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock
        self.peers: dict[Peer[Stream], bool] = {}  # and whether each has missed any
        self._speaking: DeviceStream | None = None  # the last one that was started and not stopped
        self._shown_to = 0  # the end of its last phone that was told

    def add(self, peer: Peer[Stream]) -> None:
        if peer not in self.peers:
            self.peers[peer] = False
            if self._speaking:
                peer.tell(_event("start", 0, self._clock()))

    def catch_up(self, peer: Peer[Stream]) -> None:
        """A watcher has room again. It may have missed the last start or stop."""
        if self.peers.get(peer):
            self.peers[peer] = False
            peer.tell(_event("start" if self._speaking else "stop", 0, self._clock()))

    def show(self, stream: DeviceStream, start: int, delay_s: float) -> None:
        """A stream has just been written, from the offset ``start`` on."""
        end, events, now_s = stream.n_written, [], self._clock()
        if start < end and stream is not self._speaking:
            self.stop(delay_s)
            self._speaking, self._shown_to = stream, start
            events.append(_event("start", delay_s, now_s))
        if self.peers and start < end:
            timed = sorted([*_words(stream, start), *self._phones(stream, start)], key=lambda each: each[0])
            events += [_event(kind, delay_s + (at - start) / RATE_HZ, now_s, **fields) for at, kind, fields in timed]
        self._tell(events)
        if stream is self._speaking and (stream.all_written or not stream.can_write):
            self.stop(delay_s + (end - start) / RATE_HZ)

    def stop(self, delay_s: float, is_cut: bool = False) -> None:
        """A cut is told even after a stop, since it takes back what was told of the time after it."""
        if self._speaking or is_cut:
            self._speaking = None
            self._tell([_event("stop", delay_s, self._clock())])

    def _phones(self, stream: DeviceStream, start: int) -> list[tuple[int, str, Event]]:
        """A phone that was cut, or whose end was not known, is told in parts."""
        phones, timed = [mark for mark in stream.marks_ahead() if mark.kind == "phone"], []
        for mark, end in zip(phones, [*(mark.at for mark in phones[1:]), stream.n_rendered], strict=False):
            at, phone = max(mark.at, start, self._shown_to), str(mark.value)
            if at < min(end, stream.n_written):
                level_db = _level_db(stream.samples(at, end))
                fields = {"phone": phone, "ms": 1000 * (end - at) / RATE_HZ, "db": level_db, "viseme": viseme(phone)}
                timed.append((at, "phone", fields))
                self._shown_to = end
        return timed

    def _tell(self, events: list[Event]) -> None:
        if events and self.peers:
            frames = list(map(pack, events))
            for peer in self.peers:
                if peer.outbox:
                    self.peers[peer] = True
                else:
                    peer.post(frames)


def _words(stream: DeviceStream, start: int) -> list[tuple[int, str, Event]]:
    return [
        (at, "word", {"word": value.text})
        for at, _, value in stream.marks_ahead()
        if isinstance(value, WordSpan) and start <= at < stream.n_written
    ]


def _event(kind: str, delay_s: float, now_s: float, **fields: Any) -> Event:
    return {"event": "watched", "kind": kind, "in_ms": round(1000.0 * delay_s, 1), "clock_s": now_s + delay_s, **fields}


def _level_db(pcm: bytes) -> float:
    """The RMS level, against a square wave at full scale."""
    samples = memoryview(pcm).cast("h")
    level = math.hypot(*samples) / math.sqrt(len(samples)) / _FULL_SCALE
    return round(max(20 * math.log10(level), _FLOOR_DB), 1) if level else _FLOOR_DB
