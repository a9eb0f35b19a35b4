"""What will be said for a text, without saying it: its clauses as words, or as batches of phones."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from seamvox.engine.batch import PHONE_COLUMN, PHONE_ROW, STRESS_COLUMN, PhoneBatch
from seamvox.engine.clause import PUNCTUATION, Clause, Ending, Word
from seamvox.engine.marks import WordSpan
from seamvox.engine.pieces import Spans
from seamvox.engine.voice import Voice
from seamvox.engine.written import Written
from seamvox.errors import RequestError
from seamvox.phones.alphabets import ENGLISH
from seamvox.text.english import SPELL
from seamvox.text.lexicons.lexicon import as_lexicon
from seamvox.text.options import DEFAULT_OPTIONS, TextOptions
from seamvox.text.source import TextSource, library_data
from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import decoded

if TYPE_CHECKING:
    from seamvox.text.lexicons.lexicon import LexiconSource

_allocate = ffi.new_allocator(should_clear_after_alloc=False)


class TextStream:
    """Text that arrives in pieces cut anywhere, pronounced one clause at a time as it is asked for.

    It runs the part of the library that an utterance feeds its engine from. With no voice the text is English, and
    phones are numbered as in ENGLISH. With ``is_ssml``, ``feed`` takes SSML.
    """

    def __init__(
        self,
        voice: Voice | None,
        lexicon: "LexiconSource" = None,
        *,
        first_offset: int = 0,
        options: TextOptions = DEFAULT_OPTIONS,
        is_ssml: bool = False,
    ) -> None:
        language = voice.language if voice else "en-us"
        self._voice, self._lexicon = voice, as_lexicon(lexicon, language)
        if is_ssml and voice:
            from seamvox.text.documents.source import ScriptSource

            self._source: TextSource = ScriptSource(voice, self._lexicon, options.emoji)
        else:
            self._source = TextSource(language, voice, self._lexicon, options.emoji)
        self._memory = _allocate("double[]", lib.input_size() // 8 + 1)
        self._input, self._rows = ffi.cast("input *", self._memory), ffi.new("input_rows *")
        self._error = ffi.new("svx_error *")
        lib.input_init(self._input, voice.handle if voice else ffi.NULL, ffi.NULL)
        lib.input_use_lexicon(self._input, library_data(language, self._lexicon)[1])
        self._check(lib.input_set_pauses(self._input, *(-1 if ms is None else ms for ms in options[:2]), self._error))
        self._written = Written()
        self._written.struct.first_character = first_offset
        self._spans: Spans | None = None  # which the library may still read
        self._next: PhoneBatch | None = None  # read ahead, to tell whether the stream is exhausted
        self._rate = 1.0
        self._is_finished = self.has_more = False

    def feed(self, text: str) -> None:
        self._source.feed(text)

    def finish(self) -> None:
        """No more text will come, so what is left is the last clause."""
        self._source.finish()
        self._is_finished = True

    @property
    def exhausted(self) -> bool:
        """Finished, and every batch has been taken."""
        if self._is_finished and self._next is None:
            self._next = self._read(self._rate)
        return self._is_finished and self._next is None

    @property
    def n_waiting(self) -> int:
        """Characters fed and not yet pronounced, and phones not yet taken."""
        return self._source.n_waiting + int(lib.input_n_waiting(self._input)) + len(self._next or ())

    def next_batch(self, rate: float = 1.0, max_refills: int = -1) -> PhoneBatch | None:
        """Return the next clause's phones, ending in its pause, or a silence. None if no clause is complete yet.

        ``rate`` is the one at which it will be spoken, so that a pause that is set can last as long at any rate.
        It also gives up after ``max_refills`` pieces of text, of about a millisecond each, and sets ``has_more``.
        """
        batch, self._next, self._rate = self._next or self._read(rate, max_refills), None, rate
        return batch

    def next_words(self) -> str | None:
        """Instead of ``next_batch``: return the next clause's spoken words and punctuation."""
        while batch := self.next_batch():
            if clause := self._rows.clause:
                spoken = self._rows.spoken
                said = [
                    ffi.unpack(spoken + word.start, word.end - word.start) for word in clause.words[0 : clause.n_words]
                ]
                words = [_display(word.decode(errors="replace")) for word in said]
                words = words or [word.text for word in batch.words.values()]
                return " ".join(words) + ("" if clause.is_phrase else PUNCTUATION[Ending(clause.ending)])
        return None

    def clauses(self) -> Iterator[Clause]:
        """Instead of ``next_batch``: yield the clauses that are complete."""
        symbols = self._voice.phones if self._voice else tuple(ENGLISH)
        while batch := self.next_batch():
            if not self._rows.clause:
                continue
            phones, stress = (
                [symbols[index] for index in batch.phone_bytes[PHONE_COLUMN]],
                batch.phone_bytes[STRESS_COLUMN],
            )
            place = min((span.start for span in batch.words.values()), default=self._written.struct.word_end)
            spans = {0: WordSpan("", place, place), **batch.words}
            words = (
                Word(span.text, tuple(phones[first:after]), tuple(stress[first:after]), span.start, span.end)
                for span, (first, after) in zip(spans.values(), pairwise([*spans, len(phones) - 1]), strict=True)
            )
            yield Clause(tuple(words), Ending(self._rows.clause.ending))

    def _read(self, rate: float, max_refills: int = -1) -> PhoneBatch | None:
        self.has_more = False
        while not lib.input_next(self._input, self._source.exhausted, rate, 0, self._rows):
            self.has_more = max_refills == 0 and not self._source.exhausted
            if self._source.exhausted or self.has_more:
                return None
            max_refills -= 1
            if (spans := self._source.next_spans()) is not None:
                self._check(lib.input_take_spans(self._input, spans.dictionary, spans.array(), len(spans), self._error))
                self._written.add(spans)
                self._spans = spans
            elif not self._source.exhausted:
                return None
        marks: dict[int, Any] = {}
        words = {}
        while tag := lib.input_first_tag(self._input):
            if tag.kind == lib.SVX_MARK_WORD:
                words[tag.phone_index] = self._written.word(tag.start, tag.end)
            else:
                marks[tag.phone_index] = (*marks.get(tag.phone_index, ()), self._written.label(tag.label))
            lib.input_drop_tag(self._input)
        rows = bytearray(ffi.buffer(self._rows.phones, self._rows.n_phones * PHONE_ROW.size))
        return PhoneBatch(rows, marks=marks, words=words)

    def _check(self, has_failed: int) -> None:
        if has_failed:
            raise RequestError(decoded(self._error.message))


def _display(word: str) -> str:
    """Letters that are said by their names stand apart, as capitals. Given phones are left out."""
    word = word.partition(chr(lib.WORDS_PHONES))[0].replace("_", " ")
    word = re.sub(f"{SPELL}([^\\W\\d]+)", lambda run: f" {' '.join(run[1].upper())}", word)
    return " ".join(re.findall(r"\w[\w'\u0300-\u036f-]*", word.replace("\u200b", "")))
