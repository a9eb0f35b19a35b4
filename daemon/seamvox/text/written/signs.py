"""Signs and punctuation: which are said, which make a pause, and which are silent."""

import unicodedata

from seamvox.text.written import ranges, units
from seamvox.text.written.numerals import amount, cardinal, digits
from seamvox.text.written.rules import Match, Pattern, Place, Reading, Rules
from seamvox.text.written.stops import ends_sentence
from seamvox.text.written.tables import table, word_set

rules = Rules()

_NAMES = table("""
    & and, @ at, % percent, + plus, =|==|=== equals, !=|≠|!== is not equal to, <=|≤ is less than or equal to,
    >=|≥ is greater than or equal to, ≈ approximately, ±|+/- plus or minus, × times, ÷ divided by, √ square root of,
    ∞ infinity, ° degrees, § section, §§ sections, ¶ paragraph, © copyright, № number, ‰ per mille, $ dollars,
    € euros, £ pounds, ¥ yen, ₹ rupees, ¢ cents, ℃|°C degrees Celsius, ℉|°F degrees Fahrenheit, && and, ++ plus plus,
    += plus equals, ∑ sum of, ∫ integral of, ∆ delta, ∈ in, ∴ therefore, ⌘ command, ⌥ option, ⇧ shift, ↑ up, ↓ down,
    →|->|-->|⇒|=>|⟶ to, ←|<- from, ↔|<-> to and from, \\ backslash
""") | {"||": "or"}
_ENTITIES = {"amp": "and", "lt": "less than", "gt": "greater than", "nbsp": " ", "quot": "", "deg": "degrees"}
_POWERS = {"2": "squared", "3": "cubed"}
_OPERAND_BEFORE = Pattern(r"(?:[\d)%²³]|(?<![^\W_])[A-Za-z]) ?$")
_OPERAND_AFTER = Pattern(r" ?(?:[-(]*[$€£√]?\.?\d|\(|[b-zA-HJ-Z](?![^\W_]|'))")
_TAG = Pattern(r"</?[A-Za-z]\w*(?: ?/?>| \w+=)")
_EQUATION = Pattern(r"[=+*×÷^]|\b(?:[Ww]hat is|[Ww]hat's|equals)\b")


@rules.add(r"\.(?![.\w])", needs=".")
def _dot(match: Match, place: Place) -> str:
    return "." if ends_sentence(place) else ""


@rules.add(r"\x1b\[[0-9;?]*[A-Za-z]", needs="\x1b")
def _terminal_colour(match: Match, place: Place) -> str:
    return ""


@rules.add(r"&(amp|lt|gt|nbsp|quot|deg|#\d{2,5});", needs="&")
def _entity(match: Match, place: Place) -> str:
    return _ENTITIES.get(match[1], "")


@rules.add(r"[*#](\d*)(?![^\s.,;])", needs="*#")
def _keypad(match: Match, place: Place) -> str | None:
    if not place.follows(word_set("press dial"), 3) or "*" in place.before[-20:]:
        return None
    return f"{'star' if match[0][0] == '*' else 'pound'} {digits(match[1])}".rstrip()


@rules.add(r"\$+(?=[A-Za-z\\{]|\W|$)", needs="$")
def _dollar(match: Match, place: Place) -> str | None:
    """Around a formula it is silent, and before a name it belongs to the name."""
    following = place.text[match.end() :]
    if following[:2].isupper() and following[:2].isalpha():
        return "dollar"
    return "" if following[:1].isalpha() or following[:1] in ("\\", "{") or place.before[-1:].strip(" (\n") else None


@rules.add(r"(?:\^|\*\*(?=\d))\(?(-?\d{1,6}(?:\.\d+)?)\)?|(⁻?[⁰¹²³⁴-⁹]{1,6})", needs="^*⁰¹²³⁴⁵⁶⁷⁸⁹")
def _power(match: Match, place: Place) -> str | None:
    is_product = place.is_attached and len(place.previous) == 2 and place.previous.islower()  # as in "mc²"
    if not (_OPERAND_BEFORE.search(place.before[-4:]) or is_product):
        return None if match[1] else ""  # a footnote
    if match[0][0] == "*" and not place.before[-1:].isalnum():
        return None
    power = match[1] or unicodedata.normalize("NFKC", match[2]).replace("−", "-")
    return _POWERS.get(power) or f"to the power of {amount(power)}"


