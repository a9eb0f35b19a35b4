"""Clients that append, steer, cancel, watch and hang up at random, and check every event that they get.

Half of them have a routing id, under which they come back.
"""

import random
import zlib
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import msgpack
import zmq

from seamvox import Synthesizer, Voice

FAULTS = (
    *("no_final_event", "event_after_final", "wrong_ending", "wrong_notice"),
    *("missing_samples", "wrong_samples", "wrong_marks", "wrong_watched"),
)

_N_SCRIPTS = 200
_AT_ONCE = 3  # utterances a client
_QUIET_MS = 20_000
_HANG_UP_ODDS = 0.01
_DEVICE_ODDS = 0.05
_WATCH_ODDS = 0.3


class _Script(NamedTuple):
    phones: list[dict[str, Any]]
    pcm: bytes


@dataclass
class _Expected:
    script: _Script
    unsent: list[dict[str, Any]]
    has_window: bool
    priority: int
    is_on_device: bool
    reasons: set[str]  # for which it may be cancelled
    n_bytes: int = 0
    n_marks: int = 0
    checksum: int = 0
    is_halted: bool = False
    altered: bool = False  # by a set or a pause, so that only its length can be checked
    retimed: bool = False  # by a rate, so that only its offsets and marks can


class _Client:
    def __init__(self, socket: zmq.Socket, rng: random.Random, counts: Counter[str], has_device: bool = False) -> None:
        self.socket = socket
        self.name = b""  # its routing id
        self._has_device = has_device
        self._is_unanswered = True
        self._first_id = counts["utterances"]
        self._is_watching = has_device and rng.random() < _WATCH_ODDS
        if self._is_watching:
            socket.send(msgpack.packb({"op": "watch"}))
        self.live: dict[int, _Expected] = {}
        self._rng = rng
        self._counts = counts

    def speak(self, script: _Script) -> None:
        rng, number = self._rng, self._counts["utterances"]
        self._counts["utterances"] += 1
        n_first = rng.choice([len(script.phones), rng.randint(0, len(script.phones))])
        window, interrupt = rng.choice([None, 2, 8]), rng.random() < 0.02
        priority, is_on_device = rng.choice([-5, 0, 0, 5]), self._has_device and rng.random() < _DEVICE_ODDS
        for other in self.live.values():
            if interrupt and other.priority <= priority:
                other.reasons.add("interrupt")
        expected = _Expected(script, script.phones[n_first:], bool(window), priority, is_on_device, set())
        self.live[number] = expected
        fields: dict[str, Any] = {"more": bool(expected.unsent), "window": window, "interrupt": interrupt}
        fields["priority"] = priority
        if is_on_device:  # the device could never keep up, so all its speech expires
            fields |= {"sink": "both", "displaced": rng.choice(["resume", "drop"]), "expires_ms": rng.randint(0, 400)}
            expected.reasons |= {"interrupt", "expired", *["displaced"] * (fields["displaced"] == "drop")}
        self._send("speak", number, phones=script.phones[:n_first], block_ms=rng.choice([10, 20, 50]), **fields)
        self._meddle(number, expected)

    def append(self) -> None:
        """Send the next piece of every unfinished utterance."""
        for number, expected in self.live.items():
            if expected.unsent:
                n_phones = self._rng.randint(1, 4)
                piece, expected.unsent = expected.unsent[:n_phones], expected.unsent[n_phones:]
                self._send("append", number, phones=piece, more=bool(expected.unsent))

    def check(self, event: dict[str, Any]) -> None:
        counts, kind, number = self._counts, event["event"], event.get("id", -1)
        if kind == "watched":
            counts[kind] += 1
            counts["wrong_watched"] += not (self._is_watching or self._is_unanswered) or event["in_ms"] < 0
        elif number is None:
            counts["event_after_final"] += event["code"] != "unknown_id"  # an append may cross with the end
        elif (expected := self.live.get(number)) is None:
            # Until the daemon has heard from it, a client may get what was meant for the last one of its name.
            counts["event_after_final"] += not (number < self._first_id and self._is_unanswered)
        else:
            self._is_unanswered = False
            self._check_own(number, expected, event)

    def _check_own(self, number: int, expected: _Expected, event: dict[str, Any]) -> None:
        counts, kind = self._counts, event["event"]
        if kind in ("paused", "resumed"):
            counts[event.get("reason", kind) + "_event"] += 1
            counts["wrong_notice"] += expected.is_halted == (kind == "paused")
            expected.is_halted = kind == "paused"
        elif kind == "audio":
            counts["missing_samples"] += 2 * event["at"] != expected.n_bytes
            expected.n_bytes += len(event["pcm"])
            expected.checksum = zlib.crc32(event["pcm"], expected.checksum)
            if expected.has_window:
                self._send("credit", number, blocks=1)
            self._meddle(number, expected)
        elif kind == "mark":
            counts["wrong_marks"] += 2 * event["at"] < expected.n_bytes
            expected.n_marks += 1
        else:
            del self.live[number]
            counts[kind] += 1
            counts["wrong_ending"] += kind != "done" and event.get("reason") not in expected.reasons
            if kind == "cancelled":
                counts[f"cancelled_by_{event['reason']}"] += 1
                counts["wrong_notice"] += not expected.is_on_device and 2 * event["at"] != expected.n_bytes
            if kind == "done":
                counts["wrong_marks"] += expected.n_marks != len(expected.script.phones)
                counts["missing_samples"] += not expected.retimed and expected.n_bytes != len(expected.script.pcm)
                counts["compared"] += not expected.altered
                counts["wrong_samples"] += not expected.altered and expected.checksum != zlib.crc32(expected.script.pcm)

    def _meddle(self, number: int, expected: _Expected) -> None:
        rng = self._rng
        if (roll := rng.random()) < 0.01:
            expected.reasons.add("cancel")
            self._send("cancel", number)
        elif roll < 0.04:
            expected.altered = True
            if roll < 0.02:
                expected.retimed = True
                self._send("set", number, rate=rng.uniform(0.5, 6))
            elif roll < 0.03:
                self._send("set", number, pitch=rng.uniform(-600, 600), volume=rng.uniform(-20, 6))
            else:
                self._send("pause", number)
                self._send("resume", number)

    def _send(self, op: str, number: int, **fields: Any) -> None:
        self._counts[op] += 1
        self.socket.send(msgpack.packb({"op": op, "id": number, **fields}))


