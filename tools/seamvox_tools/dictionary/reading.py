"""Spelled-out words to phones by a given dictionary, with none of the rules for written text before it."""

from collections.abc import Iterator
from itertools import pairwise

from seamvox.engine.clause import Clause, Ending, Word
from seamvox.phones.alphabets import ENGLISH
from seamvox.text.english import Dictionary, bundled_dictionary
from seamvox_kernels import ffi, lib

_SYMBOLS = tuple(ENGLISH)
_SOUNDS = [(vowel, stress) for vowel in _SYMBOLS[1 : 1 + lib.WORDS_N_VOWELS] for stress in range(4)]
_SOUNDS += [(consonant, 0) for consonant in _SYMBOLS[1 + lib.WORDS_N_VOWELS :]]
SOUND_CODES = {sound: chr(code) for code, sound in enumerate(_SOUNDS, lib.WORDS_FIRST_SOUND)}


def clauses(spoken: str, dictionary: Dictionary | None = None) -> Iterator[Clause]:
    """Yield the clauses of a whole text.

    >>> next(clauses("Close it.")).words[0].phones
    ('k', 'l', 'oʊ', 'z')
    """
    data, clause, n_chars = (dictionary or bundled_dictionary()).struct, ffi.new("words_clause *"), 0
    while text := spoken[n_chars : n_chars + lib.WORDS_MAX_BYTES].encode(errors="replace"):
        lib.words_read(data, text, len(text), True, ffi.NULL, clause)
        spans, words = clause.words[0 : clause.n_words], []
        bounds = pairwise([*(span.first_phone for span in spans), clause.n_phones - 1])
        for span, (first, after) in zip(spans, bounds, strict=True):
            start, end = (n_chars + len(text[:at].decode(errors="replace")) for at in (span.start, span.end))
            phones, stress = zip(
                *((_SYMBOLS[row.phone], row.stress) for row in clause.phones[first:after]), strict=True
            )
            words.append(Word(spoken[start:end], phones, stress, start, end))
        if words:
            yield Clause(tuple(words), Ending(clause.ending))
        n_chars += len(text[: clause.n_bytes].decode(errors="replace"))
