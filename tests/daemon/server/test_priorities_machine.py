"""Any order of requests for the device gives the events, and the speaker, that the manual's table of rules does."""

from dataclasses import dataclass

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule

from support.rig import Rig, vowels

CLIENTS = (b"a", b"b", b"c")
STEP_S = 0.02
PHONES = vowels(240, ms=5)  # longer than all the steps together, and with a mark in each of them


@dataclass(eq=False)
class Said:
    id: int
    client: bytes
    priority: int
    displaced: str
    is_paused: bool = False
    is_displaced: bool = False


class Model:
    """Knows nothing of samples, rings or time."""

    def __init__(self):
        self.queue, self.speaker, self.events = [], None, []

    def speak(self, new, interrupt, expires):
        for old in [old for old in self.queue if interrupt and old.priority <= new.priority]:
            self.end(old, "cancelled", "interrupt")
        self.queue.append(new)
        self.choose()
        if expires and self.speaker is not new:
            self.end(new, "cancelled", "expired")

    def set_paused(self, one, is_paused):
        if one.is_paused != is_paused and not one.is_displaced:
            self.events.append((one.id, "paused", "pause") if is_paused else (one.id, "resumed", None))
        one.is_paused = is_paused
        if is_paused and one is self.speaker:
            self.speaker = None

    def end(self, one, *event):
        self.queue.remove(one)
        self.events += [(one.id, *event)] if event else []
        if one is self.speaker:
            self.speaker = None

    def choose(self):
        firsts = {}
        for one in self.queue:
            firsts.setdefault((one.client, one.priority), one)
        ready = [one for one in firsts.values() if not one.is_paused]
        best, old = max(ready, key=lambda one: one.priority, default=None), self.speaker
        if not best or (old and best.priority <= old.priority):
            return
        if old and old.displaced == "drop":
            self.end(old, "cancelled", "displaced")
        elif old:
            old.is_displaced = True
            self.events.append((old.id, "paused", "displaced"))
            self.queue.insert(0, self.queue.pop(self.queue.index(old)))
        if best.is_displaced:
            best.is_displaced = False
            self.events.append((best.id, "resumed", None))
        self.speaker = best


class Priorities(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.rig, self.model, self.n_said = Rig(), Model(), 0
        self.rig.send("watch", client=b"face")
        self.is_speaking = False

    def read(self):
        return [event for client in CLIENTS for event in self.rig.read(client)]

    def check(self, events=()):
        self.model.choose()
        self.rig.wait(STEP_S)
        events = [*events, *self.read()]
        told = [(event["id"], event["event"], event.get("reason")) for event in events if event["event"] != "mark"]
        assert sorted(told, key=lambda event: event[0]) == sorted(self.model.events, key=lambda event: event[0])
        self.model.events.clear()

        n_before, speaker = len(self.rig.card.pcm), self.model.speaker
        self.rig.wait(0.005)
        assert {event["id"] for event in self.read()} == ({speaker.id} if speaker else set())
        assert any(self.rig.card.pcm[n_before:]) == bool(speaker)
        for event in self.rig.read(b"face"):
            self.is_speaking = {"start": True, "stop": False}.get(event["kind"], self.is_speaking)
        assert self.is_speaking == bool(speaker)

    @rule(
        client=st.sampled_from(CLIENTS),
        priority=st.sampled_from([-100, 0, 0, 5, 100]),
        displaced=st.sampled_from(["resume", "resume", "drop"]),
        interrupt=st.sampled_from([False] * 5 + [True]),
        expires_ms=st.sampled_from([None] * 4 + [0, 10]),
    )
    def speak(self, client, **fields):
        self.n_said += 1
        self.rig.send("speak", self.n_said, client, phones=PHONES, sink="device", **fields)
        new = Said(self.n_said, client, fields["priority"], fields["displaced"])
        self.model.speak(new, fields["interrupt"], fields["expires_ms"] is not None)
        self.check()

    @precondition(lambda self: self.model.queue)
    @rule(index=st.integers(0, 9), op=st.sampled_from(["pause", "pause", "resume", "resume", "cancel"]))
    def control(self, index, op):
        one = self.model.queue[index % len(self.model.queue)]
        self.rig.send(op, one.id, one.client)
        if op == "cancel":
            self.model.end(one, "cancelled", "cancel")
        else:
            self.model.set_paused(one, op == "pause")
        self.check()

    @precondition(lambda self: self.model.queue)
    @rule(client=st.sampled_from(CLIENTS))
    def hang_up(self, client):
        self.rig.core.disconnect(client)
        self.rig.due_s = 0
        self.rig.read(client)
        for one in [one for one in self.model.queue if one.client == client]:
            self.model.end(one)
        self.check()

    @precondition(lambda self: self.model.speaker)
    @rule()
    def finish(self):
        events = []
        for _ in range(300):
            self.rig.wait(0.005)
            events += self.read()
            if any(event["event"] == "done" for event in events):
                break
        self.model.end(self.model.speaker, "done", None)
        self.check(events)


TestPriorities = Priorities.TestCase
TestPriorities.settings = settings(derandomize=True, deadline=None, max_examples=50, stateful_step_count=30)
