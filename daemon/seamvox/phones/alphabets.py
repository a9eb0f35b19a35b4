"""The phones of English voices, and the alphabets in which people write them. kernels/src/phones has the tables."""

from functools import cache, lru_cache
from typing import Any

from seamvox.engine.constants import PHONE_CLASSES, PRIMARY, SECONDARY
from seamvox.errors import RequestError
from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import as_text, decoded

Phones = tuple[tuple[str, int], ...]  # (symbol, stress)

ENGLISH: dict[str, str] = {decoded(phone.symbol): PHONE_CLASSES[phone.kind] for phone in lib.english_phones}
ALPHABETS = tuple(decoded(alphabet.name) for alphabet in lib.phone_alphabets)

_SYMBOLS = tuple(ENGLISH)
_IPA_STRESS = {"ˈ": PRIMARY, "'": PRIMARY, "ˌ": SECONDARY}


@lru_cache(maxsize=64)
def is_english(language: str) -> bool:
    return language.lower().replace("_", "-").partition("-")[0] == "en"


def check_alphabet(alphabet: object) -> str:
    """Return the alphabet's name in lower case. Raises RequestError unless it is one of ALPHABETS."""
    if not isinstance(alphabet, str) or alphabet.lower() not in ALPHABETS:
        raise RequestError(f"unknown alphabet {alphabet!r:.40}; choose from {', '.join(ALPHABETS)}")
    return alphabet.lower()


def alphabet_struct(alphabet: object) -> Any:
    """Return its ``phone_alphabet *``. Raises RequestError unless it is one of ALPHABETS."""
    return lib.phone_alphabets + ALPHABETS.index(check_alphabet(alphabet))


@cache
def symbols(alphabet: str) -> dict[str, tuple[str, ...]]:
    """Return every symbol of an alphabet, without stress, and the phones of ENGLISH that it stands for."""
    table = alphabet_struct(alphabet)
    names = (decoded(spelling.written) for spelling in table.spellings[0 : table.n_spellings])
    return {name: tuple(phone for phone, _ in to_english(name, alphabet)) for name in names}


def split_ipa_stress(symbol: str) -> tuple[str, int | None]:
    """Return a symbol without its leading stress mark, and that stress if it had one."""
    stress = _IPA_STRESS.get(symbol[:1])
    return (symbol if stress is None else symbol[1:]), stress


@lru_cache(maxsize=1024)
def to_english(symbol: str, alphabet: str = "ipa") -> Phones:
    """Return the one or two phones of ENGLISH that a written symbol stands for, each with its stress.

    In IPA a vowel with no mark is unstressed. ARPAbet and SAMPA are often written with no stress at all, so there
    it is STRESS_UNKNOWN. Raises RequestError for a symbol that the alphabet lacks.

    >>> to_english("OW1", "arpabet"), to_english("n̩")
    ((('oʊ', 1),), (('ə', 0), ('n', 0)))
    """
    found, error = ffi.new("spelled_phones *"), ffi.new("svx_error *")
    if lib.spelling_to_english(alphabet_struct(alphabet), as_text(symbol), found, error):
        raise RequestError(decoded(error.message))
    return tuple((_SYMBOLS[found.phone[i]], found.stress[i]) for i in range(found.n))


def with_stress(symbol: str, stress: int) -> str:
    """Write one of a voice's own symbols with its IPA stress mark."""
    return {PRIMARY: "ˈ", SECONDARY: "ˌ"}.get(stress, "") + symbol
