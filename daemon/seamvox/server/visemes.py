"""The shape of the mouth for each phone, in the 15 names that MPEG-4's visemes go by in face rigs."""

from functools import lru_cache

from seamvox.engine.constants import SILENCE

# A diphthong has the shape of its start.
_SYMBOLS = {
    "sil": SILENCE,
    "PP": "p b m ɓ ɸ β ʙ",
    "FF": "f v ʋ ɱ pf",
    "TH": "θ ð",
    "DD": "t d ɾ ʈ ɖ ɗ",
    "kk": "k ɡ g ŋ h ɦ x ɣ χ q ɢ c ɟ ç ʝ ħ ʕ ʔ",
    "CH": "ʃ ʒ tʃ dʒ ʧ ʤ ɕ ʑ tɕ dʑ ʂ ʐ tʂ dʐ",
    "SS": "s z ts dz ʦ ʣ",
    "nn": "n l ɫ ɲ ɳ ɭ ʎ ɬ ɴ",
    "RR": "ɹ r ɚ ɝ ɜ ɻ ɽ ʁ ʀ",
    "aa": "a ɑ æ ʌ ɐ ä",
    "E": "e ɛ ə ɘ ɤ",
    "ih": "i ɪ ɨ ᵻ j ɯ",
    "oh": "o ɔ ɒ ø œ ɵ ɶ",
    "ou": "u ʊ w ʍ y ʏ ʉ ɥ",
}
_SHAPES = {symbol: shape for shape, symbols in _SYMBOLS.items() for symbol in symbols.split()}
_NEUTRAL = "E"


@lru_cache(maxsize=1024)
def viseme(phone: str) -> str:
    """The shape of an IPA symbol, whatever its marks of length, tone or the like."""
    symbol = phone.replace("\u0361", "")  # a tie bar
    known = (_SHAPES[part] for part in (symbol[:2], *symbol) if part in _SHAPES)
    return next(known, _NEUTRAL)
