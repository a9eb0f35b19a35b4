"""Any order of requests, slow readers, disconnects and device failures keeps the protocol's promises."""

import math
from dataclasses import dataclass, field
from unittest import mock

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import Bundle, RuleBasedStateMachine, initialize, rule

from seamvox.server import feeder
from support.rig import FINAL, Rig, audio_of, rendered

PHONES = st.lists(
    st.fixed_dictionaries({"p": st.sampled_from("_ɑsmt"), "ms": st.sampled_from([0, 3, 40, 90])}), max_size=7
)
SEATS = st.integers(0, 2)


@dataclass(eq=False)
class Spoken:
    client: bytes
    id: int
    sink: str
    phones: list
    more: bool
    credit: float
    may_end: set = field(default_factory=lambda: {"done"})
    n_fades: int = 0
    was_set: bool = False
    events: list = field(default_factory=list)

    @property
    def ending(self):
        return next((event.get("code", event["event"]) for event in self.events if event["event"] in FINAL), None)


class Protocol(RuleBasedStateMachine):
    utterances = Bundle("utterances")

    @initialize(room=st.sampled_from([2, 30, 10_000]), piece_length=st.sampled_from([2, 2048]))
    def start(self, room, piece_length):
        self.patch = mock.patch.object(feeder, "_PIECE_LENGTH", piece_length)
        self.patch.start()
        self.rig = Rig(room=room, append_timeout_s=1.5)
        self.clients = [b"0", b"1", b"2"]
        self.spoken = []

    @rule(
        target=utterances,
        seat=SEATS,
        phones=PHONES,
        sink=st.sampled_from(["client", "device", "both"]),
        more=st.booleans(),
        window=st.sampled_from([None, 1, 4]),
        block_ms=st.sampled_from([7, 50]),
        interrupt=st.sampled_from([False, False, False, True]),
    )
    def speak(self, seat, **fields):
        client, sink = self.clients[seat], fields["sink"]
        for other in self.spoken if fields["interrupt"] else ():
            if other.client == client or "client" not in (sink, other.sink):
                other.may_end.add("cancelled")
        new = Spoken(client, len(self.spoken), sink, [*fields["phones"]], fields["more"], fields["window"] or math.inf)
        new.may_end |= {"timeout"} if new.more else set()
        new.may_end |= {"device"} if sink != "client" and not self.rig.card.plugged else set()
        self.spoken.append(new)
        self.rig.send("speak", new.id, client, **fields)
        return new

    def send(self, op, one, **fields):
        if one.client in self.clients:
            self.rig.send(op, one.id, one.client, **fields)

    @rule(one=utterances, phones=PHONES, more=st.booleans())
    def append(self, one, phones, more):
        if one.more:
            one.phones += phones
            one.more = more
        else:
            one.may_end.add("bad_request")
        self.send("append", one, phones=phones, more=more)

    @rule(one=utterances, rate=st.sampled_from([0.5, 6, 99]))
    def set(self, one, rate):
        one.was_set = True
        one.may_end |= {"bad_request"} if rate > 6 else set()
        self.send("set", one, rate=rate, pitch=200)

    @rule(one=utterances, op=st.sampled_from(["pause", "pause", "resume", "resume", "cancel"]))
    def control(self, one, op):
        one.n_fades += op == "pause" and one.sink == "client"
        one.may_end |= {"cancelled"} if op == "cancel" else set()
        self.send(op, one)

    @rule(one=utterances, blocks=st.integers(0, 9))
    def credit(self, one, blocks):
        one.credit += blocks
        self.send("credit", one, blocks=blocks)

    @rule(seat=SEATS, frame=st.binary(max_size=8))
    def garbage(self, seat, frame):
        self.rig.send_frame(frame, self.clients[seat])

    @rule(seat=SEATS)
    def disconnect(self, seat):
        self.rig.gone.add(self.clients[seat])
        self.rig.core.disconnect(self.clients[seat])
        self.rig.due_s = 0
        self.clients[seat] += b"'"

    @rule(plugged=st.booleans())
    def plug(self, plugged):
        self.rig.card.plugged = plugged
        for one in self.spoken:
            one.may_end |= {"device"} if one.sink != "client" and not plugged else set()

    @rule(seconds=st.sampled_from([0, 0.005, 0.03, 0.2, 1.1]))
    def wait(self, seconds):
        self.rig.wait(seconds)

    @rule(seat=SEATS)
    def read(self, seat):
        for event in self.rig.read(self.clients[seat]):
            assert event.get("code") != "internal"
            if event["id"] is not None:
                one = self.spoken[event["id"]]
                assert one.client == self.clients[seat] and one.ending is None
                if event["event"] == "mark":
                    assert event["at"] >= len(audio_of(one.events))
                one.events.append(event)
                assert sum("pcm" in event for event in one.events) <= one.credit + one.n_fades + 1

    def teardown(self):
        if hasattr(self, "patch"):
            try:
                self.let_everything_end()
            finally:
                self.patch.stop()

    def let_everything_end(self):
        self.rig.room = 10_000
        stayed = [one for one in self.spoken if one.client in self.clients]
        for one in stayed:
            self.send("resume", one)
            self.credit(one, 10_000)
            if one.more:
                self.append(one, [], more=False)
        for _ in range(300):
            self.rig.wait(0.1)
            for seat in range(3):
                self.read(seat)
            if all(one.ending for one in stayed):
                break
        for one in stayed:
            self.check(one)
        assert self.rig.ask("stats")["utterances"] == 0
        for _ in range(2):
            self.rig.now_s += 10
            self.rig.settle()
        assert self.rig.due_s == math.inf and not self.rig.card.is_open

    def check(self, one):
        assert one.ending in one.may_end
        samples = audio_of(one.events)
        if one.ending == "done":
            assert [event["phone"] for event in one.events if "phone" in event] == [p["p"] for p in one.phones]
        if one.sink == "device":
            assert len(samples) == 0
        elif not one.was_set:
            expected = rendered(one.phones)
            assert len(samples) == len(expected) or one.ending != "done"
            n_changed = np.count_nonzero(samples != expected[: len(samples)])
            assert n_changed <= 160 * one.n_fades + (0 if one.ending == "done" else 80)


TestProtocol = Protocol.TestCase
TestProtocol.settings = settings(derandomize=True, deadline=None, max_examples=120, stateful_step_count=40)
