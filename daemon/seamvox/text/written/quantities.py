"""An amount, or a range of amounts, with its unit or magnitude."""

from seamvox.text.english import letters
from seamvox.text.written import grammar, units
from seamvox.text.written.addresses import COMPASS
from seamvox.text.written.numerals import FRACTION, NUMBER, amount, cardinal, in_pairs, is_one, is_part
from seamvox.text.written.rules import GAP, Match, Pattern, Place, Reading, Rules, gap
from seamvox.text.written.tables import table, word_set

rules = Rules()

MAGNITUDES = table("k|K thousand, M|mn|mil|mln million, B|bn|bln billion, T|tn|trn trillion")
_AMOUNT = rf"(?:{FRACTION}|\d+,\d\d?(?![\d,])|{NUMBER})"
_LETTER_K = word_set("tv video monitor display screen resolution camera race run uhd hdr footage")
_REACHING = word_set("passed reached hit topped exceeded over about nearly almost than worth raised")
_AGES = word_set("the his her their my your our early late mid upper lower low high and or")
_MAGNITUDE = Pattern(r"( ?)([A-Za-z]{1,3})(?![^\W_])")
_BEARING = Pattern(r" ([NSEW]{1,3})(?![^\W_]|')")
_OPERATOR = Pattern(r" ?[+=^²³]| - \d")
_WORD_PER = Pattern(r" ([a-z]{3,})(?=/[a-z])")


@rules.add(r"(\d{1,3})°( ?)(\d\d?(?:\.\d+)?)['′](?:( ?)(\d\d?(?:\.\d+)?)(?:\"|″|''))?(?:( ?)([NSEW])\b)?", needs="°")
def _coordinate(match: Match, place: Place) -> str:
    said = f"{_counted(match[1], 'degree')}{gap(match[2])}{_counted(match[3], 'minute')}"
    if match[5]:
        said += gap(match[4]) + _counted(match[5], "second")
    return said + (gap(match[6]) + COMPASS[match[7]] if match[7] else "")


@rules.add(r"(\d\d?)['′]( ?)(\d\d?(?:\.\d|½)?)(?:\"|″|''|(?![\w']))", needs="'′")
def _height(match: Match, place: Place) -> str:
    return f"{cardinal(int(match[1]))} foot{gap(match[2])}{amount(match[3])}"


@rules.add(rf"(?:({_AMOUNT})[-–])?({_AMOUNT})(\"|″|''|['′])(?![^\W_x])", needs="\"″'′")
def _feet_or_inches(match: Match, place: Place) -> str | None:
    line = place.before.rpartition("\n")[2]
    n_open = line.count('"') - sum(line.count(f'{digit}"') for digit in "0123456789")
    low, high, sign = match.groups()
    closes_quotation = n_open % 2 if sign == '"' else sign == "'" and " '" in " " + line
    if closes_quotation or (high.isdecimal() and len(high) > 3):
        return None
    unit = units.Unit(match.end(), *(("foot", "feet") if sign in ("'", "′") else ("inch", "inches")))
    if low and not (low.isdecimal() and "/" in high and is_part(high)):
        return f"{amount(low)} to {_measure(high, ' ', unit, place, is_range=True)}"
    return _measure(f"{low}-{high}" if low else high, " ", unit, place)


@rules.add(r"(360|480|720|1080|1440|2160)([pi])(?![^\W\d_])", needs="pi")
def _video(match: Match, place: Place) -> str:
    return f"{in_pairs(match[1])} {'pee' if match[2] == 'p' else 'eye'}"


@rules.add(rf"({NUMBER})[x×X](?![^\W_])", needs="x×X")
def _times(match: Match, place: Place) -> str:
    is_unknown = _OPERATOR.match(place.text, match.end()) or place.before.endswith(("= ", "+ "))
    return f"{amount(match[1])} {letters('X') if is_unknown else 'times'}"


