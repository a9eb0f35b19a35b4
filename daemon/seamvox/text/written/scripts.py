"""Letters that English has no sounds for. A stretch of them is passed over, with one notice that names the script."""

import unicodedata

from seamvox.text.written.rules import Match, Place, Reading, Rules
from seamvox.text.written.tables import table, word_set

rules = Rules()

_NOTICES = table("CJK|BOPOMOFO Chinese, HIRAGANA|KATAKANA|HALFWIDTH Japanese, HANGUL Korean, DEVANAGARI Hindi")
_OWN_NAMES = word_set("CYRILLIC GREEK ARABIC HEBREW THAI BENGALI TAMIL ARMENIAN GEORGIAN")
_FOREIGN = r"[^\x00-\u036f\u2000-\u2bff\ufb00-\ufb06\U0001d400-\U0001faff]"


@rules.add(rf"[Α-Ωα-ωµ](?!{_FOREIGN})", "Α-Ωα-ω")
def _greek_letter(match: Match, place: Place) -> str | None:
    is_in_unit = match[0] in "Ωµ" and not place.usual.spoken.startswith(match[0])
    if _continues(place) or is_in_unit:
        return None
    name = unicodedata.name(match[0], "").split(" ")[-1].lower()
    return {"lamda": "lambda", "sign": "micro"}.get(name, name)


@rules.add(rf"{_FOREIGN}+(?: {_FOREIGN}+)*", r"\u0370-\U0010ffff", r"(?<![\u2000-\u2bff])")
def _stretch(match: Match, place: Place) -> Reading | str | None:
    if match[0] == "Ω":
        return None
    if _continues(place):
        return " "
    scripts = [unicodedata.name(letter, "").partition(" ")[0] for letter in match[0]]
    script = "HIRAGANA" if scripts[0] == "CJK" and {"HIRAGANA", "KATAKANA"} & set(scripts) else scripts[0]
    return f"{_NOTICES.get(script) or (script.title() if script in _OWN_NAMES else 'foreign')} text"


def _continues(place: Place) -> bool:
    """Whether the last word before this one was in another script too."""
    letters = [character for character in place.before if character.isalpha()][-2:]
    return bool(letters) and letters[-1] >= "\u0370" and (letters[0] >= "\u0370" or letters[-1] >= "\u0400")
