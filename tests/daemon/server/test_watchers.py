"""What a watcher is told, against what the card then plays."""

import numpy as np
import pytest

from seamvox.phones.alphabets import ENGLISH
from seamvox.server.visemes import viseme
from support.listening import level_db
from support.rig import Rig, endings, rendered, vowels

TEXT = "Mind the gap, please."


@pytest.fixture
def rig():
    rig = Rig()
    rig.send("watch", client=b"face")
    return rig


def watch(rig, seconds, client=b"face"):
    """Return the events, each with the card's sample that it is for as ``at``."""
    events = []
    for _ in range(round(seconds / 0.005)):
        for event in rig.read(client):
            assert event["clock_s"] <= rig.now_s + event["in_ms"] / 1000 + 0.001
            events.append(event | {"at": len(rig.card.heard) + 16 * event["in_ms"]})
        rig.wait(0)
        rig.now_s += 0.005
        rig.card.play(80)
    return events


def edges(events):
    return [(event["kind"], round(event["at"] / 16)) for event in events if event["kind"] in ("start", "stop")]


def test_words_and_phones_are_told_ahead_with_their_times_lengths_and_levels(rig):
    rig.send("speak", 1, text=TEXT, sink="device")
    start, *events, stop = watch(rig, 4)
    samples, marks = rendered(text=TEXT), [event for event in rig.read() if event["event"] == "mark"]
    assert [(start["kind"], start["at"]), (stop["kind"], stop["at"])] == [
        ("start", 0),
        ("stop", pytest.approx(len(samples), abs=1)),
    ]
    for event, mark in zip(events, marks, strict=True):
        assert (event[event["kind"]], event["at"]) == (mark[event["kind"]], pytest.approx(mark["at"], abs=1))
        assert event["in_ms"] >= min(90, mark["at"] / 16 - 0.1)
    phones = [(event, mark["at"]) for event, mark in zip(events, marks, strict=True) if "phone" in mark]
    for (event, at), end in zip(phones, [at for _, at in phones[1:]] + [len(samples)], strict=True):
        assert 16 * event["ms"] == end - at
        assert event["db"] == pytest.approx(max(level_db(samples[at:end]) - 90.31, -96), abs=0.1)
    assert " ".join(event["viseme"] for event, _ in phones).endswith("kk aa PP sil PP nn ih SS sil")
    assert np.array_equal(rig.card.heard[: len(samples)], samples)


def test_a_cut_takes_back_what_was_told_and_the_rest_is_told_again(rig):
    rig.send("speak", 1, phones=vowels(4, ms=300), sink="device")
    events = watch(rig, 0.4)
    rig.send("pause", 1)
    events += watch(rig, 0.1)
    rig.send("resume", 1)
    later = watch(rig, 1)
    assert edges(events + later) == [("start", 0), ("stop", 400), ("start", 500), ("stop", 1300)]
    assert [(event["phone"], event["ms"]) for event in later[1:-1]] == [("i", 200), ("u", 300), ("ɑ", 300)]


def test_speech_that_is_displaced_at_its_very_end_stops_sooner_than_was_told(rig):
    rig.send("speak", 1, phones=vowels(3), sink="device", displaced="drop")
    events = watch(rig, 0.25)
    rig.send("speak", 2, phones=vowels(1), sink="device", priority=1)
    events += watch(rig, 0.5)
    assert edges(events) == [("start", 0), ("stop", 300), ("stop", 250), ("start", 250), ("stop", 350)]


def test_after_a_stall_of_the_device_the_times_are_told_again(rig):
    rig.send("speak", 1, phones=vowels(3, ms=200), sink="device")
    watch(rig, 0.15)
    rig.card.is_stalled = True
    events = watch(rig, 0.3)
    rig.card.is_stalled = False
    events += watch(rig, 1)
    assert edges(events) == [("stop", 150), ("stop", 450), ("start", 450), ("stop", 900)]
    assert [round(event["at"] / 16) for event in events if "phone" in event] == [450, 500, 700]


def test_a_wait_for_an_append_is_a_stop(rig):
    rig.send("speak", 1, phones=[*vowels(2), {"p": "_", "ms": 100}], sink="device", more=True)
    events = watch(rig, 0.5)
    rig.send("append", 1, phones=vowels(1))
    (_, _), (_, stopped_ms), (_, started_ms), _ = edges(events + watch(rig, 0.5))
    assert 200 <= stopped_ms <= 300 and started_ms == 500


def test_speech_for_a_client_is_never_shown(rig):
    rig.send("speak", 1, text="My secret.")
    assert watch(rig, 0.2) == [] and endings(rig.read()) == [(1, "done")]


def test_a_watcher_that_joins_during_speech_is_told_so_once(rig):
    rig.send("speak", 1, phones=vowels(10), sink="device")
    rig.wait(0.3)
    for _ in range(2):
        rig.send("watch", client=b"late")
    assert edges(watch(rig, 1, b"late")) == [("start", 300), ("stop", 1000)]
    rig.core.disconnect(b"late")
    assert rig.ask("stats")["watchers"] == 1


def test_a_watcher_that_does_not_read_costs_nothing_and_is_then_told_how_things_stand(rig):
    rig.room = 20
    rig.send("speak", 1, phones=vowels(500, ms=20), sink="device")
    for _ in range(110):
        rig.wait(0.1)
        rig.read()
    assert np.array_equal(rig.card.heard[:160_000], rendered(vowels(500, ms=20)))
    events = watch(rig, 0.3)
    assert len(events) < 30 and events[-1]["kind"] == "stop"


def test_a_daemon_with_no_device_says_so():
    rig = Rig(has_card=False)
    rig.send("watch")
    assert endings(rig.read()) == [(None, "device")]


def test_english_uses_every_shape_and_other_languages_get_the_nearest():
    shapes = {viseme(phone) for phone in ("_", *ENGLISH)}
    assert shapes == set("sil PP FF TH DD kk CH SS nn RR aa E ih oh ou".split())
    phones = "tʃ t͡ʃ tʲ aːɪ ɔ̃ ⁿb ʘ"
    assert " ".join(map(viseme, phones.split())) == "CH CH DD aa oh PP E"
