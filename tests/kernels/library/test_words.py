"""Words through seamvox.h, against Python's way of speaking them."""

from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox import Synthesizer
from seamvox.text.english import DATA_PATH
from seamvox_kernels import ffi
from support.library import Speaker, open_dictionary, open_voice

WORDS = "close the garage door, please. is it open? they record a record when nobody blorfs at home; yes!".split()


@pytest.fixture(scope="module")
def voice(voice_path):
    return open_voice(voice_path)


@pytest.fixture(scope="module")
def dictionary():
    return open_dictionary(DATA_PATH)


def spoken(voice, dictionary, pieces):
    speaker = Speaker(voice)
    for piece in pieces:
        speaker.feed_words(dictionary, piece)
    return speaker.finish(), speaker.marks


@settings(max_examples=25)
@given(st.lists(st.sampled_from(WORDS), min_size=1, max_size=30))
def test_words_give_pythons_samples_and_marks(voice, dictionary, voice_path, words):
    text, marks = " ".join(words), []
    expected = Synthesizer(voice_path).render(text=text, on_mark=marks.append).tobytes()
    plain_marks = [(at, kind, value[1:] if kind == "word" else value) for at, kind, value in marks]
    assert spoken(voice, dictionary, [text.encode()]) == (expected, plain_marks)


@settings(max_examples=25)
@given(st.sampled_from([" ".join(WORDS), "caf\u00e9 " * 200, " " * 3000 + "late"]), st.lists(st.integers(0, 1500)))
def test_speech_does_not_depend_on_how_words_are_cut(voice, dictionary, text, cuts):
    whole = text.encode()
    pieces = [whole[start:end] for start, end in pairwise([0, *sorted(cuts), None])]
    samples, marks = spoken(voice, dictionary, pieces)
    assert samples and (samples, marks) == spoken(voice, dictionary, [whole])


def test_phones_end_the_open_clause_and_come_after_it(voice, dictionary):
    speaker = Speaker(voice)
    speaker.feed_words(dictionary, b"me")
    speaker.feed_symbols("s u")
    speaker.finish()
    assert [value for _, kind, value in speaker.marks if kind == "phone"] == ["m", "i", "_", "s", "u"]


def test_words_need_a_dictionary(voice):
    with pytest.raises(ValueError, match="need a dictionary"):
        Speaker(voice).feed_words(ffi.NULL, b"hello")


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda data: data[:-1], "cut short"),
        (lambda data: data[:-9] + b"?" * 9, "checksum"),
        (lambda _: b"", "not Sea"),
    ],
)
def test_a_damaged_dictionary_is_refused_with_the_reason(damage, reason, tmp_path):
    (tmp_path / "bad.svd").write_bytes(damage(Path(DATA_PATH).read_bytes()))
    with pytest.raises(ValueError, match=f"bad.svd: .*{reason}"):
        open_dictionary(tmp_path / "bad.svd")
