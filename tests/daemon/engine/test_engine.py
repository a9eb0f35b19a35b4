"""The engine's promises: exact lengths, the pitch asked for, and samples that depend on the request alone."""

from itertools import pairwise

import numpy as np
import parselmouth
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from seamvox import Voice
from seamvox.engine.batch import PhoneBatch
from seamvox.engine.prediction import predict
from seamvox.engine.tuning import Tuning
from seamvox.errors import RequestError
from seamvox.phones.alphabets import ENGLISH
from seamvox.phones.parsing import parse_phones
from seamvox.speech import Speech
from seamvox_kernels.vector import plain_twins
from support.listening import level_db, median_pitch_hz

SENTENCE = "w ˈi w ɚ ə w ˈeɪ ə j ˈɪ ɹ ə ɡ ˈoʊ ə n d ð ə m ˈu n ʃ ˈoʊ n ɑ n ð ə l ˈɔ n".split()
VOWELS = [phone for phone, kind in ENGLISH.items() if kind == "vowel"]


def curves(low, high):
    point = st.tuples(st.floats(0, 1), st.floats(low, high)).map(list)
    return st.lists(point, min_size=1, max_size=3).map(sorted)


any_ms = st.one_of(st.integers(0, 300), st.sampled_from([0, 0, 0.01, 1, 2.5]))
optional = {"f0": curves(30, 1000), "db": st.floats(-20, 20), "scale": curves(-400, 400)}
phone_names = st.sampled_from([*ENGLISH, "_", "_"])
timed_phones = st.fixed_dictionaries({"p": phone_names, "ms": any_ms}, optional=optional)
any_phones = st.fixed_dictionaries({"p": phone_names}, optional={"ms": any_ms, **optional})


def speak(voice, phones, **options):
    utterance = Speech(voice, **options)
    utterance.feed_phones(phones)
    utterance.finish()
    samples = np.frombuffer(utterance.read(10**8), np.int16)
    assert utterance.ended
    return samples, utterance


def pitch_track(samples):
    pitch = parselmouth.Sound(samples / 32768, 16_000).to_pitch(0.01, 70, 700)
    hz = pitch.selected_array["frequency"]
    return pitch.xs()[hz > 0], hz[hz > 0]


@given(st.lists(timed_phones, max_size=40))
@example([{"p": "t", "ms": 0}] * 400 + [{"p": "i", "ms": 50}] + [{"p": "_", "ms": 0.25}] * 400)
def test_given_lengths_and_marks_are_exact(tiny_voice, phones):
    samples, utterance = speak(tiny_voice, phones)
    bounds = 16 * np.cumsum([0, *(phone["ms"] for phone in phones)])
    marks = utterance.take_marks()
    assert abs(len(samples) - bounds[-1]) <= 0.5 + 1e-6
    assert [mark.value for mark in marks] == [phone["p"] for phone in phones]
    assert np.allclose([mark.at for mark in marks], bounds[:-1], rtol=0, atol=0.5 + 1e-6)


@settings(max_examples=150)
@given(
    st.lists(any_phones, max_size=30),
    st.sets(st.integers(0, 30)),
    st.integers(7, 3000),
    st.sampled_from(["exact", "natural"]),
    st.sampled_from([0.25, 1, 1.37, 6]),
)
@example([{"p": "i", "ms": 9, "f0": [[0, 99]]}] + [{"p": "n", "ms": 9}] * 300, set(range(300)), 100, "exact", 1)
def test_samples_depend_on_neither_blocks_nor_splits(tiny_voice, phones, cuts, n_block, prosody, rate):
    whole, reference = speak(tiny_voice, phones, prosody=prosody, rate=rate)
    utterance, blocks, marks = Speech(tiny_voice, prosody=prosody, rate=rate), [], []

    def drain():
        while block := utterance.read(n_block):
            blocks.append(block)
            marks.extend(utterance.take_marks())

    for start, stop in pairwise([0, *sorted(cuts), None]):
        utterance.feed_phones(phones[start:stop])
        drain()
    utterance.finish()
    drain()
    assert b"".join(blocks) == whole.tobytes()
    assert marks + utterance.take_marks() == reference.take_marks()


@pytest.mark.parametrize("fields", [{}, {"f0": [[0.5, 180]]}])
@pytest.mark.parametrize("ms", [30, 80])
def test_a_stream_holds_back_at_most_four_phones(bundled, fields, ms):
    utterance = Speech(bundled.voice)
    for n_fed, phone in enumerate(SENTENCE, 1):
        utterance.feed_phones([{"p": phone, "ms": ms, **fields}])
        utterance.read(10**6)
        assert utterance.position >= 16 * ms * (n_fed - 4)


def test_a_pause_lets_everything_before_it_out(bundled):
    utterance = Speech(bundled.voice)
    utterance.feed_phones([{"p": phone, "ms": 100} for phone in ("h", "ˈaɪ", "_")])
    assert len(utterance.read(10**6)) // 2 >= 16 * 200


