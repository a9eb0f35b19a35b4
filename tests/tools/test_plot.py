"""seamvox plot, and the measurements that it draws."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from seamvox.cli import main
from seamvox.engine.voice import Voice
from seamvox.phones.parsing import parse_phones
from seamvox_tools.plot import draw_utterance
from seamvox_tools.rendering import render_traced


def test_the_curves_are_those_that_were_asked_for():
    voice = Voice.load()
    hz = voice.median_f0_hz
    phones = [{"p": "m", "ms": 200, "f0": [[0, hz]]}, {"p": "ɑ", "ms": 400, "f0": [[1, hz]], "scale": [[0, 100]]}]
    rendering = render_traced(voice, [parse_phones(voice, phones)], rate=2, pitch=300)
    figure = Figure()
    draw_utterance(rendering, figure)
    wave, _, pitch, _, scaling = figure.axes
    curves = {line.get_label(): line.get_ydata() for line in pitch.lines}
    assert np.nanmedian(curves["requested"]) == pytest.approx(hz * 2**0.25, rel=0.001)
    assert np.nanmedian(curves["achieved (Praat)"]) == pytest.approx(hz * 2**0.25, rel=0.01)
    assert scaling.lines[0].get_ydata()[-5] == 100
    assert wave.child_axes[0].get_xticks() == pytest.approx([0.05, 0.2], abs=0.001)
    assert [label.get_text() for label in wave.child_axes[0].get_xticklabels()] == ["m", "ɑ"]
    assert rendering.starts.max() <= len(rendering.samples)


@pytest.mark.parametrize(
    ("what", "name", "start"),
    [
        (["Hello there."], "a.png", b"\x89PNG"),
        (["--phones", "s"], "b.PDF", b"%PDF"),
        (["--phones", "_"], "c.svg", b"<?xml"),
    ],
)
def test_it_writes_the_format_that_the_name_says(tmp_path, what, name, start):
    assert main(["plot", *what, "-o", str(tmp_path / name)]) == 0
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("what", "name", "message"),
    [
        (["Hello."], "a.wav", "must end in"),
        (["Hello."], "missing/a.png", "cannot write"),
        (["--phones", "h qq"], "a.png", "qq"),
        (["--phones", ""], "a.png", "nothing to draw"),
        (["--phones", '[{"p": "_", "ms": 60000}, {"p": "s"}]'], "a.png", "limit of 60 s"),
        (["word " * 3000], "a.png", "at most 10,000"),
    ],
)
def test_a_mistake_gets_one_line_and_no_file(tmp_path, capsys, what, name, message):
    assert main(["plot", *what, "-o", str(tmp_path / name)]) == 1
    error = capsys.readouterr().err
    assert message in error
    assert error.count("\n") == 1
    assert not list(tmp_path.iterdir())
