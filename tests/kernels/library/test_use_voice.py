"""Several voices in one utterance."""

import pytest

from seamvox.text.english import DATA_PATH
from seamvox.voices import BUNDLED
from seamvox_kernels import lib
from support.library import Speaker, open_dictionary, open_voice


@pytest.mark.parametrize("rate_hz", [16_000, 22_050])
def test_each_voice_speaks_as_it_would_alone_and_marks_count_on(rate_hz):
    english, voices = open_dictionary(DATA_PATH), [open_voice(bundled.path) for bundled in BUNDLED[:2]]
    together, expected, starts = Speaker(voices[1], sample_rate_hz=rate_hz), b"", []
    for voice, words in zip(voices, (b"Hello there. ", b"Good day."), strict=True):
        alone = Speaker(voice, sample_rate_hz=rate_hz)
        alone.feed_words(english, words)
        starts.append(len(expected) // 2)
        expected += alone.finish()
        together.call(lib.svx_use_voice, voice)
        with pytest.raises(ValueError, match="not used up"):
            together.feed_words(english, words)
        together.read()
        assert not lib.svx_ended(together.utterance)
        together.feed_words(english, words)
    assert together.finish() == expected
    assert {(starts[0], "word", (0, 5)), (starts[1], "word", (13, 17))} <= set(together.marks)
