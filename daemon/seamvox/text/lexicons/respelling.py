"""Respellings as newspapers and encyclopedias print them, with capitals for the stressed syllable: "shiv-AWN"."""

import re

from seamvox.engine.constants import PRIMARY, UNSTRESSED
from seamvox.phones.alphabets import ENGLISH, with_stress
from seamvox.text.english import is_common, phones_of
from seamvox.text.written.tables import table

_CONSONANTS = table("""
    b|bb b, ch|tch tʃ, d|dd d, dh ð, f|ff|ph f, g|gg|gh ɡ, h h, j|dg dʒ, c|ck|k|kh|kk|q k, l|ll l, m|mm m, n|nn n, ng ŋ,
    nk ŋ k, p|pp p, qu k w, r|rr ɹ, s|ss s, sh ʃ, t|tt t, th θ, v v, w|wh w, x k s, y j, z|zz z, zh ʒ
""")
_VOWELS = table("""
    a æ, ah|aa|o ɑ, aw|au ɔ, ay|ai|ey|ei eɪ, e|eh ɛ, ee|ea i, i|ih ɪ, y|ye|eye|igh|ie|aye|uy aɪ, oh|oa|oe oʊ,
    oo|ooh|ue u, uu ʊ, u|uh ʌ, ow|ou aʊ, oy|oi ɔɪ, ew j u, ar|ahr ɑ ɹ, air|ayr|err|ehr ɛ ɹ, er|ur|ir|uhr ɚ,
    eer|ear ɪ ɹ, or|oar|ohr|awr ɔ ɹ, oor ʊ ɹ, arr æ ɹ
""")
_LONG = table("a eɪ, e i, i|y aɪ, o oʊ, u u")  # before a silent e
_OPEN = table("a ɑ, e|i i, o oʊ, u u")  # at the end of a syllable

_CONSONANT, _VOWEL = ("|".join(sorted(each, key=len, reverse=True)) for each in (_CONSONANTS, _VOWELS))
_SYLLABLE = re.compile(f"((?:{_CONSONANT}){{0,3}}?)({_VOWEL})((?:(?![yw])(?:{_CONSONANT})){{0,4}})(e?)")


def from_respelling(written: str) -> str | None:
    """Return the phones in IPA, or None unless capitals mark a syllable and the rest is in lower case.

    >>> from_respelling("wah-HAH-kah")
    'w ə h ˈɑ k ə'
    """
    syllables = re.split("[- ]", written)
    is_marked = any(len(syllable) > 1 and syllable.isupper() for syllable in syllables)
    has_contrast = len(syllables) == 1 or ("-" in written and not written.isupper())
    if not (
        is_marked and has_contrast and re.fullmatch(r"(?:(?:[A-Z]{1,9}|[A-Z]?[a-z]{1,9})(?:[- ]|$)){1,20}", written)
    ):
        return None
    said = []
    for syllable in syllables:
        if not (phones := _phones(syllable.lower(), syllable.isupper())):
            return None
        stress = PRIMARY if syllable.isupper() else UNSTRESSED
        said += [with_stress(phone, stress * (ENGLISH[phone] == "vowel")) for phone in phones]
    return " ".join(said)


def _phones(syllable: str, is_stressed: bool) -> list[str]:
    if len(syllable) > 2 and is_common(syllable) and not syllable.endswith(("ah", "uh", "ow")):
        phones = [phone for phone, _ in phones_of("", syllable, " again")]
        if sum(ENGLISH[phone] == "vowel" for phone in phones) == 1 and "ə" not in phones:
            return phones
    if not (found := _SYLLABLE.fullmatch(syllable)):
        return []
    onset, vowel, coda, silent_e = found.groups()
    sound = _LONG.get(vowel) if silent_e else _OPEN.get(vowel) if not coda else None
    sound = sound or _VOWELS[vowel]
    if not is_stressed and (sound == "ʌ" or vowel == "a" or (vowel == "ah" and not coda)):
        sound = "ə"
    before, after = ([_CONSONANTS[each] for each in re.findall(_CONSONANT, part)] for part in (onset, coda))
    return " ".join([*before, sound, *after]).split()
