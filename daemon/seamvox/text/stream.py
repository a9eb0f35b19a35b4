"""Text that arrives in pieces, as batches of phones."""

from collections import deque
from typing import TYPE_CHECKING

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError
from seamvox.phones.alphabets import is_english
from seamvox.text.front_end import EnglishFrontEnd
from seamvox.text.options import DEFAULT_OPTIONS, TextOptions
from seamvox.text.pauses import Pauses, silence
from seamvox.text.pronounced import Pronounced

if TYPE_CHECKING:
    from seamvox.text.lexicons.lexicon import LexiconSource
    from seamvox.text.other_languages.front_end import ForeignFrontEnd


def open_front_end(
    voice: Voice | None, language: str, lexicon: "LexiconSource", emoji: str = "name", first_offset: int = 0
) -> "EnglishFrontEnd | ForeignFrontEnd":
    """Every English voice has the American phone set, so its text is pronounced as American."""
    entries = None
    if lexicon is not None:
        from seamvox.text.lexicons.lexicon import as_lexicon

        entries = as_lexicon(lexicon, language)
    if is_english(language):
        return EnglishFrontEnd(voice, entries, emoji == "name", first_offset)
    from seamvox.text.other_languages.front_end import ForeignFrontEnd

    return ForeignFrontEnd(voice, language, entries, first_offset)


class TextStream:
    """Text that arrives in pieces cut anywhere, pronounced one clause at a time as it is asked for."""

    def __init__(
        self,
        voice: Voice,
        lexicon: "LexiconSource" = None,
        *,
        first_offset: int = 0,
        options: TextOptions = DEFAULT_OPTIONS,
    ) -> None:
        self._front_end = open_front_end(voice, voice.language, lexicon, options.emoji, first_offset)
        self._pauses = Pauses(voice, options.sentence_pause_ms, options.paragraph_pause_ms)
        self._ready: deque[PhoneBatch] = deque()
        self._has_ended = False

    def feed(self, text: str) -> None:
        if not isinstance(text, str):
            raise RequestError(f"text must be a string, not {type(text).__name__}")
        self._front_end.feed(text)

    def finish(self) -> None:
        """No more text will come, so what is left is the last clause."""
        self._front_end.finish()

    @property
    def exhausted(self) -> bool:
        """Finished, and every batch has been taken."""
        return self._has_ended and not self._ready

    @property
    def n_waiting(self) -> int:
        """Characters fed and not yet pronounced, and phones not yet taken."""
        return self._front_end.n_waiting + sum(map(len, self._ready))

    def next_batch(self, rate: float = 1.0) -> PhoneBatch | None:
        """Return the next clause's phones, ending in its pause, or a silence. None if no clause is complete yet.

        ``rate`` is the one at which it will be spoken, so that a pause that is set can last as long at any rate.
        """
        if not self._ready and not self._has_ended:
            if clause := self._next_clause():
                if owed_ms := self._pauses.take_owed_ms(clause.starts_paragraph):
                    self._ready.append(PhoneBatch(silence(owed_ms)))
                self._add_clause(clause, rate)
            if self._front_end.exhausted:
                self._has_ended = True
                self._add_end(rate)
        return self._ready.popleft() if self._ready else None

    def next_words(self) -> str | None:
        """Instead of ``next_batch``: return the next clause's spoken words and punctuation."""
        return self._next_clause() and self._front_end.spelled_last()

    def _next_clause(self) -> Pronounced | None:
        return self._front_end.next_clause()

    def _add_clause(self, clause: Pronounced, rate: float) -> None:
        self._pauses.end_clause(clause.rows, clause.ending, rate)
        self._ready.append(PhoneBatch(clause.rows, words=clause.words))

    def _add_end(self, rate: float) -> None:
        if owed_ms := self._pauses.take_owed_ms(False):
            self._ready.append(PhoneBatch(silence(owed_ms)))
