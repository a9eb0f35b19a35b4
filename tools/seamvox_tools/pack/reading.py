"""Text as a device reads it: by the library alone, with a given dictionary."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.batch import PHONE_COLUMN, PHONE_DTYPE, PHONE_ROW, STRESS_COLUMN, bare_row
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError
from seamvox.phones.alphabets import ENGLISH
from seamvox.text.english import Dictionary
from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import decoded, encoded
from seamvox_tools.build.typical_text import MAX_PHONES
from seamvox_tools.dictionary.reading import SOUND_CODES

_NUMBER_OF = {symbol: number for number, symbol in enumerate(ENGLISH)}
_CODE_OF = {(_NUMBER_OF[symbol], stress): code for (symbol, stress), code in SOUND_CODES.items()}
_allocate = ffi.new_allocator(should_clear_after_alloc=False)


class SpokenWord(NamedTuple):
    text: str
    sounds: str  # as the dictionary holds them
    start: int  # in its line's ``spoken``


class SpokenLine(NamedTuple):
    spoken: bytes  # with numbers and short forms spelled out, as words.h takes it
    words: list[SpokenWord]

    @property
    def sounds(self) -> str:
        return "".join(word.sounds for word in self.words)


def _clauses(dictionary: Dictionary, line: str, voice: Voice | None = None) -> Iterator[Any]:
    """Yield the ``input_rows`` of each clause, which last until the next."""
    memory, text = _allocate("double[]", lib.input_size() // 8 + 1), ffi.new("char[]", encoded(line))
    reader, rows, error = ffi.cast("input *", memory), ffi.new("input_rows *"), ffi.new("svx_error *")
    lib.input_init(reader, voice.handle if voice else ffi.NULL, ffi.NULL)
    if lib.input_take_words(reader, dictionary.handle, text, error):
        raise RequestError(decoded(error.message))
    while lib.input_next(reader, True, 1, 0, rows):
        while lib.input_first_tag(reader):
            lib.input_drop_tag(reader)
        if rows.clause and rows.clause.n_words:
            yield rows


def phones_of(voice: Voice, dictionary: Dictionary, lines: Iterable[str]) -> NDArray[np.void]:
    """The rows that the engine gets for the lines, after a pause. They stop soon after MAX_PHONES."""
    phones = bytearray(bare_row())
    for rows in (rows for line in lines for rows in _clauses(dictionary, line, voice)):
        phones += ffi.buffer(rows.phones, rows.n_phones * PHONE_ROW.size)
        if len(phones) > MAX_PHONES * PHONE_ROW.size:
            break
    return np.frombuffer(phones, PHONE_DTYPE)


def read_line(dictionary: Dictionary, line: str) -> SpokenLine:
    spoken, words = b"", []
    for rows in _clauses(dictionary, line):
        clause = rows.clause
        said, sounds = ffi.unpack(rows.spoken, clause.n_bytes), _sounds_of(clause)
        spans = clause.words[0 : clause.n_words]
        ends = [*(span.first_phone for span in spans), len(sounds)][1:]
        for span, end in zip(spans, ends, strict=True):
            spelling = said[span.start : span.end].decode(errors="replace")
            words.append(SpokenWord(spelling, sounds[span.first_phone : end], len(spoken) + span.start))
        spoken += said
    return SpokenLine(spoken, words)


def sounds_alone(dictionary: Dictionary, word: str) -> str:
    """The sounds of one spelled-out word, said by itself."""
    text, clause = encoded(word), _allocate("words_clause *")
    lib.words_read(dictionary.struct, text, len(text), True, ffi.NULL, clause)
    return _sounds_of(clause)


def _sounds_of(clause: Any) -> str:
    rows = ffi.buffer(clause.phones, max(clause.n_phones - 1, 0) * PHONE_ROW.size)[:]  # without the closing pause
    return "".join(map(_CODE_OF.__getitem__, zip(rows[PHONE_COLUMN], rows[STRESS_COLUMN], strict=True)))
