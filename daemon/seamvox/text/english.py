"""Spelled-out English words to phones. kernels/src/english/words/words.h does the work, and says how text is read."""

import mmap
import os
import re
import struct
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from seamvox.engine.batch import PHONE_COLUMN, PHONE_ROW, STRESS_COLUMN
from seamvox.engine.clause import Clause, Ending, Word
from seamvox.errors import RequestError, SeamvoxError
from seamvox.phones.alphabets import ENGLISH, Phones
from seamvox_kernels import ffi, lib

if TYPE_CHECKING:
    from seamvox.engine.voice import Voice

DATA_PATH = os.path.join(os.path.dirname(__file__), "english.svd")

_LETTERS, _PHONES, _PHONES_END = chr(lib.WORDS_LETTERS), chr(lib.WORDS_PHONES), chr(lib.WORDS_PHONES_END)
TIE = chr(lib.WORDS_TIE)  # a blank at which no phrase ends
CONTROLS = _LETTERS + _PHONES + _PHONES_END + TIE  # they mean something here, so users' text must not hold them

_SYMBOLS = tuple(ENGLISH)
_SOUNDS = [(vowel, stress) for vowel in _SYMBOLS[1 : 1 + lib.WORDS_N_VOWELS] for stress in range(4)]
_SOUNDS += [(consonant, 0) for consonant in _SYMBOLS[1 + lib.WORDS_N_VOWELS :]]
SOUND_CODES = {sound: chr(code) for code, sound in enumerate(_SOUNDS, lib.WORDS_FIRST_SOUND)}

_SPAN = struct.Struct("HHH")
_ENDINGS = {ending.value: ending for ending in Ending}
_MISSING = 255  # in place of the index of a phone that the voice lacks
_LETTERS_A_RUN = 24  # a longer run would not fit a clause, and the rest would lose its mark
_MAX_USUAL_CHARS = 64
_MAX_GIVEN_CHARS = 600  # with the spelling, a word stays well within WORDS_MAX_BYTES


class Said(NamedTuple):
    """A clause. Offsets count the characters of the text that was read."""

    rows: bytearray  # of a PhoneBatch, with the closing pause; empty if no word makes a sound
    words: list[tuple[int, int, int]]  # first phone, start, end
    ending: Ending
    is_phrase: bool  # it ends where the text has no punctuation
    end: int  # where the next clause starts


class Dictionary:
    """The English data, used in place. Opening reads only the header, and raises SeamvoxError if that is wrong."""

    def __init__(self, data: bytes | mmap.mmap) -> None:
        self._bytes = ffi.from_buffer(data)
        self.struct = ffi.new("words_data *")
        if reason := lib.words_open(self.struct, self._bytes, len(data)):
            raise SeamvoxError(ffi.string(reason).decode())

    def is_intact(self) -> bool:
        """Whether all of it has the right checksum. Damage can cause wrong phones, and nothing worse."""
        return bool(lib.words_intact(self._bytes, len(self._bytes)))


