"""Clients that append, steer, cancel and hang up at random, and check every event that they get."""

import random
import zlib
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import msgpack
import zmq

from seamvox import Synthesizer, Voice

FAULTS = ("no_final_event", "event_after_final", "wrong_ending", "missing_samples", "wrong_samples", "wrong_marks")

_N_SCRIPTS = 200
_AT_ONCE = 3  # utterances a client
_QUIET_MS = 20_000
_HANG_UP_ODDS = 0.01


class _Script(NamedTuple):
    phones: list[dict[str, Any]]
    pcm: bytes


@dataclass
class _Expected:
    script: _Script
    unsent: list[dict[str, Any]]
    has_window: bool
    n_bytes: int = 0
    n_marks: int = 0
    checksum: int = 0
    cancelled: bool = False
    altered: bool = False  # by a set or a pause, so that only its length can be checked
    retimed: bool = False  # by a rate, so that only its offsets and marks can


class _Client:
    def __init__(self, socket: zmq.Socket, rng: random.Random, counts: Counter[str]) -> None:
        self.socket = socket
        self.live: dict[int, _Expected] = {}
        self._rng = rng
        self._counts = counts

    def speak(self, script: _Script) -> None:
        rng, number = self._rng, self._counts["utterances"]
        self._counts["utterances"] += 1
        n_first = rng.choice([len(script.phones), rng.randint(0, len(script.phones))])
        window, interrupt = rng.choice([None, 2, 8]), rng.random() < 0.02
        for other in self.live.values():
            other.cancelled |= interrupt
        expected = self.live[number] = _Expected(script, script.phones[n_first:], bool(window))
        fields = {"more": bool(expected.unsent), "window": window, "interrupt": interrupt}
        self._send("speak", number, phones=script.phones[:n_first], block_ms=rng.choice([10, 20, 50]), **fields)
        self._meddle(number, expected)

    def append(self) -> None:
        """Send the next piece of every unfinished utterance."""
        for number, expected in self.live.items():
            if expected.unsent and not expected.cancelled:
                n_phones = self._rng.randint(1, 4)
                piece, expected.unsent = expected.unsent[:n_phones], expected.unsent[n_phones:]
                self._send("append", number, phones=piece, more=bool(expected.unsent))

    def check(self, event: dict[str, Any]) -> None:
        counts, kind, number = self._counts, event["event"], event["id"]
        if (expected := self.live.get(number)) is None:
            counts["event_after_final"] += 1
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
            counts["wrong_ending"] += kind != "done" and not (kind == "cancelled" and expected.cancelled)
            if kind == "done":
                counts["wrong_marks"] += expected.n_marks != len(expected.script.phones)
                counts["missing_samples"] += not expected.retimed and expected.n_bytes != len(expected.script.pcm)
                counts["compared"] += not expected.altered
                counts["wrong_samples"] += not expected.altered and expected.checksum != zlib.crc32(expected.script.pcm)

    def _meddle(self, number: int, expected: _Expected) -> None:
        rng = self._rng
        if (roll := rng.random()) < 0.01:
            expected.cancelled = True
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
    endpoint: str, voice: Voice, n_utterances: int, n_clients: int, seed: int, on_progress: Callable[[int], None]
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

    def connect() -> None:
        socket = context.socket(zmq.DEALER)
        socket.connect(endpoint)
        poller.register(socket, zmq.POLLIN)
        clients[socket] = _Client(socket, rng, counts)

    try:
        for _ in range(n_clients):
            connect()
        while counts["utterances"] < n_utterances or any(client.live for client in clients.values()):
            for client in list(clients.values()):
                client.append()
                if len(client.live) < _AT_ONCE and counts["utterances"] < n_utterances:
                    client.speak(rng.choice(scripts))
                    on_progress(counts["utterances"])
                    if rng.random() < _HANG_UP_ODDS:
                        counts.update(disconnects=1, abandoned=len(client.live))
                        poller.unregister(client.socket)
                        clients.pop(client.socket).socket.close(rng.choice([0, 100]))
                        connect()
            waiting = [expected for client in clients.values() for expected in client.live.values()]
            is_our_turn = not waiting or any(expected.unsent and not expected.cancelled for expected in waiting)
            ready = poller.poll(0 if is_our_turn else _QUIET_MS)
            if not ready and not is_our_turn:
                counts["no_final_event"] = len(waiting)
                break
            for socket, _ in ready:
                while socket.get(zmq.EVENTS) & zmq.POLLIN:
                    clients[socket].check(msgpack.unpackb(socket.recv()))
        counts["event_after_final"] += len(poller.poll(200))
    finally:
        context.destroy(linger=0)
    return counts
