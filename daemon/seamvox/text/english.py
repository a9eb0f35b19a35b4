"""The English dictionary, and what Python's rules ask of the library's reader."""

import os
import re
from typing import Any

from seamvox.errors import SeamvoxError
from seamvox.phones.alphabets import ENGLISH, Phones
from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import decoded, encoded

DATA_PATH = os.path.join(os.path.dirname(__file__), "english.svd")

SPELL = chr(lib.WORDS_LETTERS)  # before letters that are said by their names
TIE = chr(lib.WORDS_TIE)  # a blank at which no phrase ends

_CONTEXT_CHARS = 48


class Dictionary:
    """An ``svx_dictionary``, from the bytes of a file or else from the bundled one. Raises SeamvoxError if damaged."""

    def __init__(self, data: bytes | None = None, access: int = lib.SVX_FILE_MAP) -> None:
        self._data, error = data, ffi.new("svx_error *")
        if data is None:
            opened = lib.svx_dictionary_open(os.fsencode(DATA_PATH), access, ffi.NULL, error)
        else:
            opened = lib.svx_dictionary_open_memory(data, len(data), ffi.NULL, error)
        if not opened:
            reason = decoded(error.message).removeprefix("cannot load the dictionary: ")
            raise SeamvoxError(reason + "; install Seamvox again" * (data is None))
        self.handle = ffi.gc(opened, lib.svx_dictionary_close)
        self.struct = ffi.addressof(opened, "data")


_opened: dict[int, Dictionary] = {}  # by its access. One that utterances may use is never closed.


def bundled_dictionary(access: int | None = None) -> Dictionary:
    """It is mapped, which is faster, until a server asks for a copy: the file may be written over while that runs."""
    if access is None:
        access = lib.SVX_FILE_COPY if lib.SVX_FILE_COPY in _opened else lib.SVX_FILE_MAP
    return _opened.get(access) or _opened.setdefault(access, Dictionary(access=access))


def letters(word: str) -> str:
    """Return a word that is said by the names of its letters. "'s" may follow it."""
    return " ".join(SPELL + run for run in re.findall(r"[A-Za-z]{1,24}(?:'s$)?", word))


def is_known(word: str) -> bool:
    """Whether the dictionary has the word, in any case, or has it without a regular ending."""
    return bool(_listing(word) != lib.WORDS_UNLISTED)


def is_common(word: str) -> bool:
    """Whether it is an ordinary word of the dictionary, and not a name, an abbreviation or a rarity."""
    return bool(_listing(word) >= lib.WORDS_COMMON)


def depends_on_context(word: str) -> bool:
    """Whether the word is a homograph, or has a weak form."""
    return bool(_listing(word) == lib.WORDS_VARIABLE)


def readings_of(word: str) -> list[Phones]:
    """Return a homograph's readings, the usual one first, or nothing for another word."""
    spelling, rows = _spelling(word), ffi.new("phone_request[]", lib.WORDS_MAX_LETTERS)
    found: list[Phones] = []
    while n_rows := lib.english_reading(bundled_dictionary().struct, spelling, len(spelling), len(found), rows):
        found.append(_phones(rows[0:n_rows]))
    return found


def phones_of(before: str, word: str, after: str) -> Phones:
    """Return how a word of letters is said between others, in one short clause."""
    text, clause = encoded(before + word + after), ffi.new("words_clause *")
    lib.words_read(bundled_dictionary().struct, text, len(text), True, ffi.NULL, clause)
    index = len(before.split())
    return _phones(clause.phones[clause.words[index].first_phone : clause.words[index + 1].first_phone])


def _phones(rows: Any) -> Phones:
    symbols = tuple(ENGLISH)
    return tuple((symbols[row.phone], row.stress) for row in rows)


def usual_reading(before: str, text: str) -> tuple[int, str]:
    """Return the length of the token that ``text`` starts with, and what the library would say for it.

    If that token starts in ``before``, it says nothing for the rest of it.
    """
    earlier, data, said = encoded(before[-_CONTEXT_CHARS:]), encoded(text), ffi.new("spoken_words *")
    whole = earlier + data
    end = lib.english_probe(bundled_dictionary().struct, whole, len(whole), len(earlier), said)
    return max(len(data[: end - len(earlier)].decode(errors="ignore")), 1), decoded(said)


def _listing(word: str) -> Any:
    spelling = _spelling(word)
    return lib.words_find(bundled_dictionary().struct, spelling, len(spelling))


def _spelling(word: str) -> bytes:
    return word.lower().replace("’", "'").encode("ascii", "replace")
