"""Pronunciations as the data file holds them: a string with one character for each phone and its stress."""

import re
from collections.abc import Sequence
from functools import cache

from seamvox.engine.clause import Word
from seamvox.engine.constants import PRIMARY, SECONDARY, UNSTRESSED
from seamvox.phones.alphabets import ENGLISH, Phones, to_english
from seamvox.text.english import Dictionary
from seamvox.text.lexicons.transcription import from_printed_ipa
from seamvox_tools.dictionary.reading import SOUND_CODES, clauses

PHONE_OF = {code: phone for phone, code in SOUND_CODES.items()}

_PRIMARY = frozenset(code for code, (_, stress) in PHONE_OF.items() if stress == PRIMARY)
VOWELS = "".join(code for code, (symbol, _) in PHONE_OF.items() if ENGLISH[symbol] == "vowel")
_NO_STRESS = {ord(code): SOUND_CODES[symbol, UNSTRESSED] for code, (symbol, _) in PHONE_OF.items()}
_LOWERED = {code: SOUND_CODES[PHONE_OF[code][0], SECONDARY] for code in _PRIMARY}
_RAISED = {secondary: primary for primary, secondary in _LOWERED.items()}
_SIBILANTS = ("s", "z", "ʃ", "ʒ", "tʃ", "dʒ")
_VOICELESS = ("p", "t", "k", "f", "θ", "s", "ʃ", "tʃ")
_MISAKI_LETTERS = str.maketrans({"A": "eɪ", "I": "aɪ", "O": "oʊ", "W": "aʊ", "Y": "ɔɪ"})
_MISAKI_HABITS = (
    (re.compile("ɜɹ"), "ɚ"),
    (re.compile("ʔn"), "tən"),
    (re.compile("(?<=ɔɹd)n"), "ən"),
    (re.compile("hw"), "w"),
    (re.compile("(?<=[pbdɡk])[ᵊə](?=l(?:ɪŋ|əɹ)z?$)|(?<=[ɪə]k)[ᵊə](?=li$)"), ""),  # "handling", "typically"
    (re.compile("(?<=[ʤʧjʃʒ])əw"), "u"),
    (re.compile("(?<=ɔ)(?=[ɪj])|(?<=t)(?=ʃ)"), "."),  # two phones, since each diphthong and affricate has one letter
)


def from_ipa(ipa: str) -> str:
    return encode_sounds(from_printed_ipa(ipa))


def from_misaki(written: str) -> str:
    """misaki writes IPA with a capital for each diphthong."""
    for pattern, replacement in _MISAKI_HABITS:
        written = pattern.sub(replacement, written)
    return from_ipa(written.translate(_MISAKI_LETTERS))


def from_arpabet(symbols: Sequence[str]) -> str:
    return "".join(map(_arpabet_sound, symbols))


def of_word(word: Word) -> str:
    return encode_sounds(tuple(zip(word.phones, word.stress, strict=True)))


def encode_sounds(phones: Phones) -> str:
    """Write phones of ENGLISH and their stress as words.h does, a character each."""
    return "".join(map(SOUND_CODES.__getitem__, phones))


def read_aloud(dictionary: Dictionary | None, word: str) -> str:
    return "".join(of_word(said) for clause in clauses(word, dictionary) for said in clause.words)


def without_stress(sounds: str) -> str:
    return sounds.translate(_NO_STRESS)


def is_vowel(sound: str) -> bool:
    return sound in VOWELS


def is_primary(sound: str) -> bool:
    return sound in _PRIMARY


def stressed_syllable(sounds: str) -> int | None:
    """The number, from 0, of the first vowel with primary stress."""
    return next((n for n, vowel in enumerate(filter(is_vowel, sounds)) if is_primary(vowel)), None)


def with_one_primary(sounds: str, preferred_syllable: int | None) -> str:
    """Of several primary stresses keep the preferred one, or else the last. With none, raise the first secondary."""
    places = [at for at, sound in enumerate(sounds) if is_primary(sound)]
    if not places:
        return next((sounds.replace(sound, _RAISED[sound], 1) for sound in sounds if sound in _RAISED), sounds)
    kept = next((at for at in places if sum(map(is_vowel, sounds[:at])) == preferred_syllable), places[-1])
    return "".join(sound if at == kept else _LOWERED.get(sound, sound) for at, sound in enumerate(sounds))


def with_ending(stem: str, ending: str) -> str:
    """``ending`` is "s", "ed" or "ing"."""
    last = PHONE_OF[stem[-1]][0]
    if ending == "s":
        return stem + from_ipa("ɪz" if last in _SIBILANTS else "s" if last in _VOICELESS else "z")
    if ending == "ed":
        return stem + from_ipa("ɪd" if last in ("t", "d") else "t" if last in _VOICELESS else "d")
    return stem + from_ipa("ɪŋ")


def distance(a: str, b: str) -> float:
    """An edit distance in which a changed consonant costs 1, and the choice among weak vowels almost nothing."""
    row = [float(n) for n in range(len(b) + 1)]
    for x in a:
        above, row = row, [row[0] + 1]
        for n, y in enumerate(b):
            row.append(min(above[n] + _change_cost(x, y), above[n + 1] + 1, row[n] + 1))
    return row[-1]


@cache
def _change_cost(x: str, y: str) -> float:
    if x == y:
        return 0
    if not (is_vowel(x) and is_vowel(y)):
        return 1
    stress_cost = 0.75 if is_primary(x) != is_primary(y) else 0
    symbols = {PHONE_OF[x][0], PHONE_OF[y][0]}
    if len(symbols) == 1:
        return stress_cost + 0.02
    are_close = symbols <= {"ɑ", "ɔ"} or (symbols <= {"ə", "ɪ", "ʌ"} and not (is_primary(x) and is_primary(y)))
    return stress_cost + (0.1 if are_close else 0.5 if symbols == {"i", "ɪ"} else 0.6)


@cache
def _arpabet_sound(symbol: str) -> str:
    return encode_sounds(to_english(symbol, "arpabet"))
