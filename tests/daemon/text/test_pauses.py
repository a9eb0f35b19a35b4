from itertools import pairwise

import numpy as np
import pytest

from seamvox import RequestError
from seamvox.text import TextStream

TEXT = "One, two. Three.\n\nFour."


def pauses_ms(bundled, **options):
    """Return the silence after each word."""
    marks = []
    n_samples = len(bundled.render(on_mark=marks.append, **options))
    pauses = []
    for mark, following in pairwise([*marks, (n_samples,)]):
        if mark.kind == "word":
            pauses.append(0)
        elif mark.value == "_":
            pauses[-1] += (following[0] - mark.at) / 16
    return pauses


def test_a_paragraphs_pause_is_longer_than_a_sentences(bundled):
    usual = pauses_ms(bundled, text=TEXT.replace("\n\n", " "))
    assert pauses_ms(bundled, text=TEXT) == pytest.approx([*usual[:2], usual[2] + 400, usual[3]], abs=25)


@pytest.mark.parametrize(("sentence", "paragraph", "rate"), [(200, 1500, 1), (900, 300, 1), (0, 0, 1), (500, 800, 2)])
def test_pauses_that_are_set_last_that_long(bundled, sentence, paragraph, rate):
    pauses = pauses_ms(bundled, text=TEXT, sentence_pause_ms=sentence, paragraph_pause_ms=paragraph, rate=rate)
    assert pauses[1:] == pytest.approx([sentence, paragraph, sentence], abs=15)


@pytest.mark.parametrize("ms", [100, 2000])
def test_the_paragraphs_pause_can_be_set_alone(bundled, ms):
    usual = pauses_ms(bundled, text=TEXT)
    expected = [*usual[:2], ms, usual[3]]
    assert pauses_ms(bundled, text=TEXT, paragraph_pause_ms=ms) == pytest.approx(expected, abs=25)


def test_each_mark_has_a_pause_of_its_own(bundled):
    pauses = [pauses_ms(bundled, text=f"Wait{mark} then go.")[0] for mark in (",", " —", ":", ";", "...")]
    assert all(longer > 1.1 * shorter for shorter, longer in pairwise(pauses))


def test_a_long_sentence_is_followed_by_a_longer_pause(bundled):
    long = "When the rain had stopped, and the river had gone down, and the roads were dry again, we left."
    assert pauses_ms(bundled, text=long)[-1] > 1.15 * pauses_ms(bundled, text="Then, we left.")[-1]


@pytest.mark.parametrize("mark", "!?")
def test_a_quoted_outcry_does_not_end_its_sentence(bundled, mark):
    text = f"“No room{mark}” they cried. 'Go{mark}' They went."
    pauses = pauses_ms(bundled, text=iter(text), sentence_pause_ms=900)
    assert [pause > 800 for pause in pauses] == [False, False, False, True, True, False, True] and pauses[1] > 50


def test_a_later_paragraph_starts_higher(bundled):
    def first_cents(text):
        stream = TextStream(bundled.voice)
        stream.feed(text)
        stream.finish()
        return [batch.phones["pitch_cents"][0] for batch in iter(stream.next_batch, None) if batch.words]

    assert first_cents("\n\nOne. Two.\n\nThree, four.") == [0, 0, 100, 0]


def test_a_short_sentence_is_said_in_one_breath(bundled):
    assert not any(pauses_ms(bundled, text="Mind the gap when you step off the bus.")[:-1])


def test_pauses_do_not_depend_on_how_the_text_was_cut(bundled):
    for options in ({}, {"paragraph_pause_ms": 100}):
        assert np.array_equal(bundled.render(text=iter(TEXT), **options), bundled.render(text=TEXT, **options))


@pytest.mark.parametrize(
    "options",
    [{"sentence_pause_ms": -1}, {"paragraph_pause_ms": float("nan")}, {"sentence_pause_ms": "5"}, {"emoji": "all"}],
)
def test_a_wrong_option_is_named(bundled, options):
    with pytest.raises(RequestError, match=next(iter(options))):
        bundled.stream(text="Hello.", **options)
