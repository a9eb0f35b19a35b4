"""Displacing, resuming and expiring, and what was heard, sample by sample on the real ring and player."""

import numpy as np
import pytest

from support.rig import Rig, audio_of, endings, rendered, vowels

TEXT = "The garden opens at nine, and the roses by the old wall are in bloom, so do come early."
WARNING = [{"p": "s", "ms": 200}]
PAUSED = [*vowels(3), {"p": "_", "ms": 100}, *vowels(6)]


@pytest.fixture
def rig():
    return Rig()


def say(rig, number, client=b"a", **fields):
    rig.send("speak", number, client, **{"sink": "device", **fields})


def marks_of(text):
    rig = Rig()
    rig.send("speak", 1, text=text)
    return [event for event in rig.read() if event["event"] == "mark"]


def start_of(word):
    return next(mark["at"] for mark in marks_of(TEXT) if mark.get("word") == word)


def wait_until(rig, at):
    """Return the offset that the card has reached, which is within one step after ``at``."""
    rig.wait(at // 80 * 0.005 + 0.005)
    return len(rig.card.heard)


def notices(events):
    return [event for event in events if event["event"] not in ("mark", "audio")]


def assert_heard(rig, *pieces):
    expected, heard = np.concatenate(pieces), rig.card.heard
    assert np.abs(heard[: len(expected)] - expected).max() <= 1 and not heard[len(expected) :].any()


def faded_out(samples, at):
    return samples[: at + 80] * np.concatenate([np.ones(at), np.linspace(1, 0, 81)[1:]])


def faded_in(samples, at):
    return samples[at:] * np.minimum(np.arange(1, len(samples) - at + 1) / 80, 1)


@pytest.mark.parametrize("client", [b"a", b"b"])
def test_a_warning_takes_the_device_at_once_and_the_clause_is_then_said_again(rig, client):
    say(rig, 1, text=TEXT)
    at = wait_until(rig, start_of("old"))
    say(rig, 2, client, phones=WARNING, priority=1)
    rig.wait(8)
    chatter, again = rendered(text=TEXT), start_of("and") - 80
    assert_heard(rig, faded_out(chatter, at), rendered(WARNING), faded_in(chatter, again))
    events = [event for event in rig.read() if event["id"] == 1]
    assert notices(events) == [
        {"event": "paused", "id": 1, "reason": "displaced", "at": at, "end": TEXT.index(" wall")},
        {"event": "resumed", "id": 1, "at": again},
        {"event": "done", "id": 1},
    ]
    words = " ".join(event["word"] for event in events if "word" in event)
    assert "nine and the roses by the old and the roses by the old wall are" in words


@pytest.mark.parametrize(("at", "again"), [(1600, 0), (5600, 5600), (8000, 6320)])
def test_phones_go_on_from_the_last_pause_and_a_pause_is_not_repeated(rig, at, again):
    say(rig, 1, phones=PAUSED)
    rig.wait(at / 16_000)
    say(rig, 2, phones=WARNING, priority=1)
    rig.wait(2)
    chatter = rendered(PAUSED)
    assert_heard(rig, faded_out(chatter, at), rendered(WARNING), faded_in(chatter, again) if again else chatter)


def test_phones_with_no_pause_go_back_half_a_minute_at_most(rig):
    say(rig, 1, phones=vowels(40, ms=1000))
    rig.wait(35.5)
    say(rig, 2, phones=WARNING, priority=1)
    rig.wait(0.3)
    assert [event["at"] for event in rig.read() if event["event"] == "resumed"] == [31 * 16_000 - 80]


def test_with_both_nothing_is_sent_twice(rig):
    say(rig, 1, text=TEXT, sink="both")
    for number, seconds in [(2, 0.5), (3, 0.4), (4, 3)]:
        rig.wait(seconds)
        say(rig, number, b"b", phones=WARNING, priority=1)
    rig.wait(12)
    events = rig.read()
    assert [event["event"] for event in notices(events)] == ["paused", "resumed"] * 3 + ["done"]
    assert np.array_equal(audio_of(events), rendered(text=TEXT))
    assert [event for event in events if event["event"] == "mark"] == marks_of(TEXT)


def test_a_middle_priority_passes_speech_that_is_rendered_and_not_yet_heard(rig):
    say(rig, 1, phones=WARNING, priority=9)
    say(rig, 2, phones=vowels(2), displaced="drop")
    rig.wait(0.15)
    say(rig, 3, phones=vowels(1), priority=5, pitch=300)
    rig.wait(1)
    assert_heard(rig, rendered(WARNING), rendered(vowels(1), pitch=300), rendered(vowels(2)))
    assert [(event["id"], event["event"]) for event in notices(rig.read())] == [(1, "done"), (3, "done"), (2, "done")]


def test_a_higher_priority_displaces_nothing_until_it_has_something_to_say(rig):
    say(rig, 1, phones=vowels(20), displaced="drop")
    rig.wait(0.1)
    say(rig, 1, b"b", text="", priority=1)
    say(rig, 2, b"b", text="Mind the", priority=1, more=True)
    rig.wait(0.2)
    assert notices(rig.read()) == []
    rig.send("append", 2, b"b", text=" step.")
    assert notices(rig.read()) == [{"event": "cancelled", "id": 1, "reason": "displaced", "at": 4800, "end": 0}]


def test_a_higher_priority_that_waits_for_text_lends_the_device_back(rig):
    say(rig, 1, phones=vowels(50))
    rig.wait(0.1)
    say(rig, 1, b"b", phones=[*WARNING, {"p": "_", "ms": 50}], priority=1, more=True)
    rig.wait(1.5)
    rig.send("append", 1, b"b", phones=WARNING)
    rig.wait(0.5)
    assert [event["event"] for event in notices(rig.read())] == ["paused", "resumed"] * 2
    assert endings(rig.read(b"b")) == [(1, "done")]


@pytest.mark.parametrize("sink", ["client", "device"])
def test_interrupt_spares_higher_priorities(rig, sink):
    for number, priority in enumerate([1, 0, -1]):
        say(rig, number, phones=vowels(20), priority=priority, sink=sink, window=1)
    say(rig, 3, phones="", interrupt=True, sink=sink)
    reasons = [(event["id"], event["reason"]) for event in rig.read() if event["event"] == "cancelled"]
    assert reasons == [(1, "interrupt"), (2, "interrupt")]


def test_only_speech_that_has_not_started_expires(rig):
    say(rig, 1, phones=vowels(5), expires_ms=0)
    say(rig, 2, phones=WARNING, expires_ms=450)  # by then it is in the ring, behind the first
    say(rig, 3, phones=vowels(3), expires_ms=550, pitch=300)
    say(rig, 4, text="Never", sink="client", more=True, expires_ms=100)
    rig.wait(1)
    assert_heard(rig, rendered(vowels(5)), rendered(vowels(3), pitch=300))
    expired = {"event": "cancelled", "reason": "expired", "at": 0, "end": 0}
    done = [{"event": "done", "id": 1}, {"event": "done", "id": 3}]
    assert notices(rig.read()) == [expired | {"id": 4}, expired | {"id": 2}, *done]


@pytest.mark.parametrize("op", ["cancel", "pause"])
@pytest.mark.parametrize("sink", ["device", "both"])
def test_what_the_device_has_taken_counts_as_heard_and_gets_its_marks(rig, op, sink):
    say(rig, 1, text=TEXT, sink=sink)
    rig.card.latency_s = 0.5
    rig.wait(1)
    rig.card.play(8000)  # a large buffer, of which the daemon has seen nothing
    rig.send(op, 1)
    rig.wait(0.5)
    events = rig.read()
    (last,) = notices(events)
    assert_heard(rig, faded_out(rendered(text=TEXT), 24_000))
    words = [mark for mark in marks_of(TEXT) if "word" in mark and mark["at"] < 24_000]
    assert [event for event in events[: events.index(last)] if "word" in event][: len(words)] == words
    assert (last["reason"], last["at"], last["end"]) == (op, 24_000, words[-1]["end"])


def test_cancelling_displaced_speech_says_where_it_stopped(rig):
    say(rig, 1, text=TEXT)
    at = wait_until(rig, start_of("old"))
    say(rig, 1, b"b", phones=WARNING, priority=1)
    rig.wait(0.15)
    rig.send("cancel", 1)
    assert [(event["at"], TEXT[: event["end"]][-7:]) for event in notices(rig.read())] == [(at, "the old")] * 2


def test_a_client_is_told_how_much_it_was_sent(rig):
    text = "Café “naïve” opens at nine."
    n_blocks = next(mark["at"] for mark in marks_of(text) if mark.get("word") == "opens") // 160 + 1
    rig.send("speak", 1, text=text, window=n_blocks, sample_rate=8000)
    rig.settle()
    for op in ("pause", "pause", "resume", "resume", "cancel"):
        rig.send(op, 1)
    events = rig.read()
    at, end = len(audio_of(events)), text.index(" at")
    assert notices(events) == [
        {"event": "paused", "id": 1, "reason": "pause", "at": at, "end": end},
        {"event": "resumed", "id": 1, "at": at},
        {"event": "cancelled", "id": 1, "reason": "cancel", "at": at, "end": end},
    ]


@pytest.mark.parametrize(
    "fields", [{"priority": 101}, {"priority": "high"}, {"displaced": "later"}, {"expires_ms": -1}, {"sound": "bell"}]
)
def test_a_wrong_field_is_named_and_displaces_nothing(rig, fields):
    say(rig, 1, phones=vowels(5))
    rig.wait(0.1)
    say(rig, 2, b"b", phones=WARNING, **{"priority": 5, **fields})
    rig.wait(1)
    (error,) = rig.read(b"b")
    assert error["code"] == "bad_request" and error["message"].startswith(*fields)
    assert_heard(rig, rendered(vowels(5)))