@rules.add(r"[-–*/·⋅^<>]", needs="-–*/·⋅^<>")
def _operator(match: Match, place: Place) -> str | None:
    sign, rest = match[0], place.text[1:]
    is_spaced = place.before.endswith(" ") and rest.startswith(" ")
    is_between = bool(_OPERAND_BEFORE.search(place.before[-4:]) and _OPERAND_AFTER.match(rest))
    if sign in "<>":
        if _TAG.match(place.text):
            return ""
        if rest[:1] in ("=", "-", "<", ">") or not (is_between or _OPERAND_AFTER.match(rest) or is_spaced):
            return None
        if is_spaced and not is_between and rest[1:2].isupper() and sign == ">":
            return ", "  # a path through menus
        return "less than" if sign == "<" else "greater than"
    if not is_between or (place.before.endswith(" ") and not is_spaced):
        return None
    if sign in "-–":
        return "minus" if _EQUATION.search(place.line_before[-30:] + rest) else None
    if sign == "/":
        return "divided by" if is_spaced or _EQUATION.search(place.line_before[-30:] + rest) else None
    return "to the power of" if sign == "^" else "times"


@rules.add(r"[-–](?= ?[$€£]?\d| ?[A-Z][a-z]{2})", needs="-–")
def _range_dash(match: Match, place: Place) -> str | None:
    """A dash between two things that were read apart, as in "9am-5pm" or "5 kg - 10 kg"."""
    return ranges.link(place)


@rules.add(r"~(?= ?[-$€£]?\.?\d)", needs="~")
def _about(match: Match, place: Place) -> str:
    return "to" if place.is_attached else "" if place.previous.lower() in ("about", "around") else "about"


@rules.add(r"/(?!/)", needs="/")
def _slash(match: Match, place: Place) -> Reading | str:
    is_between_words = place.before.rstrip()[-1:].isalpha() and place.text[1:].lstrip()[:1].isalpha()
    if place.previous == "f" and place.text[1:2].isdigit():  # a lens's aperture
        return " "
    if (place.before[-1:] in ("$", "€", "£") or place.before[-1:].isdigit()) and (rate := units.per(place.text, 0))[1]:
        return Reading(*rate)
    return " " if is_between_words and len(place.previous) > 1 else "slash"


@rules.add(r"#(?=[A-Za-z]| of\b|:)", needs="#")
def _hash(match: Match, place: Place) -> str:
    is_number = place.text[1] in " :" or (place.text[1].isupper() and any(map(str.isdigit, place.text[2:5])))
    return "number" if is_number else "hash" if place.is_attached else "hashtag"


@rules.add(r"([=+#@$%&<>])\1{3,}")
def _row(match: Match, place: Place) -> str:
    return ""


@rules.add(r"\+/-|<->|-->|[=!]==|[-=]>|<-|[<>!=+]=|&&|\|\||\+\+|§§|°[CF]\b|[^\w\s]")
def _named(match: Match, place: Place) -> str | None:
    name = _NAMES.get(match[0])
    if name and len(match[0]) == 1 and place.before[-1:] == match[0]:
        return ""  # a row of one sign is decoration
    if match[0] == "©" and place.previous.lower() == "copyright":
        return ""
    if name and match[0] in ("→", "->", "⇒", "=>") and place.starts_item:
        return ""
    return name and name.removeprefix("is " if place.previous in ("is", "are", "be", "") else "")


@rules.add(r"[-.,;:!?\"'()…—–]+?(?=[-.(']?\d|[^-.,;:!?\"'()…—–]|$)")
def _punctuation(match: Match, place: Place) -> str:
    if match[0] == "." and place.before[-1:].islower() and place.text[1:2].isupper() and len(place.previous) > 2:
        return ". "  # the blank after a full stop was left out
    return match[0]


@rules.add(r"[•·‣⁃●○■□▪◦;{}]")
def _separator(match: Match, place: Place) -> str:
    return ", "


@rules.add(r"[^\x00-\x7f]")
def _other_number(match: Match, place: Place) -> str | None:
    value = unicodedata.numeric(match[0], -1)
    return cardinal(int(value)) if value >= 0 and value == int(value) and not match[0].isalpha() else None


@rules.add(r"([^\w\s])\1+|_+")
def _decoration(match: Match, place: Place) -> str:
    return ""
