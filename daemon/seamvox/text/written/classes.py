"""The classes of token, in the order in which they are tried."""

import importlib
from functools import cache

from seamvox.text.written.rules import Place, Reading, Rules

_NUMERIC = ("dates", "times", "telephone", "money", "technical", "arithmetic", "quantities", "numbers")
_AT_DIGIT = ("markdown", *_NUMERIC, "identifiers", "signs")
_AT_LETTER = ("technical", "money", "dates", "addresses", "roman", "abbreviations", "identifiers", "scripts", "signs")
_AT_SIGN = ("markdown", "emoji", "technical", "signs")
_AT_SIGN_BY_DIGIT = ("markdown", "emoji", *_NUMERIC, "signs")


def read_token(place: Place) -> Reading:
    """Return the first reading that a class gives. A character that none takes is passed over."""
    first = place.text[0]
    if first.isalpha():
        names: tuple[str, ...] = _AT_LETTER
    elif first.isnumeric():
        names = _AT_DIGIT if first.isdecimal() else ("roman", "quantities", "numbers", "signs")
    elif place.text in (",", ";", ":", "!", "?"):
        return Reading(1, first)
    else:
        names = _AT_SIGN_BY_DIGIT if any(map(str.isnumeric, place.text[1:4])) else _AT_SIGN
    for name in names:
        if reading := _rules(name).read(place):
            return reading
    return Reading(1, "")


def load_all() -> None:
    for name in {*_AT_DIGIT, *_AT_LETTER, *_AT_SIGN}:
        _rules(name).compile()


@cache
def _rules(name: str) -> Rules:
    rules: Rules = importlib.import_module(f"{__package__}.{name}").rules
    return rules
