"""Quantities through seamvox.h. The lines of device.tsv are model-written, and numbers are checked by num2words."""

import re
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from num2words import num2words

from seamvox import Synthesizer
from seamvox.text import TextStream
from seamvox.text.english import DATA_PATH
from seamvox.voices import DEFAULT
from support.library import Speaker, open_dictionary, open_voice
from support.readings import cases, is_read_rightly

LINES = cases(Path(__file__).with_name("device.tsv"))
KINDS = pytest.mark.parametrize("kind", sorted({kind for kind, _, _ in LINES}))
VOICE, ENGLISH = open_voice(DEFAULT.path), open_dictionary(DATA_PATH)


def speak(*pieces):
    speaker = Speaker(VOICE, block=16_000)
    for piece in pieces:
        speaker.feed_words(ENGLISH, piece)
    return speaker.finish(), speaker.marks


@KINDS
def test_a_devices_lines_are_read_rightly(kind):
    assert [text for of_kind, text, readings in LINES if of_kind == kind and not is_read_rightly(text, readings)] == []


@KINDS
def test_the_library_alone_gives_pythons_samples(kind):
    python, texts = Synthesizer(), [text for of_kind, text, _ in LINES if of_kind == kind]
    assert [text for text in texts if speak(text.encode())[0] != python.render(text=text).tobytes()] == []


def spoken_words(text):
    stream = TextStream(None)
    stream.feed(text)
    stream.finish()
    return re.findall("[a-z]+", " ".join(iter(stream.next_words, None)).lower())


def consonants(marks):
    return [value for _, kind, value in marks if kind == "phone" and value[0] not in "_ɑæʌəɔaɛɚeɪiouʊ"]


wholes = st.integers(1, 12).flatmap(lambda n_digits: st.integers(0, 10**n_digits))


@settings(max_examples=400)
@given(
    st.sampled_from(["", "-", "−"]),
    wholes,
    st.text("0123456789", max_size=6),
    st.booleans(),
    st.sets(st.integers(0, 40)),
)
@example("-", 10**12, "", True, set())
@example("", 10**12, "05", False, set(range(40)))
@example("", 1847, "", False, set())
@example("-", 0, "5", False, {11})
def test_any_number_is_said_rightly_however_the_text_is_cut(sign, whole, decimals, has_commas, cuts):
    written = sign + format(whole, "," * has_commas) + ("." + decimals) * bool(decimals)
    words = ["minus"] * bool(sign) + [word for word in re.findall("[a-z]+", num2words(whole)) if word != "and"]
    words += ["point", *(num2words(int(digit)) for digit in decimals)] * bool(decimals)
    text = f"Result: {written} now."
    assert spoken_words(text) == ["result", *words, "now"]

    data = text.encode()
    samples, marks = speak(*(data[start:end] for start, end in pairwise([0, *sorted(cuts), None])))
    assert samples == speak(data)[0]
    assert consonants(marks) == consonants(speak(f"Result: {' '.join(words)} now.".encode())[1])
    assert [data[slice(*value)].decode() for _, kind, value in marks if kind == "word"] == ["Result", written, "now"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1" * 40 + ".5", "one " * 40 + "point five"),
        ("0." + "12" * 40, "zero point " + "one two " * 40),
        ('"-5"', "minus five"),
        ("x=-3", "x equals minus three"),
        ("(-0.5)", "minus zero point five"),
        ("-5--3°C", "minus five to minus three degrees celsius"),
        ("Zone 2 -10°C", "zone two minus ten degrees celsius"),
        ("v.5 and A.1", "version five and a point one"),
        ("1.2.3", "one point two point three"),
        ("Left in 300 m", "left in three hundred meters"),
        ("6:45\u202fAM", "six forty five a m"),
        ("1\u202f234,5\u00a0kg", "one thousand two hundred thirty four point five kilograms"),
    ],
)
def test_no_sign_point_or_digit_is_dropped(text, words):
    assert spoken_words(text) == words.split()
    assert speak(text.encode())[0] == Synthesizer().render(text=text).tobytes()
