"""The functions of seamvox.h, called as a C program would call them, against Python's own way of speaking."""

import io
from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox import Synthesizer
from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import decoded
from support.library import Speaker, open_voice

TINY = Path(__file__).parents[2] / "fixtures" / "format-1.svx"
HELLO = "h ə l ˈoʊ w ˈɚ l d"


@pytest.fixture(scope="module")
def voice(voice_path):
    return open_voice(voice_path)


@pytest.fixture(scope="module")
def python(voice_path):
    return Synthesizer(voice_path)


curves = st.lists(st.floats(0, 1), max_size=3).map(sorted)
phones = st.fixed_dictionaries(
    {"p": st.sampled_from("_ h ə l ˈoʊ s t n̩ ˈi".split())},
    optional={
        "ms": st.floats(1, 200),
        "db": st.floats(-10, 6),
        "f0": curves.map(lambda places: [(place, 150 + 100 * place) for place in places]),
        "scale": curves.map(lambda places: [(place, 300 * place) for place in places]),
        "mark": st.sampled_from("ab"),
    },
)


@settings(max_examples=40)
@given(st.lists(phones, min_size=1, max_size=40), st.integers(1, 9), st.integers(7, 3000))
def test_phones_give_pythons_samples_and_marks_however_they_are_cut(voice, python, said, n_fed, n_read):
    speaker = Speaker(voice, block=n_read)
    for first in range(0, len(said), n_fed):
        speaker.feed_phones(said[first : first + n_fed])
    marks = []
    samples = python.render(said, on_mark=marks.append)
    assert speaker.finish() == samples.tobytes()
    assert speaker.marks == [tuple(mark) for mark in marks]


def test_controls_and_alphabets_match_pythons(voice, python):
    speaker = Speaker(voice, alphabet=ffi.new("char[]", b"arpabet"), prosody=lib.SVX_PROSODY_NATURAL)
    speaker.call(lib.svx_set, 1.5, 200, -3)
    speaker.feed_symbols("HH AH0 L OW1")
    expected = python.render("HH AH0 L OW1", alphabet="arpabet", prosody="natural", rate=1.5, pitch=200, volume=-3)
    assert speaker.finish() == expected.tobytes()


@pytest.mark.parametrize("rate_hz", [8000, 11025, 22050, 24000, 44100, 48000])
def test_another_rate_agrees_with_soxr(voice, python, rate_hz):
    speaker = Speaker(voice, sample_rate_hz=rate_hz, block=333)
    speaker.feed_symbols(HELLO)
    found = np.frombuffer(speaker.finish(), np.int16)
    marks = []
    samples = python.render(HELLO, on_mark=marks.append)
    assert len(found) == -(-len(samples) * rate_hz // 16000)
    assert [mark[0] for mark in speaker.marks] == [int(mark.at * rate_hz / 16000 + 0.5) for mark in marks]
    expected = soxr.resample(samples.astype(float), 16000, rate_hz, "VHQ")
    n = min(len(found), len(expected))
    passed = np.fft.rfftfreq(n, 1 / rate_hz) < 0.4 * min(rate_hz, 16000)
    error, signal = (np.abs(np.fft.rfft(x[:n]))[passed] for x in (found[:n] - expected[:n], expected))
    assert 10 * np.log10(np.sum(error**2) / np.sum(signal**2)) < -55


@pytest.mark.parametrize(("law", "subtype"), [(lib.SVX_FORMAT_ULAW, "ULAW"), (lib.SVX_FORMAT_ALAW, "ALAW")])
def test_every_sample_is_companded_to_a_nearby_level_by_libsndfiles_reading(law, subtype):
    samples, codes = np.arange(-32768, 32768, dtype=np.int16), bytearray(65536)
    assert lib.g711_encode(law, ffi.from_buffer("int16_t[]", samples), 65536, ffi.from_buffer(codes)) == 65536
    raw = {"format": "RAW", "subtype": subtype, "samplerate": 8000, "channels": 1, "dtype": "int16"}
    heard = soundfile.read(io.BytesIO(codes), **raw)[0].astype(int)
    assert np.all(np.diff(heard) >= 0) and len(set(heard)) >= 255
    assert np.all(np.abs(heard - samples) <= 9 + np.abs(samples.astype(int)) / 30)


def test_wrong_input_is_refused_whole_and_the_utterance_goes_on(voice, python):
    speaker = Speaker(voice)
    with pytest.raises(ValueError, match=r"phones\[1\]: unknown phone 'qq'"):
        speaker.feed_symbols("m qq")
    with pytest.raises(ValueError, match=r"phones\[1\]: ms"):
        speaker.feed_phones([{"p": "m"}, {"p": "i", "ms": float("nan")}])
    with pytest.raises(ValueError, match="rate"):
        speaker.call(lib.svx_set, 0, 0, 0)
    speaker.feed_symbols(HELLO)
    assert speaker.finish() == python.render(HELLO).tobytes()
    with pytest.raises(ValueError, match="finished"):
        speaker.feed_symbols("m")


def test_input_that_is_not_used_up_is_not_overwritten(voice):
    speaker, symbols = Speaker(voice), ffi.new("char[]", HELLO.encode())
    speaker.call(lib.svx_feed_symbols, symbols)
    with pytest.raises(ValueError, match="not used up"):
        speaker.call(lib.svx_feed_symbols, symbols)


@pytest.mark.parametrize(
    ("options", "reason"), [({"sample_rate_hz": 96000}, "96000 Hz"), ({"format": 7}, "format"), ({"prosody": 7}, "pro")]
)
def test_wrong_options_are_refused(voice, options, reason):
    with pytest.raises(ValueError, match=reason):
        Speaker(voice, **options)


@pytest.mark.parametrize(
    ("damage", "reason"),
    [(lambda data: data[:-1], "cut short"), (lambda data: data[:-1] + b"?", "checksum"), (lambda _: b"RIFF", "not a")],
)
def test_a_damaged_voice_is_refused_with_the_reason(damage, reason):
    data, error = damage(TINY.read_bytes()), ffi.new("svx_error *")
    assert not lib.svx_voice_open_memory(data, len(data), ffi.NULL, error)
    assert error.code == lib.SVX_ERROR_DAMAGED and reason in decoded(error.message)
