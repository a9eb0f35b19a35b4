"""One plain form for each of the many ways to write a character. The text keeps its length, and so its offsets."""

from functools import lru_cache

UNSEEN = "\u200b"  # stands for a character that is neither heard nor parts a word

# The library knows the other characters as they are: ASCII, accented letters, typographic punctuation and common signs.
UNUSUAL = (
    r"\x00-\x08\x0e-\x1f\x7f-\x9f¡¤¦¨ª-¯´·¸»¿\u0180-\u200f\u2010-\u2012\u2015-\u2017‚‛„-\u2025\u2027-\u202e"
    r"\u2031-\u20ab\u20ad-\U0010ffff"
)

_PLAIN = {
    character: plain
    for characters, plain in {
        "’‘‚‛ʼʻ´": "'",
        "“”„‟«»「」『』": '"',
        "‐‑": "-",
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
    if text.isascii():
        return text
    return "".join([character if character < "\x80" else _plain_form(character) for character in text])


@lru_cache(maxsize=2048)
def _plain_form(character: str) -> str:
    import unicodedata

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
