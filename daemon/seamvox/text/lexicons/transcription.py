"""One word's pronunciation as people write it: phones with spaces between them, or unspaced as in a dictionary."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from seamvox.engine.constants import PRIMARY, SECONDARY, SILENCE, STRESS_UNKNOWN, UNSTRESSED
from seamvox.errors import RequestError
from seamvox.phones.alphabets import ENGLISH, Phones, split_ipa_stress, symbols, to_english, with_stress

if TYPE_CHECKING:
    from seamvox.engine.voice import Voice

MAX_PHONES = 200

_ALPHABETS = {"ipa": "ipa", "sampa": "sampa", "x-sampa": "sampa"}
_ALPHABETS |= dict.fromkeys(("arpabet", "x-arpabet", "cmu", "cmu-arpabet", "x-cmu", "x-cmu-arpabet"), "arpabet")
_ALPHABETS |= dict.fromkeys(("sapi", "x-sapi", "x-microsoft-sapi"), "sapi")

# The nearest that English has to other languages' sounds.
_NEAREST_IN_ENGLISH = str.maketrans("yʏøœɶɤɯɵχʁʀɣɥβɸɕʑʂʐʈɖɳɭʋq", "uʊɜɜæʌuʊkɹɹɡwvfʃʒʃʒtdnlvk")

# Each pattern finds a stress mark, something that only parts syllables, or a phone with its marks of detail.
_BETWEEN, _TIE, _DETAIL = r"[\s.‿()·-]", "[\u0361\u035c\u200d]?", "[ːˑ:ʰʲʷˠ\u0300-\u036f]*"
_VOWEL = "[aeiouæɐɑɒɔəɚɛɜɝɪʊʌᵻ]"
_ENGLISH_IPA = (
    f"([ˈˌ'])|{_BETWEEN}|((?:t{_TIE}ʃ|d{_TIE}ʒ|[aeɔo]{_TIE}ɪ|[aoə]{_TIE}ʊ|[əɜ]ː?[ɹr˞]"
    f"|(?:[aeɔ]j|[ao]w)(?![ˈˌ]?{_VOWEL})|.){_DETAIL})"  # before a vowel, a glide starts the next syllable
)
_OTHER_IPA = f"([ˈˌ'])|{_BETWEEN}|((?:.[\u0361\u035c])?.{_DETAIL})"


def parse_pronunciation(written: str, alphabet: str | None = None, english: bool = True) -> Phones:
    """Return a word's phones. Raises RequestError, naming what is not a phone.

    English is in IPA or ARPAbet unless ``alphabet`` says which, or says X-SAMPA. Other languages use the voice's own
    symbols with spaces between them, or IPA between slashes.

    >>> parse_pronunciation("/ʃəˈvɔːn/") == parse_pronunciation("SH AH0 V AO1 N")
    True
    """
    if alphabet is not None and alphabet.lower() not in _ALPHABETS:
        raise RequestError(f"unknown alphabet {alphabet!r:.40}; choose from ipa, x-sampa, arpabet, sapi")
    alphabet = alphabet and _ALPHABETS[alphabet.lower()]
    bare = written.strip("/[] \t\n")
    is_printed = alphabet == "ipa" or bare != written.strip()
    if len(bare) > 8 * MAX_PHONES:
        phones: Phones = ()
    elif not english:
        phones = _other_phones(bare, is_printed)
    elif alphabet == "sapi":
        phones = _from_sapi(bare)
    elif alphabet == "sampa":
        phones = _with_marks_on_vowels(re.findall(_sampa_pattern(), bare), "sampa")
    else:
        phones = _english_phones(bare, alphabet, is_printed)
    if not 0 < len(phones) <= MAX_PHONES:
        raise RequestError(f"need 1 to {MAX_PHONES} phones")
    if any(symbol == SILENCE for symbol, _ in phones):
        raise RequestError("a word cannot hold a silence")
    return phones


def for_library(phones: Phones, voice: "Voice | None" = None) -> str:
    """Write a word's phones as seamvox.h takes them: in English, or else in the symbols of the voice.

    IPA cannot leave a vowel's stress to the voice, so such a vowel is written in ARPAbet.
    """
    if voice is not None:
        return " ".join(with_stress(_nearest(voice, symbol), stress) for symbol, stress in phones)
    return " ".join(_in_arpabet(symbol) if n == STRESS_UNKNOWN else with_stress(symbol, n) for symbol, n in phones)


def _nearest(voice: "Voice", phone: str) -> str:
    """A small corpus lacks some of its language's phones: drop length and other detail until the voice has one."""
    for n_chars in range(len(phone), 0, -1):
        if phone[:n_chars] in voice.phone_index:
            return phone[:n_chars]
    raise RequestError(
        f"the voice has no phone {phone!r}, which the text needs; "
        "give the word in a lexicon, or give the voice's own phones instead of text"
    )


