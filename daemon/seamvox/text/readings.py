"""Respell the English that eSpeak NG reads sign by sign: money, units, dates, times and some abbreviations.

It would say "dollar five point five zero" and "ten K M". Numbers stay as digits, for eSpeak to read.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from seamvox.text.abbreviations import BEFORE_NUMBER, EXPANSIONS, MONTH_NAMES, MONTHS, UNITS, WITH_DOT

_NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?"
_QUANTITY = re.compile(rf"[-+]?{_NUMBER}(?:[-–/]{_NUMBER})?|[½¼¾]")
_WITH_UNIT = re.compile(rf"({_QUANTITY.pattern})(\D.*)")
_MONEY = re.compile(rf"(-?)([$£€¥₹])({_NUMBER})(k|K|m|M|bn|B)?|(-?{_NUMBER})([$£€¥₹])")
_CURRENCIES = {
    "$": ("dollar", "cent"),
    "£": ("pound", "penny|pence"),
    "€": ("euro", "cent"),
    "¥": ("yen|yen", ""),
    "₹": ("rupee", ""),
}
_MAGNITUDES = {"k": "thousand", "m": "million", "b": "billion", "bn": "billion"}
_MAGNITUDE_WORDS = (*_MAGNITUDES.values(), "trillion")
_SIGNS = {"<": "less than", ">": "greater than", "<=": "≤", ">=": "≥", "!=": "is not equal to"}
_ROMAN = re.compile("(X{0,3})(IX|IV|V?I{0,3})")
_ROMAN_ONES = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_COUNTED = ("Act", "Book", "Chapter", "Class", "Episode", "Part", "Phase", "Section", "Type", "Volume", "War")
_LONG_RESPELT = frozenset((*_MAGNITUDE_WORDS, *EXPANSIONS, *UNITS))
LETTER_A = "eigh"  # eSpeak takes any "a" inside a clause for the article


class Token(NamedTuple):
    """A written word without the punctuation around it."""

    text: str
    has_dot: bool


def respell(tokens: Sequence[Token]) -> list[str]:
    """Return what eSpeak should be given for each token of a clause."""
    texts = ["", *(token.text for token in tokens), ""]
    # In a clause that is all capitals, eSpeak would spell out IT and US.
    shouted = "".join(texts).isupper() and sum(len(text) > 1 and text.isalpha() for text in texts) > 2
    readings = []
    for index, (text, has_dot) in enumerate(tokens):
        before, after = texts[index], texts[index + 2]
        if len(text) > 4 and text.isalpha() and text.islower() and text not in _LONG_RESPELT:
            readings.append(text)
        elif text.isalpha():
            readings.append(text.lower() if shouted else _word(text, has_dot, before, after))
        else:
            readings.append(_other(text, before, after))
    return readings


def _word(text: str, has_dot: bool, before: str, after: str) -> str:
    if before[-1:].isnumeric() and text in UNITS and _QUANTITY.fullmatch(before):
        return _unit(UNITS[text], before)
    if text in _MAGNITUDE_WORDS and (money := _MONEY.fullmatch(before)) and money[2]:
        return f"{text} {_unit(_CURRENCIES[money[2]][0], text)}"
    if text in ("a", "A"):
        return LETTER_A if _is_letter_a(text, has_dot, before, after) else text
    if text in ("am", "AM") and before[:1].isdigit():
        return "a.m"
    if text == "St":
        return "saint" if after[:1].isupper() and not before[:1].isdigit() else "street"
    if text == "Dr":
        return "drive" if before.istitle() and not after[:1].isupper() else "doctor"
    if text in MONTHS and (after[:1].isdigit() or before[:1].isdigit()):
        return MONTHS[text]
    if has_dot and after:
        if text in BEFORE_NUMBER and after[0].isdigit():
            return BEFORE_NUMBER[text]
        if text in WITH_DOT:
            return WITH_DOT[text]
    if text[0] in "IVX" and before.istitle() and (roman := _ROMAN.fullmatch(text)):
        number = 10 * len(roman[1]) + _ROMAN_ONES.index(roman[2])
        if before in _COUNTED:
            return str(number)
        if len(text) > 1:
            return f"the {_ordinal(number)}"
    return EXPANSIONS.get(text, text)


def _is_letter_a(text: str, has_dot: bool, before: str, after: str) -> bool:
    if has_dot or after.lower() in ("b", "is", "and", "or", "to"):
        return True
    is_spelt = all(len(word) <= 1 for word in (before, after)) and after.isalpha()
    return is_spelt or (text == "A" and bool(before) and (before.islower() or after.islower()))


def _other(text: str, before: str, after: str) -> str:
    if text in EXPANSIONS or text in _SIGNS:
        return EXPANSIONS.get(text) or _SIGNS[text]
    if _QUANTITY.fullmatch(before):
        if text in UNITS:
            return _unit(UNITS[text], before)
        if text in _CURRENCIES:
            return _unit(_CURRENCIES[text][0], before)
        if text == "-" and after[:1].isdigit():
            return "minus"
    if money := _MONEY.fullmatch(text):
        return _money(money, after)
    if (quantity := _WITH_UNIT.fullmatch(text)) and quantity[2] in UNITS and not re.fullmatch(r"\d\d?\d?0s", text):
        return f"{_other(quantity[1], '', quantity[2])} {_unit(UNITS[quantity[2]], quantity[1])}"
    if len(text) <= 4 and text.isdecimal() and after in UNITS:
        return text
    if before in MONTHS and re.fullmatch(r"0?[1-9]|[12]\d|3[01]", text):
        return _ordinal(int(text))
    for pattern, reading in _PATTERNS:
        if (match := pattern.fullmatch(text)) and (spoken := reading(*match.groups())):
            return spoken
    return text


def _unit(name: str, amount: str) -> str:
    singular, _, plural = name.partition("|")
    if amount.lstrip("+-") in ("1", "01"):
        return singular.replace("*", "")
    return plural or (singular.replace("*", "s") if "*" in singular else singular + "s")


def _money(money: re.Match[str], after: str) -> str:
    amount = (money[1] + money[3] if money[2] else money[5]).replace("-", "minus ")
    major, minor = _CURRENCIES[money[2] or money[6]]
    if money[4]:
        return f"{amount} {_MAGNITUDES[money[4].lower()]} {_unit(major, '')}"
    if money[2] and after in _MAGNITUDE_WORDS:
        return amount
    whole, _, cents = amount.partition(".")
    if len(cents) != 2 or not minor:
        return f"{amount} {_unit(major, amount)}"
    large, small = f"{whole} {_unit(major, whole)}", f"{int(cents)} {_unit(minor, cents)}"
    return large if cents == "00" else small if whole == "0" else f"{large} {small}"


def _ordinal(number: int) -> str:
    suffix = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{suffix}"


def _two_digits(digits: str) -> str:
    return f"oh {digits[1]}" if digits[0] == "0" else digits


def _year(year: str) -> str:
    if len(year) == 2:
        return _two_digits(year)
    if not "1100" <= year < "2100" or year.startswith("200"):
        return year
    return f"{year[:2]} {'hundred' if year[2:] == '00' else _two_digits(year[2:])}"


def _decade(century: str | None, tens: str) -> str:
    names = ("hundreds", "tens", "twenties", "thirties", "forties", "fifties", "sixties", "seventies", "eighties")
    return "two thousands" if (century, tens) == ("20", "0") else f"{century or ''} {(*names, 'nineties')[int(tens)]}"


def _date(year: str, month: str, day: str) -> str | None:
    if not (1 <= int(month) <= 12 and 1 <= int(day) <= 31):
        return None
    return f"{MONTH_NAMES[int(month) - 1]} {_ordinal(int(day))} {_year(year)}"


def _time(hours: str, minutes: str | None, seconds: str | None, half: str | None) -> str | None:
    if not (minutes or half) or int(hours) > 24:
        return None
    words = [str(int(hours))]
    if minutes and minutes != "00":
        words.append(_two_digits(minutes))
    elif not half:
        words.append("o'clock" if 1 <= int(hours) <= 12 else "hundred")
    if seconds and seconds != "00":
        words.append(f"and {int(seconds)} {_unit('second', seconds)}")
    return " ".join([*words, f"{half.lower()}.m"] if half else words)


def _fraction(above: str, below: str) -> str | None:
    name = {"2": "half|halves", "3": "third", "4": "quarter", "5": "fifth", "8": "eighth"}[below]
    return f"{above} {_unit(name, above)}" if above < below else None


def _digits(text: str) -> str:
    return " ".join(text.replace("-", ""))


def _range(low: str, high: str) -> str:
    return f"{_year(low)} to {_year(high)}" if len(low) == len(high) == 4 else f"{low} to {high}"


_PATTERNS: list[tuple[re.Pattern[str], Callable[..., str | None]]] = [
    (re.compile(pattern, re.ASCII), reading)
    for pattern, reading in (
        (r"(\d{4})", _year),
        (r"(1[1-9]|20)?(\d)0'?s", _decade),
        (r"(\d{4})[-/](\d\d)[-/](\d\d)", _date),
        # The month comes first, as in the United States, unless that is impossible.
        (r"(\d\d?)/(\d\d?)/(\d{4}|\d\d)", lambda one, two, year: _date(year, one, two) or _date(year, two, one)),
        (r"(\d\d?)\.(\d\d?)\.((?:19|20)\d\d)", lambda day, month, year: _date(year, month, day)),
        (r"(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)?(?:([apAP])\.?[mM])?", _time),
        (r"([1-7])/([23458])", _fraction),
        (r"((?:1-)?(?:\d{3}-)?\d{3}-(?!\d\d00)\d{4}|\d{13,}|0\d+)", _digits),
        (r"(\d{1,3}(?:\.\d{1,3}){2,3})", lambda dotted: dotted.replace(".", " dot ")),
        (rf"({_NUMBER})[-–]({_NUMBER}%?)", _range),
        (r"(-?)\.(\d+)", lambda sign, digits: f"{'minus' if sign else ''} point {_digits(digits)}"),
        (rf"-({_NUMBER}%?)", lambda number: f"minus {number}"),
        (r"#(\d+)", lambda number: f"number {number}"),
    )
]
