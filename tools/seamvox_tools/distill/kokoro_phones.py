"""Our phones in the spelling that Kokoro was trained on, one symbol to a token."""

import re
from collections.abc import Sequence

from seamvox.engine.clause import Clause, Ending, Word
from seamvox.engine.constants import PRIMARY, SECONDARY, UNSTRESSED
from seamvox.phones.alphabets import ENGLISH

COMMERCIAL_NAMES = ("alloy", "echo", "fable", "nova", "onyx")  # speakers that are named after another maker's

_STRESS_MARKS = {PRIMARY: "ˈ", SECONDARY: "ˌ"}
_PUNCTUATION = {Ending.STATEMENT: ".", Ending.CONTINUATION: ",", Ending.QUESTION: "?", Ending.EXCLAMATION: "!"}
_LIGATURES = {"eɪ": "A", "aɪ": "I", "oʊ": "O", "aʊ": "W", "ɔɪ": "Y", "tʃ": "ʧ", "dʒ": "ʤ", "ts": "ʦ", "dz": "ʣ"}
_FLAP = "T"


def _english_symbols(word: Word, index: int) -> str:
    """Kokoro's dictionary tells apart some sounds that are one phone to us."""
    phone, before, after = word.phones[index], word.phones[:index], word.phones[index + 1 :]
    if phone == "ɚ":
        return "əɹ" if word.stress[index] == UNSTRESSED else "ɜɹ"
    if phone == "ə" and not before and not after:
        return "ɐ"
    if phone == "ə" and before and word.stress[index] == UNSTRESSED and re.fullmatch("l[zd]?", "".join(after)):
        return "ᵊ"
    if phone == "t" and before and after and (before[-1] == "ɹ" or ENGLISH[before[-1]] == "vowel"):
        is_weak = ENGLISH[after[0]] == "vowel" and word.stress[index + 1] == UNSTRESSED
        if is_weak and after[:2] != ("ə", "n"):  # "water", but not "button"
            return _FLAP
    return _LIGATURES.get(phone, phone)


def _word_symbols(word: Word, *, english: bool) -> str:
    return "".join(
        _STRESS_MARKS.get(stress, "") + (_english_symbols(word, index) if english else _LIGATURES.get(phone, phone))
        for index, (phone, stress) in enumerate(zip(word.phones, word.stress, strict=True))
    )


def spell(clauses: Sequence[Clause], *, english: bool) -> str:
    """Words are parted by spaces, and each clause ends in its punctuation."""
    return " ".join(
        " ".join(_word_symbols(word, english=english) for word in clause.words) + _PUNCTUATION[clause.ending]
        for clause in clauses
    )
