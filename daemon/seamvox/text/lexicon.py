"""A user's own pronunciations, which win over eSpeak NG's."""

import os
import re
import unicodedata
from collections.abc import Mapping

from seamvox.engine.constants import SILENCE, UNSTRESSED
from seamvox.errors import RequestError
from seamvox.files.textfile import read_text
from seamvox.phones.alphabets import Phones, is_english, split_ipa_stress, to_english

MAX_FILE_BYTES = 32 << 20
MAX_PHONES = 200

_ENTRY = re.compile(r"""["']?(?P<word>[^\s=,;"]+?)(?:\(\d+\))?["']?(?:\s*[=,;]\s*|:?\s+)(?P<phones>.+)""")
_COMMENT = re.compile(r"^\s*[#;].*|\s#.*")
_HEADER = re.compile(r"\W*(word|spelling|sep=)\W*(phones|phonemes|pronunciation|ipa|arpabet)?\W*", re.IGNORECASE)
_SIBILANTS = ("s", "z", "ʃ", "ʒ", "tʃ", "dʒ")
_VOICELESS = ("p", "t", "k", "f", "θ")


class Lexicon:
    """Words and their phones, in IPA or ARPAbet with spaces between them; other languages use the voice's symbols.

    A word matches in any case, unless another entry has its exact case.
    """

    def __init__(self, entries: Mapping[str, str] | None = None, language: str = "en-us") -> None:
        self._english = is_english(language)
        self._exact: dict[str, Phones] = {}
        self._any_case: dict[str, Phones] = {}
        for word, phones in (entries or {}).items():
            try:
                self._add(word, phones)
            except RequestError as error:
                raise RequestError(f"lexicon entry {word!r:.40}: {error}") from None

    @classmethod
    def load(cls, path: str | os.PathLike[str], language: str = "en-us") -> "Lexicon":
        """Read a file with a word and its phones on each line. Raises RequestError with a wrong line's number."""
        lexicon = cls(language=language)
        for number, line in enumerate(read_text(path, MAX_FILE_BYTES).split("\n"), 1):
            line = _COMMENT.sub("", line).strip().strip(",;")
            if not line or _HEADER.fullmatch(line):
                continue
            try:
                entry = _ENTRY.fullmatch(line)
                if entry is None:
                    raise RequestError(f"{line!r:.40} has no phones; write a word and then its phones")
                lexicon._add(entry["word"], entry["phones"].strip('"/[] \t'))
            except RequestError as error:
                raise RequestError(f"{path}, line {number}: {error}") from None
        return lexicon

    def look_up(self, word: str) -> Phones | None:
        phones = self._exact.get(word) or self._any_case.get(word.casefold())
        if phones is None and self._english and word.endswith("'s") and (stem := self.look_up(word[:-2])):
            ending = "ɪz" if stem[-1][0] in _SIBILANTS else "s" if stem[-1][0] in _VOICELESS else "z"
            return stem + tuple((symbol, UNSTRESSED) for symbol in ending)
        return phones

    def _add(self, word: str, written: str) -> None:
        if not (isinstance(word, str) and isinstance(written, str)) or len(word.split()) != 1:
            raise RequestError("need one word and a string of phones")
        symbols = written.split()
        if not 0 < len(symbols) <= MAX_PHONES:
            raise RequestError(f"need 1 to {MAX_PHONES} phones")
        if self._english:
            phones = _english_phones(symbols)
        else:
            phones = tuple((symbol, stress or UNSTRESSED) for symbol, stress in map(split_ipa_stress, symbols))
        if any(symbol == SILENCE for symbol, _ in phones):
            raise RequestError("a word cannot hold a silence")
        word = unicodedata.normalize("NFC", word.strip()).replace("’", "'").removesuffix(".")
        # The first of several pronunciations is the usual one.
        self._exact.setdefault(word, phones)
        if word.islower() or word.casefold() not in self._any_case:
            self._any_case[word.casefold()] = self._exact[word]


def _english_phones(symbols: list[str]) -> Phones:
    try:
        return tuple(phone for symbol in symbols for phone in to_english(symbol, "ipa"))
    except RequestError:
        if not all(symbol.isascii() for symbol in symbols):
            raise
    return tuple(phone for symbol in symbols for phone in to_english(symbol, "arpabet"))


LexiconSource = Lexicon | Mapping[str, str] | str | os.PathLike[str] | None


def as_lexicon(source: LexiconSource, language: str) -> Lexicon | None:
    """Accept a lexicon, a map from words to phones, or a file's path."""
    if source is None or isinstance(source, Lexicon):
        return source
    return Lexicon(source, language) if isinstance(source, Mapping) else Lexicon.load(source, language)
