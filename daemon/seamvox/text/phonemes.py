"""Turn eSpeak NG's phonemes into phones: the symbols of ENGLISH, or plain IPA for any other language.

Where eSpeak's American English and the CMU dictionary write the same sound differently, the rules here follow the
dictionary, so that voices labelled with either agree with text.
"""

import re
from functools import lru_cache

from seamvox.engine.constants import UNSTRESSED
from seamvox.errors import RequestError
from seamvox.phones.alphabets import ENGLISH, Phones, split_ipa_stress, to_english
from seamvox.text.espeak import SEPARATOR

_LANGUAGE_SWITCH = re.compile(r"\([^)]*\)")
_S = re.escape(SEPARATOR)

# In order, on one word of eSpeak's output with a separator at each end. An unstressed vowel has no mark before it.
_ENGLISH_RULES = [
    (re.compile(pattern.replace("/", _S)), replacement.replace("/", SEPARATOR))
    for pattern, replacement in (
        (r"([ɚɹ]|ɜː)/ɹ/", r"\1/"),  # "nursery", and the linking r of "her own"
        (r"([ˈˌ])iə/ɹ/", r"\1ɪ/ɹ/"),  # "zero"
        (r"/iə/ɹ/", "/i/ɚ/"),
        (r"/([ˈˌ]?)oː?/ɹ/", r"/\1ɔ/ɹ/"),
        (r"/[əɐ]/ɹ/(?=[aeiouæɐɑɔəɛɪʊʌᵻˈˌ])", "/ɚ/"),  # "around"
        (r"/ɜː/", "/ɚ/"),
        (r"/([ˈˌ]?)ʌ/ɹ/", r"/\1ɚ/"),  # "worry"
        (r"æ/ɹ/", "ɛ/ɹ/"),  # "carry"
        (r"/ʌ/(?!tʃ?/$)", "/ə/"),  # "of" and "was", but not "what"
        (r"/ɪ/(?=[ˈˌ]?[aeiouæɐɑɔəɛɪʊʌᵻ])", "/i/"),  # "react"
        (r"(ɛ/n|ɛ/v/ɹ)/ɪ/(?=[θwb]/[ˈˌ])", r"\1/i/"),  # "anything"
        (r"/ʊ/$", "/u/"),  # "to" before a vowel
        (r"/s/d/$", "/s/t/"),  # "faced"
        (r"^/ɛ/(k/s|ɡ/z)/(?=.*ˈ)", r"/ɪ/\1/"),  # "expect"
        (r"/j/ʊ/(?!ɹ|$)", "/j/ə/"),  # "particular"
        (r"/[ɪᵻ]/([ɾt]/i|b/əl|b/l|f/ˌ?aɪ)/", r"/ə/\1/"),  # "-ity", "-ible", "-ify"
        (r"(ˈ[^/]+/(?:[^/]+/){1,2})[ɪi]/(?=l/i/$|f/əl/|m/əl/|d/ə/n/|n/ə/[nt]/|l/ɚ/)", r"\1ə/"),  # "easily", "animal"
        (r"/ð/ɪ/$", "/ð/i/"),  # "the" before a vowel
    )
]


def to_phones(word: str, english: bool) -> Phones:
    """Return the phones of one word of eSpeak's output."""
    if "(" in word:
        word = _LANGUAGE_SWITCH.sub("", word)
    written = filter(None, word.split(SEPARATOR))
    if not english:
        pairs = map(split_ipa_stress, written)
        return tuple((symbol, stress or UNSTRESSED) for symbol, stress in pairs if symbol)
    word = SEPARATOR.join(["", *written, ""])
    for pattern, replacement in _ENGLISH_RULES:
        if pattern.search(word):  # far cheaper than a substitution that finds nothing
            word = pattern.sub(replacement, word)
    return sum(map(_nearest_english, word.split(SEPARATOR)), ())


@lru_cache(maxsize=1024)
def _nearest_english(phoneme: str) -> Phones:
    try:
        return tuple(phone for phone in to_english(phoneme) if ENGLISH[phone[0]] != "silence")
    except RequestError:
        # eSpeak reads some scripts in their own language; keep the sounds that English has.
        letters = re.findall("[ˈˌ]?[^ˈˌ]", phoneme)
        return tuple(phone for letter in letters for phone in _nearest_english(letter)) if len(letters) > 1 else ()
