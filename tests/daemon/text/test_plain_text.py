import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from seamvox.phones.parsing import parse_phones
from seamvox.speech import Speech
from seamvox.text.plain_text import PlainText, is_plain
from seamvox.text.stream import TextStream

WORDS = """The wind, will wind. a A I close it? (so) well-known don't "yes" now! **bold** so... up; to: no-""".split()


def batches(stream):
    found = []
    while not stream.exhausted:
        found.append(stream.next_batch())
    return [(batch.phone_bytes, dict(batch.words)) for batch in found if batch]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.sampled_from(WORDS), max_size=60).map(" ".join), st.sampled_from(["", " ", "  "]))
def test_the_short_cut_gives_the_batches_of_a_stream(bundled, words, end):
    assume(is_plain(words + end))
    stream = TextStream(bundled.voice)
    stream.feed(words + end)
    stream.finish()
    assert batches(PlainText(bundled.voice, words + end)) == batches(stream)


def test_what_needs_a_reader_is_not_plain():
    assert is_plain("Now I see, dear friend.")
    assert not any(map(is_plain, ["Ask Dr. Lee", "King Henry I", "STOP", "at 5", "one\ntwo", "café", "", "a " * 300]))


def test_plain_words_may_turn_out_to_be_the_start_of_something_else(bundled):
    assert np.array_equal(
        bundled.render(text=iter(["Well, ask D", "r. Lee"])), bundled.render(text="Well, ask Dr. Lee")
    )
    speech = Speech(bundled.voice, is_text=True)
    speech.feed_text("Well, ask the")
    first = speech.read(100_000)
    speech.feed_text("m.")
    speech.finish()
    assert first and first + speech.read(100_000) == bundled.render(text="Well, ask them.").tobytes()


def test_words_after_phones_count_on_from_the_plain_ones(bundled):
    speech = Speech(bundled.voice, is_text=True)
    speech.feed_text("One two")
    speech.feed_phones(parse_phones(bundled.voice, "ˈɑ _"))
    speech.feed_text("three")
    speech.finish()
    speech.read(100_000)
    words = [mark.value for mark in speech.take_marks() if mark.kind == "word"]
    assert words == [("One", 0, 3), ("two", 4, 7), ("three", 7, 12)] and speech.ended
