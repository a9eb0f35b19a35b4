"""Text as a device reads it: by the library alone, with a given dictionary."""

from typing import Any, NamedTuple

from seamvox.engine.batch import PHONE_COLUMN, PHONE_ROW, STRESS_COLUMN
from seamvox.errors import RequestError
from seamvox.phones.alphabets import ENGLISH
from seamvox.text.english import Dictionary
from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import decoded, encoded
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


def read_line(dictionary: Dictionary, line: str) -> SpokenLine:
    memory, rows, error = (
        _allocate("double[]", lib.input_size() // 8 + 1),
        ffi.new("input_rows *"),
        ffi.new("svx_error *"),
    )
    reader, text = ffi.cast("input *", memory), ffi.new("char[]", encoded(line))
    lib.input_init(reader, ffi.NULL, ffi.NULL)
    if lib.input_take_words(reader, dictionary.handle, text, error):
        raise RequestError(decoded(error.message))
    spoken, words = b"", []
    while lib.input_next(reader, True, 1, 0, rows):
        while lib.input_first_tag(reader):
            lib.input_drop_tag(reader)
        if not (clause := rows.clause):
            continue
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
