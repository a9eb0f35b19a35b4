"""A user's own pronunciations, which win over the dictionary's and eSpeak NG's."""

import os
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from seamvox.engine.constants import UNSTRESSED
from seamvox.errors import RequestError
from seamvox.phones.alphabets import Phones, is_english
from seamvox.text.english import depends_on_context

if TYPE_CHECKING:
    from seamvox.text.lexicons.parts import Parts

MAX_FILE_BYTES = 32 << 20

_MAX_VARIANTS = 8
_MAX_NAMED_LINES = 5
_MAX_ABBREVIATION_LETTERS = 4
_SIBILANTS = ("s", "z", "ʃ", "ʒ", "tʃ", "dʒ")
_VOICELESS = ("p", "t", "k", "f", "θ")
_RESPELLED = "="  # before an entry's text, in place of phones


class Lexicon:
    """Words or phrases and their phones, in IPA or ARPAbet; other languages use the voice's symbols.

    A word matches in any case, unless another entry has its exact case.
    """

    def __init__(self, entries: Mapping[str, str] | None = None, language: str = "en-us") -> None:
        self.max_words = 1  # of any entry
        self.parts: Parts | None = None
        self._english = is_english(language)
        # Phones are checked when they are added, but kept as they were written, a line for each variant.
        self._written: dict[str, str] = {}
        self._by_any_case: dict[str, str] = {}  # the spelling under which an entry with capitals is kept
        self._case_bound: set[str] = set()
        for word, phones in (entries or {}).items():
            try:
                if not (isinstance(word, str) and isinstance(phones, str)):
                    raise RequestError("need a word and a string of phones")
                self._parse(phones)
                self._add(word, " ".join(phones.split()))
            except RequestError as error:
                raise RequestError(f"lexicon entry {word!r:.40}: {error}") from None

    @classmethod
    def load(cls, path: str | os.PathLike[str], language: str = "en-us") -> "Lexicon":
        """Read a file in any of the forms of docs/dictionary.md. Raises RequestError with a wrong line's number."""
        from seamvox.files.textfile import read_text
        from seamvox.text.lexicons.files import reader_for

        lexicon = cls(language=language)
        text = read_text(path, MAX_FILE_BYTES)
        reader = reader_for(text, lexicon._english)
        try:
            for word, phones, respelling, is_case_bound in reader.entries(text):
                lexicon._add(word, phones or _RESPELLED + respelling, is_case_bound)
        except RequestError as error:
            raise RequestError(f"{path}, line {reader.line_number}: {error}") from None
        if reader.parts and lexicon._english:
            from seamvox.text.lexicons.parts import Parts

            lexicon.parts = Parts(reader.parts)
        if reader.passed_over:
            import logging

            named = "; ".join(f"line {number}: {reason}" for number, reason in reader.passed_over[:_MAX_NAMED_LINES])
            logging.getLogger("seamvox").warning("%s: passed over %d (%s)", path, len(reader.passed_over), named)
        return lexicon

    def look_up(self, word: str) -> Phones | None:
        """Return the first pronunciation of a word, or of words with one blank between them."""
        return next(iter(self._all_variants(word)), None)

    def variants(self, word: str) -> tuple[Phones, ...]:
        """Return the pronunciations among which context should choose. An ordinary word has only its first."""
        found = self._all_variants(word)
        if len(found) > 1 and not (len(word) <= _MAX_ABBREVIATION_LETTERS or depends_on_context(word)):
            return found[:1]
        return found

    def replacement(self, word: str) -> str | None:
        """Return the text that is to be read in the word's place, if its entry is a respelling."""
        written, ending = self._find(word)
        return written[1:].partition("\n")[0] + ending if written.startswith(_RESPELLED) else None

    @cached_property
    def handle(self) -> Any:
        """The ``svx_lexicon *`` of an English lexicon, through which the library finds the entries in a text."""
        from seamvox.text.lexicons.compiled import compile_lexicon

        return compile_lexicon(
            (word, line.removeprefix(_RESPELLED), line.startswith(_RESPELLED), word in self._case_bound)
            for word, written in self._written.items()
            for line in written.split("\n")
        )

    def _all_variants(self, word: str) -> tuple[Phones, ...]:
        written, ending = self._find(word)
        if not written or written.startswith(_RESPELLED):
            return ()
        found = (self._parse(line) for line in written.split("\n") if not line.startswith(_RESPELLED))
        return tuple(map(_possessive, found) if ending else found)

    def _find(self, word: str) -> tuple[str, str]:
        """Return what was written for the word or "", and "'s" if the entry is for the word without that."""
        if written := self._written.get(word):
            return written, ""
        folded = word.casefold()
        for spelling in (folded, self._by_any_case.get(folded, "")):
            if spelling in self._written and spelling not in self._case_bound:
                return self._written[spelling], ""
        if self._english and folded.endswith("'s") and not folded.endswith("'s's"):
            return self._find(word[:-2])[0], "'s"
        return "", ""

    def _parse(self, written: str) -> Phones:
        from seamvox.text.lexicons.transcription import parse_pronunciation

        return parse_pronunciation(written, english=self._english)

    def _add(self, word: str, written: str, is_case_bound: bool = False) -> None:
        if not (word.isalpha() and word.isascii()):
            word = self._plain_spelling(word)
        earlier = self._written.get(word)
        if earlier is None:
            self._written[word] = written
        elif earlier.count("\n") + 1 < _MAX_VARIANTS:
            self._written[word] = f"{earlier}\n{written}"
        if is_case_bound:
            self._case_bound.add(word)
        elif (folded := word.casefold()) != word:
            self._by_any_case.setdefault(folded, word)

    def _plain_spelling(self, word: str) -> str:
        import unicodedata

        from seamvox.text.lexicons.files import MAX_WORDS

        words = unicodedata.normalize("NFC", word).replace("’", "'").split()
        if not 0 < len(words) <= MAX_WORDS:
            raise RequestError(f"an entry needs 1 to {MAX_WORDS} words")
        self.max_words = max(self.max_words, len(words))
        return " ".join(words).removesuffix(".")


def _possessive(stem: Phones) -> Phones:
    last = stem[-1][0]
    ending = "ɪz" if last in _SIBILANTS else "s" if last in _VOICELESS else "z"
    return stem + tuple((symbol, UNSTRESSED) for symbol in ending)


LexiconSource = Lexicon | Mapping[str, str] | str | os.PathLike[str] | None


def as_lexicon(source: LexiconSource, language: str) -> Lexicon | None:
    """Accept a lexicon, a map from words to phones, or a file's path."""
    if source is None or isinstance(source, Lexicon):
        return source
    return Lexicon(source, language) if isinstance(source, Mapping) else Lexicon.load(source, language)
