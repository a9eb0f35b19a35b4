"""Each experiment on a few dozen real recordings. The bounds are loose; docs/methods has the full-size figures."""

import json
import shutil
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from seamvox.cli import main
from seamvox.engine.batch import PhoneBatch
from seamvox.engine.tuning import Tuning
from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError
from seamvox_kernels import ffi
from seamvox_tools.build import network as weighting
from seamvox_tools.build.analysis import analyse
from seamvox_tools.build.builder import BuildOptions
from seamvox_tools.build.packing import Storage, pack_voice
from seamvox_tools.corpus import read_corpus
from seamvox_tools.experiments import f0_shift, ladder, power, rebuild, scaling, ssfl, ssn, weights
from seamvox_tools.experiments.study import Study, column
from seamvox_tools.figures import save_picture
from seamvox_tools.rendering import render_traced
from seamvox_tools.ssn.budget import start_search
from seamvox_tools.ssn.demand import Sentences
from support import needs, toy_speech


@pytest.fixture(scope="module")
def analysis(tmp_path_factory):
    source, folder = needs.corpus("arctic-slt"), tmp_path_factory.mktemp("slt")
    for audio in sorted(source.glob("audio/*.flac"))[:40]:
        shutil.copy(audio, folder)
        shutil.copy(source / "labels" / f"{audio.stem}.lab", folder)
    settings = {"cache_dir": tmp_path_factory.mktemp("cache"), "progress": False}
    return analyse(read_corpus(folder, refine=False, **settings), **settings)


@pytest.fixture(scope="module")
def study(analysis):
    return Study(analysis, 6, BuildOptions(size_mb=4))


@pytest.fixture
def conduct(study, tmp_path):
    def figures_of(experiment):
        outcome = experiment.conduct(study)
        save_picture(tmp_path / "plot.png", outcome.draw)
        assert (tmp_path / "plot.png").stat().st_size > 10_000
        return outcome.figures

    return figures_of


def test_no_held_out_take_is_in_the_voice(analysis, study):
    built, held_out = ({take.name for take in part.takes} for part in (study.inventory.analysis, study.held_out))
    assert len(held_out) == 6
    assert not built & held_out
    assert built | held_out == {take.name for take in analysis.takes}
    assert [each.phones for each in study.copy(Tuning())] == [list(take.phones) for take in study.held_out.takes]


def test_wider_and_varying_scaling_leave_less_pitch_error(conduct):
    figures = conduct(scaling)
    fixed, varying = (np.array(column(figures["pitch_error"], f"{kind}_error_cents")) for kind in ("fixed", "varying"))
    assert (np.diff(fixed[:-1]) < 0).all() and fixed[-1] < fixed[-3]  # a fixed ratio levels off at the widest
    assert varying[0] == fixed[0]
    assert (varying[1:] < fixed[1:]).all()
    assert (np.diff(column(figures["sub_costs"], "f0")) < 0).all()
    assert figures["pitch_error"][-1]["ratio_with_harm_cents"] < figures["pitch_error"][-1]["ratio_cents"]


def test_shifts_close_the_jumps_that_praat_hears(conduct):
    figures = conduct(f0_shift)
    heard = {row["condition"]: row["praat_join_cents"] for row in figures["conditions"]}
    assert figures["jump_reduction"] > 0.6
    assert heard["default"] < 0.6 * heard["unshifted"]


def test_praat_finds_formants_half_way_only_when_they_slide(conduct):
    figures = conduct(ssfl)
    slid, faded = (sum(column(figures["vowel_sequences"], "sliding", method=m)) for m in ("ssfl", "overlap-add"))
    assert slid > 2 * faded + 4
    steps = {row["joins"]: row["join_step_db"] for row in figures["sentences"]}
    assert steps["ssfl"] < steps["off"]


def test_the_output_follows_the_predicted_power(conduct):
    figures = conduct(power)
    off, _, full = figures["output_against_prediction"]
    assert figures["vowel_within"] > 0.7
    assert full["vowel_rms_db"] < 0.6 * off["vowel_rms_db"]
    assert full["predicted_rise_db"] > 0.5
    assert full["measured_rise_db"] - off["measured_rise_db"] == pytest.approx(full["predicted_rise_db"], abs=0.3)


def test_the_network_search_beats_centroid_and_chance(conduct, monkeypatch):
    monkeypatch.setattr(ssn, "SIZE_SHARES", (0.01, 0.108))  # the first is too small, and is passed over
    figures = conduct(ssn)
    assert figures["sum_reduction"] > 0.04
    assert 0 <= figures["max_reduction"] <= figures["max_reduction_limit"] + 1e-6
    assert figures["random_over_min_sum"] > 1.04
    costs = {row["method"]: row["selection_cost"] for row in figures["against_size"]}
    assert len(figures["against_size"]) == 3
    assert costs["ssn"] < min(costs["centroid"], costs["random"])


