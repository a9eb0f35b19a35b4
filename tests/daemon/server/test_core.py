"""The protocol for the client sink, with no sockets."""

import logging
import math

import msgpack
import numpy as np
import pytest

from seamvox.server.core import Served
from seamvox.speech import Speech
from support.rig import Rig, audio_of, endings, rendered, voice, vowels

HELLO = "h ə l ˈoʊ w ˈɚ l d"


@pytest.fixture
def rig():
    return Rig()


@pytest.mark.parametrize("block_ms", [1, 2.5, 10, 1000])
def test_blocks_join_to_the_synthesizers_samples(rig, block_ms):
    rig.send("speak", 7, phones=HELLO, block_ms=block_ms)
    events = rig.read()
    assert np.array_equal(audio_of(events), rendered(HELLO))
    assert {len(event["pcm"]) for event in events if event["event"] == "audio"} - {32 * block_ms} <= {
        len(events[-2]["pcm"])
    }
    assert events[-1] == {"event": "done", "id": 7}


def test_the_first_block_leaves_before_any_other_work(rig):
    rig.send("speak", 1, phones=vowels(2000))
    assert [msgpack.unpackb(frame)["event"] for frame in rig.queues[b"a"]] == ["mark", "audio", "audio"]


def test_each_mark_comes_just_before_the_block_that_holds_it(rig):
    phones = [{"p": "AA1", "ms": 33, "mark": "go"}, {"p": "ax", "ms": 2}, {"p": "sh", "ms": 905}, {"p": "_", "ms": 0}]
    rig.send("speak", 1, phones=phones, alphabet="arpabet")
    n_samples, marks = 0, []
    for event in rig.read():
        n_samples += len(event.get("pcm", b"")) // 2
        if event["event"] == "mark":
            assert n_samples <= event["at"] < n_samples + 160
            marks.append((event["at"], event.get("phone") or event["mark"]))
    assert marks == [(0, "go"), (0, "ɑ"), (528, "ə"), (560, "ʃ"), (15040, "_")]


def test_text_in_pieces_has_word_marks(rig):
    rig.send("speak", 1, text="Good mor", more=True)
    rig.send("append", 1, text="ning.")
    events = rig.read()
    words = [(event["word"], event["start"], event["end"]) for event in events if "word" in event]
    assert words == [("Good", 0, 4), ("morning", 5, 12)]
    assert np.array_equal(audio_of(events), rendered(text="Good morning."))


def test_appends_leave_no_seam_and_at_most_four_phones_are_held_back(rig):
    phones = vowels(12)
    rig.send("speak", 1, phones=[], more=True)
    events = []
    for n_sent, phone in enumerate(phones, 1):
        rig.send("append", 1, phones=[phone], more=True)
        events += rig.read()
        assert len(audio_of(events)) >= 1600 * (n_sent - 4)
    rig.send("append", 1)
    events += rig.read()
    assert np.array_equal(audio_of(events), rendered(phones))
    assert endings(events) == [(1, "done")]


def test_a_silent_sender_times_out_unless_it_paused():
    rig = Rig(append_timeout_s=1)
    for number in (1, 2, 3):
        rig.send("speak", number, phones=HELLO, more=True)
    rig.wait(0.9)
    rig.send("append", 2, more=True)
    rig.send("pause", 3)
    rig.wait(0.2)
    assert endings(rig.read()) == [(1, "timeout")]
    rig.wait(5)
    assert endings(rig.read()) == [(2, "timeout")]


def test_a_window_is_obeyed_and_done_needs_no_credit(rig):
    rig.send("speak", 1, phones=vowels(1), window=3)
    events = rig.read()
    assert len(audio_of(events)) == 3 * 160
    rig.send("credit", 1, blocks=6)
    events += rig.read()
    assert (len(audio_of(events)), endings(events)) == (9 * 160, [])
    rig.send("credit", 1, blocks=1)
    assert endings(rig.read()) == [(1, "done")]


def test_set_acts_from_the_next_block(rig):
    rig.send("speak", 1, phones=vowels(10), window=20)
    events = rig.read()
    rig.send("set", 1, rate=2, volume=-20)
    rig.send("credit", 1, blocks=1000)
    samples, plain = audio_of(events + rig.read()), rendered(vowels(10))
    assert np.array_equal(samples[:3200], plain[:3200])
    assert len(samples) == pytest.approx(3200 + 12_800 / 2, rel=0.1)
    assert samples[-4000:].std() < 0.2 * plain.std()


