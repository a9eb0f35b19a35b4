"""readings.tsv has awkward text beside its right readings, spelled out. Its cases are model-written."""

import itertools
import re
from pathlib import Path

import pytest

from seamvox.phones.alphabets import ENGLISH
from seamvox.text import english, pronounce

CASES = [line.split("\t") for line in Path(__file__).with_name("readings.tsv").read_text("utf-8").splitlines()[1:]]
_ALIKE = {"d": "t", "z": "s", "ʒ": "ʃ", "ŋ": "n", "ɚ": "Vɹ"}


def outline(clauses):
    """Consonants and syllables: stress and weak forms depend on how the words are grouped."""
    phones = [phone for clause in clauses for word in clause.words for phone in word.phones]
    marks = "".join(_ALIKE.get(phone) or ("V" if ENGLISH[phone] == "vowel" else phone) for phone in phones)
    return re.sub(r"([^V])\1+", r"\1", marks)


def forms(readings):
    for reading in readings.split("|"):
        choices = [(word, "") if word in ("and", "the") else (word,) for word in reading.split()]
        yield from map(" ".join, itertools.product(*choices))


@pytest.mark.parametrize("kind", sorted({kind for kind, _, _ in CASES}))
def test_written_text_is_said_as_it_is_spelled_out(kind):
    wrong = [
        text
        for of_kind, text, readings in CASES
        if of_kind == kind
        and outline(pronounce(text.replace("\\n", "\n"))) not in (outline(english.clauses(f)) for f in forms(readings))
    ]
    assert wrong == []
