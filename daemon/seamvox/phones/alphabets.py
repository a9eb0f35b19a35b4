"""The phones of English voices, and the alphabets in which people write them."""

import unicodedata
from functools import cache, lru_cache

from seamvox.engine.constants import PRIMARY, SECONDARY, SILENCE, STRESS_UNKNOWN, UNSTRESSED
from seamvox.errors import RequestError

Phones = tuple[tuple[str, int], ...]  # (symbol, stress)

ENGLISH: dict[str, str] = {
    SILENCE: "silence",
    **dict.fromkeys(("ɑ", "æ", "ʌ", "ə", "ɔ", "aʊ", "aɪ", "ɛ", "ɚ", "eɪ", "ɪ", "i", "oʊ", "ɔɪ", "ʊ", "u"), "vowel"),
    "b": "voiced_stop",
    "tʃ": "stop",
    "d": "voiced_stop",
    "ð": "voiced_fricative",
    "f": "fricative",
    "ɡ": "voiced_stop",
    "h": "fricative",
    "dʒ": "voiced_stop",
    "k": "stop",
    "l": "approximant",
    "m": "nasal",
    "n": "nasal",
    "ŋ": "nasal",
    "p": "stop",
    "ɹ": "approximant",
    "s": "fricative",
    "ʃ": "fricative",
    "t": "stop",
    "θ": "fricative",
    "v": "voiced_fricative",
    "w": "approximant",
    "j": "approximant",
    "z": "voiced_fricative",
    "ʒ": "voiced_fricative",
}

# Each entry is written:meant, where + joins two of our phones; a lone symbol means itself.
_IPA = """
    a:ɑ ɒ:ɑ ɐ:ə ɘ:ə ᵊ:ə ᵻ:ɪ ɨ:ɪ ᵿ:ʊ ʉ:u e:eɪ ej:eɪ ɛɪ:eɪ o:oʊ əʊ:oʊ ow:oʊ əw:oʊ ou:oʊ ei:eɪ aj:aɪ ai:aɪ ʌɪ:aɪ ɑɪ:aɪ
    aw:aʊ au:aʊ æʊ:aʊ ɔj:ɔɪ oɪ:ɔɪ ɔi:ɔɪ ɝ:ɚ ɜ:ɚ ɜɹ:ɚ ɜr:ɚ ə˞:ɚ ɜ˞:ɚ əɹ:ɚ ər:ɚ ɹ̩:ɚ r̩:ɚ
    ɪə:ɪ+ə iə:i+ə ɛə:ɛ+ə eə:ɛ+ə ʊə:ʊ+ə aɪə:aɪ+ə aɪɚ:aɪ+ɚ aʊə:aʊ+ə aʊɚ:aʊ+ɚ ju:j+u
    ɑɹ:ɑ+ɹ ɔɹ:ɔ+ɹ oɹ:ɔ+ɹ ɛɹ:ɛ+ɹ ɪɹ:ɪ+ɹ ʊɹ:ʊ+ɹ əl:ə+l l̩:ə+l ɫ̩:ə+l n̩:ə+n m̩:ə+m ŋ̩:ɪ+ŋ
    g:ɡ ɟ:ɡ c:k x:k r:ɹ ɻ:ɹ ɾ:t ʔ:t t̬:t ɫ:l ɬ:l ʎ:l ɱ:m ɲ:n ç:h ɦ:h ʍ:w hw:w ʧ:tʃ ʤ:dʒ
"""
_ARPABET = """
    aa:ɑ ae:æ ah:ʌ ao:ɔ aw:aʊ ax:ə ax-h:ə axr:ɚ ay:aɪ eh:ɛ er:ɚ ey:eɪ ih:ɪ ix:ɪ iy:i ow:oʊ oy:ɔɪ uh:ʊ uw:u ux:u
    b ch:tʃ d dh:ð dx:t el:ə+l em:ə+m en:ə+n eng:ɪ+ŋ f g:ɡ h hh:h hv:h jh:dʒ k l m n ng:ŋ nx:n p q:t r:ɹ s sh:ʃ t
    th:θ v w wh:w y:j z zh:ʒ _ pau:_ sil:_ sp:_ ssil:_ h#:_
"""
_SAMPA = r"""
    _ p b t d k g:ɡ tS:tʃ dZ:dʒ f v T:θ D:ð s z S:ʃ Z:ʒ h m n N:ŋ r:ɹ r\:ɹ l w j W:w x:k 4:t 5:l ?:t p_h:p t_h:t k_h:k
    l=:ə+l m=:ə+m n=:ə+n =l:ə+l =m:ə+m =n:ə+n r=:ɚ 3:ɚ 3`:ɚ @`:ɚ
    i I:ɪ e:ɛ E:ɛ {:æ a:ɑ A:ɑ Q:ɑ O:ɔ V:ʌ U:ʊ u @:ə 6:ə o:oʊ
    eI:eɪ EI:eɪ aI:aɪ AI:aɪ OI:ɔɪ @U:oʊ oU:oʊ aU:aʊ AU:aʊ I@:ɪ+ə e@:ɛ+ə E@:ɛ+ə U@:ʊ+ə
"""
_AMERICAN_SAMPA = _SAMPA + "e:eɪ"

