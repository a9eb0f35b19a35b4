"""The words for numbers, in each of the ways that a number can be said."""

import re
import unicodedata

from seamvox.text.written.rules import GAP

_ONES = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen "
    "eighteen nineteen"
).split()
_TENS = "_ _ twenty thirty forty fifty sixty seventy eighty ninety".split()
_SCALES = ("", "thousand", "million", "billion", "trillion", "quadrillion", "quintillion")
_ORDINALS = {"one": "first", "two": "second", "three": "third", "five": "fifth", "eight": "eighth", "nine": "ninth"}
_ORDINALS["twelve"] = "twelfth"
_SIGNS = {"-": "minus ", "–": "minus ", "+": "plus ", "±": "plus or minus "}
_MAX_DIGITS = 3 * len(_SCALES)

VULGAR_FRACTIONS = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅐⅛⅜⅝⅞⅑⅒"
# Thousands may be grouped by commas, in the Indian way too, or by points before a decimal comma.
NUMBER = (
    r"(?:\d{1,3}(?:\.\d{3})+,\d\d?(?!\d)|[1-9]\d{0,2}(?:(?:,\d\d)*(?:,\d{3})+|(?: \d{3})*(?: 000)+)(?!\d)(?:\.\d+)?"
    r"|\d+(?:\.\d+)?|\.\d+)"
)
FRACTION = rf"(?:(?:\d{{1,3}}[ -])?[1-9]\d?/(?:[2-9]|1[026]|32|64)(?![\d/])|(?:\d{{1,3}} ?)?[{VULGAR_FRACTIONS}])"


def cardinal(number: int) -> str:
    if number < 20:
        return _ONES[number]
    if number < 100:
        head, rest = _TENS[number // 10], number % 10
    elif number < 1000:
        head, rest = f"{_ONES[number // 100]} hundred", number % 100
    else:
        scale = (len(str(number)) - 1) // 3
        if scale >= len(_SCALES):
            return digits(str(number))
        count, rest = divmod(number, 1000**scale)
        head = f"{cardinal(count)} {_SCALES[scale]}"
    return f"{head} {cardinal(rest)}" if rest else head


def ordinal(number: int) -> str:
    *head, last = cardinal(number).split()
    return " ".join([*head, _ORDINALS.get(last) or (last[:-1] + "ieth" if last.endswith("y") else last + "th")])


def plural(words: str) -> str:
    """For the name of a number: "nineties", "sixes"."""
    return words[:-1] + "ies" if words.endswith("y") else words + ("es" if words.endswith("x") else "s")


def digits(written: str) -> str:
    """Say each digit, and nothing else that is there."""
    return " ".join(_ONES[int(digit)] for digit in written if digit.isdecimal())


def two_digits(written: str) -> str:
    """As in the second half of a year or a time: "oh five"."""
    return f"oh {_ONES[int(written)]}" if int(written) < 10 else cardinal(int(written))


def in_pairs(written: str) -> str:
    """As years, rooms, flights and house numbers are said: "nineteen oh five", "two twenty one"."""
    number = int(written)
    if len(written) > 4 or (written[0] == "0" and len(written) > 1):
        return digits(written)
    if number < 100 or number % 1000 == 0 or (number > 2000 and number % 1000 < 10):
        return cardinal(number)
    return f"{cardinal(number // 100)} {two_digits(written[-2:]) if number % 100 else 'hundred'}"


def whole(written: str) -> str:
    """A run of digits as a count, unless it starts with a zero or is too long to have a name."""
    is_code = len(written) > _MAX_DIGITS or (written[0] == "0" and len(written) > 1)
    return digits(written) if is_code else cardinal(int(written))


def fraction(above: int, below: int) -> str:
    name = {2: "half", 4: "quarter"}.get(below) or ordinal(below).removeprefix("one ")
    return f"{cardinal(above)} {name if above == 1 else 'halves' if below == 2 else name + 's'}"


def amount(written: str) -> str:
    """Say a NUMBER or a FRACTION, with any sign before it."""
    if written[0] in _SIGNS:
        return _SIGNS[written[0]] + amount(written[1:])
    if written[-1] in VULGAR_FRACTIONS:
        part = unicodedata.normalize("NFKC", written[-1]).replace("⁄", "/")
        return amount(f"{written[:-1].strip()} {part}".strip()).replace(GAP, GAP if " " in written else " ")
    if "/" in written:
        *units, above, below = map(int, re.split("[ /-]", written))
        said = fraction(above, below)
        if not units:
            return said
        if above == 1:
            said = ("an" if below == 8 else "a") + said.removeprefix("one")
        return f"{cardinal(units[0])}{GAP if ' ' in written else ' '}and {said}"
    units_written, decimals = split_decimal(written)
    said = whole(units_written) if units_written else ""
    return f"{said} point {digits(decimals)}".lstrip() if decimals else said


def split_decimal(written: str) -> tuple[str, str]:
    """Return the digits of a NUMBER before and after its decimal point or comma."""
    if "," in written[-3:]:
        written = written.replace(".", "").replace(",", ".")
    units, _, decimals = written.replace(",", "").replace(" ", "").partition(".")
    return units, decimals


def is_one(written: str) -> bool:
    return written.lstrip("+-–") in ("1", "01")


def is_part(written: str) -> bool:
    """Whether an amount is a fraction with no whole number before it."""
    return written in VULGAR_FRACTIONS or ("/" in written and not (" " in written or "-" in written))
