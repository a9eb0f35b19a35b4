"""Numbers joined by a sign: fractions, scores, ratios, ranges and sizes. ``signs`` reads the operators of a sum."""

from seamvox.text.written import grammar, units
from seamvox.text.written.dates import date
from seamvox.text.written.numbers import is_code, is_year
from seamvox.text.written.numerals import NUMBER, amount, cardinal, digits, fraction, in_pairs, two_digits, whole
from seamvox.text.written.rules import Match, Pattern, Place, Reading, Rules, gap
from seamvox.text.written.tables import table, word_set

rules = Rules()

_IDIOMS = table("""
    24/7 twenty four seven, 24x7 twenty four seven, 24/7/365 twenty four seven three sixty five, 9/11 nine eleven,
    50/50|50-50 fifty fifty, 20/20 twenty twenty, 7-Eleven seven eleven, 401k|401K|401(k) four oh one kay,
    4x4 four by four, 9-1-1 nine one one, 1:1 one to one, 007 double oh seven, 802.11 eight oh two dot eleven
""")
_RATINGS = word_set("rated rating rate score scored scores got gave give gets grade stars points passed correct solid")
_POSITIONS = word_set(
    "page step slide part question item track file level round episode chapter day attempt test epoch"
)
_PRESSURES = word_set("pressure bp mmhg")
_SUMS = word_set("what's calculate compute subtract solve equals evaluate")
_SCRIPTURES = word_set("""
    Genesis Exodus Leviticus Deuteronomy Joshua Judges Samuel Kings Job Psalm Psalms Proverbs Ecclesiastes Isaiah
    Jeremiah Ezekiel Daniel Matthew Mark Luke John Acts Romans Corinthians Galatians Ephesians Philippians Hebrews James
    Peter Revelation Quran Surah
""")
_SUM_AFTER = Pattern(r" ?[=+*×÷]| (?:equals|is \d|makes \d)")
_SUM_BEFORE = Pattern(r"(?:[=+*×÷]|\b[Ww]hat is) ?\(?$")
_USUAL_DENOMINATORS = (2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16, 20, 32, 64, 100, 1000)


def is_sum(place: Place, end: int) -> bool:
    """Whether the numbers up to ``end`` are part of a calculation."""
    return bool(_SUM_AFTER.match(place.text, end) or _SUM_BEFORE.search(place.before[-12:]) or place.follows(_SUMS, 2))


@rules.add(r"802\.11(?!\d)|(?:401\(k\)|\d+(?:[/x:-]\d+)*(?:[kK]|-Eleven)?)(?![^\W_]|[.,]\d)")
def _idiom(match: Match, place: Place) -> str | None:
    return None if match[0] not in _IDIOMS or is_sum(place, match.end()) else _IDIOMS[match[0]]


@rules.add(r"(\d{1,6}(?:\.\d\d?)?)/(\d{1,6})(?:(?:st|nd|rd|th)s?)?(?![^\W_]|[/.,]\d)", needs="/")
def _over(match: Match, place: Place) -> str | None:
    end, below = match.end(), int(match[2])
    first, second = amount(match[1]), whole(match[2])
    if place.follows(_PRESSURES, 4) or place.precedes(_PRESSURES, end):
        return f"{in_pairs(match[1]) if match[1].isdecimal() else first} over {second}"
    if place.previous.lower() in _POSITIONS or place.before.endswith("["):
        return f"{first} of {second}"
    is_of = place.word_after(end) == "of"
    if not is_of and (place.follows(_RATINGS, 4) or place.precedes(_RATINGS, end, 2) or "." in match[1]):
        return f"{first} out of {second}"
    above = int(float(match[1]))
    if 0 < above < below and (below in _USUAL_DENOMINATORS or is_of or match[0][-1].isalpha()):
        if not is_of and below in (10, 20, 100) and not units.parse(place.text, end + 1) and above > 1:
            return f"{first} out of {second}"
        return None if units.parse(place.text, end + 1) or place.text[end : end + 1] == '"' else fraction(above, below)
    if is_sum(place, end):
        return f"{first} divided by {second}"
    if len(match[1]) == 4 and is_year(match[1], place, end):
        return f"{in_pairs(match[1])} {in_pairs(match[2])}"
    if not place.word_after(end).endswith("s") and (day := date(None, above, below)) and above < below:
        return day
    if above + below == 100:
        return f"{first} {second}"
    return f"{first} {'out of' if 0 <= above <= below else 'over'} {second}"