@pytest.mark.parametrize("ratio", [0.7, 0.85, 1, 1.25, 1.5])
def test_praat_finds_the_requested_pitch(bundled, ratio):
    hz = ratio * bundled.voice.median_f0_hz
    samples, _ = speak(bundled.voice, [{"p": phone, "f0": [[0.5, hz]]} for phone in SENTENCE])
    _, found_hz = pitch_track(samples)
    assert len(found_hz) > len(samples) / 160 / 2
    assert np.median(np.abs(1200 * np.log2(found_hz / hz))) < 15


def test_pitch_is_linear_between_points_across_phones(bundled):
    phones = [{"p": phone, "ms": 100} for phone in SENTENCE[:12]]
    phones[0]["f0"], phones[-1]["f0"] = [[0, 160]], [[1, 280]]
    times_s, found_hz = pitch_track(speak(bundled.voice, phones)[0])
    assert np.median(np.abs(1200 * np.log2(found_hz / (160 + 100 * times_s)))) < 15


@pytest.mark.parametrize("prosody", ["exact", "natural"])
def test_rate_and_pitch_are_independent(bundled, prosody):
    phones = " ".join(SENTENCE * 3)
    usual, _ = speak(bundled.voice, phones, prosody=prosody)
    fast, _ = speak(bundled.voice, phones, prosody=prosody, rate=5)
    high, _ = speak(bundled.voice, phones, prosody=prosody, pitch=400)
    assert abs(len(fast) - len(usual) / 5) <= 1
    assert abs(len(high) - len(usual)) <= 1
    assert median_pitch_hz(fast) == pytest.approx(median_pitch_hz(usual), rel=0.04)
    assert median_pitch_hz(high) == pytest.approx(median_pitch_hz(usual) * 2 ** (1 / 3), rel=0.03)


def test_every_vowel_sounds_at_rate_five(bundled):
    marks = []
    samples = bundled.render(text="It is a bit of a pity to visit the city in a hurry.", rate=5, on_mark=marks.append)
    phones = [mark for mark in marks if mark.kind == "phone"]
    levels = [level_db(samples[max(a.at - 40, 0) : b.at + 40]) for a, b in pairwise(phones) if a.value in VOWELS]
    assert len(levels) >= 15
    assert min(levels) > np.median(levels) - 18


@pytest.mark.parametrize("which", ["bundled", "tiny"])
def test_every_pair_of_phones_speaks(bundled, tiny_voice, which):
    voice = bundled.voice if which == "bundled" else tiny_voice
    for first in voice.phones[1:]:
        for second in voice.phones[1:]:
            samples, _ = speak(voice, [{"p": first, "ms": 100}, {"p": second, "ms": 100}])
            # The two halves that the diphone gives. A stop's closure is quiet, but it is never digital silence.
            assert samples[800:1600].any() and samples[1600:2400].any(), (first, second)
            assert level_db(samples) > (45 if first in VOWELS or second in VOWELS else 5), (first, second)


@pytest.mark.parametrize("phone", ["s", "ʃ", "f"])
def test_stretched_noise_does_not_buzz(bundled, phone):
    samples, _ = speak(bundled.voice, [{"p": "ɑ", "ms": 100}, {"p": phone, "ms": 1500}, {"p": "ɑ", "ms": 100}])
    noise = np.diff(samples[8000:20000].astype(float))
    correlation = np.correlate(noise, noise, "full")[len(noise) - 1 :]
    assert np.abs(correlation[40:400]).max() < 0.2 * correlation[0]


def test_scale_moves_formants_and_keeps_given_pitch_and_length(bundled):
    def centroid_hz(samples):
        power = np.abs(np.fft.rfft(np.diff(samples.astype(float)))) ** 2
        hz = np.fft.rfftfreq(len(samples) - 1, 1 / 16_000)
        return np.average(hz[hz < 6000], weights=power[hz < 6000])

    def vowel(**fields):
        return speak(bundled.voice, [{"p": phone, "ms": 200, **fields} for phone in ("m", "ˈɑ", "m")])[0]

    plain, scaled = vowel(f0=[[0, 190]]), vowel(f0=[[0, 190]], scale=[[0, 300]])
    assert len(scaled) == len(plain)
    assert median_pitch_hz(scaled) == pytest.approx(190, rel=0.01)
    assert centroid_hz(scaled) / centroid_hz(plain) == pytest.approx(2**0.25, rel=0.06)
    assert median_pitch_hz(vowel(scale=[[0, 300]])) / median_pitch_hz(vowel()) == pytest.approx(2**0.25, rel=0.03)


def test_gain_is_obeyed_and_loud_speech_never_wraps(bundled):
    phones = [{"p": phone, "ms": 200} for phone in ("m", "ˈɑ", "m")]
    plain, _ = speak(bundled.voice, phones)
    softer, _ = speak(bundled.voice, [phones[0], {**phones[1], "db": -9}, phones[2]])
    loud, _ = speak(bundled.voice, phones, volume=24)
    assert level_db(softer[3400:6200]) - level_db(plain[3400:6200]) == pytest.approx(-9, abs=0.05)
    assert np.array_equal(softer[:3000], plain[:3000])
    assert 30_000 < np.abs(loud.astype(int)).max() < 32_767
    assert (np.sign(loud) * np.sign(plain) >= 0).all()