def test_ssn_costs_a_sentence_as_the_engine_does(study):
    """With one unit of each diphone, neither has a choice, so the costs must be the very same."""
    unit_set, tuning = study.inventory.unit_set, Tuning(join_norm=1, shift_guide=0)
    network = weighting.make_network(unit_set, Storage())
    network = replace(network, costs=network.costs._replace(tuning=tuning.struct))
    keep = network.best(np.random.default_rng(0).random(len(network)), unit_set.usable)
    voice = Voice.from_bytes(pack_voice(unit_set, keep, Storage(), 10**9))
    # The engine may make a diphone of so few units from half-phones, unless they are dear.
    own = voice.struct.weights = ffi.new("voice_weights *", voice.struct.weights[0])
    own.half_phones = 100
    phones = study.inventory.analysis.requests[study.inventory.analysis.take_index == 0]
    phones["ms"] = -1
    halves = render_traced(voice, [PhoneBatch(phones)], tuning=tuning, prosody="natural").halves
    diphones = halves[(halves["unit"] < keep.sum()) & (halves["side"] == 0)]
    target = sum(diphones[f"{name}_cost"] for name in (*scaling.TARGET_COSTS, "harm"))
    target += tuning.penalty_weight * own.penalty * voice.arrays["units"]["penalty"][diphones["unit"]] / 16
    join = sum(diphones[f"{name}_cost"] for name in scaling.JOIN_COSTS)

    wanted = weighting.find_targets(voice, phones)
    search = start_search(network, Sentences(wanted, wanted["phone"][:, 0] > 0), keep)
    search.renew_paths()
    search.renew_paths()
    assert (join > 0).sum() > 10
    assert search.mean_cost == pytest.approx(np.mean(0.78 * target + 0.22 * join), rel=1e-4)


def test_typical_text_with_nothing_to_say_is_refused(study):
    with pytest.raises(SeamvoxError, match="no clause"):
        weighting.make_demand(study.voice, "...\r\n\r\n")


def test_the_judge_gets_each_sentence_with_its_text(analysis):
    def score(folder):
        texts = [path.with_suffix(".txt").read_text() for path in sorted(folder.glob("*.wav"))]
        return texts, soundfile.info(folder / "0001.wav").frames, 7.0, 5.0

    with pytest.raises(SeamvoxError, match="needs transcripts"):
        Study(analysis, 2, BuildOptions(), judge=SimpleNamespace(score=score))
    with_text = replace(analysis, takes=[replace(take, text=take.name) for take in analysis.takes])
    study = Study(with_text, 2, BuildOptions(), judge=SimpleNamespace(score=score))
    renderings = study.say(Tuning())
    assert study.hear("any", renderings) == {
        "word_errors_percent": [f"{take.name}\n" for take in study.held_out.takes],
        "mos": len(renderings[1].samples),
        "pq": 7.0,
        "ce": 5.0,
    }


def test_the_ladder_keeps_the_same_sentences_on_each_step(analysis, tmp_path):
    steps = column(ladder.conduct(Study(analysis, 2, BuildOptions(), audio=tmp_path)).figures["steps"], "step")
    lengths_s = {step: soundfile.info(tmp_path / step / "0001.wav").duration for step in steps}
    assert lengths_s["own-spoken"] == pytest.approx(lengths_s["own-recorded"], abs=0.7)
    assert lengths_s["new-within-size"] == pytest.approx(lengths_s["new-recorded"], abs=0.7)


def test_the_trial_of_weights_changes_what_is_said(analysis, tmp_path):
    changes = column(weights.conduct(Study(analysis, 2, BuildOptions(), audio=tmp_path)).figures["changes"], "change")
    said = {change: (tmp_path / change / "0000.wav").read_bytes() for change in changes}
    assert {"as-built", "duration-6", "shift-1"} <= said.keys()
    assert said["shift-1"] != said["as-built"] != said["melody_pull-1"]


def test_the_command_on_a_language_of_its_own(tmp_path, capsys):
    corpus, audio, plot = tmp_path / "corpus", tmp_path / "audio", tmp_path / "plot.SVG"
    toy_speech.write_corpus(corpus, 10)
    common = [str(corpus), "--cache", str(tmp_path / "cache")]
    assert main(["experiment", "power", *common, "--json", "--audio", str(audio), "--plot", str(plot)]) == 0
    figures = json.loads(capsys.readouterr().out)
    assert (figures["built_from"], figures["held_out"]) == (8, 2)
    assert figures["vowel_rms_db"] < 2
    assert sorted(path.name for path in (audio / "power-off").iterdir()) == [
        "0000.txt",
        "0000.wav",
        "0001.txt",
        "0001.wav",
    ]
    assert b"<svg" in plot.read_bytes()

    assert main(["experiment", "scaling", *common]) == 0
    assert "varying_error_cents" in capsys.readouterr().out
    assert main(["experiment", "ssfl", *common]) == 1
    assert "needs a vowel called" in capsys.readouterr().err
    assert main(["experiment", "ssn", *common, "--plot", str(tmp_path / "plot.doc")]) == 1
    assert "must end in" in capsys.readouterr().err


def test_rebuilt_takes_follow_their_recordings(conduct):
    chosen = conduct(rebuild)["unit_sets"][0]
    assert 0 < chosen["median_pitch_error_cents"] < 15
    assert chosen["voiced_frames_kept"] > 0.8
    assert 2 < chosen["cepstral_distortion_db"] < 7
