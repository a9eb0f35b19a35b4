import html
import json
import re
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox.cli import main

CUE = re.compile(r"(\d\d:\d\d:\d\d[,.]\d{3}) --> (\d\d:\d\d:\d\d[,.]\d{3})\n((?:.+\n)+)\n")


@pytest.fixture(scope="module")
def say(tmp_path_factory):
    folder = tmp_path_factory.mktemp("subtitles")

    def say(text, suffix, *flags):
        path = Path(folder, "out" + suffix)
        path.unlink(missing_ok=True)
        assert main(["say", "-o", "/dev/null", "--timings", str(path), *flags, "--", text]) == 0
        return path.read_text("utf-8")

    return say


def cues(content):
    def seconds(clock):
        return sum(float(part.replace(",", ".")) * 60**power for power, part in enumerate(clock.split(":")[::-1]))

    return [(seconds(start), seconds(end), text.strip()) for start, end, text in CUE.findall(content)]


@pytest.mark.parametrize(("suffix", "opening"), [(".srt", "1\n00:00:00,"), (".VTT", "WEBVTT\n\n00:00:00.")])
def test_a_cue_is_a_sentence_as_written_and_starts_with_its_first_word(say, suffix, opening):
    sentences = ["Dr. Lee paid $5.50 on 3/12/2024.", "“Is it 10 km (or more)?”", "Yes!"]
    text = " ".join(sentences)
    content = say(text, suffix)
    assert content.startswith(opening) and [cue[2] for cue in cues(content)] == sentences
    words = json.loads(say(text, ".json"))["words"]
    for (start_s, _, _), sentence in zip(cues(content), sentences, strict=True):
        first = next(word for word in words if word["start_char"] >= text.index(sentence))
        assert start_s == pytest.approx(first["start_s"], abs=0.001)


def test_text_stays_text(say):
    text = "If a <b> c --> d & e."
    vtt = cues(say(text, ".vtt"))[0][2]
    assert "<" not in vtt and "-->" not in vtt and html.unescape(vtt) == text
    srt = cues(say(text, ".srt"))[0][2]
    assert "<b" not in srt and "-->" not in srt and srt.replace("\u2060", "") == text


def test_markup_is_left_out_and_spoken_signs_are_kept(say):
    markdown = (
        "# Title\n\n1. **Learn** C#\n2. See [the docs](http://a.b/c)\n\n| Room | Heat |\n|---|:-:|\n| Hall | on |"
    )
    expected = ["Title", "1. Learn C#", "2. See the docs", "Room Heat", "Hall on"]
    assert [cue[2] for cue in cues(say(markdown, ".srt"))] == expected
    ssml = '<speak><s>The <sub alias="web">WWW</sub> &amp; us</s><s>Next.</s></speak>'
    assert " ".join(cue[2] for cue in cues(say(ssml, ".srt", "--ssml"))) == "The WWW & us Next."
    ssml = '<!-- a > b -->It is <![CDATA[x <y> &amp;]]> <audio><desc>bell</desc></audio><sub alias="a>b">so</sub>.'
    assert html.unescape(cues(say(ssml, ".vtt", "--ssml"))[0][2]) == "It is x <y> &amp; so."
    page = "<style>p {}</style><h1>Tea</h1><p>It&rsquo;s <b>hot</b>.</p>"
    assert [cue[2] for cue in cues(say(page, ".srt"))] == ["Tea", "It’s hot."]


WORDS = [
    "the",
    "kettle",
    "refrigerator",
    "I",
    "stop.",
    "well,",
    "why?",
    "1,250",
    "café",
    "(soon)",
    "e-mail",
    "end.\n\n",
]


@settings(max_examples=25)
@given(st.lists(st.sampled_from(WORDS), min_size=1, max_size=50))
def test_cues_hold_all_the_text_fit_the_screen_and_never_overlap(say, words):
    text = " ".join(words)
    found = cues(say(text, ".srt"))
    assert " ".join(cue[2] for cue in found).split() == text.split()
    assert all(len(lines := cue[2].splitlines()) <= 2 and max(map(len, lines)) <= 42 for cue in found)
    assert all(start_s < end_s for start_s, end_s, _ in found)
    assert all(before[1] <= after[0] for before, after in pairwise(found))
