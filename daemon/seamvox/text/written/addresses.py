"""Postal addresses: states and postcodes. The library reads streets and house numbers."""

from seamvox.text.english import letters
from seamvox.text.written.numerals import digits
from seamvox.text.written.rules import GAP, Match, Pattern, Place, Reading, Rules
from seamvox.text.written.tables import STARTERS, table, word_set

rules = Rules()

STATES = table("""
    AL Alabama, AK Alaska, AZ Arizona, AR Arkansas, CA California, CO Colorado, CT Connecticut, DE Delaware, FL Florida,
    GA Georgia, HI Hawaii, ID Idaho, IL Illinois, IN Indiana, IA Iowa, KS Kansas, KY Kentucky, LA Louisiana, ME Maine,
    MD Maryland, MA Massachusetts, MI Michigan, MN Minnesota, MS Mississippi, MO Missouri, MT Montana, NE Nebraska,
    NV Nevada, NH New Hampshire, NJ New Jersey, NM New Mexico, NY New York, NC North Carolina, ND North Dakota, OH Ohio,
    OK Oklahoma, OR Oregon, PA Pennsylvania, RI Rhode Island, SC South Carolina, SD South Dakota, TN Tennessee,
    TX Texas, UT Utah, VT Vermont, VA Virginia, WA Washington, WV West Virginia, WI Wisconsin, WY Wyoming
""")
_OLD_STATES = table("""
    Ala Alabama, Ariz Arizona, Calif California, Colo Colorado, Conn Connecticut, Fla Florida, Ga Georgia, Ill Illinois,
    Ind Indiana, Kan Kansas, Ky Kentucky, Md Maryland, Mass Massachusetts, Mich Michigan, Minn Minnesota, Mo Missouri,
    Neb Nebraska, Nev Nevada, Okla Oklahoma, Ore Oregon, Pa Pennsylvania, Tenn Tennessee, Tex Texas, Vt Vermont,
    Va Virginia, Wash Washington, Wis Wisconsin, Wyo Wyoming
""")
_OTHER_MEANINGS = word_set("MD MA MS ID OK OR IN ME HI OH LA CO PA")
_TOWN_BEFORE = Pattern(r"[A-Z][a-z]+(,?) $")


@rules.add(r"[A-Z]{2}(?![^\W_]|['&/-])", "A-Z", r"(?:(?<=[a-z], .)|(?<=[a-z] .))[A-Z]\b")
def _state(match: Match, place: Place) -> str | None:
    town = _TOWN_BEFORE.search(place.before[-20:])
    if match[0] not in STATES or town is None:
        return None
    after = place.word_after(2)
    has_zip = len(after) == 5 and after.isdecimal()
    has_lead = place.follows(word_set("in from to near at of"), 3) and not after.isupper()
    is_clear = match[0] not in _OTHER_MEANINGS or (has_lead and match[0] not in ("OK", "MD"))
    return STATES[match[0]] if has_zip or (town[1] and is_clear) else None


@rules.add(r"([A-Z][a-z]{1,4})\.", "A-Z", r"(?<=[a-z], .)[a-z]{1,4}\.")
def _state_with_dot(match: Match, place: Place) -> Reading | None:
    town = _TOWN_BEFORE.search(place.before[-20:])
    if not (town and town[1] and match[1] in _OLD_STATES):
        return None
    following = place.beyond(match.end())
    return Reading(match.end() - (not following or following in STARTERS), _OLD_STATES[match[1]])


@rules.add(r"([A-Z]{1,2}\d[A-Z\d]?) (\d[A-Z]{2}|\d[A-Z]\d)(?![^\W_])", "A-Z", r"(?<!\w\w.)\d[A-Z\d]?\s")
def _postcode(match: Match, place: Place) -> str:
    return GAP.join(" ".join(digits(sign) or letters(sign) for sign in half) for half in match.groups())
