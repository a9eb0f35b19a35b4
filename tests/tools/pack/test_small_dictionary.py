"""A shrunk dictionary, beside the whole one."""

from pathlib import Path

import pytest

from seamvox.text.english import Dictionary, bundled_dictionary
from seamvox.text.lexicons.lexicon import Lexicon
from seamvox_tools.dictionary import sounds
from seamvox_tools.pack import english
from seamvox_tools.pack.dictionary import DictionaryShrinker
from seamvox_tools.pack.english.reader_words import find_reader_words
from seamvox_tools.pack.reading import read_line, sounds_alone

ROOT = Path(__file__).parents[3]
PHRASES = [
    "Please close the door, it is too close to the wall.",
    "I will read the record. Record a message after the tone.",
    "The live wire is where they live.",
    "Zorblatt's quinoa café is at Worcester Rd.",
    "WARNING: MAX LOAD EXCEEDED",
    "Self-test of the openValve x-ray unit took 3 ms.",
    "Welcome to the Acme ThermoZap, by WordNet.",
]


@pytest.fixture(scope="module")
def shrinker(tmp_path_factory):
    (path := tmp_path_factory.mktemp("lexicon") / "names.txt").write_text(
        "Siobhan SH AH0 V AO1 N\nBq7 = colonel yacht\n"
    )
    return DictionaryShrinker(PHRASES, Lexicon.load(path))


@pytest.fixture(scope="module", params=["spelling", "letter-to-sound"])
def small(request, shrinker):
    return Dictionary((shrinker.least() if request.param == "spelling" else shrinker.within(60_000)).file())


def said(dictionary, line):
    return read_line(dictionary, line).sounds


@pytest.mark.parametrize("line", PHRASES)
def test_the_phrases_are_said_as_with_the_whole_dictionary(small, line):
    assert said(small, line) == said(bundled_dictionary(), line)


def test_the_list_of_the_readers_words_is_complete():
    words = set(find_reader_words(ROOT / "kernels" / "src" / "english"))
    assert {"twelfths", "kilopascals", "o'clock", "nineties", "wednesday", "euros"} <= words
    assert words <= {*english.lines_of(english.READER_WORDS)}, (
        "run python -m seamvox_tools.pack.english reader_words.txt"
    )


def test_every_word_of_the_reader_is_said_as_with_the_whole_dictionary(small):
    words = english.lines_of(english.READER_WORDS)
    assert [word for word in words if sounds_alone(small, word) != sounds_alone(bundled_dictionary(), word)] == []


@pytest.mark.parametrize(
    "line", ["-3.5°C", "£1,204,017.99", "Wed 30 Sep 2031, 12:05 pm", "7/16 in", "98 mmHg, 5 µSv/h, 40–60%", "the 112th"]
)
def test_quantities_are_said_as_with_the_whole_dictionary(small, line):
    assert said(small, line) == said(bundled_dictionary(), line)


def test_the_lexicon_is_inside(small):
    assert said(small, "Siobhan") == sounds.from_arpabet("SH AH0 V AO1 N".split())
    assert said(small, "Bq7") == said(bundled_dictionary(), "colonel yacht")


def test_no_word_is_dropped(small):
    words = [*english.lines_of(english.COMMON_WORDS)[::40], "hh", "eh", "Xyzzyq", "naïve", "o'er", "pneumono" * 3]
    assert [word for word in words if not said(small, word)] == []


def test_with_no_letter_to_sound_other_words_are_spelled(shrinker):
    least = Dictionary(shrinker.least().file())
    assert said(least, "walrus") == said(bundled_dictionary(), "\x01walrus")


def test_more_bytes_say_more_words_rightly(shrinker):
    text = (ROOT / "tools" / "seamvox_tools" / "prompts" / "sentences.txt").read_text(encoding="utf-8")
    words = text.lower().replace(",", "").replace(".", "").split()

    def share_wrong(max_bytes):
        packed = shrinker.within(max_bytes)
        assert 0.7 * max_bytes < len(packed.file()) == packed.n_bytes <= max_bytes
        pair = Dictionary(packed.file()), bundled_dictionary()
        return sum(sounds.distance(*(sounds_alone(each, word) for each in pair)) > 0.25 for word in words) / len(words)

    assert share_wrong(100_000) < 0.025 < share_wrong(60_000) < 0.07


def test_with_room_for_it_the_dictionary_is_whole():
    assert DictionaryShrinker([]).within(10**7).file() == (ROOT / "daemon/seamvox/text/english.svd").read_bytes()
