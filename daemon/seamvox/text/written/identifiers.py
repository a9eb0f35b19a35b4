"""Words that are not plain: capitals, names of mixed case, and letters mixed with digits. It takes any Latin word."""

from seamvox.text.english import is_common, is_known, letters
from seamvox.text.written import units
from seamvox.text.written.capitals import SPECIAL, is_among_shouting, say_alone, say_capitals
from seamvox.text.written.numerals import amount, digits, in_pairs, whole
from seamvox.text.written.rules import Match, Pattern, Place, Rules
from seamvox.text.written.tables import table, with_letters

rules = Rules()

_LETTER = "A-Za-zÀ-ÖØ-öø-\u024fﬀ-ﬂ"
_IN_WORD = _LETTER + "\u0300-\u036f\u200b"
_WITH_SIGNS = table("C++|c++ C plus plus, C#|c# C sharp, F# F sharp, G# G sharp, A+ A plus, B+ B plus")
_SCALES = table("C Celsius, F Fahrenheit")
_PART = Pattern(r"\d+(?:\.\d+)?|Ma?c[A-Z][a-z]+|[A-Z]+s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_OPERAND_BEFORE = Pattern(r"\d\S{0,3} $")


@rules.add(r"[A-Za-z](?:\+\+|[#+])(?![^\W_])", needs="+#")
def _with_sign(match: Match, place: Place) -> str | None:
    return with_letters(_WITH_SIGNS[match[0]]) if match[0] in _WITH_SIGNS else None


@rules.add(r"([A-Z]{1,3})&([A-Z]{1,2})('?s)?(?![^\W_])", needs="&")
def _with_ampersand(match: Match, place: Place) -> str:
    last = match[2] + ("'s" if match[3] else "")
    return f"{letters(match[1])} and {letters(last)}"


@rules.add(r"([A-Za-z][a-z]+)\((s|es)\)", needs="(")
def _optional_plural(match: Match, place: Place) -> str:
    return match[1] + match[2]


@rules.add(r"([A-Z])[-–]([A-Z])(?![^\W_]|-)|(a)-(z)\b", needs="-–")
def _span_of_letters(match: Match, place: Place) -> str | None:
    first, last = filter(None, match.groups())
    is_span = first < last and (first in "Aa" or last == "Z") and not place.is_attached
    return f"{letters(first)} to {letters(last)}" if is_span else None


@rules.add(r"(?:[A-Za-zµ]{1,4}[²³]?/[A-Za-z]{1,4}[²³]?|[a-z]{1,2}[²³])(?![^\W_]|/)", needs="/²³")
def _unit_alone(match: Match, place: Place) -> str | None:
    """A unit with no number before it, as in "speeds in km/h"."""
    unit = units.parse(place.text, 0)
    is_announced = place.previous in ("in", "per") or place.before.endswith("(") or len(match[0]) > 3
    is_unit = unit and unit.end == match.end() and all(units.parse(part, 0) for part in match[0].split("/"))
    if not (unit and is_unit and is_announced):
        return None
    return unit.singular if place.previous == "per" else unit.plural


@rules.add(r"x(?= \d)|x(\d+)\b", needs="x")
def _times_or_extension(match: Match, place: Place) -> str | None:
    if not match[1]:
        return "by" if _OPERAND_BEFORE.search(place.before[-6:]) or place.before.endswith(("ft ", "in ")) else None
    is_extension = place.before[-5:-1].isdigit() and place.before[-6:-5] in ("-", ".")
    return f"extension {digits(match[1])}" if is_extension else None


@rules.add(r"([A-Z]{2,})('?s|'[A-Z]{1,2})?(?![^\W_]|[\u0300-\u036f\u200b])(?:-(\d{1,12})(?![^\W_]|[-.]\d))?")
def _capitals(match: Match, place: Place) -> str:
    word, ending = match[1], match[2] or ""
    if word in ("GMT", "UTC") and match[3]:
        return f"{letters(word)} minus {whole(match[3].lstrip('0') or '0')}"
    if ending[1:].isupper() and ending != "'S":
        return (word + ending).lower()
    said = word.lower() if word + ending == "IT'S" else say_capitals(word, place, match.end())
    if ending:
        said += "'s" if said[-1].isupper() or "'" in ending else "s"
    return f"{said} {in_pairs(match[3])}" if match[3] else said


@rules.add(rf"[{_LETTER}][{_IN_WORD}]*+(?:'[{_LETTER}]++)*+(?![\d₀-₉])")
def _word(match: Match, place: Place) -> str:
    word = match[0]
    if word in SPECIAL:
        return with_letters(SPECIAL[word])
    if word == "A" and place.word_after(1).isupper() and is_among_shouting(place, 1) and not _is_letter(word, place):
        return "a"
    if word in _SCALES and place.previous in ("deg", "degree", "degrees"):
        return _SCALES[word]
    if len(word) == 1:
        return letters(word) if _is_letter(word, place) else word
    if not word.isascii() or word[1:].islower() or "'" in word[:3]:
        unit = None if word.isascii() and is_known(word) else units.name_alone(word)
        return word if unit is None else unit.singular if place.previous == "per" else unit.plural
    if unit := units.name_alone(word):
        return unit.singular if place.previous in ("per", "a", "one") else unit.plural
    stem, apostrophe, ending = word.partition("'")
    is_listed = len(stem) > 4 and is_known(stem) and not stem[-2:].isupper()
    return word if is_listed else say_name(stem) + apostrophe + ending


@rules.add(r"[A-Za-z\d₀-₉]+(?:\.\d+)?")
def _with_digits(match: Match, place: Place) -> str:
    return say_name(match[0].translate(_SUBSCRIPTS))


def say_name(name: str) -> str:
    """Say letters and digits part by part, as in "getUserID" or "A380". A long mixture is a code, and is spelled."""
    if name in SPECIAL:
        return with_letters(SPECIAL[name])
    parts = _PART.compiled.findall(name)
    n_numbers = sum(part[0].isdigit() for part in parts)
    has_words = any(len(part) > 3 and (is_common(part) or (len(part) > 4 and is_known(part))) for part in parts)
    if not has_words and (n_numbers > 2 or (n_numbers and len(name) > 5 and len(parts) > 2)):
        return " ".join(digits(part) or letters(part) for part in parts)
    return " ".join(_say_part(part, is_coded=n_numbers > 0) for part in parts)


def _say_part(part: str, *, is_coded: bool) -> str:
    if part[0].isdigit():
        return amount(part) if "." in part else in_pairs(part) if len(part) > 2 else whole(part)
    if len(part) == 1 or (is_coded and len(part) == 2 and part not in ("Mk", "to", "of", "in", "on")):
        return letters(part)
    if part.isupper():
        is_letters = is_coded and len(part) == 3 and part not in ("WIN", "TOP", "CAT", "GEN")
        return letters(part) if is_letters else say_alone(part)
    if part[:-1].isupper() and len(part) > 2:
        said = say_alone(part[:-1])
        return said + ("'s" if said[-1].isupper() else "s")
    return say_alone(part.upper()) if part.lower() in ("id", "url", "api", "ui", "io", "os", "ip", "utf") else part


def _is_letter(letter: str, place: Place) -> bool:
    """Whether "a" is the letter for a reason that the pronouncer cannot see. It names any other letter by itself."""
    after = place.text[1:3]
    if letter not in "aA" or (letter == "a" and after[:1] == "-" == place.before[-1:]):  # as in "once-a-day"
        return False
    return place.is_attached or after[:1] in (".", ")", "-", "/", "^", "²", "=") or after in (" =", " +", " <", " >")
