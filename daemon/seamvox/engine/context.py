"""Where each phone stands in its word and clause: the part of the prosody model's input that only text can give.

This module classes the words, and csrc/context.h lists the columns. Voices are trained on both, so neither may change.
"""

from collections.abc import Mapping
from functools import lru_cache
from itertools import accumulate, chain

from seamvox.engine.batch import PHONE_COLUMN, PHONE_ROW, STRESS_COLUMN, PhoneBatch, bare_row
from seamvox.engine.clause import Clause, Ending, Word
from seamvox.engine.marks import WordSpan
from seamvox.engine.voice import Voice
from seamvox_kernels import ffi, lib

_QUESTION_WORD = lib.CONTEXT_CONTENT_WORD + 1
_FUNCTION_WORDS = (
    "what who whom whose which when where why how",
    "the a an",
    "this that these those some any each every no all both",
    "my your his her its our their",
    "i you he she it we they there i'm it's he's she's we're they're you're i'll i've i'd that's",
    "me him us them",
    "of to in on at for with by from as into",
    "up out off down over about through under after before around",
    "and or but nor so than if because while",
    "is are was were be been am has have had",
    "will would can could should shall may might must do does did",
    "not don't can't won't isn't didn't doesn't wasn't couldn't",
)
_WORD_CLASS = {word: index for index, words in enumerate(_FUNCTION_WORDS, _QUESTION_WORD) for word in words.split()}
_COMMON_WORDS = "the a of to and in is was that he it his for with"
_WORD_IDENTITY = {word: index for index, word in enumerate(_COMMON_WORDS.split(), 2)}
_OPEN_QUESTION = 5  # an ending of its own, since it falls where a yes-or-no question rises
_BARE_ROW = bare_row()


def describe_clause(clause: Clause, is_vowel: Mapping[str, bool]) -> bytes:
    """Return N_CONTEXT bytes for each phone of the clause, and then for the pause after it."""
    words = [word for word in clause.words if word.phones]
    vowels = bytes([is_vowel[phone] for word in words for phone in word.phones])
    return b"".join([row[7] for row in PHONE_ROW.iter_unpack(_rows(words, clause.ending, vowels))])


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
    if ending == Ending.QUESTION and any(kind == _QUESTION_WORD for _, kind, _ in described[:2]):
        ending = _OPEN_QUESTION
    phones, scratch = ffi.from_buffer("phone_request[]", rows), ffi.new("uint8_t[]", n_phones)
    if lib.context_describe(described, len(described), ending, is_vowel, phones, n_phones, scratch):
        raise ValueError("the words and their phones do not add up")
    return rows


def _class_and_identity(word: str) -> tuple[int, int]:
    spelling = word.lower().replace("’", "'")
    return _WORD_CLASS.get(spelling, lib.CONTEXT_CONTENT_WORD), _WORD_IDENTITY.get(spelling, 1)


@lru_cache(maxsize=8)
def _vowel_table(classes: tuple[str, ...]) -> bytes:
    return bytes(kind == "vowel" for kind in classes).ljust(256, b"\0")
