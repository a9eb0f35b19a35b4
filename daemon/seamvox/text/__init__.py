"""Text to phones. English has a front end of its own; other languages use eSpeak NG, from the ``text`` extra."""

import importlib
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from seamvox.engine.clause import Clause
    from seamvox.text.lexicons.lexicon import Lexicon, LexiconSource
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
    from seamvox.text.stream import open_front_end

    front_end = open_front_end(None, language, lexicon)
    front_end.feed(text)
    front_end.finish()
    return list(front_end.clauses())


def warm_up() -> None:
    """Check the English dictionary and load every table now, so that a server's first requests need not."""
    from seamvox.text import english
    from seamvox.text.written import classes

    english.check_bundled_dictionary()
    classes.load_all()
    for name in ("script_stream", "documents.ssml", "written.characters", "written.forced"):
        importlib.import_module(f"{__name__}.{name}")


def forget_words() -> None:
    """Empty the caches of words that eSpeak NG has pronounced. English has none."""
    if words := sys.modules.get(f"{__name__}.other_languages.words"):
        words.forget()
