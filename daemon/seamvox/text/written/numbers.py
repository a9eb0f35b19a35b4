"""Numbers that stand alone: counts, ordinals, years, codes and labels, told apart by the words around them."""

from seamvox.text.written import grammar
from seamvox.text.written.addresses import STATES, precedes_street
from seamvox.text.written.numerals import (
    FRACTION,
    NUMBER,
    amount,
    cardinal,
    digits,
    in_pairs,
    ordinal,
    plural,
    whole,
)
from seamvox.text.written.rules import GAP, Match, Pattern, Place, Rules, gap
from seamvox.text.written.short_forms import MONTHS
from seamvox.text.written.tables import word_set

rules = Rules()

# A number after one of these is read digit by digit.
_CODES = word_set("""
    code codes pin otp passcode password zip zipcode postcode verification confirmation tracking account acct reference
    ref id serial extension ext ending ends invoice ticket order booking reservation card cvv cvc isbn sku ssn license
    licence policy combination token member membership routing barcode imei plate claim case phone tel fax mobile
""")
_CODE_LINKS = word_set("is was number no num in with s the your use enter reads be will")
_DIALLING = word_set("call calls called calling dial dials dialed dialled dialing phone ring text texting contact")
_SHORT_NUMBERS = word_set("911 999 112 111 101 119 211 311 411 511 611 711 811 988 000")
# A number after one of these names something, and is read in pairs.
_LABELS = word_set("""
    room rm flight gate route rte highway hwy interstate apartment apt suite ste unit flat bus train platform error
    status http model port boeing airbus porsche peugeot fiat form box locker cabin exit channel rfc iso rtx gtx xbox
    area road hall pier dock bay track
""")
_STATUSES = word_set("error status http response")
_AFTER_STATUS = word_set("error errors status response not bad forbidden unauthorized internal service ok redirect")
_TYPING = word_set("enter type use text reply")
_BEFORE_YEAR = word_set("about approximately to")  # after a cue, as in "built about" and "dates to"
_YEAR_CUES = word_set("""
    in since until till year years circa c ca during before after by from between around early late mid born died
    founded established est built spring summer autumn fall winter copyright class vintage ad dated dates back through
""")
_ERAS = word_set("bc bce ad ce")
_COUNT_CUES = word_set("""
    about approximately nearly almost over under than total totals equals plus minus times count counted score scored
    only exactly page line row sum average altitude elevation population value answer result
""")
_MONTH_BEFORE = Pattern(r"\b([A-Z][a-z]{2,8})\.?(?: \d\d?(?:st|nd|rd|th)?(?: ?[-–] ?\d\d?)?)?(?:,| of)? $")


@rules.add(r"(\d{1,3}(?:,\d{3}){1,5}|\d{1,15})(?:st|nd|rd|th|ST|ND|RD|TH|ᵗʰ|ˢᵗ|ⁿᵈ|ʳᵈ)(s?)(?![^\W_])", needs="tdTDᵗᵈ")
def _ordinal(match: Match, place: Place) -> str:
    return ordinal(int(match[1].replace(",", ""))) + match[2]


@rules.add(r"(\d{1,4}|10{0,2}(?:,000){1,2})'?s\b", needs="s")
def _plural(match: Match, place: Place) -> str:
    said = amount(match[1]) if "," in match[1] else in_pairs(match[1])
    return plural(said.removeprefix("one ") if match[1].rstrip("0,") == "1" else said)


@rules.add(r"#( ?)(?=\d+(?![^\W_]))", needs="#")
def _number_sign(match: Match, place: Place) -> str:
    return "" if place.previous.lower() in ("number", "no") else "number"


@rules.add(r"([-+]?\d+(?:\.\d+)?)[eE]([-+]?\d{1,3})(?![^\W_])", needs="eE")
def _scientific(match: Match, place: Place) -> str:
    exponent = ("-" if match[2][0] == "-" else "") + str(abs(int(match[2])))
    return f"{amount(match[1])} times ten to the power of {amount(exponent)}"


@rules.add(r"\d{2,6}(?:[ -]\d{2,6}){1,7}(?![^\W_]|[.,]\d)", needs=" -")
def _grouped_code(match: Match, place: Place) -> str | None:
    groups = match[0].replace("-", " ").split()
    is_card = len(groups) > 2 and {len(group) for group in groups} == {4}
    if not (is_card or (is_code(place) and not grammar.counts_something(place, match.end()))):
        return None
    return ("," + gap(match[0])).join(map(digits, groups))


@rules.add(r"[1-9]\d{0,2}(?: \d{3}){1,4}(?![^\W_]|[.,]\d)", needs=" ")
def _grouped_by_blanks(match: Match, place: Place) -> str | None:
    is_one_number = grammar.counts_something(place, match.end()) and place.previous.lower() not in _LABELS
    return amount(match[0]) if is_one_number and not place.previous.isdecimal() else None


@rules.add(r"(\d{2,4})(?:\.(\d))?(?= ?(?:FM|AM)\b)", needs="M")
def _radio_station(match: Match, place: Place) -> str:
    return in_pairs(match[1]) + (f" point {digits(match[2])}" if match[2] else "")


@rules.add(rf"([-–+±]?)({FRACTION}|(?>{NUMBER}))(?![^\W_¹²³⁰-⁹])")
def _number(match: Match, place: Place) -> str | None:
    sign, written = match.groups()
    if (sign or written[0] == ".") and not grammar.may_be_signed(place):
        return None
    if sign or not written.isdecimal():
        return amount(match[0])
    return integer(written, place, match.end())


