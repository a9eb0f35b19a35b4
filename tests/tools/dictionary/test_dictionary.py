import itertools

from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox.cli import main
from seamvox.text import english
from seamvox_tools.dictionary import entries, examples, homographs, letter_to_sound, network, pronunciations, sounds
from seamvox_tools.dictionary.grammar import Grammar
from seamvox_tools.dictionary.packing import Entry, Sections, pack_entries

SOUNDS = st.text(sounds.from_ipa("ptksm"), max_size=5).map(lambda rest: sounds.from_ipa("ˈɑ") + rest)


@settings(max_examples=50)
@given(st.dictionaries(st.text("bcd", min_size=2, max_size=6), SOUNDS, min_size=20, max_size=70))
def test_the_reader_finds_every_packed_word(words):
    dictionary = pack_entries({word: Entry(said) for word, said in words.items()}).opened()
    assert {word: sounds.read_aloud(dictionary, word) for word in words} == words


def test_only_what_can_be_worked_out_is_left_out():
    listed = {"path": "pˈæθ", "paths": "pˈæðz", "cat": "kˈæt", "cats": "kˈæts"}
    kept = entries.without_derivable({word: Entry(sounds.from_ipa(ipa)) for word, ipa in listed.items()})
    assert set(kept) == {"path", "paths", "cat"}


def test_letter_to_sound_learns_rules_that_hold_for_unseen_words():
    """In this toy language a final e is silent and lengthens the vowel, and x is two sounds."""
    consonants = dict(zip("bdfklmnptvx", [*"bdfklmnptv", "ks"], strict=True))
    vowels = {"a": ("æ", "eɪ"), "i": ("ɪ", "aɪ"), "o": ("ɑ", "oʊ")}
    words = {
        first + vowel + last + end: sounds.from_ipa(f"{consonants[first]}ˈ{vowels[vowel][len(end)]}{consonants[last]}")
        for first, vowel, last, end in itertools.product(consonants, vowels, consonants, ("", "e"))
    }
    learned, held_out = letter_to_sound.split(words)
    trained = letter_to_sound.train(learned, network.Plan((32, 32), 80, 0, 0))
    assert len(held_out) > 20 and letter_to_sound.shares_right(trained, held_out) == (1, 1)
    assert letter_to_sound.shares_right(Sections(), held_out) == (0, 0)


def test_the_bundled_data_was_compiled_from_these_tables():
    readings = homographs.collect({}, Grammar({}, {}, {}, [], []), ())
    own = pronunciations.own_words("names.txt") | pronunciations.own_words("words.txt")
    for word, said in own.items():
        if word.isalpha() and word not in readings and not english.depends_on_context(word):
            assert sounds.without_stress(sounds.read_aloud(None, word)) == sounds.without_stress(said), word
    assert [word for word, each in readings.items() if len(each) > 1 and not english.depends_on_context(word)] == []
    assert all(b"/" not in text.utf8 for text in examples.everyday_texts(readings))


def test_a_wrong_earlier_file_is_named(tmp_path, capsys):
    (tmp_path / "old.svd").write_text("hello")
    arguments = ["--homographs", tmp_path, "--letters-from", tmp_path / "old.svd", "-o", tmp_path / "new.svd"]
    assert main(["dictionary", *map(str, arguments)]) != 0
    assert "old.svd: it is not Seamvox's English data" in capsys.readouterr().err
