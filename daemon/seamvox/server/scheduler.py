"""Whose turn it is, and the one place where an utterance ends."""

import contextlib
import logging
import math
import traceback
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from seamvox.errors import SeamvoxError
from seamvox.server.client_stream import ClientStream
from seamvox.server.device import DeviceQueue
from seamvox.server.device_stream import DeviceStream
from seamvox.server.events import error_event
from seamvox.server.messages import Limits
from seamvox.server.peer import Peer, Send
from seamvox.server.stats import Stats
from seamvox.server.stream import Stream

if TYPE_CHECKING:
    from seamvox.server.relay import Relay

log = logging.getLogger("seamvox")

# The most that one stream renders while others wait.
_TURN_SAMPLES = 5120
_TURN_BLOCKS = 32
_ROUND_BLOCKS = 400  # shared among the streams, so that a round stays shorter than a block of speech

_STARTING_S = 0.005  # how often to look at a stale utterance that is on its way through the device's buffer


def describe(error: Exception) -> tuple[str, str]:
    """Return the code and message for a client. A fault of ours is logged, but not its message: that may hold text."""
    if isinstance(error, SeamvoxError):
        return error.code, str(error)
    log.error("%s at\n%s", type(error).__name__, "".join(traceback.format_tb(error.__traceback__)).rstrip())
    return "internal", f"{type(error).__name__}: {error}"


