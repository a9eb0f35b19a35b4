"""The protocol, with no I/O: frames and a clock go in, and frames come out through a function."""

import logging
import os
import time
from collections.abc import Callable, Mapping
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from seamvox.engine.constants import RATE_HZ
from seamvox.engine.utterance import check_output
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError, SeamvoxError
from seamvox.server.client_stream import ClientStream
from seamvox.server.device import DeviceQueue, Output
from seamvox.server.device_stream import DeviceStream
from seamvox.server.events import error_event
from seamvox.server.feeder import Feeder, count_phones
from seamvox.server.messages import PROTOCOL, Limits, Request, content_kind, decode, over_limit, salvage, shown, unpack
from seamvox.server.peer import LARGE_BYTES, Peer, Send
from seamvox.server.scheduler import Scheduler, describe
from seamvox.server.sounds import Sounds
from seamvox.server.stream import Stream
from seamvox.speech import Speech
from seamvox.text.options import TextOptions
from seamvox_kernels import ffi

if TYPE_CHECKING:
    from seamvox.server.relay import Relay
    from seamvox.text import Lexicon

log = logging.getLogger("seamvox")

_CONTROLS = ("rate", "pitch", "volume")
_SETTINGS = (*_CONTROLS, "prosody", "alphabet", "sample_rate", *TextOptions._fields)
_USUAL = (RATE_HZ, "s16")


class Served(NamedTuple):
    voice: Voice
    lexicon: "Lexicon | None" = None


