"""Dates, in figures or with the month's name, and the short names of days and months."""

from seamvox.text.english import letters
from seamvox.text.written import grammar, units
from seamvox.text.written.numerals import cardinal, in_pairs, ordinal, plural, two_digits
from seamvox.text.written.rules import GAP, Match, Pattern, Place, Reading, Rules, gap
from seamvox.text.written.short_forms import DAYS, MONTH_NAMES, MONTHS
from seamvox.text.written.tables import word_set

rules = Rules()

_DAY = r"(?:3[01]|[12]\d|0?[1-9])"
_TH = r"(?:st|nd|rd|th)?"
_YEAR = r"(?:1\d|20|21)\d\d"
_END = r"(?![^\W_]|[-/.:,]\d)"
_DATE_CUES = word_set(
    "on by due until till from since before after starting starts ends ending dated date born through"
)
_DATE_CUES |= {form.lower() for form in DAYS} | word_set("deadline birthday expires effective arrives delivery")
_MEASURES = word_set("cup inch mile speed power")
_RELEASES = word_set("version release update upgrade firmware core assistant install installed")
_EXPIRY = word_set("exp expires expiry expiration thru")
_NEAR_DATES = word_set("on in by every next last this until till from since through thru to and or due early late mid")
_NO_OTHER_WORD = word_set("Tue Tues Thu Thur Thurs Fri Feb Apr Aug Sept Oct Nov Dec")
_MONTH_BEFORE = Pattern(r"\b([A-Za-z]{3,9})\.? $")
_DAYS_BEFORE = Pattern(rf"\b([A-Z][a-z]{{2,8}})\.? {_DAY}{_TH},? (?:and|or|to|through|thru|&) $")
_ONLY_YEAR = Pattern(rf"{_YEAR}(?![^\W_])")
_CALENDAR_WORD = Pattern(r"(?:^|[^A-Za-z])([A-Za-z]{3,9})\.?(?:,| ?[-–/&]| and| or| to)? ?$")


def _month(written: str) -> str | None:
    """Lower case counts only where the name is no other word."""
    return None if written in ("may", "march", "mar") else MONTHS.get(written.title())


def date(year: str | None, month: int, day: int) -> str | None:
    if not (1 <= month <= 12 and 1 <= day <= 31):
        return None
    return f"{MONTH_NAMES[month - 1]} {ordinal(day)}" + (f" {_year(year)}" if year else "")


def _year(written: str) -> str:
    return in_pairs(written) if len(written) == 4 else "two thousand" if written == "00" else two_digits(written)


@rules.add(rf"({_YEAR})([-/.])(\d\d?)\2(\d\d?)(?:(T)(?=\d\d:)|{_END})", needs="-/.")
def _year_first(match: Match, place: Place) -> str | None:
    if match[2] == "." and place.follows(_RELEASES, 2):
        return None
    said = date(match[1], int(match[3]), int(match[4]))
    return said and said + (" at" if match[5] else "")


@rules.add(rf"(\d\d?)([-/.])(\d\d?)\2({_YEAR}|\d\d){_END}", needs="-/.")
def _year_last(match: Match, place: Place) -> str | None:
    """The month comes first, as in the United States, unless that is impossible or points divide the figures."""
    first, second, year = int(match[1]), int(match[3]), match[4]
    if match[2] != "/" and len(year) == 2 and not place.follows(_DATE_CUES):
        return None
    if match[2] == ".":
        first, second = second, first
    return date(year, first, second) or date(year, second, first)


@rules.add(rf"(\d\d?)/({_YEAR}|\d\d?)(?![^\W_]|[/.:,]\d)", needs="/")
def _two_figures(match: Match, place: Place) -> str | None:
    first, second, after = int(match[1]), int(match[2]), place.word_after(match.end())
    if len(match[2]) == 4 or (place.follows(_EXPIRY, 2) and len(match[1]) == len(match[2]) == 2 and second > 23):
        return f"{MONTH_NAMES[first - 1]} {_year(match[2])}" if 1 <= first <= 12 and second != 1000 else None
    if match[0] in ("24/7", "9/11") or after == "of" or grammar.counts_something(place, match.end()):
        return None
    is_measure = (after not in ("in", "") and units.parse(after, 0)) or after in _MEASURES
    is_halving = place.previous == "by" and first < second <= 4
    is_cued = place.follows(_DATE_CUES) or place.follows(word_set("date deadline birthday"), 3)
    is_second = place.before.rstrip(" -–to")[-3:].count("/") and place.follows(_DATE_CUES, 4)
    if is_measure or is_halving or not (is_cued or is_second or match[1][0] == "0" or match[2][0] == "0"):
        return None
    return date(None, first, second) or date(None, second, first)


