"""Pronounced text: what the text front end and the corpus readers both hand to the prosody model."""

from enum import IntEnum
from typing import NamedTuple


class Ending(IntEnum):
    """How a clause ends. The values are inputs of a voice's model, so they never change."""

    STATEMENT = 1
    CONTINUATION = 2
    QUESTION = 3
    EXCLAMATION = 4


PUNCTUATION = {Ending.STATEMENT: ".", Ending.CONTINUATION: ",", Ending.QUESTION: "?", Ending.EXCLAMATION: "!"}


class Word(NamedTuple):
    """``phones`` are in the voice's own symbols, with one ``stress`` each; ``start`` and ``end`` count characters."""

    text: str
    phones: tuple[str, ...]
    stress: tuple[int, ...]
    start: int = 0
    end: int = 0


class Clause(NamedTuple):
    """Words said without a pause."""

    words: tuple[Word, ...]
    ending: Ending
