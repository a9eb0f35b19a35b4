"""What seamvox.h can do to text: styles, pauses, marks, given phones, a lexicon, and cancelling."""

import struct
import zlib
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from seamvox.text.english import DATA_PATH
from seamvox.voices import DEFAULT
from seamvox_kernels import ffi, lib
from support.library import Speaker, open_dictionary, open_lexicon, open_voice, opened


@pytest.fixture(scope="module")
def voice():
    return open_voice(DEFAULT.path)


@pytest.fixture(scope="module")
def english():
    return open_dictionary(DATA_PATH)


def speak(voice, english, *spans, lexicon=ffi.NULL, pauses_ms=(-1, -1)):
    speaker = Speaker(voice)
    lib.svx_use_lexicon(speaker.utterance, lexicon)
    speaker.call(lib.svx_set_pauses, *pauses_ms)
    speaker.feed_spans(english, *({"words": span} if isinstance(span, str) else span for span in spans))
    return np.frombuffer(speaker.finish(), np.int16), speaker.marks


def values(marks, kind):
    return [value for _, of_kind, value in marks if of_kind == kind]


def phones(*arguments, **options):
    return " ".join(values(speak(*arguments, **options)[1], "phone"))


def lengths_ms(marks, n_samples, phone):
    starts = [(at, value) for at, kind, value in marks if kind == "phone"] + [(n_samples, "")]
    return [(end - start) / 16 for (start, name), (end, _) in pairwise(starts) if name == phone]


def test_spans_give_the_samples_of_the_same_ssml(voice, english, bundled):
    markup = 'Turn <emphasis level="strong">left</emphasis><break time="300ms"/> in '
    markup += '<prosody rate="0.8" pitch="+2st" volume="-3dB">50 m</prosody>.'
    spans = (
        "Turn ",
        {"words": "left", "emphasis": lib.SVX_EMPHASIS_STRONG},
        {"words": " in ", "pause_ms": 300},
        {"words": "50 m", "rate": 0.8, "pitch_cents": 200, "db": -3},
        ".",
    )
    samples, _ = speak(voice, english, *spans)
    assert np.array_equal(samples, bundled.render(ssml=markup))
    assert len(samples) > len(bundled.render(text="Turn left in 50 m.")) + 4800


def test_a_pause_is_whole_within_a_clause_and_added_after_punctuation(voice, english):
    samples, marks = speak(
        voice, english, "One", {"words": " two.", "pause_ms": 500}, {"words": " Go", "pause_ms": 700}
    )
    inside, own, added, _ = lengths_ms(marks, len(samples), "_")
    assert (inside, added) == (pytest.approx(500, abs=0.1), pytest.approx(700, abs=0.1)) and own > 50


def test_sentence_and_paragraph_pauses(voice, english):
    samples, marks = speak(voice, english, "One. Two.\n\nThree, four.", pauses_ms=(200, 900))
    first, second, owed, comma, last = lengths_ms(marks, len(samples), "_")
    assert [first, second + owed, last] == pytest.approx([200, 900, 200], abs=0.2) and comma != pytest.approx(
        200, abs=1
    )


def test_given_phones_leave_no_gap_in_their_clause(voice, english):
    spans = ("Call ", {"words": "Niamh", "phones": "N IY1 V"}, " now.")
    _, marks = speak(voice, english, *spans)
    assert " ".join(values(marks, "phone")) == "k ɔ l n i v n aʊ _"
    assert values(marks, "word") == [(0, 4), (5, 10), (11, 14)]


def test_an_alias_is_read_and_its_mark_points_at_what_was_written(voice, english):
    _, marks = speak(voice, english, {"words": "**", "alias": ""}, {"words": "½ℓ", "alias": "500 ml"}, " left")
    assert " ".join(values(marks, "phone")) == phones(voice, english, "500 ml left")
    assert values(marks, "word") == [(2, 7), (8, 12)]


@pytest.mark.parametrize("n_labels", [1, 47, 48, 49, 700])
def test_every_label_comes_back_in_order_before_its_word(voice, english, n_labels):
    names = [str(number) for number in range(n_labels)]
    _, marks = speak(voice, english, "Go ", *({"mark": name} for name in names), "home.", {"mark": "end"})
    told = [value for _, kind, value in marks if kind != "phone"]
    assert told == [(0, 2), *names, (3, 7), "end"]
    assert [at for at, _, _ in marks] == sorted(at for at, _, _ in marks)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("Ask SIOBHAN's dad", "Ask shavawn's dad"),
        ("5 mg or 5mg", "five migs or five migs"),
        ("tell us of the US", "tell us of the United States"),
        ("Éire, ÉIRE", "air, air"),
        ("a 3M tape is 3.5 m", "a three em tape is 3.5 m"),
        ("Los Gatos or Los Angeles", "the cats or loss Angeles"),
        ("Don, don't", "dawn, don't"),
    ],
)
def test_a_lexicon_wins_over_every_other_reading(voice, english, text, same):
    aliases = {"siobhan": "shavawn", "mg": "migs", "éire": "air", "3M": "three em", "3": "tree", "Los": "loss"}
    lexicon = open_lexicon(
        *({"written": written, "alias": alias} for written, alias in aliases.items()),
        {"written": "US", "alias": "United States", "keeps_case": 1},
        {"written": "los gatos", "alias": "the cats"},
        {"written": "Don", "phones": "d ˈɔ n"},
    )
    assert phones(voice, english, text, lexicon=lexicon) == phones(voice, english, same)


