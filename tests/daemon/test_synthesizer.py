from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from seamvox import RequestError, Synthesizer
from seamvox.speech import Speech

TEXT = "Dr. Lee paid $5.50, then left.  Was it enough?\nWho knows"


def test_given_times_are_kept(bundled):
    samples = bundled.render([{"p": "h", "ms": 60}, {"p": "ˈaɪ", "ms": 190}])
    assert samples.dtype == np.int16 and len(samples) == 16 * 250 and samples.std() > 300


@pytest.mark.parametrize("size", [1, 7])
def test_text_in_pieces_gives_the_same_samples(bundled, size):
    pieces = (TEXT[start : start + size] for start in range(0, len(TEXT), size))
    assert np.array_equal(np.concatenate(list(bundled.stream(text=pieces))), bundled.render(text=TEXT))


def test_the_first_clause_is_spoken_before_more_text_is_asked_for(bundled):
    marks, blocks = [], []

    def pieces():
        yield "Hello there, "
        assert sum(map(len, blocks)) >= marks[-1].at and marks[-1].value == "_"
        yield "world."

    for block in bundled.stream(text=pieces(), on_mark=marks.append):
        blocks.append(block)
    assert [mark.value.text for mark in marks if mark.kind == "word"] == ["Hello", "there", "world"]


def test_a_long_text_is_pronounced_only_as_far_as_it_is_read(bundled):
    speech = Speech(bundled.voice, is_text=True)
    speech.feed_text("Hello there. " * 100_000)
    assert len(speech.read(160)) == 320
    assert speech.n_waiting > 13 * 99_998


def test_word_offsets_count_all_the_text_around_phones(bundled):
    speech = Speech(bundled.voice, is_text=True)
    speech.feed_text("“One” 😀")
    speech.feed_phones([{"p": "_", "ms": 100, "mark": "gap"}])
    speech.feed_text(" two")
    speech.finish()
    speech.read(1 << 20)
    marks = [mark.value for mark in speech.take_marks() if mark.kind != "phone"]
    assert marks == [("One", 1, 4), ("😀", 6, 7), "gap", ("two", 8, 11)] and speech.ended


@pytest.mark.parametrize("nothing", [{"phones": ""}, {"phones": []}, {"text": ""}, {"text": " ... "}, {"text": []}])
def test_nothing_gives_no_samples(bundled, nothing):
    assert len(bundled.render(**nothing)) == 0


def test_a_lexicon_changes_the_phones():
    marks = []
    Synthesizer(lexicon={"Siobhan": "ʃ ə v ˈɔ n"}).render(text="Siobhan", on_mark=marks.append)
    assert [mark.value for mark in marks if mark.kind == "phone"] == [*"ʃəvɔn_"]


def test_threads_share_a_synthesizer(bundled):
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda text: bundled.render(text=text).tobytes(), [TEXT] * 8))
    assert set(results) == {bundled.render(text=TEXT).tobytes()}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "either phones or text"),
        ({"phones": "ə", "text": "a"}, "either phones or text"),
        ({"text": b"hello"}, "text must be a string"),
        ({"phones": "ə", "block_ms": 0}, "block_ms"),
        ({"phones": "ə", "rate": 0}, "rate"),
        ({"phones": "hello"}, "unknown phone 'hello'"),
    ],
)
def test_mistakes_are_refused_before_the_first_block(bundled, arguments, message):
    with pytest.raises(RequestError, match=message):
        bundled.stream(**arguments)


@pytest.mark.parametrize(("sample_format", "dtype"), [("s16", np.int16), ("ulaw", np.uint8)])
def test_blocks_count_samples_at_the_rate_asked_for(bundled, sample_format, dtype):
    options = {"text": "One, two, three.", "sample_rate": 8000, "sample_format": sample_format}
    whole = bundled.render(**options)
    *blocks, last = bundled.stream_bytes(**options, block_ms=20)
    assert whole.dtype == dtype and whole.tobytes() == b"".join(blocks) + last
    assert {len(block) for block in blocks} == {160 * whole.itemsize}
    assert len(whole) == pytest.approx(len(bundled.render(text=options["text"])) / 2, abs=2)
