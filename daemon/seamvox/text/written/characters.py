"""One plain form for each of the many ways to write a character. The text keeps its length, and so its offsets."""

import unicodedata
from functools import lru_cache

UNSEEN = "\u200b"  # stands for a character that is neither heard nor parts a word

_PLAIN = {
    character: plain
    for characters, plain in {
        "’‘‚‛ʼʻ´": "'",
        "“”„‟«»「」『』": '"',
        "−‐‑": "-",
        "‒": "–",
        "―": "—",
        "⁄∕": "/",
        "˚": "°",
        "μµ": "µ",
        "\u2126": "Ω",
        "。।": ".",
        "、،": ",",
        "؟": "?",
        "✕⨯": "×",
        "\x85\u2028": "\n",
        "\u2029": "\f",
        "\u200d": "\u200d",
    }.items()
    for character in characters
}


def plain_forms(text: str) -> str:
    return "".join([character if character < "\x80" else _plain_form(character) for character in text])


@lru_cache(maxsize=2048)
def _plain_form(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    category = unicodedata.category(character)
    if character.isspace():
        return " "
    if category == "Cf" or "\ufe00" <= character <= "\ufe0f":
        return UNSEEN
    if category == "Nd":
        return str(unicodedata.decimal(character))
    if character < "\u0180" or category in ("Lm", "Nl", "So") or "\u2070" <= character <= "\u209f":
        return character
    parts = unicodedata.normalize("NFKD", character)  # wide and styled letters, and rarer accents
    base, rest = parts[0], parts[1:]
    return base if base.isascii() and (not rest or (base.isalpha() and unicodedata.combining(rest[0]))) else character
