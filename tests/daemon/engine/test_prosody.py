"""Melody, emphasis, and the timing of fast speech, as Praat and the marks show them."""

from collections import namedtuple
from itertools import pairwise
from pathlib import Path

import numpy as np
import parselmouth
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox import Synthesizer, Voice
from seamvox.engine import Mark
from seamvox.engine.context import clause_batch
from seamvox.engine.prediction import predict
from seamvox.speech import Speech
from seamvox.text import pronounce
from seamvox.voices import BUNDLED
from seamvox_kernels import lib
from seamvox_tools import prompts
from support.listening import level_db

STATEMENTS = [
    "The morning train was running nearly an hour late.",
    "My neighbour grows beans along the garden wall.",
    "Nobody remembered where the ladder had been left.",
    "A warm wind blew in over the harbour all evening.",
    "We moved the piano into the living room on Monday.",
    "Her brother mended the engine with a length of wire.",
    "The library will be closed until the end of June.",
]
Measures = namedtuple("Measures", "length peak db")
PROSODIES = pytest.mark.parametrize("prosody", ["natural", "exact"])


@pytest.fixture(scope="module", params=BUNDLED, ids=lambda entry: entry.name)
def voice(request):
    return Voice.load(request.param.path)


def batches_of(voice, text, word=None, **fields):
    """A batch for each clause, with ``fields`` set on the phones of ``word``, or of every word."""
    batches = [clause_batch(voice, clause) for clause in pronounce(text)]
    for batch in batches:
        for first, end in pairwise([*batch.words, len(batch) - 1]):
            if word in (None, batch.words[first].text):
                for name, value in fields.items():
                    batch.phones[name][first:end] = value
    return batches


def speak(voice, batches, prosody="natural", **controls):
    utterance = Speech(voice, prosody=prosody, is_text=True, **controls)
    for batch in batches:
        utterance.feed_phones(batch)
    utterance.finish()
    samples = np.frombuffer(utterance.read(10**7), np.int16)
    words = [batch.words.get(index) for batch in batches for index in range(len(batch))]
    marks = []
    for mark, word in zip(utterance.take_marks(), words, strict=True):
        marks += [*[Mark(mark.at, "word", word)] * bool(word), mark]
    return samples, marks


def pitch_track(voice, samples):
    """Praat's pitch in semitones from the voice's median, or NaN."""
    median_hz = voice.median_f0_hz
    track = parselmouth.Sound(samples / 32768, 16_000).to_pitch(0.005, 0.55 * median_hz, 2.5 * median_hz)
    found_hz = track.selected_array["frequency"]
    return 12 * np.log2(np.where(found_hz > 0, found_hz, np.nan) / median_hz)


def semitones(voice, samples):
    """The pitch of the voiced frames."""
    track = pitch_track(voice, samples)
    return track[np.isfinite(track)]


def cut_word(voice, text, word, prosody, **fields):
    samples, marks = speak(voice, batches_of(voice, text, word, **fields), prosody)
    start = next(mark.at for mark in marks if mark.kind == "word" and mark.value.text == word)
    end = next(mark.at for mark in marks if mark.at > start and (mark.kind == "word" or mark.value == "_"))
    return samples[start:end]


def measure_word(voice, text, word, prosody, **fields):
    samples = cut_word(voice, text, word, prosody, **fields)
    return Measures(len(samples), np.percentile(semitones(voice, samples), 85), level_db(samples))


def last_pitch(voice, text):
    """Semitones from the voice's median to the last 60 ms of voice."""
    return np.median(semitones(voice, Synthesizer(voice).render(text=text))[-12:])


def test_statements_are_not_monotonous(voice):
    lines = (Path(prompts.__file__).parent / "sentences.txt").read_text(encoding="utf-8").splitlines()
    texts = [line for line in lines if line.endswith(".") and len(line.split()) > 5][:30]
    tracks = [semitones(voice, speak(voice, batches_of(voice, text))[0]) for text in texts]
    assert np.median([np.ptp(np.percentile(track, [10, 90])) for track in tracks]) > 6.5


