import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox.adapters.performing import perform
from seamvox.text.documents.script import Cue, Prosody
from seamvox.text.documents.ssml import parse_ssml
from support.listening import level_db


def play(bundled, markup, base=None, **options):
    """Return the samples, and the sample at which each mark came."""
    pcm, cues = b"", {}
    for item in perform(parse_ssml(markup, 200), bundled.voice, base or Prosody(), **options):
        if isinstance(item, Cue):
            cues[item.name] = len(pcm) // 2
        else:
            pcm += item
    return np.frombuffer(pcm, np.int16), cues


def test_a_mark_before_every_word_changes_nothing_and_comes_as_the_word_starts(bundled):
    words, marks = ["Most", "of", "the", "way,", "then", "home."], []
    expected = bundled.render(text=" ".join(words), on_mark=marks.append)
    samples, cues = play(bundled, " ".join(f'<mark name="{word}"/>{word}' for word in words) + '<mark name="end"/>')
    assert np.array_equal(samples, expected)
    assert list(cues.values()) == [mark.at for mark in marks if mark.kind == "word"] + [len(expected)]


def test_a_break_lasts_as_long_at_any_rate(bundled):
    samples, cues = play(bundled, 'One<mark name="a"/><break time="500ms"/><mark name="b"/>two', Prosody(rate=2))
    assert cues["b"] - cues["a"] == pytest.approx(8000, abs=2) and level_db(samples[cues["a"] : cues["b"] - 800]) < 30


def test_the_last_pause_can_be_left_out_but_no_other(bundled):
    whole, _ = play(bundled, "<s>One, two.</s> ")
    short, _ = play(bundled, "<s>One, two.</s> ", last_pause=False)
    assert np.array_equal(short, whole[: len(short)]) and len(short) < len(whole) - 1600
    assert level_db(whole[len(short) :]) < level_db(short) - 35
    assert np.array_equal(*(play(bundled, "One<break/>", last_pause=wanted)[0] for wanted in (True, False)))


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.lists(st.sampled_from(["a", " ", "<", ">", "&#0;", "</prosody>", "<prosody rate='3'>", "<break/>", "<s>", None]))
)
def test_broken_markup_still_gives_every_mark_in_order(bundled, parts):
    names = [str(index) for index, part in enumerate(parts) if part is None]
    markup = "".join(f'<mark name="{index}"/>' if part is None else part for index, part in enumerate(parts))
    assert list(play(bundled, markup)[1]) == names
