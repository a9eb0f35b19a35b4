"""Whether a dot ends its sentence, or only an abbreviation."""

from seamvox.text.written.rules import Pattern, Place
from seamvox.text.written.short_forms import ALWAYS, DAYS, KEPT, MONTHS, OLD_STATES, STREETS, WITH_DOT
from seamvox.text.written.tables import word_set

STARTERS = word_set("""
    The This That These Those There Then It He She We They You I But And So If In On At When What Why How Who Now My
    His Her Our Their Your Please Do Is Are No Yes After However A An For As To It's I'm We're Don't Turn Take Go Call
    See Thanks Thank Some Many Most Next Also Let Let's Can Will Did Here Where Continue Keep All One Each Both Not
""")
_MEASURES = word_set("ft in lb lbs oz min mins sec secs hr hrs tsp tbsp Tbsp gal qt pt yd yds mi mo yr wk doz c")
_AFTER_TIME = word_set("Eastern Central Mountain Pacific") | {*DAYS, *MONTHS}
_AFTER_STREET = word_set("N S E W NE NW SE SW Apt Suite Ste Unit")
_LABELS = word_set("vitamin plan grade option type gate section part class size exhibit letter point drive and or")
_WORD_BEFORE = Pattern(r"(?:(\d|°|\w+) ?)?(?<![A-Za-z.])((?:[A-Za-z]{1,2}\.)*[A-Za-z]+)$")


def ends_sentence(place: Place) -> bool:
    """``place`` starts at the dot."""
    found = _WORD_BEFORE.search(place.before[-24:]) if place.before[-1:].isalpha() else None
    if found is None:
        return True
    earlier, word = found.groups("")
    follows_number = earlier[-1:].isnumeric() or earlier in ("°", "sq", "fl", "cu") or "sq." in place.before[-7:]
    is_initial = len(word) == 1 and word.isupper() and not follows_number and earlier.lower() not in _LABELS
    is_initial &= place.before[-2:-1] not in ("/", "+")
    is_calendar = MONTHS.get(word, word) != word or DAYS.get(word, word) != word
    is_listed = any(word in forms for forms in (ALWAYS, WITH_DOT, KEPT, STREETS))
    is_listed |= word in OLD_STATES and place.before.endswith(f", {word}")
    if not (is_initial or is_calendar or is_listed or "." in word or (word in _MEASURES and follows_number)):
        return True
    n_marks = len(place.text) - len(place.text[1:].lstrip("\"')*_"))
    following = place.beyond(n_marks).lstrip("\"'*_")
    name = following.rstrip(".,;:!?")
    if not following:
        return True
    if not following[0].isupper():
        return False
    if word.lower() in ("a.m", "p.m"):
        return not (name in _AFTER_TIME or (name.isupper() and len(name) > 1))
    if is_calendar:
        return name not in MONTHS and name not in DAYS
    if word in STREETS:
        return name not in _AFTER_STREET
    if is_initial and word == "I" and not following.endswith("."):
        return not place.starts_item
    return word.islower() or (name in STARTERS and not (len(name) == 1 and following.endswith(".")))
