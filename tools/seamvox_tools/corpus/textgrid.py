"""Read the interval tiers of a Praat TextGrid.

The long and short forms are one stream of free-standing numbers and quoted strings; all else is commentary. Reading
that stream copes with ELAN's layout, exponents and a missing last line end, and notices a file that is cut short.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from seamvox_tools.corpus.take import TakeError

_TOKEN = re.compile(
    r'"((?:[^"]|"")*+)"|![^\n]*|\[[\d\s]*+\]|(?<![^\s=])([-+]?\d++(?:[.,]\d*+)?(?:[eE][-+]?\d++)?)(?!\S)'
)


class Interval(NamedTuple):
    start_s: float
    end_s: float
    label: str


class Tier(NamedTuple):
    name: str
    intervals: list[Interval]


def parse_textgrid(text: str) -> list[Tier]:
    """Raises TakeError if the text is not a whole TextGrid."""
    tokens = _tokens(text)

    def number() -> float:
        if not isinstance(token := next(tokens, None), float) or abs(token) > 1e9:
            raise _unexpected(token, "a number")
        return token

    def string() -> str:
        if not isinstance(token := next(tokens, None), str):
            raise _unexpected(token, "a quoted text")
        return token

    if text.startswith("ooBinaryFile") or not string().startswith("ooTextFile") or string() != "TextGrid":
        raise TakeError("it is not a TextGrid in text form; in Praat, use 'Save as text file'")
    tiers = []
    *_, n_tiers = number(), number(), number()
    for _ in range(int(n_tiers)):
        kind, name, *_, n_entries = string(), string(), number(), number(), number()
        if kind == "IntervalTier":
            tiers.append(Tier(name, [Interval(number(), number(), string()) for _ in range(int(n_entries))]))
        else:
            for _ in range(int(n_entries)):
                number(), string()
    return tiers


def _tokens(text: str) -> Iterator[str | float]:
    for match in _TOKEN.finditer(text):
        if match[1] is not None:
            yield match[1].replace('""', '"').strip()
        elif match[2]:
            yield float(match[2].replace(",", "."))


def _unexpected(token: object, wanted: str) -> TakeError:
    return TakeError("it is cut short" if token is None else f"it has {token!r:.40} where {wanted} belongs")
