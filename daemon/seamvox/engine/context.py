"""Where each phone stands in its word and clause: the part of the prosody model's input that only text can give.

kernels/src/phones/context.h lists the columns and classes the words.
"""

from collections.abc import Mapping
from functools import lru_cache
from itertools import accumulate, chain

from seamvox.engine.batch import PHONE_COLUMN, STRESS_COLUMN, PhoneBatch, bare_row
from seamvox.engine.clause import Clause, Word
from seamvox.engine.marks import WordSpan
from seamvox.engine.voice import Voice
from seamvox_kernels import ffi, lib

_BARE_ROW = bare_row()


def describe_clause(clause: Clause, is_vowel: Mapping[str, bool]) -> bytes:
    """Return N_CONTEXT bytes for each phone of the clause, and then for the pause after it."""
    words = [word for word in clause.words if word.phones]
    vowels = bytes([is_vowel[phone] for word in words for phone in word.phones])
    phones = ffi.from_buffer("phone_request[]", _rows(words, clause.ending, vowels))
    return b"".join([bytes(phone.context) for phone in phones])


def clause_batch(voice: Voice, clause: Clause) -> PhoneBatch:
    """Return the clause's phones with their contexts and words, ending in its pause."""
    words = [word for word in clause.words if word.phones]
    phones = [word.phones for word in words]
    indices = bytes(map(voice.phone_index.__getitem__, chain(*phones)))
    rows = _rows(words, clause.ending, indices.translate(_vowel_table(voice.phone_classes)))
    rows[PHONE_COLUMN] = indices + b"\0"
    spans = [WordSpan(word.text, word.start, word.end) for word in words]
    return PhoneBatch(rows, words=dict(zip(accumulate(map(len, phones), initial=0), spans, strict=False)))


def _rows(words: list[Word], ending: int, is_vowel: bytes) -> bytearray:
    """Return a row for each phone and for the pause, with only its stress and context."""
    n_phones = len(is_vowel)
    rows = bytearray(_BARE_ROW * (n_phones + 1))
    rows[STRESS_COLUMN] = bytes(chain(*[word.stress for word in words])) + b"\0"
    described = [(len(word.phones), *_class_and_identity(word.text)) for word in words]
    phones, scratch = ffi.from_buffer("phone_request[]", rows), ffi.new("uint8_t[]", n_phones)
    if lib.context_describe(described, len(described), ending, is_vowel, phones, n_phones, scratch):
        raise ValueError("the words and their phones do not add up")
    return rows


def _class_and_identity(word: str) -> tuple[int, int]:
    spelling = word.lower().replace("’", "'").encode("ascii", "replace")
    classed = lib.english_classify(spelling, len(spelling))
    return classed.word_class, classed.identity


@lru_cache(maxsize=8)
def _vowel_table(classes: tuple[str, ...]) -> bytes:
    return bytes(kind == "vowel" for kind in classes).ljust(256, b"\0")
