"""Postal addresses and directions: streets and saints, states, points of the compass and postcodes."""

from seamvox.text.english import letters
from seamvox.text.written.numerals import digits, in_pairs
from seamvox.text.written.rules import GAP, Match, Pattern, Place, Reading, Rules
from seamvox.text.written.short_forms import OLD_STATES, STREETS
from seamvox.text.written.stops import STARTERS
from seamvox.text.written.tables import table, word_set

rules = Rules()

STATES = table("""
    AL Alabama, AK Alaska, AZ Arizona, AR Arkansas, CA California, CO Colorado, CT Connecticut, DE Delaware, FL Florida,
    GA Georgia, HI Hawaii, ID Idaho, IL Illinois, IN Indiana, IA Iowa, KS Kansas, KY Kentucky, LA Louisiana, ME Maine,
    MD Maryland, MA Massachusetts, MI Michigan, MN Minnesota, MS Mississippi, MO Missouri, MT Montana, NE Nebraska,
    NV Nevada, NH New Hampshire, NJ New Jersey, NM New Mexico, NY New York, NC North Carolina, ND North Dakota, OH Ohio,
    OK Oklahoma, OR Oregon, PA Pennsylvania, RI Rhode Island, SC South Carolina, SD South Dakota, TN Tennessee,
    TX Texas, UT Utah, VT Vermont, VA Virginia, WA Washington, WV West Virginia, WI Wisconsin, WY Wyoming
""")
COMPASS = table("""
    N north, S south, E east, W west, NE northeast, NW northwest, SE southeast, SW southwest, NNE north northeast,
    ENE east northeast, ESE east southeast, SSE south southeast, SSW south southwest, WSW west southwest,
    WNW west northwest, NNW north northwest
""")
_OTHER_MEANINGS = word_set("MD MA MS ID OK OR IN ME HI OH LA CO PA")
_HEADINGS = word_set("wind winds from the heading head facing face bearing moving gusts toward towards")
_BEFORE_NAMES = STARTERS | word_set("Visit Ask Dear Meet Tell Hello Hi With From Near Email Text Contact Good")
_TOWN_BEFORE = Pattern(r"[A-Z][a-z]+(,?) $")
_STREET_AFTER = Pattern(r" (?:[A-Z][a-z]+|\d+(?:st|nd|rd|th))\b")
_STREET = Pattern(r" (?:[NSEW]{1,2}\.? )?(?:(?:[A-Z][a-z]+|\d+(?:st|nd|rd|th))\.? ){1,3}([A-Z][a-z]+)\b")
_STREET_KINDS = {*STREETS, *(name.title() for name in STREETS.values()), "Way", "Broadway"}


def precedes_street(place: Place, end: int) -> bool:
    street = _STREET.match(place.text, end)
    return bool(street and _STREET_KINDS.intersection(street[0].replace(".", "").split()))


@rules.add(r"([A-Z][A-Za-z]{1,3})(\.?)(?![^\W_]|'[a-z])")
def _street_or_title(match: Match, place: Place) -> Reading | str | None:
    word, previous = match[1].title(), place.previous
    if word not in STREETS or (match[1].isupper() and not (match[2] and word in ("St", "Dr"))):
        return None
    is_named = previous[:1].isupper() and previous not in _BEFORE_NAMES
    is_street = is_named or (previous[:1].isdigit() and previous[-2:] in ("st", "nd", "rd", "th"))
    if word in ("St", "Dr"):
        following = place.beyond(match.end()) if place.text[match.end() :][:1] in ("", " ") else ""
        name = following.rstrip(".,")
        precedes_name = name[:1].isupper() and name not in STARTERS and name not in COMPASS
        precedes_name &= name not in ("Apt", "Suite", "Ste", "Unit")
        has_lead = len(place.words_before) > 1 and place.words_before[-2][0].isdigit()
        has_lead |= place.follows(word_set("on onto"), 2)
        if (precedes_name and not (is_street and has_lead)) or (word == "Dr" and not is_street):
            title = "saint" if word == "St" else "doctor"
            return title if precedes_name else Reading(2, title)
    elif not is_street:
        return None
    return Reading(len(word), STREETS[word])


@rules.add(r"[A-Z]{2}(?![^\W_]|['&/-])")
def _state(match: Match, place: Place) -> str | None:
    town = _TOWN_BEFORE.search(place.before[-20:])
    if match[0] not in STATES or town is None:
        return None
    after = place.word_after(2)
    has_zip = len(after) == 5 and after.isdecimal()
    has_lead = place.follows(word_set("in from to near at of"), 3) and not after.isupper()
    is_clear = match[0] not in _OTHER_MEANINGS or (has_lead and match[0] not in ("OK", "MD"))
    return STATES[match[0]] if has_zip or (town[1] and is_clear) else None


@rules.add(r"[A-Z][a-z]{1,4}(?=\.)", needs=".")
def _state_with_dot(match: Match, place: Place) -> str | None:
    town = _TOWN_BEFORE.search(place.before[-20:])
    return OLD_STATES.get(match[0]) if town and town[1] else None


@rules.add(r"([NSEW]{1,3})(\.?)(?![^\W_]|['&/-])", needs="NSEW")
def _compass(match: Match, place: Place) -> Reading | str | None:
    point, previous = match[1], place.previous
    if point not in COMPASS:
        return None
    if _STREET_AFTER.match(place.text, match.end()) and (previous.isdecimal() or previous in ("on", "onto")):
        return COMPASS[point]
    if precedes_street(place, match.end()) and not previous.istitle():
        return COMPASS[point]
    follows_street = place.before.rstrip(" .").rpartition(" ")[2] in {*STREETS, "Street", "Avenue"}
    is_wind = place.follows(word_set("wind winds"), 4) or place.precedes(word_set("wind winds"), len(point))
    is_heading = len(point) > 1 and (previous.lower() in _HEADINGS or place.word_after(len(point)) == "of")
    is_road = previous.isdecimal() and place.follows(word_set("i us route highway hwy"), 2)
    return Reading(len(point), COMPASS[point]) if follows_street or is_wind or is_heading or is_road else None


@rules.add(r"([A-Z]{1,2}\d[A-Z\d]?) (\d[A-Z]{2}|\d[A-Z]\d)(?![^\W_])", needs="0123456789")
def _postcode(match: Match, place: Place) -> str:
    return GAP.join(" ".join(digits(sign) or letters(sign) for sign in half) for half in match.groups())


@rules.add(r"(I|US)-(\d{1,3})(?![^\W_])", needs="-")
def _road(match: Match, place: Place) -> str:
    return f"{letters(match[1])} {in_pairs(match[2])}"
