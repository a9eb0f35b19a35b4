"""Gather the dictionary's entries, and leave out those that the reader can work out."""

import re
from collections.abc import Container, Mapping

from seamvox.text import english
from seamvox_kernels import lib
from seamvox_tools.dictionary import sounds
from seamvox_tools.dictionary.homographs import Homographs
from seamvox_tools.dictionary.packing import Entry, pack_entries
from seamvox_tools.dictionary.pronunciations import FORM_CODES

_ENDINGS = (
    "s",
    "ed",
    "ing",
    "er",
    "est",
    "able",
    "ish",
    "ly",
    "ment",
    "ful",
)  # as in english/words/derived.c
_FORMS_BY_PLACE = [FORM_CODES[name] for name in ("end", "stressed", "vowel")]
_MAX_DISTANCE = 0.25  # between a listed word and one that is worked out


def gather(
    words: Mapping[str, str], homographs: Homographs, kinds: Mapping[str, int], ordinary: Container[str]
) -> dict[str, Entry]:
    """A word with no kind is rare if it is ``ordinary``, and otherwise a name."""
    said = dict(words)
    for word, readings in homographs.items():
        said |= {f"{word}#{number}" if number else word: reading.sounds for number, reading in enumerate(readings)}
    entries = {}
    for word in said:
        is_rare = word in ordinary or word.endswith("'s")
        entries[word] = Entry(
            said[word],
            kinds.get(word, lib.WORDS_KIND_RARE if is_rare else lib.WORDS_KIND_NAME),
            is_homograph=f"{word}#1" in said,
            has_forms=any(f"{word}#{code}" in said for code in _FORMS_BY_PLACE),
        )
    return entries


def without_drawn_out(words: Mapping[str, str]) -> dict[str, str]:
    """The reader shortens "ahhh" by itself, where a source may repeat the vowel."""
    return {word: said for word, said in words.items() if not re.search(r"(.)\1\1", word)}


def with_inflections(entries: dict[str, Entry], kinds: Mapping[str, int]) -> dict[str, Entry]:
    """List the common words that no source pronounces but that an ending explains, so that they have their kind."""
    dictionary = pack_entries(entries).opened()
    unlisted = [word for word in kinds if word not in entries and _is_known(dictionary, word)]
    return entries | {word: Entry(sounds.read_aloud(dictionary, word), kinds[word]) for word in unlisted}


def without_derivable(entries: dict[str, Entry]) -> dict[str, Entry]:
    uncommon = (word for word, entry in entries.items() if entry.kind in (lib.WORDS_KIND_NAME, lib.WORDS_KIND_RARE))
    left_out = {word for word in uncommon if "#" not in word and (word.endswith(_ENDINGS) or "-" in word)}
    while True:  # putting a word back can change how another is read
        kept = {word: entry for word, entry in entries.items() if word not in left_out}
        dictionary = pack_entries(kept).opened()
        needed = {word for word in left_out if not _is_derived(dictionary, word, entries[word].sounds)}
        if not needed:
            return kept
        left_out -= needed


def _is_derived(dictionary: english.Dictionary, word: str, listed: str) -> bool:
    if not all(_is_known(dictionary, part) for part in word.split("-")):
        return False
    said = sounds.read_aloud(dictionary, word)
    if "-" in word:  # each part keeps its stress, which suits "well-known" but not "x-ray"
        last_stress = max((at for at, sound in enumerate(said) if sounds.is_primary(sound)), default=0)
        return sounds.without_stress(said) == sounds.without_stress(listed) and sounds.is_primary(listed[last_stress])
    return said == listed or (len(said) == len(listed) and sounds.distance(said, listed) <= _MAX_DISTANCE)


def _is_known(dictionary: english.Dictionary, word: str) -> bool:
    return bool(lib.words_find(dictionary.struct, word.encode(), len(word)) != lib.WORDS_UNLISTED)
