"""The daemon's core on a table: clients with queues of a set size, a sound card, and a clock that the test moves."""

from collections import defaultdict, deque
from functools import cache
from pathlib import Path

import msgpack
import numpy as np
import zmq

from seamvox import Synthesizer, Voice
from seamvox.engine import voice_file
from seamvox.server.core import Core, Served
from seamvox.server.messages import Limits
from seamvox.server.transport import Transport
from seamvox.sound.speaker import DeviceError
from seamvox_kernels.sound_ring import RING_BYTES, Player, Ring

FINAL = ("done", "cancelled", "error")
STEP_S = 0.005

voice = cache(Voice.load)


def write_voice(folder, name, **facts):
    """The small test voice under another name, and with other facts about it."""
    small = voice(Path(__file__).parents[1] / "fixtures" / "format-1.svx")
    facts = voice_file.description_of(small) | {"name": name} | facts
    path = folder / f"{name}.svx"
    path.write_bytes(voice_file.pack(facts, small.arrays, small.format_version))
    return path


def vowels(n_phones, ms=100):
    """Speech with no silence in it."""
    return [{"p": "ɑiu"[index % 3], "ms": ms} for index in range(n_phones)]


def rendered(phones=None, **fields):
    return Synthesizer(voice()).render(phones, **fields)


def audio_of(events):
    """Join the audio, checking that no sample is missing or repeated."""
    pcm = b""
    for event in events:
        if event["event"] == "audio":
            assert event["at"] == len(pcm) // 2 and event["pcm"]
            pcm += event["pcm"]
    return np.frombuffer(pcm, "<i2")


def endings(events):
    return [(event["id"], event.get("code", event["event"])) for event in events if event["event"] in FINAL]


class Card:
    """A Speaker whose device is the real C player, run by hand."""

    def __init__(self):
        self.ring = Ring(bytearray(RING_BYTES))
        self.plugged, self.is_open = True, False
        self.is_stalled = False
        self.pcm = bytearray()
        self.latency_s = 0.03
        self.buffered_s = 0.0  # as reported; what it plays is heard at once
        self._player = None

    def ready(self, now_s):
        if not self.plugged:
            self.is_open = False
            self.ring.drop(0, self.ring.status().written)
            raise DeviceError("unplugged")
        if not self.is_open:
            self.is_open, self._player = True, Player(self.ring, 16_000)
        return not self.is_stalled

    def heard_position(self):
        return self.ring.status().played

    def wait_s(self, status):
        return self.buffered_s

    def release(self):
        self.is_open = False

    def play(self, n_frames):
        if self.is_stalled:
            self.pcm += bytes(2 * n_frames)
        elif self.is_open and self.plugged:
            self.pcm += self._player.pull(n_frames)

    @property
    def heard(self):
        return np.frombuffer(bytes(self.pcm), np.int16)


class Rig:
    def __init__(self, room=1 << 30, has_card=True, transport=None, **limits):
        self.now_s = 1e9
        self.room = room
        self.card = Card() if has_card else None
        self.queues = defaultdict(deque)
        self.gone = set()
        self.due_s = 0.0
        voices = {"first": Served(voice())}
        send, relay = (transport.send, transport.relay) if transport else (self._send, None)
        self.core = Core(voices, send, self.card, limits=Limits(**limits), clock=lambda: self.now_s, relay=relay)

    def _send(self, client, frames):
        if client in self.gone:
            raise ConnectionError
        frames = frames[: max(self.room - len(self.queues[client]), 0)]
        self.queues[client] += frames
        return len(frames)

    def send(self, op, id=None, client=b"a", **fields):
        self.send_frame(msgpack.packb({"op": op, **({} if id is None else {"id": id}), **fields}), client)

    def send_frame(self, frame, client=b"a"):
        self.core.receive(client, frame)
        self.due_s = 0.0

    def settle(self):
        """Work as the real loop does: only when a message has come, or the time that the core asked for."""
        for _ in range(100_000):
            if self.due_s > self.now_s:
                return
            self.due_s = self.now_s + self.core.work()
        raise AssertionError("the core never rests")

    def wait(self, seconds):
        for _ in range(round(seconds / STEP_S)):
            self.settle()
            self.now_s += STEP_S
            if self.card:
                self.card.play(round(STEP_S * 16_000))
        self.settle()

    def read(self, client=b"a"):
        self.settle()
        return [msgpack.unpackb(frame) for frame in self.queues.pop(client, ())]

    def ask(self, op):
        self.send(op, client=b"observer")
        return self.read(b"observer")[0]


class WiredRig(Rig):
    """The same through a real ROUTER and the relay's C. The sockets are in-process, so nothing is ever in flight."""

    def __init__(self, **options):
        self.transport = Transport()
        self.transport.router.bind("inproc://rig")
        self._dealers = {}
        super().__init__(transport=self.transport, **options)

    def close(self):
        for dealer in self._dealers.values():
            dealer.close(0)
        self.transport.close()

    def send_frame(self, frame, client=b"a"):
        if client not in self._dealers:
            dealer = self._dealers[client] = self.transport.router.context.socket(zmq.DEALER)
            dealer.identity, dealer.rcvhwm = client, 0
            dealer.connect("inproc://rig")
        self._dealers[client].send(frame)
        assert self.transport.router.poll(1000)
        while self.transport.receive(self.core.receive):
            pass
        self.due_s = 0.0

    def read(self, client=b"a"):
        self.settle()
        dealer = self._dealers[client]
        return [msgpack.unpackb(dealer.recv()) for _ in iter(lambda: dealer.poll(0), 0)]
