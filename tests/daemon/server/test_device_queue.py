"""The device sink, with the real ring and player but no sound server, so that every sample and moment is exact."""

import math

import numpy as np
import pytest

from support.rig import Rig, audio_of, endings, rendered, vowels

LONG, SHORT = vowels(10), vowels(2, ms=55)


@pytest.fixture
def rig():
    return Rig()


def say(rig, number, phones, client=b"a", **fields):
    rig.send("speak", number, client, phones=phones, **{"sink": "device", **fields})


def assert_heard(rig, *pieces):
    expected = np.concatenate(pieces)
    heard = rig.card.heard
    assert np.abs(heard[: len(expected)] - expected).max() <= 1 and not heard[len(expected) :].any()


def faded(samples, n_whole):
    return samples[: n_whole + 80] * np.concatenate([np.ones(n_whole), np.linspace(1, 0, 81)[1:]])


def test_utterances_queue_in_order_with_no_gap(rig):
    say(rig, 1, SHORT)
    say(rig, 1, LONG, b"b")
    say(rig, 2, SHORT, pitch=300)
    rig.wait(1.5)
    assert_heard(rig, rendered(SHORT), rendered(LONG), rendered(SHORT, pitch=300))
    assert endings(rig.read()) == [(1, "done"), (2, "done")]


def test_marks_and_done_come_as_they_are_heard(rig):
    say(rig, 1, vowels(5))
    while not (events := rig.read()) or events[-1]["event"] != "done":
        assert all(0 < len(rig.card.heard) - event["at"] <= 160 for event in events)
        rig.wait(0.005)
    assert 8000 <= len(rig.card.heard) <= 8160


def test_interrupt_fades_whoever_is_speaking_at_once(rig):
    say(rig, 1, LONG)
    say(rig, 2, LONG)
    rig.wait(0.25)
    say(rig, 1, SHORT, b"b", interrupt=True)
    rig.wait(0.5)
    assert_heard(rig, faded(rendered(LONG), 4000), rendered(SHORT))
    assert endings(rig.read()) == [(1, "cancelled"), (2, "cancelled")]


def test_cancelling_the_next_utterance_spares_the_one_that_sounds(rig):
    say(rig, 1, SHORT)
    say(rig, 2, LONG)
    rig.wait(0.09)
    rig.send("cancel", 2)
    rig.wait(0.5)
    assert_heard(rig, rendered(SHORT))


def test_pause_holds_its_own_clients_queue_but_not_anothers(rig):
    say(rig, 1, LONG)
    say(rig, 2, SHORT)
    rig.wait(0.95)
    rig.send("pause", 1)
    say(rig, 1, SHORT, b"b", pitch=300)
    rig.wait(0.2)
    rig.send("resume", 1)
    rig.wait(0.5)
    rest = rendered(LONG)[15_200:] * np.minimum(np.arange(1, 801) / 80, 1)
    other = rendered(SHORT, pitch=300)
    assert_heard(rig, faded(rendered(LONG), 15_200), other, np.zeros(3200 - 80 - len(other)), rest, rendered(SHORT))


def test_a_late_sender_pauses_cleanly_and_yields_after_a_second(rig):
    say(rig, 1, LONG[:6], more=True)
    say(rig, 1, SHORT, b"b")
    rig.wait(0.9)
    n_spoken = np.flatnonzero(rig.card.heard)[-1]
    assert np.abs(rig.card.heard[n_spoken - 3 :]).max() < 0.07 * np.abs(rig.card.heard).max()
    assert endings(rig.read(b"b")) == []
    rig.wait(1)
    assert endings(rig.read(b"b")) == [(1, "done")]
    rig.send("append", 1, phones=LONG[6:])
    rig.wait(1.2)
    assert endings(rig.read()) == [(1, "done")]
    assert rendered(LONG)[n_spoken + 200 :].tobytes() in rig.card.pcm
    assert rig.ask("stats")["underruns"] == 0


def test_both_sends_what_is_heard_and_a_slow_client_does_not_hold_up_the_device(rig):
    say(rig, 1, LONG, sink="both", window=2)
    rig.wait(1.1)
    assert_heard(rig, rendered(LONG))
    events = rig.read()
    assert (len(audio_of(events)), endings(events)) == (320, [])
    rig.send("credit", 1, blocks=98)
    events += rig.read()
    assert np.array_equal(audio_of(events), rendered(LONG)) and endings(events) == [(1, "done")]


def test_the_device_is_released_and_then_nothing_runs(rig):
    say(rig, 1, SHORT)
    rig.wait(5)
    assert rig.card.is_open
    rig.wait(0.3)
    assert not rig.card.is_open and rig.due_s == math.inf


def test_the_device_is_not_released_while_its_buffer_holds_cancelled_speech(rig):
    rig.card.buffered_s = 1.0
    say(rig, 1, LONG)
    rig.wait(0.1)
    rig.send("cancel", 1)
    rig.wait(5.9)
    assert rig.card.is_open


def test_an_empty_utterance_interrupts_without_opening_the_device(rig):
    say(rig, 1, "", interrupt=True)
    assert endings(rig.read()) == [(1, "done")] and not rig.card.is_open


def test_a_vanished_device_ends_its_utterances_and_is_opened_again(rig):
    say(rig, 1, LONG)
    say(rig, 2, LONG)
    rig.wait(0.1)
    rig.card.plugged = False
    rig.wait(0.1)
    assert endings(rig.read()) == [(1, "device"), (2, "device")]
    rig.card.plugged, rig.card.pcm = True, bytearray()
    say(rig, 3, SHORT)
    rig.wait(0.5)
    assert_heard(rig, rendered(SHORT))


def test_a_device_that_came_back_while_idle_costs_no_utterance(rig):
    say(rig, 1, SHORT)
    rig.wait(0.2)
    say(rig, 2, SHORT)
    rig.settle()
    rig.card.plugged = False
    rig.wait(0.005)
    rig.card.plugged, rig.card.pcm = True, bytearray()
    rig.wait(0.5)
    assert endings(rig.read()) == [(1, "done"), (2, "done")]
    assert_heard(rig, rendered(SHORT))


def test_a_stall_longer_than_the_lead_is_counted(rig):
    say(rig, 1, LONG)
    for n_frames, n_underruns in [(1400, 0), (4000, 1)]:
        rig.wait(0.05)
        rig.card.play(n_frames)
        rig.wait(0.05)
        assert rig.ask("stats")["underruns"] == n_underruns


def test_after_a_short_stall_the_lead_grows_to_survive_a_long_one_and_then_shrinks(rig):
    say(rig, 1, vowels(30))
    for stall_s in (0.06, 0.4):
        rig.wait(0.1)
        rig.now_s += stall_s
        rig.card.play(round(16_000 * stall_s))
    rig.wait(3)
    assert_heard(rig, rendered(vowels(30)))
    rig.now_s += 1000
    rig.settle()
    assert rig.ask("stats")["lead_ms"] == pytest.approx(120, abs=1)


def test_with_no_device_the_sink_is_refused():
    rig = Rig(has_card=False)
    say(rig, 1, SHORT)
    assert endings(rig.read()) == [(1, "device")]