def test_only_a_yes_or_no_question_rises(voice):
    for text in ("Is the oven still on?", "Did you call Mary?", "Will they be home by nine?", "Ready?"):
        assert last_pitch(voice, text) > 2.5, text
    for texts in (["Where did you leave the money?", "Who is calling?", "When will they be home?"], STATEMENTS):
        assert np.median([last_pitch(voice, text) for text in texts]) < 0


def test_a_question_keeps_its_kind_past_a_phrase_break(voice):
    rest = "the old man carry all of the water up the hill if the well was so near?"
    assert len(pronounce(f"Why did {rest}")) > 1
    assert last_pitch(voice, f"Why did {rest}") < 2.5 < last_pitch(voice, f"Did {rest}")
    assert last_pitch(voice, "Did you ever meet the tall woman from the old mill who was living there all alone?") > 2.5


@pytest.mark.parametrize(
    ("text", "openers"),
    [
        ("We stayed at the harbour because the storm was getting worse.", ["We", "because"]),
        ("The kettle had boiled but nobody wanted another cup of tea.", ["The", "but"]),
        ("Stop if you can.", ["Stop"]),
        ("She bought salt and pepper for the kitchen.", ["She"]),
        ("Did we stay at the harbour because the storm was worse?", ["Did"]),
    ],
)
def test_a_break_comes_between_two_full_phrases(text, openers):
    assert [clause.words[0].text for clause in pronounce(text)] == openers


@PROSODIES
def test_emphasis_is_higher_longer_and_louder_by_degrees(voice, prosody):
    def mean_of_words(level):
        text = "We never buy a lemon on Monday."
        found = [measure_word(voice, text, word, prosody, emphasis=level) for word in ("never", "lemon", "Monday")]
        return Measures(*np.mean(found, axis=0))

    levels = (lib.EMPHASIS_REDUCED, lib.EMPHASIS_NONE, lib.EMPHASIS_MODERATE, lib.EMPHASIS_STRONG)
    reduced, plain, moderate, strong = map(mean_of_words, levels)
    assert reduced.length < 0.95 * plain.length < 1.1 * plain.length < moderate.length < strong.length
    assert reduced.peak < plain.peak - 0.3
    assert plain.peak + 1.5 < moderate.peak < strong.peak - 0.8
    assert reduced.db < plain.db < strong.db


@PROSODIES
def test_a_word_takes_its_own_rate_and_pitch(voice, prosody):
    text = "The yellow melon is mine."
    plain = cut_word(voice, text, "melon", prosody)
    slow = cut_word(voice, text, "melon", prosody, rate_cents=-1200)
    high = cut_word(voice, text, "melon", prosody, pitch_cents=400)
    plain_track, slow_track, high_track = (pitch_track(voice, samples) for samples in (plain, slow, high))
    assert len(slow) == pytest.approx(2 * len(plain), abs=3)
    assert np.nanmedian(slow_track) == pytest.approx(np.nanmedian(plain_track), abs=0.7)
    assert len(high) == pytest.approx(len(plain), abs=1)
    # Frame by frame, because the change glides in, and that moves the median of a word that falls.
    assert np.nanmedian(high_track - plain_track) == pytest.approx(4, abs=0.15)


def test_predictions_include_a_word_s_rate_and_pitch(tiny_voice):
    (plain,), (changed,) = (batches_of(tiny_voice, "Mama", rate_cents=n, pitch_cents=n) for n in (0, -1200))
    plain, changed = predict(tiny_voice, plain), predict(tiny_voice, changed)
    assert np.allclose(changed.phones["ms"][:-1], 2 * plain.phones["ms"][:-1], atol=1.5)
    assert np.allclose(changed.points[:, 1], plain.points[:, 1] / 2, atol=0.1)