@rules.add(rf"([-–+±]?)({_AMOUNT})(?:( ?)(?:[-–~]|(?<= )to(?= ))( ?)(-?{_AMOUNT}))?")
def _quantity(match: Match, place: Place) -> Reading | None:
    sign, low, high, end = match[1], match[2], match[5], match.end()
    if (sign or low[0] == ".") and not grammar.may_be_signed(place):
        return None
    last = high or low
    if place.text.startswith("s", end) and _is_plural_number(last, place):
        return None
    link = "and" if place.previous.lower() == "between" else "to"
    start = f"{amount(sign + low)}{gap(match[3])}{link}{gap(match[4])}" if high else ""
    last = high or sign + low
    between = gap(place.text[end : end + 1])
    if unit := units.after_amount(place, end, last):
        said = start + _measure(last, between, unit, place, is_range=bool(high), is_joined=place.text[end] == "-")
        bearing = _BEARING.match(place.text, unit.end)
        if bearing and bearing[1] in COMPASS and ("per" in said or "knot" in said or "mile" in said or "meter" in said):
            return Reading(bearing.end(), said + GAP + COMPASS[bearing[1]])
        return Reading(unit.end, said)
    if (magnitude := _MAGNITUDE.match(place.text, end)) and _is_magnitude(magnitude, last, place):
        end, per = units.per(place.text, magnitude.end())
        return Reading(end, f"{start}{amount(last)}{between}{MAGNITUDES[magnitude[2]]}{per}")
    if word := _WORD_PER.match(place.text, end):
        end, per = units.per(place.text, word.end())
        return Reading(end, f"{start}{amount(last)}{GAP}{word[1]}{per}")
    if place.text.startswith("/", end) and (rate := units.per(place.text, end))[1]:
        return Reading(rate[0], f"{start}{amount(last)}{rate[1]}")
    return None


def _measure(
    written: str, between: str, unit: units.Unit, place: Place, *, is_range: bool = False, is_joined: bool = False
) -> str:
    is_attribute = (
        is_joined
        or grammar.describes_noun(place, unit.end)
        or (place.text.startswith("-", unit.end) and place.text[unit.end + 1 :][:1].isalpha())
    )
    if is_part(written) and not is_range and not is_attribute:
        article = "an" if unit.singular.startswith(("in", "ou", "hour", "a")) else "a"
        if written in ("1/2", "½"):
            return f"half{between}{article} {unit.singular}"
        return f"{amount(written)}{between}of {article} {unit.singular}"
    is_singular = is_attribute or (is_one(written) and not is_range)
    return f"{amount(written)}{between}{unit.singular if is_singular else unit.plural}"


def _counted(written: str, noun: str) -> str:
    return f"{amount(written.lstrip('0') or '0')} {noun}{'' if is_one(written) else 's'}"


def _is_plural_number(written: str, place: Place) -> bool:
    """Whether an s after the number makes a decade or an age, rather than seconds."""
    is_vague = written.rstrip("0,") == "1" and written != "1" and place.word_after(len(written) + 1) == "of"
    if is_vague or place.before.lower().endswith(("under-", "over-")):
        return True
    if not (written.isdecimal() and written.endswith("0")):
        return len(written) == 3 and place.previous.istitle() and len(place.words_before) > 1
    if len(written) == 4:
        return True
    is_timed = place.word_after(len(written) + 1) in ("timeout", "timer", "delay", "interval", "limit", "mark", "clip")
    is_style = place.word_after(len(written) + 1) in ("music", "rock", "pop", "style", "movies", "fashion", "hits")
    is_age = place.follows(_AGES) or place.before.endswith("'")
    return len(written) == 2 and not is_timed and (is_style or is_age)


def _is_magnitude(magnitude: Match, written: str, place: Place) -> bool:
    symbol, after = magnitude[2], place.word_after(magnitude.end())
    if symbol not in MAGNITUDES or (magnitude[1] and len(symbol) == 1) or units.is_name(place):
        return False
    if symbol in "kK":
        is_name = written in ("2", "4", "5", "8") and not grammar.counts_something(place, magnitude.end())
        return not is_name and after.lower() not in _LETTER_K
    if len(symbol) == 1 and written.isdecimal():
        return not after.istitle() and (
            (symbol == "M" and written != "3")
            or place.follows(_REACHING)
            or (bool(after) and after not in grammar.FUNCTION_WORDS)
        )
    return True
