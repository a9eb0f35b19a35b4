"""Text to phones, on eSpeak NG. Needs the ``text`` extra."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.clause import Clause, Word
from seamvox.engine.context import clause_batch
from seamvox.errors import RequestError
from seamvox.phones.alphabets import is_english
from seamvox.text import espeak, words
from seamvox.text.clauses import pronounce_clause
from seamvox.text.cutter import Cutter
from seamvox.text.lexicon import Lexicon, LexiconSource, as_lexicon

if TYPE_CHECKING:
    from seamvox.engine.voice import Voice

__all__ = ["Lexicon", "TextStream", "forget_words", "pronounce"]


def pronounce(text: str, language: str = "en-us", lexicon: LexiconSource = None) -> list[Clause]:
    """Return a whole text's clauses. English has the phones of ``alphabets.ENGLISH``, other languages eSpeak's IPA.

    >>> pronounce("Hello.")[0].words[0].phones
    ('h', 'ə', 'l', 'oʊ')
    """
    cutter = Cutter()
    cutter.feed(text)
    cutter.finish()
    return list(_clauses(cutter, _pronounced_as(language), as_lexicon(lexicon, language)))


def forget_words() -> None:
    """Empty the caches of pronounced words. They change no result, only the time that it takes."""
    words.forget()


class TextStream:
    """Text that arrives in pieces cut anywhere, pronounced one clause at a time as it is asked for."""

    def __init__(self, voice: "Voice", lexicon: LexiconSource = None, *, first_offset: int = 0) -> None:
        self._voice = voice
        self._language = _pronounced_as(voice.language)
        self._lexicon = as_lexicon(lexicon, voice.language)
        self._cutter = Cutter(first_offset)
        espeak.load(self._language)

    def feed(self, text: str) -> None:
        if not isinstance(text, str):
            raise RequestError(f"text must be a string, not {type(text).__name__}")
        self._cutter.feed(text)

    def finish(self) -> None:
        """No more text will come, so what is left is the last clause."""
        self._cutter.finish()

    @property
    def exhausted(self) -> bool:
        """Finished, and every clause has been taken."""
        return self._cutter.exhausted

    @property
    def n_waiting(self) -> int:
        """Characters fed and not yet pronounced."""
        return self._cutter.n_waiting

    def next_batch(self) -> PhoneBatch | None:
        """Return the next clause's phones, ending in its pause, or None if no clause is complete yet."""
        clause = next(_clauses(self._cutter, self._language, self._lexicon), None)
        if clause is None:
            return None
        try:
            return clause_batch(self._voice, clause)
        except KeyError:
            return clause_batch(self._voice, clause._replace(words=tuple(map(self._within_voice, clause.words))))

    def _within_voice(self, word: Word) -> Word:
        """A small corpus lacks some of its language's phones: drop length and other detail until the voice has one."""
        phones = []
        for phone in word.phones:
            nearest = next((phone[:n] for n in range(len(phone), 0, -1) if phone[:n] in self._voice.phones), None)
            if nearest is None:
                raise RequestError(
                    f"the voice has no phone {phone!r}, which eSpeak NG needs for the text at character {word.start}; "
                    "give the word in a lexicon, or give the voice's own phones instead of text"
                )
            phones.append(nearest)
        return word._replace(phones=tuple(phones))


def _pronounced_as(language: str) -> str:
    """Every English voice has the American phone set, so its text is pronounced as American."""
    return "en-us" if is_english(language) else language


def _clauses(cutter: Cutter, language: str, lexicon: Lexicon | None) -> Iterator[Clause]:
    while (piece := cutter.next_piece()) is not None:
        clause = pronounce_clause(piece, language, lexicon)
        if clause.words:
            yield clause
