"""Times of day and lengths of time that are written like them."""

from collections.abc import Iterable

from seamvox.text.english import letters
from seamvox.text.written.numerals import amount, cardinal, digits, two_digits
from seamvox.text.written.rules import Match, Pattern, Place, Reading, Rules, gap
from seamvox.text.written.tables import word_set

rules = Rules()

_HALF = r"(?P<blank> ?)(?P<half>[apAP])(?:\. ?[mM]|[mM])(?![^\W_])"
_LENGTH_CUES = word_set("""
    left remaining elapsed duration timer took takes lasted lasts lap uptime runtime length long pace countdown record
    finished ran stopwatch
""")
_CLOCK_CUES = word_set("at until till by since from before after eta")
_RATIO_CUES = word_set("ratio scale odds dilution dilute diluted mix aspect gradient slope")
_OFFSET = Pattern(r"(?:\.\d{1,9})?(Z|[-+]\d\d:?\d\d)?(?![^\W_])")


@rules.add(rf"(?P<hours>[01]?\d)(?:[:.]?(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d))?)?{_HALF}", needs="mM")
def _with_half(match: Match, place: Place) -> str | None:
    hours, minutes = int(match["hours"]), match["minutes"]
    if minutes and match[0][len(match["hours"])].isdigit() and (match["blank"] or hours > 12):
        return None  # "1010 AM" is a radio station
    said = cardinal(hours) + (f" {two_digits(minutes)}" if minutes and minutes != "00" else "")
    return f"{said}{_seconds(match['seconds'])}{gap(match['blank'])}{letters(match['half'].upper() + 'M')}"


@rules.add(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?(\.\d{1,9})?(?![\d:]\d|\d)", needs=":")
def _with_colons(match: Match, place: Place) -> Reading | str | None:
    first, second, third, decimals = match.groups()
    end = match.end()
    if place.follows(_RATIO_CUES, 3) or place.precedes(_RATIO_CUES, end, 2):
        return None
    is_stamp = place.before[-1:] == "T" or (place.before[-4:-3] in ("-", "/") and place.before[-3:-1].isdigit())
    is_clock = is_stamp or place.previous.lower() in _CLOCK_CUES
    is_cued = place.follows(_LENGTH_CUES, 4) or place.precedes(_LENGTH_CUES, end) or place.previous == "in"
    is_no_hour = len(first) == 1 or not 0 < int(first) <= 23
    if not is_clock and (is_cued or (is_no_hour if third else decimals)):
        counts = (first, second, third + (decimals or "")) if third else ("0", first, second + (decimals or ""))
        return length(zip(counts, ("hour", "minute", "second"), strict=True))
    if int(first) > 24:
        return f"{cardinal(int(first))} {two_digits(second)}"
    said = _clock(int(first), second, place.word_after(end)) + _seconds(third)
    if third and (offset := _OFFSET.match(place.text, match.end(3))) and (is_stamp or offset[1] in (None, "Z")):
        return Reading(offset.end(), said + _zone(offset[1]))
    return Reading(end + 1, said + _zone("Z")) if place.text.startswith("Z", end) else said


@rules.add(r"([01]\d|2[0-3])([0-5]\d)(?:( ?)(hours|hrs)\b|(?![^\W_]|[-.,: ]\d))", needs="0h")
def _military(match: Match, place: Place) -> str | None:
    signs = (match[1][0] == "0", bool(match[4]), place.previous.lower() in ("at", "by", "until"))
    if sum(signs) < 2:
        return None
    minutes = "hundred" if match[2] == "00" else two_digits(match[2])
    return f"{two_digits(match[1])} {minutes}" + (f"{gap(match[3])}hours" if match[4] else "")


@rules.add(r"([01]?\d|2[0-3])h([0-5]\d)(?![^\W_])", needs="h")
def _with_h(match: Match, place: Place) -> str:
    if place.previous.lower() in _CLOCK_CUES:
        return _clock(int(match[1]), match[2], "")
    return length([(match[1], "hour"), (match[2], "minute")])


@rules.add(r"(?:\d{1,4}(?:\.\d+)?(?:ms|min|[wdhms])){2,5}(?![^\W_])", needs="dhm")
def _run_together(match: Match, place: Place) -> str:
    names = {"w": "week", "d": "day", "h": "hour", "m": "minute", "min": "minute", "s": "second", "ms": "millisecond"}
    return length((count, names[unit]) for count, unit in _PART.compiled.findall(match[0]))


_PART = Pattern(r"([\d.]+)([a-z]+)")


def _clock(hours: int, minutes: str, after: str) -> str:
    if minutes != "00":
        return f"{cardinal(hours)} {two_digits(minutes)}"
    if hours in (0, 24):
        return "midnight" if after != "midnight" else "twelve"
    if after in ("o'clock", "noon", "midnight"):
        return cardinal(hours)
    return cardinal(hours) + (" o'clock" if hours <= 12 else " hundred")


def _seconds(written: str | None) -> str:
    return f" and {length([(written, 'second')])}" if written and written != "00" else ""


def length(parts: Iterable[tuple[str, str]]) -> str:
    said = []
    for count, noun in parts:
        if float(count):
            units, _, decimals = count.partition(".")
            number = amount(str(int(units))) + (f" point {digits(decimals)}" if decimals else "")
            said.append(f"{number} {noun}{'' if number == 'one' else 's'}")
    return " ".join(said) or "zero seconds"


def _zone(offset: str | None) -> str:
    if offset is None:
        return ""
    hours, minutes = (0, 0) if offset == "Z" else (int(offset[1:3]), int(offset[-2:]))
    shift = f" {amount(offset[0] + str(hours))}" if hours or minutes else ""
    return f" {letters('UTC')}{shift}{f' {cardinal(minutes)}' if minutes else ''}"
