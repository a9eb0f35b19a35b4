"""Compare how a text is read with its readings, spelled out."""

import itertools
import re

from seamvox.phones.alphabets import ENGLISH
from seamvox.text import pronounce
from seamvox_tools.dictionary.reading import clauses

_ALIKE = {"d": "t", "z": "s", "ʒ": "ʃ", "ŋ": "n", "ɚ": "Vɹ"}


def outline(said):
    """Consonants and syllables: stress and weak forms depend on how the words are grouped."""
    phones = [phone for clause in said for word in clause.words for phone in word.phones]
    marks = "".join(_ALIKE.get(phone) or ("V" if ENGLISH[phone] == "vowel" else phone) for phone in phones)
    return re.sub(r"([^V])\1+", r"\1", marks)


def forms(readings):
    for reading in readings.split("|"):
        choices = [(word, "") if word in ("and", "the") else (word,) for word in reading.split()]
        yield from map(" ".join, itertools.product(*choices))


def cases(path):
    """Each row's kind, text and right readings."""
    return [line.split("\t") for line in path.read_text("utf-8").splitlines()[1:]]


def is_read_rightly(text, readings):
    return outline(pronounce(text.replace("\\n", "\n"))) in (outline(clauses(form)) for form in forms(readings))