def test_context_chooses_among_an_entrys_pronunciations(voice, english):
    lexicon = open_lexicon({"written": "read", "phones": "R EH1 T"}, {"written": "read", "phones": "R IY1 T"})
    assert "ɹ i t" in phones(voice, english, "I will read it.", lexicon=lexicon)
    assert "ɹ ɛ t" in phones(voice, english, "I have read it.", lexicon=lexicon)


@pytest.mark.parametrize(
    ("entry", "reason"),
    [({"written": "a", "phones": "q!"}, "unknown phone"), ({"written": "a"}, "either"), ({"alias": "a"}, "spelling")],
)
def test_a_wrong_entry_is_named(entry, reason):
    with pytest.raises(ValueError, match=rf"entries\[1\]: .*{reason}"):
        open_lexicon({"written": "b", "alias": "c"}, entry)


@pytest.mark.parametrize(
    ("span", "reason"),
    [({"rate": 9}, "rate"), ({"pause_ms": -1}, "ms"), ({"phones": "_"}, "silence"), ({"emphasis": 7}, "emphasis")],
)
def test_a_wrong_span_is_named_and_feeds_nothing(voice, english, span, reason):
    speaker = Speaker(voice)
    with pytest.raises(ValueError, match=rf"spans\[1\]: .*{reason}"):
        speaker.feed_spans(english, {"words": "Hello."}, span)
    assert speaker.finish() == b""


@pytest.mark.parametrize("rate_hz", [8000, 16_000, 44_100])
def test_cancel_fades_within_5_ms_and_ends(voice, english, rate_hz):
    def after(cancels):
        speaker, words, block = (
            Speaker(voice, sample_rate_hz=rate_hz),
            ffi.new("char[]", b"Aaah, no."),
            ffi.new("int16_t[]", rate_hz),
        )
        speaker.call(lib.svx_feed_words, english, words)
        lib.svx_read(speaker.utterance, block, rate_hz // 10)
        if cancels:
            lib.svx_cancel(speaker.utterance)
        n_read = lib.svx_read(speaker.utterance, block, rate_hz // 50)
        return np.array(ffi.unpack(block, n_read)), lib.svx_ended(speaker.utterance)

    (faded, has_ended), (whole, _) = after(True), after(False)
    assert has_ended and len(faded) == rate_hz // 200 and np.abs(whole[: len(faded)]).max() > 500
    assert np.allclose(faded, whole[: len(faded)] * np.linspace(1, 0, len(faded) + 1)[1:], atol=1)


def test_empty_phones_change_nothing(voice, english):
    speaker = Speaker(voice)
    speaker.feed_symbols("")
    speaker.feed_phones([])
    speaker.feed_words(english, b"Close the ")
    speaker.feed_symbols(" ")
    speaker.feed_words(english, b"door.")
    assert speaker.finish() == speak(voice, english, "Close the door.")[0].tobytes()


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        ("svx_voice_open", (ffi.NULL, 0, ffi.NULL)),
        ("svx_voice_open_memory", (ffi.NULL, 100, ffi.NULL)),
        ("svx_dictionary_open_memory", (ffi.NULL, 100, ffi.NULL)),
        ("svx_lexicon_open", (ffi.NULL, 3, ffi.NULL)),
        ("svx_utterance_open", (ffi.NULL, ffi.NULL, ffi.NULL)),
    ],
)
def test_null_is_an_error(function, arguments):
    with pytest.raises(ValueError, match=r"NULL|empty|not Seamvox"):
        opened(getattr(lib, function), None, *arguments)


def test_a_lexicon_within_the_dictionary_applies_until_the_caller_gives_another(voice, english, tmp_path):
    compiled, other = (open_lexicon({"written": "Zyxel", "alias": alias}) for alias in ("router", "modem"))
    rest = Path(DATA_PATH).read_bytes()[16:] + ffi.buffer(compiled.entries.bytes, compiled.entries.n_bytes)[:]
    (tmp_path / "english.svd").write_bytes(b"SVXWORDS" + struct.pack("<II", 2, zlib.crc32(rest)) + rest)
    packed = open_dictionary(tmp_path / "english.svd")
    for lexicon, said in ((ffi.NULL, "My router."), (other, "My modem.")):
        np.testing.assert_array_equal(
            speak(voice, packed, "My Zyxel.", lexicon=lexicon)[0], speak(voice, english, said)[0]
        )
