"""The whole command, with a bundled voice as the teacher so that nothing is downloaded."""

from importlib.resources import files

import numpy as np
import pytest
from pocketsphinx import Decoder

from seamvox import Synthesizer
from seamvox.cli import main
from seamvox_tools.distill import command
from support.listening import median_pitch_hz

N_LINES = 40
ORDERS = ("open the door", "close the window", "turn on the light", "play some music", "stop the timer")


class Teacher:
    language, licence, provenance = "en-us", "Apache-2.0", "distilled from michael"

    def __init__(self):
        self.said, self.synthesizer = [], Synthesizer("michael")

    def key(self, text):
        return "michael"

    def say(self, text):
        self.said.append(text)
        return self.synthesizer.render(text=text) / np.float32(32768)


@pytest.fixture(scope="module")
def distilled(tmp_path_factory):
    """A short run, and then a longer one."""
    folder, teacher = tmp_path_factory.mktemp("distill"), Teacher()
    prompts = files("seamvox_tools.prompts") / "sentences.txt"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(command, "find_teacher", lambda *_: teacher)
        for n_lines in (8, N_LINES):
            flags = ["--prompts", prompts, "--lines", n_lines, "--jobs", 1, "-o", folder / "pupil.svx"]
            assert main(["distill", *map(str, flags)]) == 0
    return teacher, Synthesizer(folder / "pupil.svx")


def test_a_longer_run_reads_only_the_new_lines(distilled):
    teacher, _ = distilled
    assert len(teacher.said) == len(set(teacher.said)) == N_LINES


def test_the_voice_has_its_teachers_terms_and_pitch(distilled):
    teacher, pupil = distilled
    assert (pupil.voice.licence, pupil.voice.provenance) == (teacher.licence, teacher.provenance)
    pitches_hz = [median_pitch_hz(each.render(text=". ".join(ORDERS))) for each in (pupil, teacher.synthesizer)]
    assert pitches_hz[0] == pytest.approx(pitches_hz[1], rel=0.1)


def test_a_recogniser_tells_apart_orders_that_the_teacher_never_read(distilled):
    decoder = Decoder(lm=None, loglevel="FATAL")
    decoder.add_jsgf_string("orders", f"#JSGF V1.0; grammar orders; public <order> = {' | '.join(ORDERS)};")
    decoder.activate_search("orders")
    for order in ORDERS:
        decoder.start_utt()
        decoder.process_raw(np.pad(distilled[1].render(text=order), 4000).tobytes(), full_utt=True)
        decoder.end_utt()
        assert decoder.hyp().hypstr == order