@settings(max_examples=40)
@given(st.integers(0, 255), st.integers(-(2**15), 2**15 - 1), st.integers(-(2**15), 2**15 - 1), st.floats(0.5, 4))
def test_given_lengths_overrule_any_expression(tiny_voice, emphasis, rate_cents, pitch_cents, rate):
    (batch,) = batches_of(tiny_voice, "No more", emphasis=emphasis, rate_cents=rate_cents, pitch_cents=pitch_cents)
    batch.phones["ms"] = 70
    samples, marks = speak(tiny_voice, [batch], "exact", rate=rate)
    bounds = [mark.at for mark in marks if mark.kind == "phone"] + [len(samples)]
    assert np.allclose(np.diff(bounds), 16 * 70 / rate, atol=1.01)


@PROSODIES
@pytest.mark.parametrize("rate", [1.3, 2, 4])
@pytest.mark.parametrize("text", ["Tab.", "Open it, read it, and then sign it. Is that all?", *STATEMENTS[:2]])
def test_rate_is_the_ratio_of_the_whole_lengths(voice, prosody, rate, text):
    usual, fast = (speak(voice, batches_of(voice, text), prosody, rate=each)[0] for each in (1, rate))
    assert len(fast) == pytest.approx(len(usual) / rate, abs=2)


def test_in_fast_speech_pauses_give_up_most_and_then_unstressed_vowels(voice):
    batches, lengths = batches_of(voice, " ".join(STATEMENTS)), []
    for rate in (1, 2):
        samples, marks = speak(voice, batches, rate=rate)
        lengths.append(np.diff([mark.at for mark in marks if mark.kind == "phone"] + [len(samples)]))
    phones = np.concatenate([batch.phones for batch in batches])
    is_pause, is_vowel = phones["phone"] == 0, np.array(voice.phone_classes)[phones["phone"]] == "vowel"
    kinds = (is_pause, is_vowel & (phones["stress"] == 0), is_vowel & (phones["stress"] > 0), ~is_vowel & ~is_pause)
    pauses, unstressed, stressed, consonants = (lengths[1][kind].sum() / lengths[0][kind].sum() for kind in kinds)
    assert 0.1 < pauses < 0.35 < unstressed < min(stressed, consonants)
    assert min(stressed, consonants) > 0.5


def test_given_pauses_do_not_let_fast_speech_fall_behind(voice):
    batches = batches_of(voice, " ".join(3 * STATEMENTS))
    for batch in batches:
        batch.phones["ms"][-1] = 20
    usual, fast = (speak(voice, batches, rate=rate)[0] for rate in (1, 2))
    assert len(fast) == pytest.approx(len(usual) / 2, rel=0.015)


def test_ssml_emphasis_shows_in_pitch_and_duration(bundled):
    found = []
    for word in ("never", "<emphasis>never</emphasis>"):
        marks = []
        samples = bundled.render(ssml=f"<speak>We {word} buy lemons.</speak>", on_mark=marks.append)
        start, end = [mark.at for mark in marks if mark.kind == "word"][1:3]
        found.append((end - start, np.percentile(semitones(bundled.voice, samples[start:end]), 85)))
    (plain_length, plain_peak), (length, peak) = found
    assert length > 1.15 * plain_length
    assert peak > plain_peak + 1.5


def test_a_pause_of_a_given_length_lends_no_time(voice):
    batches = batches_of(voice, " ".join(STATEMENTS[:2]))
    batches[0].phones["ms"][-1] = 500
    _, marks = speak(voice, batches, rate=2)
    starts = [mark.at for mark in marks if mark.kind == "phone"]
    assert starts[len(batches[0])] - starts[len(batches[0]) - 1] == pytest.approx(16 * 250, abs=1)


def test_a_phrase_break_has_the_voice_s_own_length(voice):
    (batch,) = batches_of(voice, "When it rains,")
    batch.phones["context"][-1, lib.CONTEXT_ENDING] = lib.CONTEXT_ENDS_PHRASE
    samples, marks = speak(voice, [batch])
    assert len(samples) - marks[-1].at == pytest.approx(16 * voice.struct.model.habits.break_ms, abs=1)