def run_traffic(
    endpoint: str,
    voice: Voice,
    n_utterances: int,
    n_clients: int,
    seed: int,
    on_progress: Callable[[int], None],
    has_device: bool = False,
) -> Counter[str]:
    """Return counts of requests by op, of endings by event, and of each of FAULTS."""
    rng, synthesizer = random.Random(seed), Synthesizer(voice)
    counts: Counter[str] = Counter(dict.fromkeys(FAULTS, 0))
    scripts = []
    for _ in range(_N_SCRIPTS):
        phones = [{"p": rng.choice(voice.phones), "ms": rng.randint(20, 90)} for _ in range(rng.randint(1, 12))]
        scripts.append(_Script(phones, synthesizer.render(phones).tobytes()))

    context, poller = zmq.Context(), zmq.Poller()
    clients: dict[zmq.Socket, _Client] = {}

    def connect(name: bytes) -> None:
        socket = context.socket(zmq.DEALER)
        socket.reconnect_ivl = -1  # so that a client which is wrongly hung up on shows as a fault
        if name:
            socket.identity = name
        socket.connect(endpoint)
        poller.register(socket, zmq.POLLIN)
        clients[socket] = _Client(socket, rng, counts, has_device)
        clients[socket].name = name

    try:
        for index in range(n_clients):
            connect(b"client %d" % index if index % 2 else b"")
        while counts["utterances"] < n_utterances or any(client.live for client in clients.values()):
            for client in list(clients.values()):
                client.append()
                if len(client.live) < _AT_ONCE and counts["utterances"] < n_utterances:
                    client.speak(rng.choice(scripts))
                    on_progress(counts["utterances"])
                    if rng.random() < _HANG_UP_ODDS:
                        counts.update(disconnects=1, abandoned=len(client.live))
                        poller.unregister(client.socket)
                        name = clients.pop(client.socket).name
                        client.socket.close(0 if name else rng.choice([0, 100]))
                        connect(name)
            waiting = [expected for client in clients.values() for expected in client.live.values()]
            is_our_turn = not waiting or any(expected.unsent for expected in waiting)
            ready = poller.poll(0 if is_our_turn else _QUIET_MS)
            if not ready and not is_our_turn:
                counts["no_final_event"] = len(waiting)
                break
            for socket, _ in ready:
                while socket.get(zmq.EVENTS) & zmq.POLLIN:
                    clients[socket].check(msgpack.unpackb(socket.recv()))
        for socket, _ in poller.poll(200):
            clients[socket].check(msgpack.unpackb(socket.recv()))
    finally:
        context.destroy(linger=0)
    return counts
