"""Credits answered in C and blocks sent from there, over a real socket, against the same daemon without the relay."""

import contextlib

import msgpack
import numpy as np
import pytest
import zmq
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox.server import transport
from seamvox.server.core import Core, Served
from seamvox.server.messages import Limits
from support.pulse import wait_for
from support.rig import Rig, audio_of, endings, rendered, voice, vowels


class Daemon(contextlib.ExitStack):
    """The daemon's parts in this thread. ``n_in_python`` counts the requests that the relay handed back."""

    def __init__(self, folder, has_relay=True, **limits):
        super().__init__()
        with pytest.MonkeyPatch.context() as patch:
            if not has_relay:
                patch.setattr(transport, "find_zmq_functions", lambda: None)
            self.transport = self.enter_context(transport.Transport())
        assert bool(self.transport.relay) == has_relay
        voices = {"first": Served(voice())}
        self.core = Core(voices, self.transport.send, limits=Limits(**limits), relay=self.transport.relay)
        self.transport.on_disconnect = self.core.disconnect
        (self._endpoint,) = self.transport.bind([f"ipc://{folder}/socket"])
        self._context = zmq.Context()
        self.callback(self._context.destroy, 0)
        self.n_in_python = 0

    def dial(self, identity=None, room=0):
        dealer = self._context.socket(zmq.DEALER)
        self.callback(dealer.close, 0)
        dealer.rcvhwm = room
        if identity:
            dealer.identity = identity
        dealer.connect(self._endpoint)
        assert self.transport.gate.poll(20_000)
        self.transport.admit()
        return dealer

    def send(self, dealer, *requests):
        """Each request is dealt with in full before the next is sent."""
        for request in requests:
            dealer.send(request if isinstance(request, bytes) else msgpack.packb(request))
            assert self.transport.router.poll(20_000)
            while self.transport.receive(self._count):
                pass
            while self.core.work() == 0:
                pass

    def ask(self, dealer, *requests):
        """Return the events up to the answer to a last ``stats``, and that answer."""
        self.send(dealer, *requests, {"op": "stats"})
        events = []

        def has_answer():
            self.core.work()
            while dealer.poll(1):
                events.append(msgpack.unpackb(dealer.recv()))
                self.core.work()
            return any(event["event"] == "stats" for event in events[-1:])

        wait_for(has_answer)
        return events[:-1], events[-1]

    def _count(self, identity, frame):
        self.n_in_python += 1
        self.core.receive(identity, frame)


def speak(number, phones, **fields):
    return {"op": "speak", "id": number, "phones": phones, "window": 1, **fields}


def credit(number, blocks=1):
    return {"op": "credit", "id": number, "blocks": blocks}


@pytest.mark.parametrize("number", [0, 200, 70_000, 2**64 - 1])
def test_plain_credits_never_reach_python(tmp_path, number):
    phones, backwards = vowels(300, ms=5), dict(reversed(credit(number).items()))
    with Daemon(tmp_path) as daemon:
        events, stats = daemon.ask(daemon.dial(), speak(number, phones), *[credit(number)] * 148, backwards)
        assert (daemon.n_in_python, stats["requests"], daemon.transport.relay.on_stopped) == (2, 151, {})
    assert np.array_equal(audio_of(events), rendered(phones))
    assert [event["at"] for event in events if "phone" in event] == list(range(0, 24_000, 80))
    assert endings(events) == [(number, "done")]


def test_a_credit_counts_only_for_its_own_client(tmp_path):
    with Daemon(tmp_path) as daemon:
        first, second = (daemon.dial(name + b" with a long and equal tail") for name in (b"one", b"two"))
        daemon.send(first, speak(1, vowels(9)))
        daemon.send(second, credit(1), speak(1, vowels(9)))
        assert len(audio_of(daemon.ask(first, credit(1), credit(1))[0])) == 480
        assert len(audio_of(daemon.ask(second)[0])) == 160


def test_credits_for_a_client_that_is_not_reading_lose_nothing(tmp_path):
    phones = vowels(40, ms=1000)
    with Daemon(tmp_path) as daemon:
        dealer = daemon.dial(room=1)
        daemon.send(dealer, speak(1, phones, block_ms=50), *[credit(1)] * 799)
        assert daemon.core.has_unsent
        events = []

        def has_ended():
            daemon.core.work()
            while dealer.poll(1):
                events.append(msgpack.unpackb(dealer.recv()))
            return endings(events)

        wait_for(has_ended)
    assert np.array_equal(audio_of(events), rendered(phones))


numbers = st.sampled_from([1, 1, 1, -1, 1025])
phones = st.lists(
    st.fixed_dictionaries(
        {"p": st.sampled_from("ɑs_"), "ms": st.sampled_from([0, 3, 40])}, optional={"mark": st.just("m" * 300)}
    ),
    max_size=8,
)
credits = st.builds(credit, numbers, st.sampled_from([1, 1, 1, 0, 3, 2**64 - 1]))
requests = st.one_of(
    st.builds(lambda request, n_times: [request] * n_times, credits, st.integers(1, 12)),
    st.one_of(
        st.builds(speak, numbers, phones, more=st.booleans(), block_ms=st.sampled_from([1, 10])),
        st.fixed_dictionaries({"op": st.just("append"), "id": numbers, "phones": phones, "more": st.booleans()}),
        st.fixed_dictionaries({"op": st.sampled_from(["pause", "resume", "cancel"]), "id": numbers}),
        st.builds(credit, st.sampled_from([1, True, 1.0]), st.sampled_from([-1, True, 1.0, None, "1"])),
        credits.map(msgpack.packb).flatmap(lambda frame: st.sampled_from([frame[:-1], frame + b"\0"])),
    ).map(lambda request: [request]),
)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(requests, max_size=12))
def test_the_relay_changes_no_event(tmp_path_factory, script):
    script = [speak(1, vowels(6, ms=50), more=True), *(request for run in script for request in run)]
    results = []
    for has_relay in (True, False):
        with Daemon(tmp_path_factory.mktemp("relay"), has_relay, duration_s=0.4) as daemon:
            events, stats = daemon.ask(daemon.dial(), *script)
        results.append((events, [stats[name] for name in ("requests", "refused", "utterances", "samples")]))
    assert results[0] == results[1]


@pytest.mark.parametrize("number", [-(2**63), -1, 127, 2**64 - 1])
def test_frames_are_packed_as_the_library_packs_them(number):
    rig = Rig()
    rig.send("speak", number, phones=[{"p": "ɑ", "ms": 4100.5, "mark": "é" * 1024}, {"p": "s", "ms": 3}])
    rig.settle()
    frames = list(rig.queues[b"a"])
    assert [msgpack.packb(event) for event in rig.read()] == frames
    assert len(frames) == 411 + 3 + 1


def test_marks_that_overflow_the_list_of_frames_all_come_in_order():
    rig, labels = Rig(), [f"{index:1000}" for index in range(700)]
    rig.send("speak", 1, phones=[*vowels(1), *({"p": "s", "ms": 0, "mark": label} for label in labels), *vowels(1)])
    events = rig.read()
    assert [(event["at"], event["mark"]) for event in events if "mark" in event] == [(1600, label) for label in labels]
    assert len(audio_of(events)) == 3200


def test_only_a_lone_new_utterance_asks_the_loop_to_give_way():
    rig = Rig()
    rig.send("speak", 1, phones=vowels(99))
    assert [rig.core.take_opening(), rig.core.take_opening()] == [True, False]
    rig.core.work()
    rig.send("speak", 2, phones=vowels(99))
    assert not rig.core.take_opening()