@pytest.mark.parametrize("block_ms", [10, 2])
def test_cancel_fades_over_5_ms(rig, block_ms):
    rig.send("speak", 1, phones=vowels(10), window=150 // block_ms, block_ms=block_ms)
    events = rig.read()
    rig.send("cancel", 1)
    rig.send("cancel", 1)
    events += rig.read()
    envelope = np.concatenate([np.ones(2400), np.linspace(1, 0, 81)[1:]])
    assert np.abs(audio_of(events) - rendered(vowels(10))[:2480] * envelope).max() < 0.51
    assert max(len(event.get("pcm", b"")) for event in events) == 32 * block_ms
    assert endings(events) == [(1, "cancelled")]


def test_pause_fades_out_and_resume_fades_in_with_nothing_skipped(rig):
    rig.send("speak", 1, phones=vowels(10), window=50, block_ms=3)
    events = rig.read()
    for op in ("pause", "pause"):
        rig.send(op, 1)
    rig.send("credit", 1, blocks=1000)
    events += rig.read()
    assert len(audio_of(events)) == 2480
    rig.send("resume", 1)
    envelope = np.minimum(np.abs(np.arange(16_000) - 2479) / 80, 1)
    assert np.abs(audio_of(events + rig.read()) - rendered(vowels(10)) * envelope).max() <= 0.51


def test_interrupt_cancels_only_its_own_clients_and_only_if_it_is_accepted(rig):
    for client in (b"a", b"b"):
        rig.send("speak", 1, client, phones=vowels(10), window=1)
    rig.send("speak", 2, phones="nonsense", interrupt=True)
    rig.send("speak", 3, phones=HELLO, interrupt=True)
    assert endings(rig.read()) == [(2, "bad_request"), (1, "cancelled"), (3, "done")]
    assert endings(rig.read(b"b")) == []


def test_a_full_queue_makes_only_its_own_utterance_wait():
    rig = Rig(room=50)
    rig.send("speak", 1, phones=vowels(30))
    rig.wait(1)
    rig.send("speak", 1, b"b", phones=vowels(1))
    assert endings(rig.read(b"b")) == [(1, "done")]
    events = []
    while not endings(events):
        events += rig.read()
        rig.wait(0.1)
    assert np.array_equal(audio_of(events), rendered(vowels(30)))


def test_many_utterances_gain_a_client_no_more_turns(rig):
    for number in range(20):
        rig.send("speak", number, phones=vowels(600))
    rig.send("speak", 0, b"b", phones=vowels(600))
    for _ in range(100):
        rig.core.work()
    assert len(rig.queues[b"b"]) > 0.8 * len(rig.queues[b"a"])


def test_a_client_that_floods_and_never_reads_takes_bounded_memory():
    rig = Rig(room=10, unread_bytes=5000)
    for _ in range(1000):
        rig.send_frame(b"\xc1")
    rig.room = 1000
    rig.wait(0.01)
    *errors, last = rig.read()
    assert len(errors) < 100
    assert (last["code"], last["message"].split()[0]) == ("ignored", str(1000 - len(errors)))
    rig.send("speak", 1, phones=HELLO)
    assert endings(rig.read()) == [(1, "done")]


@pytest.mark.parametrize(
    "content",
    [
        {"phones": vowels(4200, 7)},
        {"phones": f"{HELLO} n̩ " * 250, "rate": 6},
        {"text": " " * 2040 + "It rained, a lot."},
    ],
    ids=["maps", "string", "text"],
)
def test_long_input_is_taken_in_pieces_with_no_seam(rig, content):
    rig.send("speak", 1, **content)
    events = rig.read()
    assert np.array_equal(audio_of(events), rendered(**content))
    assert {len(event["pcm"]) for event in events[:-2] if "pcm" in event} == {320}


@pytest.mark.parametrize(
    ("phones", "named"),
    [
        ([*vowels(5000), {"p": "qq"}], "phones[5000]: unknown phone 'qq'"),
        ("n̩ " * 5000 + "qq", "phones[5000]: unknown phone 'qq'"),
        ([*vowels(3), [[]] * 150_000], "phones[3]"),
        (vowels(12_000, ms=2000), "duration_s"),
    ],
    ids=["maps", "string", "huge phone", "duration"],
)
def test_a_fault_late_in_long_input_is_refused_before_any_sound(rig, phones, named):
    rig.send("speak", 1, phones=phones)
    (error,) = rig.read()
    assert error["id"] == 1 and named in error["message"]


def test_phones_that_take_almost_no_time_do_not_all_come_in_one_turn(rig):
    rig.send("speak", 1, phones=vowels(9000, ms=1 / 16), block_ms=1000)
    n_before = 0
    while rig.core.work() == 0:
        assert len(rig.queues[b"a"]) - n_before < 4500
        n_before = len(rig.queues[b"a"])
    assert len(rig.read()) > 9000


def test_large_messages_are_rationed(rig):
    for number in range(20):
        rig.send("speak", number, phones=" " * (1 << 20))
    assert [code for _, code in endings(rig.read())] == ["done"] * 15 + ["limit"] * 5
    rig.now_s += 2
    rig.send("speak", 0, phones=" " * (1 << 20))
    assert endings(rig.read()) == [(0, "done")]


@pytest.mark.parametrize("noticed_by", ["monitor", "send"])
def test_a_client_that_dies_leaves_nothing(rig, noticed_by):
    rig.send("speak", 1, phones=HELLO, more=True)
    rig.send("speak", 2, phones=vowels(100), sink="device")
    rig.gone.add(b"a")
    if noticed_by == "monitor":
        rig.core.disconnect(b"a")
    rig.wait(6)
    stats = rig.ask("stats")
    assert (stats["clients"], stats["utterances"], stats["abandoned"]) == (1, 0, 2)
    assert rig.due_s == math.inf


def speak(**fields):
    return {"op": "speak", "id": 5, "phones": "ɑ", **fields}


@pytest.mark.parametrize(
    ("message", "number", "named"),
    [
        (b"", None, "msgpack"),
        (b"\x81\xa2op", None, "msgpack"),
        (b"\x91" * 5000, None, "msgpack"),
        (b"\x80\x80", None, "msgpack"),
        (b'{"op": "info"}', None, "msgpack"),
        (b"\x83\xa2op\xa5speak\xa4text\xa1\xff\xa2id\x05", 5, "UTF-8"),
        (None, None, "frames"),
        ([1], None, "map"),
        ({}, None, "op"),
        ({"op": ["speak"]}, None, "op"),
        ({"op": "sing", "id": 5}, None, "sing"),
        ({"op": "info", b"x": 1}, None, "b'x'"),
        ({"op": "cancel"}, None, "id"),
        ({"op": "credit", "id": 5}, None, "blocks"),
        ({"op": "append", "id": 5, "phones": "ɑ"}, None, "id 5"),
        (speak(id=True), None, "id"),
        (speak(id="5"), None, "id"),
        (speak(id=[5]), None, "id"),
        (speak(phones=None), 5, "phones"),
        (speak(phones=b"a"), 5, "phones"),
        (speak(phones="ɑ qq"), 5, "qq"),
        (speak(phones=[{"p": "ɑ", "ms": math.nan}]), 5, "ms"),
        (speak(phones=[*vowels(90), {"p": "ɑ", "db": "loud"}]), 5, "phones[90]: db"),
        (speak(phones=[*vowels(90), {1: 2}]), 5, "unknown field 1"),
        (msgpack.packb(speak(phones=vowels(90)))[:-1], 5, "msgpack"),
        (speak(phones=vowels(90), rate=0), 5, "rate"),
        (speak(rate=[[{}] * 100] * 100), 5, "outside phones"),
        (speak(text="a"), 5, "text"),
        (speak(rate=math.nan), 5, "rate"),
        (speak(rate=True), 5, "rate"),
        (speak(pitch=math.inf), 5, "pitch"),
        (speak(volume=msgpack.Timestamp(1)), 5, "volume"),
        (speak(more=1), 5, "more"),
        (speak(sink=msgpack.ExtType(1, b"")), 5, "sink"),
        (speak(prosody="flat"), 5, "prosody"),
        (speak(alphabet="runes"), 5, "alphabet"),
        (speak(block_ms=0), 5, "block_ms"),
        (speak(sample_rate=8000.5), 5, "sample_rate"),
        (speak(sample_format="mp3"), 5, "sample_format"),
        (speak(sample_rate=8000, sink="device"), 5, "sink client"),
        (speak(window=0), 5, "window"),
        (speak(voice="/tmp/other.svx"), 5, "voice"),
        (speak(speed=2), 5, "speed"),
        (speak(rate="x" * 100_000), 5, "rate"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_a_malformed_message_gets_one_error_that_names_the_field(rig, message, number, named):
    rig.send_frame(message if message is None or isinstance(message, bytes) else msgpack.packb(message))
    (error,) = rig.read()
    assert (error["event"], error["id"]) == ("error", number)
    assert named in error["message"] and len(error["message"]) < 400
    rig.send("speak", 5, phones=HELLO, text=None)
    assert endings(rig.read()) == [(5, "done")]


def test_an_error_carries_an_id_only_when_it_ends_that_utterance(rig):
    rig.send("speak", 1, phones=HELLO, more=True)
    rig.send("speak", 1, phones=HELLO)
    rig.send("speak", 1, phones=HELLO, rate=0)
    assert endings(rig.read()) == [(None, "duplicate_id"), (None, "bad_request")]
    rig.send("set", 1, rate=0)
    rig.send("set", 1, rate=0)
    rig.send("credit", 1, blocks=1)
    assert endings(rig.read()) == [(1, "bad_request"), (None, "bad_request")]


@pytest.mark.parametrize(
    ("limit", "allowed", "fields"),
    [
        ("message_bytes", 100, {"phones": "ɑ " * 40}),
        ("phones", 10, {"phones": "ɑ " * 11}),
        ("phones", 10, {"phones": vowels(11)}),
        ("phones", 10, {"text": "a" * 11}),
        ("duration_s", 2, {"phones": vowels(21)}),
        ("utterances_per_client", 1, {"phones": "ɑ"}),
        ("utterances", 1, {"phones": "ɑ", "client": b"b"}),
        ("clients", 1, {"phones": "ɑ", "client": b"b"}),
    ],
)
def test_past_a_limit_a_request_is_refused_at_once(limit, allowed, fields):
    rig = Rig(**{limit: allowed})
    rig.send("speak", 1, phones="", more=True)
    rig.send("speak", 2, **fields)
    (error,) = rig.read(fields.get("client", b"a"))
    assert (error["id"], error["code"]) == (2, "limit") and limit in error["message"]
    assert rig.ask("info")["limits"][limit] == allowed


def test_the_limit_on_phones_counts_only_those_still_waiting():
    rig = Rig(phones=10)
    for _ in range(3):
        rig.send("speak", 1, phones=vowels(10))
        assert endings(rig.read()) == [(1, "done")]
    for number in (1, 2):
        rig.send("speak", number, phones=vowels(8), window=1)
    assert endings(rig.read()) == [(2, "limit")]


def test_an_utterance_cannot_outlast_the_limit_by_going_slowly():
    rig = Rig(duration_s=2)
    rig.send("speak", 1, phones=vowels(10), rate=0.25)
    events = rig.read()
    assert endings(events) == [(1, "limit")] and len(audio_of(events)) <= 32_080


def test_voices_are_chosen_by_name_and_an_utterance_outlives_its_voices_removal(rig):
    rig.send("speak", 1, phones=HELLO, voice="first", window=1)
    rig.core.voices = {"second": Served(voice())}
    rig.send("credit", 1, blocks=1000)
    rig.send("speak", 2, phones=HELLO, voice="first")
    rig.send("speak", 3, phones=HELLO, voice="second")
    assert sorted(endings(rig.read())) == [(1, "done"), (2, "bad_request"), (3, "done")]
    assert [entry["name"] for entry in rig.ask("info")["voices"]] == ["second"]


def test_a_fault_ends_one_utterance_and_logs_no_text(rig, monkeypatch, caplog):
    words = "private " + "words"

    def refill(self):
        raise KeyError(words)

    caplog.set_level(logging.DEBUG)
    with monkeypatch.context() as patch:
        rig.send("speak", 0, phones=HELLO, window=1)
        patch.setattr(Speech, "refill", refill)
        rig.send("cancel", 0)
        rig.send("speak", 1, text="Hello")
    rig.send("speak", 2, phones=words)
    rig.send("speak", 3, phones=HELLO)
    assert endings(rig.read()) == [(0, "cancelled"), (1, "internal"), (2, "bad_request"), (3, "done")]
    assert "KeyError" in caplog.text and "private" not in caplog.text


def test_stats_count_outcomes(rig):
    rig.send("speak", 1, phones=vowels(2))
    rig.send("speak", 2, phones=vowels(2), window=1)
    rig.send("cancel", 2)
    rig.send("sing")
    rig.settle()
    stats = rig.ask("stats")
    assert [stats[name] for name in ("started", "done", "cancelled", "refused", "samples")] == [2, 1, 1, 1, 3200 + 240]
    assert stats["first_block_ms"]["p99"] == 0


@pytest.mark.parametrize(
    ("rate_hz", "sample_format", "block_ms"), [(8000, "ulaw", 20), (48_000, "s16", 1000), (22_050, "alaw", 1)]
)
def test_other_rates_and_formats_are_the_engines_own_samples_and_marks(rig, rate_hz, sample_format, block_ms):
    output = {"sample_rate": rate_hz, "sample_format": sample_format}
    utterance = Speech(voice(), **output)
    utterance.feed_phones(vowels(15))
    utterance.finish()
    rig.send("speak", 1, phones=vowels(15), block_ms=block_ms, **output)
    events = rig.read()
    blocks = [event for event in events if "pcm" in event]
    assert b"".join(block["pcm"] for block in blocks) == utterance.read(1 << 20)
    assert blocks[1]["at"] == round(rate_hz * block_ms / 1000)
    assert [event["at"] for event in events if "phone" in event] == [index * rate_hz // 10 for index in range(15)]


def test_the_fade_lasts_5_ms_at_any_rate(rig):
    rig.send("speak", 1, phones=vowels(10), window=10, sample_rate=48_000)
    rig.settle()
    rig.send("cancel", 1)
    samples = audio_of(rig.read())
    assert len(samples) == 4800 + 240 and samples[-1] == 0


@pytest.mark.parametrize("sink", ["client", "device"])
def test_a_paced_utterance_is_told_when_to_append_and_may_outlast_the_limit(sink):
    rig, piece, events = Rig(duration_s=6, phones=10_000), vowels(5000, ms=1), []
    rig.send("speak", 1, phones=piece, more=True, paced=True, sink=sink, window=1)
    assert "ready" not in [event["event"] for event in rig.read()]
    rig.send("credit", 1, blocks=10_000)
    n_appends = 0
    while not endings(events):
        rig.wait(0.1)
        for event in (events := rig.read()):
            if event["event"] == "ready":
                n_appends += 1
                rig.send("append", 1, phones=piece[:1500], more=n_appends < 3)
    assert (n_appends, endings(events), rig.ask("stats")["samples"]) == (3, [(1, "done")], 16 * 9500)


@pytest.mark.parametrize("sink", ["client", "both"])
def test_ssml_cut_anywhere_and_the_text_options_sound_as_in_process(rig, sink):
    ssml = '<speak>One 🙂. <mark name="a"/><mark name="b"/><prosody rate="2">Two<break time="90ms"/></prosody></speak>'
    options, marks = {"sentence_pause_ms": 700, "paragraph_pause_ms": 0, "emoji": "skip"}, []
    expected = rendered(ssml=ssml, on_mark=marks.append, **options)
    assert len(expected) != len(rendered(ssml=ssml))
    rig.send("speak", 1, ssml=ssml[:20], more=True, sink=sink, **options)
    rig.send("append", 1, ssml=ssml[20:])
    rig.wait(3)
    events = rig.read()
    assert np.array_equal(audio_of(events), expected) and endings(events) == [(1, "done")]
    named = [(mark.at, mark.value) for mark in marks if mark.kind == "mark"]
    assert [(event["at"], event["mark"]) for event in events if "mark" in event] == named and len(named) == 2


@pytest.mark.parametrize("sink", ["client", "both"])
def test_text_that_makes_no_sound_is_read_a_little_at_a_time(sink, monkeypatch):
    text, rig, refills = f"One, {'* ' * 1500}two.", Rig(), []
    expected, refill = rendered(text=text), Speech.refill
    monkeypatch.setattr(Speech, "refill", lambda speech: refills.append(rig.n_turns) or refill(speech))
    rig.n_turns = 0
    rig.send("speak", 1, text=text, sink=sink)
    while rig.core.n_utterances:
        rig.n_turns += 1
        if rig.core.work():
            rig.now_s += 0.005
            rig.card.play(80)
    events = rig.read()
    assert len(refills) > 20 and max(map(refills.count, refills)) <= 10
    assert np.array_equal(audio_of(events), expected)
    assert {len(event["pcm"]) for event in events[:-2] if "pcm" in event} == {320}
