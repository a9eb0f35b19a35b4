"""Roman numerals: ordinals after the name of a monarch or a son, and counts after other names and labels."""

import unicodedata

from seamvox.text.english import is_common
from seamvox.text.written.numerals import cardinal, in_pairs, ordinal
from seamvox.text.written.rules import Match, Pattern, Place, Rules
from seamvox.text.written.tables import STARTERS, word_set

rules = Rules()

_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}
_WELL_FORMED = Pattern(r"M{0,3}(?:CM|CD|D?C{0,3})(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})$")
_RULERS = word_set("""
    Albert Alexander Alfonso Amenhotep Anne Baldwin Benedict Boniface Carlos Catherine Charles Christian Clement
    Cleopatra Constantine Cyrus Darius David Edward Elizabeth Felipe Ferdinand Francis Frederick Friedrich George
    Gregory Gustaf Gustav Harald Harold Henri Henry Innocent Isabella Ivan James John Joseph Julius Justinian Leo
    Leopold Louis Ludwig Margrethe Mary Maximilian Mehmed Mohammed Murad Napoleon Nicholas Otto Paul Pedro Peter Philip
    Pius Ptolemy Rama Ramesses Ramses Richard Robert Rudolf Selim Sixtus Stephen Thutmose Urban Victor Wilhelm William
    Xerxes
""")
_RANKS = word_set("king queen pope emperor empress tsar czar sultan prince duke pharaoh kaiser mr")
_LABELS = word_set("""
    act annex appendix article book bowl canto category chapter class division episode figure grade league level mark
    mk movement number part phase plate psalm round scene schedule season section series stage step table tier title
    type unit vol volume war year
""")
_OTHER_WORDS = word_set("MD DC CD CV MC MM CC CM DI MI LI XL XXL XXX MIX DIV CLI MDI DVI CI DL ML DX LX MCC CCC MMC LV")
_AFTER_PRONOUN = word_set("""
    am have had think thought was will would can could do did know knew want wanted need like love said saw read went
    got just really never don't didn't can't won't hope guess mean believe feel found wrote told met should must
""")
_WHOLE_NUMERAL = r"(?<![\w°].)(?:[IVXLCDMivx]+|(?<![ivx])(?<!\([CD])(?<!^I)(?<![,;!?] I)(?<![\"(“]I)(?!['’][dlmv]))\b"


@rules.add(
    r"([ivxl]{1,7})(?:[-–]([ivxl]{1,7}))?(?![^\W_]|['-]|\.\w)",
    "ivxl",
    r"(?<![\w'’].)(?:[ivxl]+\b|[-–.)]|(?<=[.es] .)\b)",
)
def _small_numeral(match: Match, place: Place) -> str | None:
    """Pages before a book's first, and the items of a list. They go on as figures, so that "pp." is read."""
    numbers = [roman_value(numeral.upper()) for numeral in match.groups() if numeral]
    if not all(numbers):
        return None
    if place.before.endswith(("p. ", "page ", "pages ")) or (match[2] and len(match[0]) > 3):
        return "-".join(map(str, numbers))
    closing = place.text[match.end() : match.end() + 1]
    is_bracketed = closing == ")" and place.before.endswith("(") and not place.before[-2:-1].isalnum()
    if match[2] or not (is_bracketed or (closing in (".", ")") and place.starts_item)):
        return None
    is_letter = f"h{closing}" in place.before if match[0] == "i" else len(match[0]) == 1 and "iv" not in place.before
    return None if is_letter else cardinal(str(numbers[0]))


@rules.add(r"([IVXLCDM]{1,15}|[ivx]{2,6}|[Ⅰ-ⅿ]{1,6})('s)?(?![^\W_]|['&]\w|\.[A-Za-z])", "IVXLCDMivxⅠ-ⅿ", _WHOLE_NUMERAL)
def _numeral(match: Match, place: Place) -> str | None:
    written, name = unicodedata.normalize("NFKC", match[1]).upper(), place.previous
    number, after = roman_value(written), place.word_after(match.end())
    if number is None:
        return None
    if place.before.endswith(("Vol. ", "Ch. ", "Pt. ", "Art. ")):
        name = "Volume"
    is_label = name.lower() in _LABELS
    is_ruler = name in _RULERS or (name.istitle() and place.follows(_RANKS, 3))
    if written == "I" and match[1].isascii():
        is_pronoun = after in _AFTER_PRONOUN and not (after in ("was", "had") and name not in ("John", "Paul", "Mary"))
        if (
            is_pronoun
            or not name.istitle()
            or (place.follows(word_set("told asked tell gave and"), 2) and not is_label)
        ):
            return None
    if is_ruler and not is_label and number < 40 and not match[1].islower():
        is_initial = len(written) == 1 and place.text[1:2] == "." and _is_surname(place.beyond(2))
        return None if is_initial else f"the {ordinal(number)}{match[2] or ''}"
    if is_label and (number < 100 or len(written) > 3) and (written not in ("L", "XL") or name == "Bowl"):
        return cardinal(number) + (match[2] or "")
    if match[1].isascii() and (len(written) == 1 or written in _OTHER_WORDS):
        is_sequel = written == "V" and name.istitle() and len(place.words_before) > 1 and place.text[1:2] not in ".-"
        return "five" if is_sequel and name not in STARTERS and name != "Let" else None
    if written == "IV" and match[1].isascii() and (not name.istitle() or name in STARTERS) and not place.starts_item:
        return "four" if place.follows(word_set("ii iii"), 2) else None
    if written in ("II", "III", "IV") and _follows_full_name(place):
        return f"the {ordinal(number)}"
    return (in_pairs(str(number)) if number > 1000 else cardinal(number)) + (match[2] or "")


def _follows_full_name(place: Place) -> bool:
    """Titles of games and films mostly start with an ordinary word, and people's names do not."""
    first = place.words_before[-2] if len(place.words_before) > 1 and place.previous.istitle() else ""
    return first in _RULERS or (first.istitle() and (len(first) == 1 or not is_common(first)))


def _is_surname(following: str) -> bool:
    return following[:1].isupper() and following not in STARTERS


def roman_value(numeral: str) -> int | None:
    if not _WELL_FORMED.match(numeral):
        return None
    values = [_VALUES[letter] for letter in numeral]
    return sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))