@rules.add(rf"{NUMBER}(?::{NUMBER})+(?![^\W_])", needs=":")
def _ratio(match: Match, place: Place) -> str:
    is_aspect = match[0] in ("16:9", "4:3", "21:9", "16:10", "9:16")
    is_named = place.previous.istitle() and len(place.words_before) > 1 and not place.follows(word_set("ratio"))
    is_verse = is_named or place.previous in _SCRIPTURES
    return (" by " if is_aspect else " " if is_verse else " to ").join(map(amount, match[0].split(":")))


@rules.add(rf"({NUMBER})(?:( ?)[x×]( ?)(?=\.?\d))", needs="x×")
def _size(match: Match, place: Place) -> Reading | str | None:
    rest = _SECOND_SIDE.match(place.text, match.end())
    if rest is None or match[0] == "0x":
        return None
    is_product = match[0].endswith("× ") and place.text[rest.end() :] in ("", ".", "?") and len(match[1]) < 3
    if is_product or is_sum(place, rest.end()) or place.text.startswith(tuple("^⁻¹²³⁴⁵⁶⁷⁸⁹"), rest.end()):
        return f"{amount(match[1])}{gap(match[2])}times"
    if match[1].isdecimal() and rest[0].isdecimal() and min(int(match[1]), int(rest[0])) >= 200:
        said = f"{in_pairs(match[1])}{gap(match[2])}by{gap(match[3])}{in_pairs(rest[0])}"
        if not units.parse(place.text, rest.end()) and not units.parse(place.text, rest.end() + 1):
            return Reading(rest.end(), said)
    return Reading(match.end() - len(match[3]), f"{amount(match[1])}{gap(match[2])}by")


_SECOND_SIDE = Pattern(NUMBER)


@rules.add(r"\d{1,6}(?:-\d{1,6}){2,7}(?![^\W_])", needs="-")
def _hyphenated(match: Match, place: Place) -> str:
    groups = match[0].split("-")
    if all(len(group) <= 2 for group in groups):
        return " ".join(map(whole, groups))
    return ", ".join(map(digits, groups))


@rules.add(rf"({NUMBER})( ?)([-–~]|--|\.\.)( ?)({NUMBER})(?![\d/:])", needs="-–~.")
def _range(match: Match, place: Place) -> Reading | str | None:
    low, high, end = match[1], match[5], match.end()
    rises = low.isdecimal() and high.isdecimal() and int(low) < int(high) and grammar.counts_something(place, end)
    is_negative = match[2] and not match[4] and match[3] == "-" and not rises
    if is_negative or (low[0] == "." and place.is_attached):
        return None
    first_part = match.end(3)
    if place.text.startswith(('"', "″"), end) and len(high) < 3:
        return None  # inches
    if is_sum(place, end):
        return Reading(first_part, f"{amount(low)}{gap(match[2])}minus")
    if low.isdecimal() and high.isdecimal():
        if is_code(place) and len(low + high) > 4 and not grammar.counts_something(place, end):
            return None
        has_unit = units.parse(place.text, end) or units.parse(place.text, end + 1)
        is_span = len(low) == 4 and (len(high) == 2 or (len(high) == 4 and low < high))
        if is_span and not (has_unit and place.word_after(end) != "in") and _are_years(low, high, place, end):
            second = in_pairs(high) if len(high) == 4 else two_digits(high)
            return f"{in_pairs(low)}{gap(match[2])}to{gap(match[4])}{second}"
        if place.word_after(end).lower() in ("bc", "bce", "ad", "ce"):
            return Reading(first_part, f"{in_pairs(low)}{gap(match[2])}to")
        if (high[0] == "0" and len(high) > 1) or (len(low) == 5 and len(high) == 4):
            return f"{digits(low)}, {digits(high)}"
        if high == "0" and place.follows(word_set("won beat lost lead led leads score drew"), 4):
            return f"{cardinal(int(low))}{gap(match[2])}to{gap(match[4])}zero"
    link = "and" if place.previous.lower() == "between" else "to"
    if place.text[end : end + 1].isalpha() or units.parse(place.text, end) or units.parse(place.text, end + 1):
        return None if _has_unit(place, end) else Reading(first_part, f"{amount(low)}{gap(match[2])}{link}")
    return f"{amount(low)}{gap(match[2])}{link}{gap(match[4])}{amount(high)}"


def _has_unit(place: Place, end: int) -> bool:
    """``quantities`` then reads the whole range, since the words before it decide the unit's number."""
    return bool(units.after_amount(place, end, "2"))


def _are_years(low: str, high: str, place: Place, end: int) -> bool:
    if grammar.counts_something(place, end) and place.previous.lower() not in grammar.DETERMINERS:
        return False
    return is_year(low, place, end) or ("1000" < low < "2100" and not (low.endswith("00") and high.endswith("00")))
