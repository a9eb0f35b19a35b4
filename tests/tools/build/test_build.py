"""The builder, on made-up speech whose pitch is known and on real recordings."""

import shutil
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile
import soxr
from scipy import signal

from seamvox import Synthesizer, Voice
from seamvox.cli import main
from seamvox.engine.batch import PhoneBatch
from seamvox.engine.prediction import predict
from seamvox.engine.tuning import Tuning
from seamvox.speech import Speech
from seamvox_tools.build import pitch
from seamvox_tools.build.analysis import analyse
from seamvox_tools.build.builder import BuildOptions, build_voice
from seamvox_tools.build.cleaning import PADDING, find_echo_db, load_padded, load_take
from seamvox_tools.corpus import read_corpus
from seamvox_tools.rendering import render_traced
from support import needs, toy_speech
from support.listening import level_db, median_pitch_hz

SYLLABLES = [{"p": phone, "ms": 120, "f0": [[0, 140]]} for phone in ("04", "01", "05", "02", "04", "03")]


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    folder = tmp_path_factory.mktemp("toy")
    toy_speech.write_corpus(folder, 12)
    return folder


@pytest.fixture(scope="module")
def built(corpus):
    return build_voice(corpus, BuildOptions(n_jobs=1))


def build(folder, path, *flags):
    assert main(["build", str(folder), "-o", str(path), *flags]) == 0
    return Voice.load(path)


@pytest.mark.parametrize("polarity", [1, -1])
@pytest.mark.parametrize(("from_hz", "to_hz"), [(70, 95), (260, 180)])
def test_marks_keep_one_phase_through_a_glide_in_either_polarity(from_hz, to_hz, polarity):
    turns = np.cumsum(np.linspace(from_hz, to_hz, 16_000)) / 16_000
    pulses = sum(np.cos(2 * np.pi * k * turns) / k for k in range(1, 15))
    samples = (0.05 * polarity * pulses).astype(np.float32)
    speaker = pitch.find_speaker([samples])
    steps, voiced, found_polarity = pitch.place_marks(samples, pitch.track_pitch(samples, *speaker[:2]), speaker)
    phases = np.interp(steps[voiced][3:-3] / 16, np.arange(16_000), turns)
    assert found_polarity == polarity
    assert speaker.floor_hz < min(from_hz, to_hz) < max(from_hz, to_hz) < speaker.ceiling_hz
    assert len(phases) > 0.8 * turns[-1]
    assert np.abs(phases - np.rint(phases)).max() < 0.02


def test_a_built_voice_speaks_its_own_phones_at_the_pitch_asked(built):
    samples = Synthesizer(built.voice).render(SYLLABLES)
    assert len(samples) == 16 * 120 * len(SYLLABLES)
    assert median_pitch_hz(samples) == pytest.approx(140, rel=0.008)
    assert 100 < built.voice.median_f0_hz < 130


def test_a_take_rebuilt_from_its_own_units_is_the_recording(built):
    analysis = built.inventory.analysis
    unchanged = dict.fromkeys(
        ["duration_pull", "melody_pull", "shift_limit_cents", "power_strength", "scaling_cents"], 0
    )
    tuning = Tuning(**unchanged, target_weight=0.1, centre_weight=0, penalty_weight=0, f0_weight=30, duration_weight=3)
    utterance = Speech(built.voice, prosody="natural", tuning=tuning, is_text=True)
    utterance.feed_phones(analysis.as_spoken(0))
    utterance.finish()
    rebuilt = np.frombuffer(utterance.read(10**6), np.int16) / 32768
    start, stop = (PADDING + 16_000 * analysis.takes[0].ends_s[[1, -3]]).astype(int)
    recorded = analysis.gains[0] * load_take(analysis.takes[0], analysis.echo_db)[start:stop]
    match = signal.correlate(rebuilt, recorded, "valid").max()
    assert match / recorded.dot(recorded) == pytest.approx(1, abs=0.05)


def test_the_engine_runs_the_model_that_was_trained(built):
    analysis = built.inventory.analysis
    batch = analysis.as_spoken(0)
    batch.phones["ms"], batch.phones["n_f0"] = -1, 0
    trained_ms = np.exp(built.inventory.predicted[: len(batch), :2]).sum(axis=1) / 16
    assert np.allclose(predict(built.voice, batch).phones["ms"][1:], trained_ms[1:], rtol=0.04)


def test_the_same_input_and_seed_give_the_same_file(corpus, built, tmp_path):
    assert build_voice(corpus, BuildOptions(n_jobs=2), cache_dir=tmp_path).data == built.data
    assert build_voice(corpus, BuildOptions(seed=1)).data != built.data


def test_size_is_a_limit(corpus, built, tmp_path):
    voice = build(corpus, tmp_path / "small.svx", "--size", "0.14")
    assert 110_000 < voice.n_bytes <= 140_000
    assert len(voice.arrays["units"]) < len(built.voice.arrays["units"])
    assert np.array_equal(voice.diphone_counts > 0, built.voice.diphone_counts > 0)