def test_set_takes_hold_in_mid_phone(bundled):
    utterance = Speech(bundled.voice)
    utterance.feed_phones([{"p": phone, "ms": 400, "f0": [[0, 180]]} for phone in "mɑm"])
    utterance.finish()
    utterance.read(8000)
    utterance.set(rate=2, pitch=300)
    rest = np.frombuffer(utterance.read(10**6), np.int16)
    assert len(rest) == pytest.approx((19_200 - 8000) / 2, abs=160)
    assert median_pitch_hz(rest) == pytest.approx(180 * 2**0.25, rel=0.01)


def test_natural_prosody_closes_pitch_gaps_in_a_voice_that_shifts():
    speech = speak(Voice.load("michael"), " ".join(SENTENCE * 4), prosody="natural", trace=True)[1]
    halves = speech.utterance.take_trace().halves
    assert np.abs(halves["gap_after_cents"]).sum() < 0.5 * np.abs(halves["gap_before_cents"]).sum()


def test_neighbours_join_for_nothing(bundled):
    halves = speak(bundled.voice, " ".join(SENTENCE), trace=True)[1].utterance.take_trace().halves
    firsts = halves[(halves["side"] == 0) & (halves["phone"] >= 0)]
    costs = firsts["environment_cost"] + firsts["spectral_gap_cost"] + firsts["f0_gap_cost"]
    assert 0 < firsts["joined"].sum() < len(firsts)
    assert np.array_equal(costs > 0, firsts["joined"] > 0)


def test_looking_ahead_finds_a_cheaper_path(bundled):
    def cost(look_ahead):
        tuning = Tuning(look_ahead=look_ahead, target_weight=0.5, target_norm=1, join_norm=1, penalty_weight=0)
        halves = speak(bundled.voice, " ".join(SENTENCE), tuning=tuning, is_text=True, trace=True)[1]
        halves = halves.utterance.take_trace().halves
        return sum(halves[name].sum() for name in halves.dtype.names if name.endswith("_cost"))

    assert cost(6) < cost(0)


@pytest.mark.parametrize("ms", [40, 70, 100, 160])
def test_the_best_of_hundreds_of_units_reaches_the_shortlist(bundled, ms):
    """With length as the only cost, numpy can say which unit is best."""
    voice, counts = bundled.voice, bundled.voice.diphone_counts[1:, 1:]
    first, second = np.add(np.unravel_index(counts.argmax(), counts.shape), 1)
    assert counts.max() > 200
    unweighted = dict.fromkeys(("f0_weight", "centre_weight", "penalty_weight", "environment_weight"), 0)
    tuning = Tuning(target_weight=1, duration_weight=100, scaling_cents=0, **unweighted)
    _, utterance = speak(voice, [{"p": voice.phones[k], "ms": ms} for k in (first, second)], tuning=tuning, trace=True)
    halves = utterance.utterance.take_trace().halves[2:4]
    costs = (np.log2(voice.arrays["units"]["length"] / halves["length"]) ** 2).sum(axis=1)
    start = voice.arrays["first_unit"][first * len(voice.phones) + second]
    assert costs[halves["unit"][0]] <= 1.05 * costs[start : start + counts.max()].min() + 1e-3


def test_plain_twins_say_the_same(tiny_voice):
    phones = [{"p": phone, "ms": 90, "f0": [[0, 200]]} for phone in SENTENCE[:8]]
    fast, _ = speak(tiny_voice, phones)
    with plain_twins():
        plain, _ = speak(tiny_voice, phones)
    assert np.abs(fast.astype(int) - plain).max() <= 2


def test_predictions_are_what_would_be_spoken(bundled):
    batch = parse_phones(bundled.voice, " ".join(SENTENCE * 5))
    predicted = predict(bundled.voice, batch)
    marks = speak(bundled.voice, " ".join(SENTENCE * 5))[1].take_marks()
    assert np.allclose(np.diff([mark.at for mark in marks]) / 16, predicted.phones["ms"][:-1], atol=0.6)
    assert len(predicted.points) == 2 * len(batch)


@pytest.mark.parametrize(("field", "value"), [("phone", 200), ("first_point", 9), ("ms", np.nan), ("stress", 7)])
def test_c_refuses_a_batch_that_points_outside(tiny_voice, field, value):
    phones = parse_phones(tiny_voice, "h ə").phones.copy()
    phones[field][1] = value
    utterance = Speech(tiny_voice)
    utterance.feed_phones(PhoneBatch(phones))
    with pytest.raises(RequestError, match="phone 1"):
        utterance.read(1000)


@pytest.mark.parametrize("options", [{"rate": 0}, {"pitch": float("nan")}, {"volume": True}, {"prosody": "flat"}])
def test_bad_settings_are_named(tiny_voice, options):
    with pytest.raises(RequestError, match=next(iter(options))):
        Speech(tiny_voice, **options)