class Scheduler:
    """Clients take turns, and so do the utterances of each, so opening more of them gains a client nothing."""

    def __init__(self, send: Send, limits: Limits, clock: Callable[[], float], relay: "Relay | None" = None) -> None:
        self.relay = relay
        self.has_opened = False  # the only stream with more to do has just sent its first block
        self.device: DeviceQueue | None = None
        self.peers: dict[bytes, Peer[Stream]] = {}
        self.stats = Stats(clock())
        self.n_streams = self.n_speaking_peers = 0
        self._send = send
        self._limits = limits
        self._clock = clock
        # Dicts serve as queues with no repeats.
        self.stalled: dict[Peer[Stream], None] = {}
        self._runnable: dict[Peer[Stream], None] = {}
        self._starved: dict[Stream, float] = {}  # when each times out, soonest first
        self._expiring: dict[Stream, float] = {}  # when each must have started
        self._expiry_s = math.inf  # no later than the soonest of those

    def connect(self, identity: bytes) -> Peer[Stream]:
        peer = self.peers[identity] = Peer(identity, self._send, self.stalled, self.relay and self.relay.struct)
        return peer

    def disconnect(self, identity: bytes) -> None:
        if peer := self.peers.pop(identity, None):
            peer.gone = True
            for stream in list(peer.streams.values()):
                self._silence(stream)
                self._end(stream, "abandoned")
            if self.device:
                self.device.watchers.peers.pop(peer, None)
            self._runnable.pop(peer, None)
            self.stalled.pop(peer, None)

    def start(self, stream: Stream, expires_ms: float | None) -> None:
        peer = stream.peer
        self.n_speaking_peers += not peer.streams
        self.n_streams += 1
        self.stats.counts["started"] += 1
        peer.streams[stream.id] = stream
        if isinstance(stream, DeviceStream):
            assert self.device
            self.device.add(stream)
        elif self.relay and isinstance(stream, ClientStream):
            self.relay.add(stream.sender, stream.id, partial(self._carry_on, stream))
        self.run(stream)
        if expires_ms is not None and stream.id in peer.streams:
            self._expire_at(stream, self._clock() + expires_ms / 1000)
            if self.device and isinstance(stream, DeviceStream):
                self.device.tick(self._clock())  # however soon it expires, a free device takes it

    def wake(self, stream: Stream) -> None:
        """The client has given a stream more to say, or leave to go on."""
        stream.starved = False
        self._starved.pop(stream, None)
        self.credited(stream)

    def credited(self, stream: Stream) -> None:
        if self.device and isinstance(stream, DeviceStream):
            self.device.nudge()
        self.run(stream)

    def pause(self, stream: Stream) -> None:
        stream.paused = True
        self._starved.pop(stream, None)
        if self.device and isinstance(stream, DeviceStream):
            self.device.silence(stream)
            self.run(stream)  # it may be too late, and all of it heard
        else:
            stream.fade_out()
        if stream.id in stream.peer.streams:
            stream.tell_halted("pause")

    def resume(self, stream: Stream) -> None:
        stream.paused = False
        if not stream.is_displaced:
            stream.tell_going_on(stream.heard()[0])
        self.wake(stream)

    def run(self, stream: Stream, n_blocks: int = 1) -> None:
        """Give a stream a turn now, and a place in the queue if it has more to do."""
        peer, was_silent = stream.peer, not stream.n_sent
        try:
            if stream.feeder.unchecked:
                stream.feeder.check()
            has_more = bool(peer.outbox) or stream.pump(n_blocks) or bool(stream.feeder.unchecked)
        except Exception as error:
            self.fail(stream, error)
            return
        if stream.is_owed_ready:
            stream.send_ready_if_due()
        if stream.finished:
            self._end(stream, "done", {"event": "done", "id": stream.id})
        elif stream.starved and not stream.paused and stream not in self._starved:
            self._starved[stream] = self._clock() + self._limits.append_timeout_s
        if has_more and peer.streams.get(stream.id) is stream:
            self.has_opened = was_silent and stream.n_sent > 0 and not (self._runnable or peer.runnable)
            peer.runnable[stream] = None
            if not peer.outbox:
                self._runnable[peer] = None

    def changed(self, stream: Stream, error: Exception | None) -> None:
        """For the device queue to call."""
        if error:
            self.fail(stream, error)
        else:
            self.run(stream)

    def cancel(self, stream: Stream, reason: str) -> None:
        self._silence(stream)
        self._end(stream, "cancelled", stream.stop_event("cancelled", reason))

    def fail(self, stream: Stream, error: Exception) -> None:
        code, message = describe(error)
        self._silence(stream)
        log.debug("utterance %d failed: %s", stream.id, code)
        self._end(stream, "failed", error_event(stream.id, code, message))

    def work(self) -> float:
        now_s = self._clock()
        if now_s >= self._expiry_s:
            self._expire(now_s)
        if self.device and now_s >= self.device.due_s:
            self.device.tick(now_s)
        if self.stalled:
            for peer in [peer for peer in self.stalled if peer.retry_s <= now_s]:
                self._retry(peer, now_s)
        while self._starved and (oldest := next(iter(self._starved.items())))[1] <= now_s:
            message = f"no append came within append_timeout_s, {self._limits.append_timeout_s:g} s"
            self.fail(oldest[0], SeamvoxError(message, "timeout"))
        if self._runnable:
            self._take_turn()
            return 0.0
        due_s = min(self.device.due_s if self.device else math.inf, self._expiry_s)
        if self._starved:
            due_s = min(due_s, next(iter(self._starved.values())))
        if self.stalled:
            due_s = min(due_s, *(peer.retry_s for peer in self.stalled))
        return max(due_s - now_s, 0.0)

    def _silence(self, stream: Stream) -> None:
        if self.device and isinstance(stream, DeviceStream):
            self.device.silence(stream)
        with contextlib.suppress(Exception):  # fading renders, and nothing may keep back the final event
            stream.fade_out()

    def _expire_at(self, stream: Stream, due_s: float) -> None:
        self._expiring[stream] = due_s
        self._expiry_s = min(self._expiry_s, due_s)

    def _expire(self, now_s: float) -> None:
        for stream in [stream for stream, due_s in self._expiring.items() if due_s <= now_s]:
            if stream.heard()[0]:
                del self._expiring[stream]
            elif self.device and isinstance(stream, DeviceStream) and self.device.is_next(stream):
                self._expiring[stream] = now_s + _STARTING_S
            else:
                self.cancel(stream, "expired")
        self._expiry_s = min(self._expiring.values(), default=math.inf)

    def _carry_on(self, stream: ClientStream) -> None:
        """Take over a turn that the relay began."""
        stream.post_unsent()
        self.run(stream)

    def _take_turn(self) -> None:
        peer = next(iter(self._runnable))
        n_sharing = len(self._runnable) * len(peer.runnable)
        del self._runnable[peer]
        if peer.runnable and not peer.outbox:
            stream = next(iter(peer.runnable))
            del peer.runnable[stream]
            n_blocks = min(_TURN_BLOCKS, _TURN_SAMPLES // stream.block_samples, _ROUND_BLOCKS // n_sharing)
            # Short turns at first, while its client has little in hand to play.
            self.run(stream, max(1, min(n_blocks, 3 * stream.n_sent // stream.block_samples)))
            if peer.runnable and not peer.outbox:
                self._runnable[peer] = None

    def _retry(self, peer: Peer[Stream], now_s: float) -> None:
        peer.flush(now_s)
        if peer.gone:
            self.disconnect(peer.identity)
        elif not peer.outbox:
            del self.stalled[peer]
            if n_ignored := peer.n_ignored:
                peer.n_ignored = 0
                message = f"{n_ignored} requests were ignored while more than unread_bytes of events lay unread"
                peer.tell(error_event(None, "ignored", message))
            if self.device:
                self.device.watchers.catch_up(peer)
            if peer.runnable:
                self._runnable[peer] = None

    def _end(self, stream: Stream, outcome: str, event: dict[str, Any] | None = None) -> None:
        peer = stream.peer
        del peer.streams[stream.id]
        peer.runnable.pop(stream, None)
        self._starved.pop(stream, None)
        if self._expiring.pop(stream, None) is not None and not self._expiring:
            self._expiry_s = math.inf
        if self.device and isinstance(stream, DeviceStream):
            self.device.remove(stream)
        elif self.relay and isinstance(stream, ClientStream):
            self.relay.remove(stream.sender)
        self.n_speaking_peers -= not peer.streams
        self.n_streams -= 1
        self.stats.counts[outcome] += 1
        self.stats.n_samples += stream.n_rendered
        if event:
            peer.tell(event)
