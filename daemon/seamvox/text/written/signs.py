"""Signs that only documents have, and those that mean something else there."""

from seamvox.text.english import is_common, letters
from seamvox.text.written.numerals import cardinal, digits
from seamvox.text.written.rules import Match, Pattern, Place, Reading, Rules
from seamvox.text.written.tables import table, with_letters, word_set

rules = Rules()

_NAMES = table("""
    ∑ sum of, ∫ integral of, ∆ delta, ∈ in, ∴ therefore, ⌘ command, ⌥ option, ⇧ shift, -->|⟶ to, <- from,
    ↔|<-> to and from, C++|c++ C plus plus, C#|c# C sharp, F# F sharp, G# G sharp
""") | {"||": "or"}
_AFTER_OWN_LETTER = word_set("test tests table top shaped shape series score clamp cup ball band grade factor")
_OPERAND_BEFORE = Pattern(r"(?:[\d)%²³]|(?<![^\W_])[A-Za-z]) ?$")
_OPERAND_AFTER = Pattern(r" ?(?:[-(]*[$€£√]?\.?\d|\(|[b-zA-HJ-Z](?![^\W_]|'))")


@rules.add(r"\x1b\[[0-9;?]*[A-Za-z]", r"\x1b")
def _terminal_colour(match: Match, place: Place) -> str:
    return ""


@rules.add(r"[\x00-\x1f\x7f]", r"\x00-\x08\x0e-\x1f\x7f")
def _control(match: Match, place: Place) -> str:
    return " "


@rules.add(r"[*#](\d*)(?![^\s.,;])", "*#", r"(?<!\S.)(?!\d{3})")
def _keypad(match: Match, place: Place) -> str | None:
    if not place.follows(word_set("press dial"), 3) or "*" in place.before[-20:]:
        return None
    return f"{'star' if match[0][0] == '*' else 'pound'} {digits(match[1])}".rstrip()


@rules.add(r"\$+(?=[A-Za-z\\{]|\W|$)", "$", r"(?!-?\.?\d)")
def _dollar(match: Match, place: Place) -> str | None:
    """Around a formula it is silent, and before a name it belongs to the name."""
    following = place.text[match.end() :]
    if place.starts_line and following[:1] == " " and not following[1:2].isdigit():
        return ""  # a shell's prompt
    if following[:2].isupper() and following[:2].isalpha():
        return "dollar"
    return "" if following[:1].isalpha() or following[:1] in ("\\", "{") or place.before[-1:].strip(" (\n") else None


@rules.add(r"[-–*/x×](?= \(?[$€£]?\.?\d)", r"\-–*/x×", r"(?<=[a-z] .)\s")
def _operator_after_noun(match: Match, place: Place) -> str | None:
    """As in "9 apples - 4 apples = 5 apples". The library reads one that follows a number."""
    is_sum = "=" in place.line_before or " =" in place.text
    if not (is_sum and place.previous.isalpha() and any(word[0].isdigit() for word in place.words_before[-4:])):
        return None
    return {"-": "minus", "–": "minus", "/": "divided by"}.get(match[0], "times")


@rules.add(
    r"(?i:([a-z]|[stwc]h|s[ptl]|kn|[bcdfgpt][rl])-(?:\1-){0,5}(?=(\1[a-z']+)))",
    r"\-",
    r"(?i:(?<=\b[a-z]-)|(?<=\b[a-z][hptlnr]-))[a-z]",
)
def _stammer(match: Match, place: Place) -> str | None:
    is_stammer = match[2].islower() and match[2] not in _AFTER_OWN_LETTER and not place.before.endswith("-")
    return "" if is_stammer and is_common(match[2].partition("'")[0]) else None


@rules.add(r"\*\*(?=\d)", "*")
def _power(match: Match, place: Place) -> str | None:
    return "^" if place.is_attached and _OPERAND_BEFORE.search(place.before[-4:]) else None


