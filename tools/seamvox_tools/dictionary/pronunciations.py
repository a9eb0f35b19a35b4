"""Choose one pronunciation for each word, and add the forms of words.txt."""

import re
from collections.abc import Collection, Container, Mapping, Sequence

from seamvox.engine.constants import PRIMARY
from seamvox_kernels import lib
from seamvox_tools.dictionary import sounds, table_lines

Misaki = Mapping[str, Mapping[str, str]]

# As in kernels/src/english/words/internal/dictionary.h.
FORM_CODES = {"acute": "a", "end": "e", "letter": "l", "prefix": "p", "stressed": "s", "vowel": "v"}

_MAX_DISTANCE = 1.9  # between two ways of writing the same pronunciation
_MAX_INFLECTION_DISTANCE = 0.9  # between an inflection and its stem with the ending
_SCHWA = sounds.from_ipa("ə")
_WEAK_I = sounds.from_ipa("ɪ")
_WEAK = _SCHWA + _WEAK_I
_REDUCIBLE = sounds.from_ipa("i.ˌi.ɛ")
_CMUDICT_HABITS = (
    (re.compile(f"(?<=[{re.escape(sounds.from_ipa('ʤʧjʒʃ'))}]){re.escape(sounds.from_ipa('ə.w'))}"), "u"),  # "actual"
    (re.compile(re.escape(sounds.from_ipa("ˈiɹ")) + f"(?={re.escape(sounds.from_ipa('z'))}?$)"), "ˈɪɹ"),  # "hear"
    (
        re.compile(re.escape(sounds.from_ipa("ˈaɪɹ")) + f"(?=[{re.escape(sounds.from_ipa('zd'))}]?$)"),
        "ˈaɪɚ",
    ),  # "admire"
    (re.compile(re.escape(sounds.from_ipa("ə.ɹ")) + "$"), "ɚ"),  # "molar"
    (re.compile(re.escape(sounds.from_ipa("ɚ.ɹ"))), "ɚ"),  # "forbidden"
    (re.compile(re.escape(sounds.from_ipa("ˈu.ɹ")) + f"(?![{re.escape(sounds.VOWELS)}])"), "ˈʊɹ"),  # "poor"
    (
        re.compile(f"(?<={re.escape(sounds.from_ipa('ʒ'))}){re.escape(sounds.from_ipa('w'))}(?={re.escape(_SCHWA)})"),
        "u",
    ),  # "casual"
)


def choose(cmudict: Mapping[str, Sequence[str]], gold: Misaki, silver: Misaki) -> dict[str, str]:
    """CMUdict has the names, and the conventions that voices are labelled by. misaki is surer of ordinary words."""
    words = {}
    for word in sorted(cmudict.keys() | set(map(str.lower, gold))):
        sure = _default(gold, word)
        guide = sure or _default(silver, word) or _default(gold, word.title()) or _default(gold, word.upper())
        if word in cmudict:
            said = _from_variants(cmudict[word], guide)
            is_name = (name := _default(gold, word.title())) and not _disagree(said, name)
            words[word] = sure if sure and _disagree(said, sure) and not is_name else said
        elif guide and (sure or word.title() in gold or len(word) > 3):
            words[word] = sounds.with_one_primary(guide, None)
    return {word: said for word, said in words.items() if max(len(word), len(said)) <= lib.WORDS_MAX_LETTERS}


def mended_inflections(
    words: Mapping[str, str],
    lemmas: Mapping[str, Collection[str]],
    cmudict: Mapping[str, Sequence[str]],
    gold: Misaki,
    homographs: Container[str],
) -> dict[str, str]:
    """Return the regular inflections that stray from their stems on one source's word alone, said as their stems are.

    Such as "decades" stressed on its end. Where the sources agree, as on "paths" and "wicked", they are right.
    """
    mended = {}
    for word, stems in lemmas.items():
        stems = sorted(stem for stem in stems if stem in words and _regular_ending(word, stem))
        if word not in words or not stems or any(each in homographs for each in (word, *stems)):
            continue
        if any(sounds.stressed_syllable(words[stem]) is None for stem in stems):  # "have" is weak, but "having" is not
            continue
        regular = [sounds.with_ending(words[stem], _regular_ending(word, stem)) for stem in stems]
        if _follows(words[word], regular):
            continue
        variants = cmudict.get(word, [])
        is_confirmed = any(_follows(variant, [words[word]]) for variant in variants)
        if word not in gold or (not is_confirmed and any(_follows(variant, regular) for variant in variants)):
            mended[word] = regular[0]
    return {word: said for word, said in mended.items() if len(said) <= lib.WORDS_MAX_LETTERS}


def own_words(table: str) -> dict[str, str]:
    """Read words.txt or names.txt. A form is filed under its word, "#" and its code."""
    words = {}
    for line in table_lines(table):
        word, *forms = line.split()
        for form in forms:
            name, _, ipa = form.rpartition("=")
            words[f"{word}#{FORM_CODES[name]}" if name else word] = sounds.from_ipa(ipa)
    return words


def _regular_ending(word: str, stem: str) -> str:
    """Return "s", "ed" or "ing" if the word is the stem with that ending, and otherwise ""."""
    before_vowel = (stem.removesuffix("e"), stem + stem[-1], re.sub("y$", "i", stem))
    if word == stem + "s" or (word == before_vowel[2] + "es" and stem[-1] in "yxzho"):
        return "s"
    return next((ending for ending in ("ed", "ing") if word in [start + ending for start in before_vowel]), "")


def _follows(said: str, models: Sequence[str]) -> bool:
    """A schwa may be dropped, as in "doubling"."""
    return any(
        sounds.stressed_syllable(said) == sounds.stressed_syllable(model)
        and (
            sounds.distance(said, model) <= _MAX_INFLECTION_DISTANCE
            or (len(said) < len(model) and said.replace(_SCHWA, "") == model.replace(_SCHWA, ""))
        )
        for model in models
    )


def _default(lexicon: Misaki, word: str) -> str | None:
    return lexicon[word]["DEFAULT"] if word in lexicon else None


def _from_variants(variants: Sequence[str], guide: str | None) -> str:
    said = variants[0]
    if guide and len(variants) > 1:
        said = min(variants, key=lambda variant: sounds.distance(variant, guide))
    for pattern, ipa in _CMUDICT_HABITS:
        if found := pattern.search(said):
            said = said[: found.start()] + sounds.from_ipa(ipa) + said[found.end() :]
    if guide and len(guide) == len(said):  # CMUdict often has a full vowel where speech has none: "remove", "engage"
        said = "".join(_WEAK_I if a in _REDUCIBLE and b in _WEAK else a for a, b in zip(said, guide, strict=True))
    return sounds.with_one_primary(said, sounds.stressed_syllable(guide) if guide else _usual_syllable(said))


def _usual_syllable(said: str) -> int | None:
    """A compound with two main stresses keeps its first. Letters, which have more, keep their last."""
    n_primary = sum(sounds.PHONE_OF[sound][1] == PRIMARY for sound in said)
    return sounds.stressed_syllable(said) if n_primary == 2 else None


def _disagree(said: str, sure: str) -> bool:
    if said == sure or sounds.stressed_syllable(sure) is None:
        return False
    # An extra schwa moves the stressed syllable's number when it is counted from one end, but not from the other.
    is_stress_moved = all(
        sounds.stressed_syllable(said[::step]) != sounds.stressed_syllable(sure[::step]) for step in (1, -1)
    )
    return is_stress_moved or sounds.distance(said, sure) > _MAX_DISTANCE
