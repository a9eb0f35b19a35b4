"""Names for characters and keys, for reading text out sign by sign."""

import re
import string
import unicodedata

LETTER_A = "eigh"  # "a" itself would be taken for the article

_PUNCTUATION_NAMES = (
    "exclamation, quote, number sign, dollar, percent, and, apostrophe, left paren, right paren, star, plus, comma, "
    "dash, dot, slash, colon, semicolon, less than, equals, greater than, question mark, at, left bracket, backslash, "
    "right bracket, caret, underscore, grave accent, left brace, vertical bar, right brace, tilde"
)
_NAMES = dict(zip(string.punctuation, _PUNCTUATION_NAMES.split(", "), strict=True))
_NAMES |= {" ": "space", "\t": "tab", "\n": "new line", "\r": "return", "a": LETTER_A}
_NAMES |= {"\f": "", "\x1e": ""}  # the SSML reader writes these for the ends of paragraphs and sentences
_NAMES |= {"“": "left quote", "”": "right quote", "‘": "left single quote", "’": "apostrophe", "…": "ellipsis"}
_KEY_NAMES = {"kp": "keypad", "prior": "page up", "next": "page down", "ctrl": "control", "esc": "escape"}


def character_name(character: str) -> str:
    """Return words for one character, without saying whether it is a capital."""
    lower = character.lower()[:1]
    if lower in _NAMES:
        return _NAMES[lower]
    if lower.isascii() and lower.isalnum():
        return lower
    name = unicodedata.name(lower, "").lower().removeprefix("latin ").replace("small letter ", "")
    return re.sub(r"\ba\b", LETTER_A, name) or f"character {ord(character)}"


def spell(text: str) -> str:
    """Name each character but the blanks, with a short pause between them."""
    return " " + ", ".join(character_name(character) for character in text if not character.isspace()) + " "


def key_words(key: str) -> list[str]:
    """Split a key such as control_alt_kp-enter into words and single characters."""
    parts = re.findall(r"[^\W\d_]+|\d+|(?<![^_-]).$|[^\w-]", key)
    return [_KEY_NAMES.get(part.lower(), part) for part in parts]
