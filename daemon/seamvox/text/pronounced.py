"""What a front end gives for each clause, whatever its language."""

from collections.abc import Mapping
from typing import NamedTuple

from seamvox.engine.clause import Ending
from seamvox.engine.marks import WordSpan

PUNCTUATION = {Ending.STATEMENT: ".", Ending.CONTINUATION: ",", Ending.QUESTION: "?", Ending.EXCLAMATION: "!"}


class Pronounced(NamedTuple):
    """Offsets count the characters that the front end was fed."""

    rows: bytearray  # of a PhoneBatch, ending in the clause's pause
    words: Mapping[int, WordSpan]  # by their first phones, without one that goes on from the last clause
    ending: Ending
    end: int
    starts_paragraph: bool