@rules.add(rf"(?=\d+[.,]\d)(?>{NUMBER})(?=[^\W\d_])", needs=".,")
def _before_letters(match: Match, place: Place) -> str:
    return amount(match[0])


def integer(written: str, place: Place, end: int) -> str:
    """Say a bare run of digits that ends at ``end``."""
    if len(written) < 3:
        return cardinal(int(written)) if written[0] != "0" or place.follows(_LABELS) else whole(written)
    is_count = grammar.counts_something(place, end)
    if len(written) == 3 and _is_status(written, place, end):
        return in_pairs(written)
    if place.is_masked:
        return digits(written)
    if is_code(place) and not is_count and not (place.previous.lower() in ("in", "ends") and _is_recent(written)):
        return digits(written)
    if written in _SHORT_NUMBERS and (place.follows(_DIALLING, 3) or (written == "911" and not is_count)):
        return digits(written)
    if place.previous.lower() in _LABELS or place.before.endswith(("Apt. ", "Ste. ", "Rm. ", "Hwy. ", "Rte. ")):
        return in_pairs(written)
    if precedes_street(place, end):
        return in_pairs(written)
    if len(written) <= 4 and is_year(written, place, end):
        return in_pairs(written)
    if len(written) >= 4 and not is_count and _is_bare_code(written, place, end):
        return digits(written)
    if len(written) <= 4 and not is_count and _is_part_of_name(place):
        return in_pairs(written)
    return whole(written)


def _is_status(written: str, place: Place, end: int) -> bool:
    if place.follows(_STATUSES, 2) and not grammar.counts_something(place, end):
        return True
    after = place.word_after(end)
    is_named = after.istitle() or after == "OK" or place.previous.lower() in ("a", "the")
    return written[0] in "2345" and written[1] in "012" and is_named and after.lower() in _AFTER_STATUS


def _is_part_of_name(place: Place) -> bool:
    """Whether the number names a product or a flight, as in "the Atari 2600" and "flight UA 857"."""
    name, words = place.previous, place.words_before
    if len(words) < 2 or not (name.isalpha() and name[0].isupper() and len(name) > 1):
        return False
    is_introduced = words[-2].lower() in grammar.DETERMINERS or words[-2].lower() in _LABELS
    return is_introduced and name.lower() not in _COUNT_CUES and name != "Top"


def is_code(place: Place) -> bool:
    """Whether the words before a number, such as "your code is", announce a code."""
    words = [word.lower() for word in place.words_before[-5:]]
    if words[-2:] in (["ending", "in"], ["ends", "in"], ["ends", "with"]):
        return place.follows(_CODES - {"ending", "ends"}, 6) or words[-2] == "ending"
    is_linked = False
    while words and words[-1] in _CODE_LINKS:
        is_linked |= words.pop() in ("number", "no")
    return bool(words) and (words[-1] in _CODES or (is_linked and words[-1] in ("my", "his", "her", "our")))


def is_year(written: str, place: Place, end: int) -> bool:
    number, previous = int(written), place.previous.lower()
    if (place.precedes(_ERAS, end) and place.word_after(end).isupper()) or place.previous == "AD":
        return True
    if not 1000 <= number < 2200 or place.before.endswith("#"):
        return False
    if place.before.endswith(("© ", "©", "(c) ", "(C) ", "c. ", "ca. ", "Est. ", "est. ")):
        return True
    if (month := _MONTH_BEFORE.search(place.before[-30:])) and month[1] in MONTHS:
        return True
    if grammar.counts_something(place, end):
        opens_sentence = place.previous in ("By", "Since", "Until")
        return opens_sentence or (_is_recent(written) and previous in grammar.DETERMINERS | {"in", "since"})
    if previous in _BEFORE_YEAR and place.follows(_YEAR_CUES, 2):
        return True
    if previous in _YEAR_CUES or place.follows(word_set("year"), 3):
        return True
    if place.follows(_COUNT_CUES, 2) or place.before.rstrip()[-1:] in ("=", "+", "×", "*"):
        return False
    if previous in ("is", "are", "have", "has"):
        return 1990 <= number < 2040
    is_bracketed = place.before.endswith("(") and place.text[end : end + 1] in (")", "-", "–")
    is_among_years = any(word.isdecimal() and abs(int(word) - number) < 150 for word in place.words_before[-2:])
    return _is_recent(written) or is_bracketed or is_among_years or (number > 1400 and number % 100 != 0)


def _is_recent(written: str) -> bool:
    return len(written) == 4 and "1900" <= written < "2060"


def _is_bare_code(written: str, place: Place, end: int) -> bool:
    if place.text.startswith(" is your", end) or place.follows(_DIALLING):
        return True
    follows_town = place.previous.istitle() and len(place.words_before) > 1 and not written.endswith("00")
    if len(written) == 5 and (follows_town or place.previous in STATES or place.previous in STATES.values()):
        return True
    if len(written) > 4 and not written.endswith("00") and place.follows(_TYPING, 3):
        return True
    if place.before.endswith("#") or place.follows(word_set("code pin passcode otp"), 6):
        return len(written) > 4 or not place.before.endswith("#")
    return len(written) > 7 and not written.endswith("000") and not place.follows(_COUNT_CUES, 3)


@rules.add(r"\d+(?=[¹²³⁰-⁹_])")
def _before_power(match: Match, place: Place) -> str:
    return whole(match[0]).replace(GAP, " ")
