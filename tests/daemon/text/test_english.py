from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox.errors import SeamvoxError
from seamvox.phones.alphabets import with_stress
from seamvox.text import english
from seamvox_tools.dictionary.reading import clauses

DATA = Path(english.DATA_PATH).read_bytes()


def words(text):
    return [word for clause in clauses(text) for word in clause.words]


def ipa(text):
    return " ".join("".join(map(with_stress, word.phones, word.stress)) for word in words(text))


def test_the_bundled_data_is_whole_and_within_its_size():
    english.Dictionary(DATA)
    assert len(DATA) <= 3_000_000


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "not Seamvox's"),
        (DATA[:8] + b"\x09" + DATA[9:], "version"),
        (DATA[:-1], "short"),
        (DATA + b"\0", "longer"),
    ],
    ids=range(4),
)
def test_a_wrong_file_is_refused(data, reason):
    with pytest.raises(SeamvoxError, match=reason):
        english.Dictionary(data)


def test_one_changed_bit_fails_the_checksum():
    with pytest.raises(SeamvoxError, match="checksum"):
        english.Dictionary(DATA[:-1] + bytes([DATA[-1] ^ 1]))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("colonel", "kˈɚnəl"),
        ("Zürich’s", "zˈʊɹɪks"),
        ("résumé", "ɹˈɛzəmˌeɪ"),
        ("unmuted", "ʌnmjˈutɪd"),
        ("sudoing", "sˈuduɪŋ"),
        ("frogspoon", "fɹˈɑɡspˌun"),
        ("openFile", "ˈoʊpənfˈaɪl"),
        ("sooooo", "sˈoʊ"),
        ("Ahhh", "ˈɑ"),
        ("having", "hˈævɪŋ"),
        ("GPUs", "dʒˌipˌijˈuz"),
        ("blick", "blˈɪk"),
        ("snerping", "snˈɚpɪŋ"),
        ("日本 cat", "kˈæt"),
    ],
)
def test_words_listed_derived_and_guessed(text, said):
    assert ipa(text) == said


def test_weak_forms_follow_their_place():
    assert [ipa(text).split()[0] for text in ("the cat", "the egg", "the hour", "the unit")] == ["ðə", "ði", "ði", "ðə"]
    assert words("want to go")[1].phones == ("t", "ə")
    assert words("if you want to")[3].phones == ("t", "u")
    assert [words(text)[1].phones for text in ("plan A is ready", "plan a party")] == [("eɪ",), ("ə",)]


def test_nine_in_ten_homographs_are_right():
    lines = Path(__file__).with_name("homographs.tsv").read_text(encoding="utf-8").splitlines()[1:]
    wrong = []
    for starred, right in (line.split("\t") for line in lines):
        word = next(word for word in words(starred.replace("*", "")) if word.start == starred.index("*"))
        if "".join(map(with_stress, word.phones, word.stress)) != right:
            wrong.append(starred)
    assert len(wrong) <= len(lines) / 10, wrong


def test_letters_are_named():
    assert ipa(english.letters("us")) == "jˌuˈɛs"


def test_a_long_sentence_breaks_where_a_reader_would():
    text = "The washing machine has finished its cycle but the door will stay locked for two more minutes."
    assert [clause.words[0].text for clause in clauses(text)] == ["The", "but"]


PIECES = ["read", "the", "A", "é", "xq", "'s", "-", ".", ",", "?", " ", " ", "\n", "7", "語", "\ud800", "w" * 40]
TEXTS = st.lists(st.sampled_from([*PIECES, *"\x01\x02\x03\x1f"]) | st.text(max_size=3), max_size=60).map("".join)


@settings(max_examples=200)
@given(TEXTS)
def test_any_text_is_read(text):
    found = words(text)
    assert all(word.phones for word in found)
    edges = [edge for word in found for edge in (word.start, word.end)]
    assert edges == sorted(edges) and all(edge <= len(text) for edge in edges)