class Core:
    """Pass each message to ``receive``, and call ``work`` after it and within the time that ``work`` returns.

    ``voices`` is by name, the default first. It and ``sounds`` may be replaced at any time: an utterance keeps its own.
    With a ``relay``, blocks and plain credits bypass ``send`` and ``receive``.
    """

    def __init__(
        self,
        voices: Mapping[str, Served],
        send: Send,
        output: Output | None = None,
        *,
        limits: Limits,
        lead_s: float = 0.12,
        keep_open_s: float = 5.0,
        log_text: bool = False,
        clock: Callable[[], float] = time.monotonic,
        relay: "Relay | None" = None,
    ) -> None:
        self.voices = voices
        self.sounds = Sounds()
        self._instance = os.urandom(8).hex()
        self._limits = limits
        self._log_text = log_text
        self._clock = clock
        self._stopping = self._is_draining = False
        self._scheduler = scheduler = Scheduler(send, limits, clock, relay)
        self._unsent = ffi.new("frame_list *")
        self._stats = scheduler.stats
        if output is not None:
            drop = partial(scheduler.cancel, reason="displaced")
            scheduler.device = DeviceQueue(
                output, scheduler.changed, drop, clock=clock, lead_s=lead_s, keep_open_s=keep_open_s
            )

    def receive(self, identity: bytes, frame: bytes | None) -> None:
        """Act on one message. ``frame`` is None for a message of several frames."""
        peer = self._scheduler.peers.get(identity) or self._scheduler.connect(identity)
        if peer.n_ignored or peer.n_unread_bytes > self._limits.unread_bytes:
            peer.n_ignored += 1
            return
        self._stats.counts["requests"] += 1
        now_s = self._clock()
        try:
            if frame is None:
                raise RequestError("the message has several frames; send one, from a DEALER socket", "bad_message")
            if LARGE_BYTES < len(frame) <= self._limits.message_bytes and not peer.admit_large(len(frame), now_s):
                raise RequestError("too many large messages at once; try again in a few seconds", "limit")
            request = decode(frame, self._limits)
        except RequestError as error:
            self._refuse(peer, *salvage(frame or b""), error)
            return
        op, number = request["op"], request.get("id", None)
        try:
            if number in peer.streams:
                self._control(peer.streams[number], op, request)
            elif op == "speak":
                self._speak(peer, request, now_s)
            elif op == "append":
                raise RequestError(f"append: no utterance with id {number} is under way", "unknown_id")
            elif op == "info":
                peer.tell(self._info())
            elif op == "stats":
                peer.tell(self._report(now_s))
            elif op == "watch":
                self._device("nothing can be watched").watchers.add(peer)
            # Any other request has crossed with its utterance's end, which is no fault.
        except Exception as error:
            self._refuse(peer, op, number, error)

    def take_opening(self) -> bool:
        """Return, once, whether all the work in hand is the rest of an utterance whose first block has just gone."""
        has_opened, self._scheduler.has_opened = self._scheduler.has_opened, False
        return has_opened

    def work(self) -> float:
        """Do one short piece of work, and return the seconds until there is more: 0 to infinity."""
        return self._scheduler.work()

    def disconnect(self, identity: bytes) -> None:
        """Forget a client, and stop what it was saying."""
        self._scheduler.disconnect(identity)

    def drain(self) -> None:
        """Refuse new utterances, in a way that tells their clients to send them elsewhere."""
        self._stopping = self._is_draining = True

    def shut_down(self) -> None:
        """End every utterance and refuse new ones. Keep calling ``work`` while ``has_unsent``."""
        self._stopping = True
        for peer in self._scheduler.peers.values():
            for stream in list(peer.streams.values()):
                self._scheduler.fail(stream, _stopping())
            if self._is_draining:  # for a request that crosses with the end, and will never be read
                peer.tell(_send_elsewhere(None))

    @property
    def n_utterances(self) -> int:
        return self._scheduler.n_streams

    @property
    def has_unsent(self) -> bool:
        return bool(self._scheduler.stalled)

    def _refuse(self, peer: Peer[Stream], op: object, number: int | None, error: Exception) -> None:
        """Send one error. It has an id only if it is that utterance's final event."""
        self._stats.counts["refused"] += 1
        stream = None if number is None else peer.streams.get(number)
        if stream and op != "speak":
            self._scheduler.fail(stream, error)
        else:
            code, message = describe(error)
            log.debug("refused a request: %s", message if self._log_text else code)
            peer.tell(error_event(number if op == "speak" and not stream else None, code, message))

    def _speak(self, peer: Peer[Stream], request: Request, now_s: float) -> None:
        scheduler, voices, sounds = self._scheduler, self.voices, self.sounds
        if self._is_draining:
            self._stats.counts["refused"] += 1
            peer.tell(_send_elsewhere(request["id"]))
            return
        if self._stopping:
            raise _stopping()
        name = request.get("voice", next(iter(voices)))
        if not (served := voices.get(name) or voices.get(name.lower())):
            raise RequestError(f"voice is {shown(name)}; this daemon has {', '.join(voices)}")
        if "sound" in request and request["sound"] not in sounds.lengths_ms:
            known = ", ".join(sounds.lengths_ms) or "none; start it with --sound NAME=FILE"
            raise RequestError(f"sound is {shown(request['sound'])}; this daemon has {known}")
        sink = request.get("sink", "client")
        if sink != "client":
            self._device(f"sink cannot be {sink}")
        if sink != "client" and (request.get("sample_rate", RATE_HZ), request.get("sample_format", "s16")) != _USUAL:
            raise RequestError(f"sink is {sink}; another sample_rate or sample_format needs the sink client")
        check_output(request.get("sample_rate", RATE_HZ), request.get("sample_format", "s16"))
        interrupted = self._interrupted(peer, sink, request.get("priority", 0)) if request.get("interrupt") else []
        self._check_room(peer, interrupted)

        voice, lexicon = served
        settings = {name: request[name] for name in _SETTINGS if name in request}
        settings |= {"voices": {name: each.voice for name, each in voices.items()}, "sounds": sounds.lengths_ms}
        speech = Speech(voice, is_text="phones" not in request, lexicon=lexicon, **settings)
        if sounds.lengths_ms:
            speech.utterance.mix(sounds.array, sounds)
        if "sound" in request:
            speech.feed_sound(request["sound"])
        feeder = Feeder(speech, voice, request.get("alphabet", "ipa"), self._limits)
        stream: Stream
        if sink == "client":
            stream = ClientStream(peer, request, feeder, self._limits, self._unsent)
        else:
            stream = DeviceStream(peer, request, feeder, self._limits, echo=sink == "both")
        self._feed(stream, request, interrupted)
        for other in interrupted:  # only now: a request that is refused interrupts nothing
            scheduler.cancel(other, "interrupt")
        scheduler.start(stream, request.get("expires_ms"))
        if stream.n_sent:
            self._stats.first_block_s.append(self._clock() - now_s)

    def _device(self, problem: str) -> DeviceQueue:
        if self._scheduler.device is None:
            raise RequestError(f"{problem}: this daemon was started with --device none", "device")
        return self._scheduler.device

    def _interrupted(self, peer: Peer[Stream], sink: str, priority: float) -> list[Stream]:
        streams: dict[Stream, None] = dict.fromkeys(peer.streams.values())
        if self._scheduler.device and sink != "client":
            streams.update(dict.fromkeys(self._scheduler.device.streams))
        return [stream for stream in streams if stream.priority <= priority]

    def _check_room(self, peer: Peer[Stream], interrupted: list[Stream]) -> None:
        limits, scheduler = self._limits, self._scheduler
        if len(peer.streams) - sum(stream.peer is peer for stream in interrupted) >= limits.utterances_per_client:
            raise over_limit(
                "this client has too many utterances", "utterances_per_client", limits.utterances_per_client
            )
        if scheduler.n_streams - len(interrupted) >= limits.utterances:
            raise over_limit("the daemon has too many utterances", "utterances", limits.utterances)
        if not peer.streams and scheduler.n_speaking_peers >= limits.clients:
            raise over_limit("too many clients are speaking", "clients", limits.clients)

    def _control(self, stream: Stream, op: str, request: Request) -> None:
        scheduler = self._scheduler
        if op == "credit":
            stream.credit += request["blocks"]
            scheduler.credited(stream)
        elif op == "append":
            if stream.feeder.is_complete:
                raise RequestError("append: the utterance was already complete; send more: true to continue one")
            self._feed(stream, request, [])
            stream.note_append()
            scheduler.wake(stream)
        elif op == "set":
            stream.speech.set(*map(request.get, _CONTROLS))
        elif op == "cancel":
            scheduler.cancel(stream, "cancel")
        elif op == "pause":
            scheduler.pause(stream)
        elif op == "resume":
            scheduler.resume(stream)
        else:
            raise RequestError(f"speak: id {stream.id} belongs to an utterance that is under way", "duplicate_id")

    def _feed(self, stream: Stream, request: Request, interrupted: list[Stream]) -> None:
        kind = content_kind(request)
        if content := request.get(kind):
            length = count_phones(content, self._limits.phones) if kind == "phones" else len(content)
            self._count_in(stream.peer, length, interrupted)
            stream.feeder.add(content, length, kind)
            if self._log_text:
                said = unpack(content, self._limits) if isinstance(content, bytes) else content
                log.info("utterance %d: %.1000r", stream.id, said)
        if not request.get("more"):
            stream.feeder.finish()

    def _count_in(self, peer: Peer[Stream], n_phones: int, interrupted: list[Stream]) -> None:
        """Refuse input past the limit. Counting what still waits is slow, so that is done only near the limit."""
        if peer.n_waiting + n_phones > self._limits.phones:
            peer.n_waiting = sum(stream.feeder.n_waiting for stream in peer.streams.values())
            n_freed = sum(stream.feeder.n_waiting for stream in interrupted if stream.peer is peer)
            if peer.n_waiting - n_freed + n_phones > self._limits.phones:
                raise over_limit("too many phones or characters would wait to be spoken", "phones", self._limits.phones)
        peer.n_waiting += n_phones

    def _info(self) -> dict[str, Any]:
        voices = [
            {"name": name, "language": voice.language, "phones": voice.phones, "median_f0": voice.median_f0_hz}
            for name, (voice, _) in self.voices.items()
        ]
        sinks = ["client", "device", "both"] if self._scheduler.device else ["client"]
        limits = asdict(self._limits)
        return {
            "event": "info",
            "protocol": PROTOCOL,
            "rate": RATE_HZ,
            "voices": voices,
            "sinks": sinks,
            "sounds": list(self.sounds.lengths_ms),
            "limits": limits,
            "instance": self._instance,
            "state": "draining" if self._stopping else "serving",
        }

    def _report(self, now_s: float) -> dict[str, Any]:
        scheduler, device = self._scheduler, self._scheduler.device
        return {
            "event": "stats",
            "clients": len(scheduler.peers),
            "utterances": scheduler.n_streams,
            "watchers": len(device.watchers.peers) if device else 0,
            **self._stats.report(now_s),
            "requests": self._stats.counts["requests"] + (scheduler.relay.struct.n_answered if scheduler.relay else 0),
            "underruns": device.n_underruns if device else 0,
            "lead_ms": 1000 * device.lead_s if device else None,
            "device_underflows": device.output.ring.status().n_gaps if device else 0,
            "latency_ms": 1000 * device.output.latency_s if device else None,
        }


def _send_elsewhere(number: int | None) -> dict[str, Any]:
    return error_event(number, "shutdown", "the daemon is stopping, and takes no new speech") | {"retry": True}


def _stopping() -> SeamvoxError:
    return SeamvoxError("the daemon is stopping", "shutdown")