@cache
def bundled_dictionary() -> Dictionary:
    try:
        with open(DATA_PATH, "rb") as file:
            return Dictionary(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    except (OSError, ValueError, SeamvoxError) as error:
        raise _unusable(error.strerror if isinstance(error, OSError) else error) from error


def check_bundled_dictionary() -> None:
    """Read the whole file, which a server can afford and a command cannot. Raises SeamvoxError if it is damaged."""
    if not bundled_dictionary().is_intact():
        raise _unusable("it is damaged")


class Reader:
    """Reads clauses in a voice's phone indices, or in those of ENGLISH. One thread at a time may use it."""

    def __init__(self, voice: "Voice | None" = None, dictionary: Dictionary | None = None) -> None:
        self._dictionary = dictionary or bundled_dictionary()
        self._clause = ffi.new("words_clause *")
        self._rows = memoryview(ffi.buffer(self._clause.phones))
        self._spans = memoryview(ffi.buffer(self._clause.words))
        self._voice_phones: Any = ffi.NULL
        self._lacks_phones = False
        if voice is not None and voice.phones != _SYMBOLS:
            self._voice_phones = bytes(_nearest_index(voice, symbol) for symbol in _SYMBOLS)
            self._lacks_phones = _MISSING in self._voice_phones

    def read(self, spoken: str, start: int = 0, final: bool = True) -> Said | None:
        """Return the clause at ``start``, or None if there is no text there, or too little of it unless ``final``."""
        window = spoken[start : start + lib.WORDS_MAX_BYTES]
        text = window.encode("utf-8", "replace")
        clause = self._clause
        if not lib.words_read(self._dictionary.struct, text, len(text), final, self._voice_phones, clause):
            return None
        rows = bytearray(self._rows[: clause.n_phones * PHONE_ROW.size])
        words = list(_SPAN.iter_unpack(self._spans[: clause.n_words * _SPAN.size]))
        end = clause.n_bytes
        if len(text) > len(window):
            words = [(first, _n_characters(text, left), _n_characters(text, right)) for first, left, right in words]
            end = _n_characters(text, end)
        if start:
            words = [(first, start + left, start + right) for first, left, right in words]
        if self._lacks_phones and _MISSING in rows[PHONE_COLUMN]:
            self._refuse(window, rows[PHONE_COLUMN].index(_MISSING))
        return Said(rows, words, _ENDINGS[clause.ending], clause.is_phrase, start + end)

    def _refuse(self, window: str, phone_index: int) -> None:
        words = next(clauses(window, self._dictionary)).words
        word, phone = [(word, phone) for word in words for phone in word.phones][phone_index]
        raise RequestError(
            f"the voice has no phone {phone!r}, which the word {word.text!r:.40} needs; "
            "give the word in a lexicon, or give the voice's own phones instead of text"
        )


def words_of(said: Said, spoken: str) -> tuple[Word, ...]:
    """Return the words of a clause that a Reader with no voice gave."""
    phones = [_SYMBOLS[index] for index in said.rows[PHONE_COLUMN]]
    stress = said.rows[STRESS_COLUMN]
    return tuple(
        Word(spoken[start:end], tuple(phones[first:after]), tuple(stress[first:after]), start, end)
        for (first, start, end), (after, _, _) in pairwise([*said.words, (len(phones) - 1, 0, 0)])
    )


def clauses(spoken: str, dictionary: Dictionary | None = None) -> Iterator[Clause]:
    """Yield the clauses of a whole text.

    >>> next(clauses("Close it.")).words[0].phones
    ('k', 'l', 'oʊ', 'z')
    """
    reader = Reader(dictionary=dictionary)
    start = 0
    while said := reader.read(spoken, start):
        start = said.end
        if said.words:
            yield Clause(words_of(said, spoken), said.ending)


def letters(word: str) -> str:
    """Return one word that is said by the names of its letters. "'s" may follow it."""
    if word.isalpha() and len(word) <= _LETTERS_A_RUN:
        return _LETTERS + word
    return "".join(_LETTERS + run for run in re.findall(rf"[^\W\d_]{{1,{_LETTERS_A_RUN}}}(?:['’]s$)?|\d", word))


def with_phones(usual: str, variants: Sequence[Phones]) -> str:
    """Return one word that is said with given phones: those nearest to what ``usual`` has in the word's place."""
    given = ""
    for phones in variants:
        if len(given) + len(phones) < _MAX_GIVEN_CHARS:
            given += _PHONES + encode_sounds(phones)
    parts = re.findall(f"[^\\W_]+(?:['’][^\\W_]+)*|{_LETTERS}", re.sub(f"{_PHONES}.*?{_PHONES_END}", "", usual))
    spelling = "-".join(parts).replace(_LETTERS + "-", _LETTERS)
    return spelling[:_MAX_USUAL_CHARS] + given + _PHONES_END


def is_known(word: str) -> bool:
    """Whether the dictionary has the word, in any case, or has it without a regular ending."""
    return bool(_listing(word) != lib.WORDS_UNLISTED)


def is_common(word: str) -> bool:
    """Whether it is an ordinary word of the dictionary, and not a name, an abbreviation or a rarity."""
    return bool(_listing(word) >= lib.WORDS_COMMON)


def depends_on_context(word: str) -> bool:
    """Whether the word is a homograph, or has a weak form."""
    return bool(_listing(word) == lib.WORDS_VARIABLE)


def encode_sounds(phones: Phones) -> str:
    """Write phones of ENGLISH and their stress as words.h does, a character each."""
    return "".join(map(SOUND_CODES.__getitem__, phones))


def _unusable(reason: object) -> SeamvoxError:
    return SeamvoxError(f"cannot load {DATA_PATH}: {reason}; install Seamvox again")


def _listing(word: str) -> Any:
    spelling = word.lower().replace("’", "'").encode("ascii", "replace")
    return lib.words_find(bundled_dictionary().struct, spelling, len(spelling))


def _n_characters(text: bytes, n_bytes: int) -> int:
    return len(text[:n_bytes].decode("utf-8", "replace"))


def _nearest_index(voice: "Voice", symbol: str) -> int:
    """A small corpus may lack some phones; the first sound of a diphthong or an affricate then stands in for it."""
    return voice.phone_index.get(symbol, voice.phone_index.get(symbol[0], _MISSING))
