import base64
import io
from html.parser import HTMLParser

import numpy as np
import pytest
import soundfile

from seamvox.cli import main
from seamvox_tools.build.builder import BuildOptions, build_voice
from seamvox_tools.report import render_report
from seamvox_tools.report.listening import inventory_rows, try_out, worst_joins
from support import toy_speech

HOSTILE = '<img src=x onerror=alert(1)> & "$\\frac$" é'


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.elements, self.texts = [], []
        self.feed(source)

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    toy_speech.write_corpus(folder / "corpus", 12)
    (folder / "corpus" / f"{HOSTILE}.wav").touch()
    (folder / "corpus" / "take00.txt").write_text(f"</td><script>{HOSTILE}")
    for path in (folder / "corpus").glob("*.lab"):
        path.write_text(path.read_text().replace(" 05", ' "><b>'))
    return folder


def build(folder, **settings):
    return build_voice(folder / "corpus", BuildOptions(HOSTILE, n_jobs=1), cache_dir=folder / "cache", **settings)


@pytest.fixture(scope="module")
def result(folder):
    return build(folder)


def test_the_page_stands_alone_and_users_text_stays_text(result):
    page = Page(render_report(result))
    assert {HOSTILE, f"Voice report: {HOSTILE}", f"</td><script>{HOSTILE}", '"><b>'} <= set(page.texts)
    assert not {tag for tag, _ in page.elements} & {"script", "b", "link"}
    sources = [(tag, attributes["src"]) for tag, attributes in page.elements if "src" in attributes]
    assert all(source.startswith("data:") for _, source in sources)
    clips = [
        soundfile.read(io.BytesIO(base64.b64decode(s.partition(",")[2])))[0] for tag, s in sources if tag == "audio"
    ]
    assert len(clips) > 12
    assert min(np.abs(clip).max() for clip in clips) > 0.01
    counts = [int(a["title"].split()[2]) for tag, a in page.elements if tag == "td" and "title" in a]
    assert (len(counts), sum(counts)) == (7 * 7, result.choice.keep.sum())


def test_the_units_of_the_worst_join_can_be_excluded(folder, result):
    centres = result.inventory.unit_set.centres[inventory_rows(result)]
    assert np.array_equal(centres.ravel(), result.voice.arrays["centres"].ravel())
    worst, *others = worst_joins(result, try_out(result), 5)
    assert worst.cost >= max(join.cost for join in others)
    rebuilt = build(folder, exclude=worst.units)
    assert rebuilt.choice.keep.sum() == result.choice.keep.sum() - 2
    assert not {name for join in worst_joins(rebuilt, try_out(rebuilt), 10_000) for name in join.units} & {*worst.units}


def test_the_command_writes_the_report_but_never_over_the_voice(folder):
    arguments = ["build", folder / "corpus", "--cache", folder / "cache", "--method", "min-sum", "-o", folder / "a.svx"]
    assert main([*map(str, arguments), "--report", str(folder / "a.html")]) == 0
    assert "The cost goes from" in (folder / "a.html").read_text(encoding="utf-8")
    voice = (folder / "a.svx").read_bytes()
    assert main([*map(str, arguments), "--report", str(folder / "a.svx")]) != 0
    assert (folder / "a.svx").read_bytes() == voice