@pytest.mark.parametrize("store_rate", [16_000, 48_000])
def test_48_khz_recordings_sound_like_the_16_khz_ones(corpus, built, tmp_path, store_rate):
    folder = shutil.copytree(corpus, tmp_path / "wide")
    for path in folder.glob("*.wav"):
        soundfile.write(path, soxr.resample(soundfile.read(path)[0], 16_000, 48_000), 48_000)
    voice = build(folder, tmp_path / "wide.svx", "--store-rate", str(store_rate))
    samples = Synthesizer(voice).render(SYLLABLES)
    assert voice.store_rate_hz == store_rate
    assert median_pitch_hz(samples) == pytest.approx(140, rel=0.008)
    assert level_db(samples) == pytest.approx(level_db(Synthesizer(built.voice).render(SYLLABLES)), abs=1.5)


def test_loudness_and_polarity_are_evened_out(corpus, built, tmp_path):
    folder = shutil.copytree(corpus, tmp_path / "uneven")
    soundfile.write(folder / "take03.wav", -0.2 * soundfile.read(folder / "take03.wav")[0], 16_000, "FLOAT")
    ratios = analyse(read_corpus(folder)).gains / built.inventory.analysis.gains
    assert ratios[3] / ratios[0] == pytest.approx(-5, rel=0.05)


def test_a_rooms_echo_is_found_and_taken_out_and_a_dry_take_is_left_alone(tmp_path):
    random = np.random.default_rng(0)
    sounding = np.arange(48_000) % 8000 < 3000
    dry = 0.05 * random.normal(size=len(sounding)) * sounding
    room = np.append(1, 0.02 * random.normal(size=8000) * 10 ** (-3 * np.arange(8000) / 8000))
    changes_db = {}
    for name, samples in {"dry": dry, "wet": signal.fftconvolve(dry, room)[: len(dry)]}.items():
        soundfile.write(tmp_path / "take.wav", signal.resample_poly(samples[::2], 2, 1), 16_000, "FLOAT")
        take = SimpleNamespace(audio_path=tmp_path / "take.wav")
        before = load_padded(take)
        after = load_take(take, find_echo_db([before]))
        parts = [
            [1e6 * each[PADDING:-PADDING][part] for each in (after, before)]
            for part in (sounding, np.roll(sounding, 4000))
        ]
        changes_db[name] = [level_db(cleaned) - level_db(raw) for cleaned, raw in parts]
    assert changes_db["dry"][0] == pytest.approx(0, abs=0.1)
    assert changes_db["wet"][0] > -1
    assert changes_db["wet"][1] < -3


def test_a_unit_can_be_excluded(corpus, built):
    unit = int(np.flatnonzero(built.choice.keep)[5])
    assert not build_voice(corpus, BuildOptions(), exclude=[built.inventory.name(unit)]).choice.keep[unit]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--size", "0.01"], "--size"), (["--size", "nan"], "--size"), (["--exclude", "take00:999"], "take00:999")],
)
def test_a_failed_build_says_why_and_leaves_the_old_voice(corpus, tmp_path, capsys, flags, cause):
    (tmp_path / "me.svx").write_bytes(b"old")
    assert main(["build", str(corpus), "-o", str(tmp_path / "me.svx"), *flags]) == 1
    assert cause in capsys.readouterr().err
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("me.svx", b"old")]


def test_real_recordings_give_a_voice_that_speaks_any_phones(tmp_path):
    source = needs.corpus("arctic-slt")
    for kind in ("audio", "labels"):
        (tmp_path / "slt" / kind).mkdir(parents=True)
        for path in sorted((source / kind).iterdir())[:12]:
            shutil.copy(path, tmp_path / "slt" / kind)
    voice = build(tmp_path / "slt", tmp_path / "slt.svx")
    samples = Synthesizer(voice).render("ð ə b ˈɔɪ z p l ˈɛ ʒ ɚ")
    assert voice.median_f0_hz == pytest.approx(185, rel=0.1)
    assert median_pitch_hz(samples) == pytest.approx(185, rel=0.2)
    assert 0.4 < len(samples) / 16_000 < 1.5


def test_natural_prosody_leaves_a_long_run_as_it_was_recorded_unless_lengths_are_given(built):
    analysis = built.inventory.analysis
    phones = analysis.requests[analysis.take_index == 0]

    def stretches(ms):
        phones["ms"] = ms
        halves = render_traced(built.voice, [PhoneBatch(phones)], prosody="natural", tuning=tuning).halves
        halves = halves[(halves["phone"] > 0) & (halves["phone"] < len(phones) - 1)]
        return halves["length"] / analysis.measured["length"][1 : len(phones) - 1].ravel()

    tuning = Tuning(target_weight=0.05)
    assert np.median(np.abs(stretches(-1) - 1)) < 1e-3
    assert np.median(stretches(400)) > 1.2