@cache
def _in_arpabet(phone: str) -> str:
    return next(name for name, phones in symbols("arpabet").items() if phones == (phone,)).upper()


def from_printed_ipa(ipa: str) -> Phones:
    """Read English IPA that needs no spaces, and has a stress mark before its syllable or before its vowel."""
    return _with_marks_on_vowels(re.findall(_ENGLISH_IPA, ipa), "ipa")


def _from_sapi(bare: str) -> Phones:
    """Microsoft's is ARPAbet with h for HH, and with the stress as a figure of its own after the vowel or syllable."""
    phones: list[tuple[str, int]] = []
    for symbol in re.findall(r"[12]|[^\s\d_&.,!?-]+", bare.lower()):
        vowels = [at for at, (phone, _) in enumerate(phones) if ENGLISH[phone] == "vowel"]
        if not symbol.isdigit():
            phones += [(phone, UNSTRESSED) for phone, _ in _phones_of("hh" if symbol == "h" else symbol, "arpabet")]
        elif vowels:
            phones[vowels[-1]] = (phones[vowels[-1]][0], PRIMARY if symbol == "1" else SECONDARY)
    return tuple(phones)


def _english_phones(bare: str, alphabet: str | None, is_printed: bool) -> Phones:
    if alphabet == "ipa" or (alphabet is None and not bare.isascii()):
        bare = bare.translate(_NEAREST_IN_ENGLISH)
    refusals = []
    for name in [alphabet] if alphabet else ["ipa", "arpabet"] if bare.isascii() else ["ipa"]:
        try:
            return tuple(phone for symbol in bare.split() for phone in _phones_of(symbol, name))
        except RequestError as error:
            refusals.append(error)
    # Most words in plain letters would pass for IPA, so they need slashes.
    if alphabet != "arpabet" and (not bare.isascii() or (is_printed and bare.islower())):
        return from_printed_ipa(bare)
    raise refusals[-1]


def _other_phones(bare: str, is_printed: bool) -> Phones:
    if " " in bare or not is_printed:
        return tuple((symbol, stress or UNSTRESSED) for symbol, stress in map(split_ipa_stress, bare.split()))
    phones, waiting = [], UNSTRESSED
    for mark, symbol in re.findall(_OTHER_IPA, bare):
        if mark:
            waiting = split_ipa_stress(mark)[1] or UNSTRESSED
        elif re.match(f"{_VOWEL}|[yøœɘɤɨɯɵʉʏ]", symbol):
            phones.append((symbol, waiting))
            waiting = UNSTRESSED
        elif symbol:
            phones.append((symbol, UNSTRESSED))
    return tuple(phones)


def _with_marks_on_vowels(found: Iterable[tuple[str, str]], alphabet: str) -> Phones:
    phones: list[tuple[str, int]] = []
    waiting, has_marks = "", False
    for mark, symbol in found:
        if mark:
            waiting, has_marks = mark, True
        elif symbol:
            said = _phones_of(symbol, alphabet)
            if waiting and ENGLISH[said[0][0]] == "vowel":
                said, waiting = _phones_of(waiting + symbol, alphabet), ""
            phones += said
    return tuple((symbol, UNSTRESSED if has_marks and n == STRESS_UNKNOWN else n) for symbol, n in phones)


_phones_of = lru_cache(maxsize=1024)(to_english)


@cache
def _sampa_pattern() -> str:
    known = "|".join(map(re.escape, sorted(symbols("sampa"), key=len, reverse=True)))
    return f"([\"%'])|{_BETWEEN}|((?:{known}|.):?)"
