import pytest

from seamvox.engine.clause import Clause, Ending, Word
from seamvox.engine.constants import STRESS_UNKNOWN
from seamvox.phones.alphabets import ENGLISH
from seamvox_tools.corpus import CorpusError, TakeError
from seamvox_tools.corpus.classes import classify, read_phone_classes
from seamvox_tools.corpus.expected import Script
from seamvox_tools.corpus.labels import Labels
from seamvox_tools.corpus.phoneset import Spelling
from seamvox_tools.corpus.words import lay_words, read_transcript


@pytest.mark.parametrize("symbols", ["DH AH0 SH IY1 P", "dh_B ax_E sh_B iy1_I p_E", "ð ə ʃ ˈiː pʰ", 'D @ S "i: p'])
def test_english_alphabets_are_recognised(symbols):
    spelling = Spelling.detect(dict.fromkeys(symbols.split(), 1), english=True)
    phones = [phone for symbol in symbols.split() for phone in spelling.phones(symbol)]
    assert phones == [("ð", 0), ("ə", 0), ("ʃ", 0), ("i", 1), ("p", 0)]


def test_a_stray_symbol_costs_one_take_and_many_make_a_phone_set():
    with pytest.raises(TakeError, match="'zz'"):
        Spelling.detect({"aa": 60, "zz": 1}, english=True).phones("zz")
    assert Spelling.detect({"aa": 60, "zz": 9}, english=True).phones("aa") == (("aa", STRESS_UNKNOWN),)
    assert Spelling.detect({"aa1": 500}, english=False).phones("aa1") == (("aa1", STRESS_UNKNOWN),)


def test_labels_must_end_with_the_audio():
    labels = Labels(("_", "el", "_"), (0.1, 0.3, 0.35))
    script = Spelling("arpabet").script(labels, 0.5)
    assert (script.phones, script.ends_s.tolist()) == (("_", "ə", "l", "_"), pytest.approx([0.1, 0.2, 0.3, 0.5]))
    with pytest.raises(TakeError, match=r"run to 0\.30 s, but the audio ends at 0\.20 s"):
        Spelling("arpabet").script(labels, 0.2)


def test_ipa_is_classed_by_its_letters_unless_the_user_says_otherwise():
    expected = {"_": "silence", "ja": "vowel", "tɕ": "stop", "ɲ": "nasal", "ʁ": "approximant", "ʐ": "voiced_fricative"}
    assert classify([(None, Script(tuple(expected), (), ()))], None, {"ʁ": "approximant"}) == expected


@pytest.mark.parametrize(
    "text", ["# mine\nVowels: a a:\n\nvoiced stop:b\n", "phone,class\r\na,vowel\r\na:,vowel\r\n,\r\nb,voiced_stop"]
)
def test_class_files(tmp_path, text):
    (tmp_path / "classes").write_text(text)
    assert read_phone_classes(tmp_path / "classes") == {"a": "vowel", "a:": "vowel", "b": "voiced_stop"}


@pytest.mark.parametrize(
    ("text", "reason"), [("vowel a\nclick: x", "line 2"), ("vowel a\nstop a", "both"), ("", "no phone")]
)
def test_bad_class_files(tmp_path, text, reason):
    (tmp_path / "classes").write_text(text)
    with pytest.raises(CorpusError, match=reason):
        read_phone_classes(tmp_path / "classes")


CLAUSES = [
    Clause((Word("and", ("æ", "n", "d"), (0, 0, 0)), Word("so", ("s", "oʊ"), (0, 1))), Ending.STATEMENT),
    Clause((Word("warmth", ("w", "ɔ", "ɹ", "m", "θ"), (0, 1, 0, 0, 0)),), Ending.QUESTION),
]


def test_words_take_the_phones_that_were_said_and_clauses_the_pauses():
    phones = ["_", "ə", "n", "_", "s", "oʊ", "w", "ɑ", "ɹ", "m", "p", "θ", "_"]
    clauses, stress = lay_words(CLAUSES, phones, [STRESS_UNKNOWN] * len(phones), ENGLISH)
    assert [(" ".join("".join(word.phones) for word in words), ending) for words, ending in clauses] == [
        ("ən", Ending.CONTINUATION),
        ("soʊ", Ending.STATEMENT),
        ("wɑɹmpθ", Ending.QUESTION),
    ]
    assert [phone for phone, value in zip(phones, stress, strict=True) if value] == ["oʊ", "ɑ"]


def test_another_sentence_gives_no_words():
    assert lay_words(CLAUSES, list("_bibibikiki_"), [0] * 12, ENGLISH)[0] == ()


def test_spanish_is_not_taken_for_english():
    assert Spelling.detect(dict.fromkeys("aeioubdfgklmnprstxθɲʎɾ", 200), english=True).alphabet is None


def test_a_transcript_is_read_as_text_is_but_cut_only_at_its_punctuation():
    text = "Well, the washing machine has finished its cycle but the door will stay locked for 2 more minutes."
    clauses = read_transcript(text, "en-us")
    assert [len(clause.words) for clause in clauses] == [1, 17]
    assert clauses[1].words[-3].phones == ("t", "u")
