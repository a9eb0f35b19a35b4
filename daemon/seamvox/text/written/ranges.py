"""A dash between two times, dates or measures that were each read on their own."""

from seamvox.text.written.rules import Pattern, Place
from seamvox.text.written.short_forms import DAYS, MONTHS

_TIME = r"(?:\d:\d\d(?: ?[apAP]\.?[mM]\.?)?|\d ?[apAP]\.?[mM]\.?|noon|midnight)"
_TIME_BEFORE = Pattern(rf"{_TIME} ?$")
_TIME_AFTER = Pattern(r" ?\d\d?(?::\d\d| ?[apAP]\.?[mM])")
_MEASURE_BEFORE = Pattern(r"\d ?(°[CF]?|%|[A-Za-z]{0,4}) ?$")
_MEASURE_AFTER = Pattern(r" ?[$€£]?[\d.,/]+ ?(°[CF]?|%|[A-Za-z]{0,4})")
_DATE_BEFORE = Pattern(r"(?:\b([A-Z][a-z]{2,8})\.?(?: \d\d?(?:st|nd|rd|th)?)?(?:,? \d{4})?|\d/\d+) ?$")
_DATE_AFTER = Pattern(r" ?(?:\d\d? )?([A-Z][a-z]{2,8})\b| ?\d\d?/\d")


def link(place: Place) -> str | None:
    """Return the word for the dash at which ``place`` starts, or None if it joins no range."""
    before, after = place.before[-30:], place.text[1:]
    word = "and" if "between" in [word.lower() for word in place.words_before[-5:]] else "to"
    if _TIME_AFTER.match(after) and (_TIME_BEFORE.search(before) or before.rstrip()[-1:].isdigit()):
        return word
    if _TIME_BEFORE.search(before) and after.lstrip()[:1].isdigit() and not after.startswith(" "):
        return word
    first, last = _DATE_BEFORE.search(before), _DATE_AFTER.match(after)
    if first and last and all(name is None or name in MONTHS or name in DAYS for name in (first[1], last[1])):
        return word
    first, last = _MEASURE_BEFORE.search(before), _MEASURE_AFTER.match(after)
    if first and last and first[1] and (first[1] == last[1] or first[1] in ("°", "%", "st", "nd", "rd", "th", "s")):
        return word
    return None
