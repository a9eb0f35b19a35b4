"""The library's words for numbers. kernels/src/english/numbers/numerals.h says how each is said."""

from typing import Any

from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import as_text, decoded

_MAX_DIGITS = 60  # whose names fit in what the library says at once


def cardinal(number: int | str) -> str:
    return _said(lib.numerals_count, str(number)) if len(str(number)) <= _MAX_DIGITS else digits(str(number))


def ordinal(number: int | str) -> str:
    return _said(lib.numerals_ordinal, str(number))


def digits(written: str) -> str:
    """Say each digit, and nothing else that is there."""
    parts = (written[at : at + _MAX_DIGITS] for at in range(0, len(written), _MAX_DIGITS))
    return " ".join(filter(None, (_said(lib.numerals_digits, part) for part in parts)))


def in_pairs(written: str) -> str:
    """As years, rooms and house numbers are said: "nineteen oh five"."""
    return _said(lib.numerals_pairs, written) if len(written) <= _MAX_DIGITS else digits(written)


def fraction(above: int, below: int) -> str:
    return _said(lib.numerals_fraction, str(above), str(below))


def _said(numeral: Any, *figures: str) -> str:
    said = ffi.new("spoken_words *")
    numeral(said, *map(as_text, figures))
    return decoded(said)