@rules.add(r"\*{4,}(?=[- ]?\d)|\*+|_+", "*_")
def _emphasis(match: Match, place: Place) -> str | None:
    """The library reads a product, and the stars that hide the start of a number."""
    rest = place.text[match.end() :]
    is_product = match[0] == "*" and _OPERAND_BEFORE.search(place.before[-4:]) and _OPERAND_AFTER.match(rest)
    if (is_product and place.before.endswith(" ") == rest.startswith(" ")) or match[0].startswith("****"):
        return None
    return None if place.is_attached and rest[:1].isalnum() else ""


@rules.add(r"</?(?=[A-Za-z]\w*(?: ?/?>| \w+=))|(?<!-)>(?![=>])", "<>")
def _angle_bracket(match: Match, place: Place) -> str | None:
    is_path = place.before.endswith(" ") and place.text[1:3].istitle() and not _OPERAND_BEFORE.search(place.before[-4:])
    return "" if match[0] != ">" else ", " if is_path else None  # a path through menus


@rules.add(r"#(?=[A-Za-z])", "#", "[A-Za-z]")
def _hash(match: Match, place: Place) -> str:
    is_number = place.text[1].isupper() and any(map(str.isdigit, place.text[2:5]))
    return "number" if is_number else "hash" if place.is_attached else "hashtag"


@rules.add(r"([=+#@$%&<>])\1{3,}", "=+#@$%&<>", r"(?<=[=+#@$%&<>]{4})")
def _row(match: Match, place: Place) -> str:
    return ""


@rules.add(r"→|⇒|[-=]>", "→⇒>")
def _arrow_as_bullet(match: Match, place: Place) -> str | None:
    return "" if place.starts_item else None


@rules.add(r"<->|-->|<-(?!\d)|\|\||[∑∫∆∈∴⌘⌥⇧⟶↔]|[cC]\+\+|[cCFG]#(?![^\W_])", "<>|∑∫∆∈∴⌘⌥⇧⟶↔#+", r"(?<![\s\d(]\+)")
def _named(match: Match, place: Place) -> str:
    return with_letters(_NAMES[match[0]])


@rules.add(r"([fghpP])('?)\((?=[^\s)]{1,8}\))", "(", r"(?:(?<=\b[fghpP].)|(?<=\b[fg]'.))")
def _function(match: Match, place: Place) -> Reading | None:
    return None if place.is_attached else Reading(match.end(), f"{letters(match[1])}{' prime' * len(match[2])} of")


@rules.add(r"([A-Za-z][a-z]+)\((s|es)\)", "(", r"e?s\)")
def _optional_plural(match: Match, place: Place) -> str:
    return match[1] + match[2]


@rules.add(r"([A-Z])[-–]([A-Z])(?![^\W_]|-)|(a)-(z)\b", r"\-–", r"(?<=\b[A-Za].)[A-Zz]\b")
def _span_of_letters(match: Match, place: Place) -> str | None:
    first, last = filter(None, match.groups())
    is_span = first < last and (first in "Aa" or last == "Z") and not place.is_attached
    return f"{letters(first)} to {letters(last)}" if is_span else None


@rules.add(r"x(\d+)\b", "x", r"(?<=\d{4} x)\d")
def _extension(match: Match, place: Place) -> str | None:
    return (
        f"extension {digits(match[1])}" if place.before[-6:-5] in ("-", ".") and place.before[-5:-1].isdigit() else None
    )


@rules.add(r"[•·‣⁃●○■□▪◦{}]", "•·‣⁃●○■□▪◦{}")
def _separator(match: Match, place: Place) -> str | None:
    is_product = match[0] == "·" and _OPERAND_BEFORE.search(place.before[-4:]) and _OPERAND_AFTER.match(place.text, 1)
    return None if is_product or place.text.startswith("••") or place.before.endswith("•") else ", "


@rules.add(r"[\u2189-\u32ff]", r"\u2189-\u32ff")
def _enclosed_number(match: Match, place: Place) -> str | None:
    import unicodedata

    value = unicodedata.numeric(match[0], -1)
    return cardinal(int(value)) if value >= 0 and value == int(value) and not match[0].isalpha() else None


@rules.add(r"[㎀-㏟]", "㎀-㏟")
def _unit_in_one_character(match: Match, place: Place) -> str:
    import unicodedata

    return unicodedata.normalize("NFKC", match[0])