_ENTRIES = {
    "ipa": " ".join(ENGLISH) + _IPA,
    "arpabet": _ARPABET,
    "sampa": _SAMPA,
    "us1": _AMERICAN_SAMPA,
    "us2": _AMERICAN_SAMPA,
    "us3": _AMERICAN_SAMPA,
    "en1": _SAMPA,
}
ALPHABETS = tuple(_ENTRIES)

# Length, aspiration, ties and other detail that a unit set does not tell apart.
_IPA_DETAIL = str.maketrans("", "", "ːˑ:ʰʲʷˠ\u0361\u035c\u200d\u032f\u032a\u031a\u0303\u0325\u0306")
_IPA_STRESS = {"ˈ": PRIMARY, "'": PRIMARY, "ˌ": SECONDARY}
_SAMPA_STRESS = {'"': PRIMARY, "'": PRIMARY, "%": SECONDARY}
_ARPABET_STRESS = {"0": UNSTRESSED, "1": PRIMARY, "2": SECONDARY}


@lru_cache(maxsize=64)
def is_english(language: str) -> bool:
    return language.lower().replace("_", "-").partition("-")[0] == "en"


def check_alphabet(alphabet: object) -> str:
    """Return the alphabet's name in lower case. Raises RequestError unless it is one of ALPHABETS."""
    if not isinstance(alphabet, str) or alphabet.lower() not in _ENTRIES:
        raise RequestError(f"unknown alphabet {alphabet!r:.40}; choose from {', '.join(ALPHABETS)}")
    return alphabet.lower()


@cache
def symbols(alphabet: str) -> dict[str, tuple[str, ...]]:
    """Return every symbol of an alphabet, without stress, and the phones of ENGLISH that it stands for."""
    entries = (entry.partition(":") for entry in _ENTRIES[alphabet].split())
    return {written: tuple((meant or written).split("+")) for written, _, meant in entries}


def usual_spellings(alphabet: str) -> list[str]:
    """Return the alphabet's symbols, its vowels with each stress too, and ARPAbet's in both cases."""
    plain = list(symbols(alphabet))
    vowels = [symbol for symbol, phones in symbols(alphabet).items() if ENGLISH[phones[0]] == "vowel"]
    if alphabet == "arpabet":
        plain += [vowel + digit for vowel in vowels for digit in _ARPABET_STRESS]
        return plain + [symbol.upper() for symbol in plain]
    plain += [vowel + ("ː" if alphabet == "ipa" else ":") for vowel in vowels if len(vowel) == 1]
    vowels += plain[len(symbols(alphabet)) :]
    return plain + [mark + vowel for vowel in vowels for mark in ("ˈˌ" if alphabet == "ipa" else '"%')]


def split_ipa_stress(symbol: str) -> tuple[str, int | None]:
    """Return a symbol without its leading stress mark, and that stress if it had one."""
    stress = _IPA_STRESS.get(symbol[:1])
    return (symbol if stress is None else symbol[1:]), stress


def to_english(symbol: str, alphabet: str = "ipa") -> Phones:
    """Return the one or two phones of ENGLISH that a written symbol stands for, each with its stress.

    In IPA a vowel with no mark is unstressed. ARPAbet and SAMPA are often written with no stress at all, so there
    it is STRESS_UNKNOWN. Raises RequestError for a symbol that the alphabet lacks.

    >>> to_english("OW1", "arpabet"), to_english("n̩")
    ((('oʊ', 1),), (('ə', 0), ('n', 0)))
    """
    alphabet = check_alphabet(alphabet)
    phones = _look_up(symbol, alphabet)
    if phones is None:
        other = next((name for name in ALPHABETS if _look_up(symbol, name)), None)
        remedy = f"it is a phone of the alphabet {other!r}" if other else "put spaces between phones, stress on vowels"
        raise RequestError(f"unknown phone {symbol!r:.40} in the alphabet {alphabet!r}; {remedy}")
    return phones


def _look_up(symbol: str, alphabet: str) -> Phones | None:
    if alphabet == "ipa":
        bare, stress = split_ipa_stress(unicodedata.normalize("NFC", symbol).translate(_IPA_DETAIL))
        unmarked = PRIMARY if bare.startswith(("ɝ", "ɜ")) else UNSTRESSED
    elif alphabet == "arpabet":
        stress, unmarked = _ARPABET_STRESS.get(symbol[-1:]), STRESS_UNKNOWN
        bare = (symbol if stress is None else symbol[:-1]).lower()
        if bare == "ah" and stress == UNSTRESSED:
            bare = "ax"
    else:
        stress, unmarked = _SAMPA_STRESS.get(symbol[:1]), STRESS_UNKNOWN
        bare = (symbol if stress is None else symbol[1:]).removesuffix(":")

    phones = symbols(alphabet).get(bare)
    if phones is None:
        return None
    vowel = next((index for index, phone in enumerate(phones) if ENGLISH[phone] == "vowel"), None)
    if vowel is None:
        return None if stress else tuple((phone, UNSTRESSED) for phone in phones)
    if stress is None:
        stress = UNSTRESSED if phones[vowel] == "ə" or bare in ("axr", "ix", "@`") else unmarked
    return tuple((phone, stress if index == vowel else UNSTRESSED) for index, phone in enumerate(phones))


def with_stress(symbol: str, stress: int) -> str:
    """Write one of a voice's own symbols with its IPA stress mark."""
    return {PRIMARY: "ˈ", SECONDARY: "ˌ"}.get(stress, "") + symbol