@rules.add(rf"({_DAY})-?([A-Z][A-Za-z]{{2}})-?({_YEAR}|\d\d){_END}", needs="JFMASOND")
def _joined(match: Match, place: Place) -> str | None:
    month = _month(match[2])
    return month and f"{_the(place)}{ordinal(int(match[1]))} of {month} {_year(match[3])}"


@rules.add(rf"({_DAY}){_TH}(?:( ?)(?:[-–]|to\b)( ?)({_DAY}){_TH})?( of)? ([A-Z][A-Za-z]{{2,8}})\b(?!')", "JFMASOND")
def _day_first(match: Match, place: Place) -> str | None:
    month = _month(match[6])
    if month is None or place.follows(units.NAMING) or _follows_month(place):
        return None
    is_named = match[5] and place.previous and place.previous.lower() not in _DATE_CUES | _NEAR_DATES | {"is", "was"}
    said = ("" if is_named else _the(place)) + ordinal(int(match[1]))
    if match[4]:
        said += f"{gap(match[2])}to{gap(match[3])}the {ordinal(int(match[4]))}"
    return f"{said}{GAP}of{gap(match[5])}{month}"


@rules.add(rf"({_DAY}){_TH}(?:( ?)[-–]( ?)({_DAY}){_TH})?(?![^\W_]|[.:,/]\d|%)")
def _day_after_month(match: Match, place: Place) -> Reading | str | None:
    end = match.end()
    if not _follows_month(place) or (grammar.counts_something(place, end) and place.follows(word_set("in"), 2)):
        return None
    if match[4] and (place.word_after(end).lower() in ("am", "pm") or _month(place.word_after(end))):
        return Reading(match.start(2), ordinal(int(match[1])))
    said = ordinal(int(match[1]))
    if match[4]:
        said += f"{gap(match[2])}to{gap(match[3])}{ordinal(int(match[4]))}"
    if place.text[end:] == "," and _ONLY_YEAR.match(place.beyond(end + 1)):
        return Reading(end + 1, said)  # nobody pauses at the comma before the year
    return said


@rules.add(r"'(\d\d)('?s)?(?![^\W_]|')", needs="'")
def _short_year(match: Match, place: Place) -> str | None:
    if place.is_attached or (not match[2] and "'" in place.text[match.end() :]):
        return None
    said = _year(match[1])
    return plural(said) if match[2] else said


@rules.add(r"(Q[1-4]|H[12]|FY)( ?)'?(20\d\d|(?<=['Y])\d\d)\b", needs="QHY")
def _business_period(match: Match, place: Place) -> str:
    period = "fiscal year" if match[1] == "FY" else f"{letters(match[1][0])} {cardinal(int(match[1][1]))}"
    return f"{period}{gap(match[2])}{_year(match[3])}"


@rules.add(r"([A-Z][A-Za-z]{2,8})\.?( ?)[-–]( ?)([A-Z][A-Za-z]{2,8})\b", needs="-–")
def _span_of_names(match: Match, place: Place) -> str | None:
    for names in (DAYS, MONTHS):
        if (first := names.get(match[1].title())) and (last := names.get(match[4].title())):
            return f"{first}{gap(match[2])}to{gap(match[3])}{last}"
    return None


@rules.add(r"[A-Za-z]{3,5}(?![^\W_]|')")
def _short_name(match: Match, place: Place) -> str | None:
    written, end = match[0], match.end()
    name = DAYS.get(written.title()) or MONTHS.get(written.title())
    if name is None or name.lower() == written.lower():
        return None
    if written in _NO_OTHER_WORD or written in ("TUE", "THU", "FRI", "FEB", "AUG", "SEPT", "NOV"):
        return name
    if written.islower() and written in ("sat", "sun", "wed", "mar"):
        return None
    earlier = _CALENDAR_WORD.search(place.before[-16:])
    if earlier and (earlier[1].title() in DAYS or earlier[1].title() in MONTHS):
        return name
    if written.istitle() and written != "Jan" and place.previous.lower() in _NEAR_DATES - {"and", "or", "to"}:
        return name
    if place.previous.lower() == "the" or place.text[end : end + 1] in ("!", "?"):
        return None
    after = place.beyond(end + len(place.text[end : end + 2]) - len(place.text[end : end + 2].lstrip(".,:/")))
    word = after.strip(".,;:!?").partition("/")[0].title()
    if after == "|" and written != "Jan":  # alone in a table's cell
        return name
    is_dated = (
        after.lstrip("'")[:1].isdigit()
        or word in MONTHS
        or word in DAYS
        or (after in ("&", "and", "to", "at") and name in DAYS)
    )
    return name if is_dated or (written == "Jan" and place.previous in ("in", "since", "until")) else None


def _follows_month(place: Place) -> bool:
    earlier = _DAYS_BEFORE.search(place.before[-30:]) or _MONTH_BEFORE.search(place.before[-12:])
    return bool(earlier and _month(earlier[1]))


def _the(place: Place) -> str:
    return "" if place.previous.lower() in grammar.DETERMINERS else "the "
