"""Text to phones. The library reads English, after the rules here for what only documents have;
other languages use eSpeak NG, from the ``text`` extra."""

import importlib
import sys
from typing import TYPE_CHECKING

from seamvox.errors import RequestError

if TYPE_CHECKING:
    from seamvox.engine.clause import Clause
    from seamvox.text.lexicons.lexicon import Lexicon, LexiconSource
    from seamvox.text.other_languages.front_end import ForeignFrontEnd
    from seamvox.text.stream import TextStream

__all__ = ["Lexicon", "TextStream", "forget_words", "pronounce", "warm_up"]

_MODULES = {"Lexicon": "lexicons.lexicon", "TextStream": "stream"}  # imported on first use


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)


def pronounce(text: str, language: str = "en-us", lexicon: "LexiconSource" = None) -> "list[Clause]":
    """Return a whole text's clauses. English has the phones of ``alphabets.ENGLISH``, other languages eSpeak's IPA.

    A word is a written one. If a pause falls within it, as in a telephone number, the rest is a word with no text.

    >>> pronounce("Hello.")[0].words[0].phones
    ('h', 'ə', 'l', 'oʊ')
    """
    from seamvox.phones.alphabets import is_english
    from seamvox.text.lexicons.lexicon import as_lexicon
    from seamvox.text.stream import TextStream

    if is_english(language):
        reader: TextStream | ForeignFrontEnd = TextStream(None, lexicon)
    else:
        from seamvox.text.other_languages import front_end

        reader = front_end.ForeignFrontEnd(language, None, as_lexicon(lexicon, language))
    if not isinstance(text, str):
        raise RequestError(f"text must be a string, not {type(text).__name__}")
    reader.feed(text)
    reader.finish()
    return list(reader.clauses())


def warm_up() -> None:
    """Open the English dictionary and load every table now, so that a server's first requests need not."""
    from seamvox.text import english
    from seamvox.text.written import classes, scanner
    from seamvox_kernels import lib

    english.bundled_dictionary(lib.SVX_FILE_COPY)
    classes.compile_all(scanner.LINE_ENDS)
    for name in ("documents.source", "documents.latex", "lexicons.transcription", "written.forced"):
        importlib.import_module(f"{__name__}.{name}")


def forget_words() -> None:
    """Empty the caches of words that eSpeak NG has pronounced. English has none."""
    if words := sys.modules.get(f"{__name__}.other_languages.words"):
        words.forget()
