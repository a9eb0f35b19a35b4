"""Each homograph's readings: those of homographs.txt, and misaki's for other common words."""

from collections import defaultdict
from collections.abc import Container, Mapping
from typing import NamedTuple

from seamvox_tools.dictionary import sounds, table_lines
from seamvox_tools.dictionary.grammar import NOUN, PLURAL, TAG_NAMES, TAGS_OF_PART, VERB, VERB_S, Grammar, Uses
from seamvox_tools.dictionary.pronunciations import Misaki

_MISAKI_PARTS = {"NOUN": "noun", "VERB": "verb", "ADJ": "adj", "ADV": "adv"}
_WITH_S = {NOUN: PLURAL, VERB: VERB_S}
_MIN_DISTANCE = 0.55  # between two readings that are worth telling apart


class Reading(NamedTuple):
    sounds: str
    uses: Uses
    cue_words: tuple[str, ...] = ()


Homographs = dict[str, list[Reading]]  # the usual reading first


def collect(gold: Misaki, grammar: Grammar, settled: Container[str]) -> Homographs:
    """Words that are ``settled`` have only one reading. Some in the result do too, such as a homograph's plural."""
    own = _own()
    inflected = {word + ("es" if word.endswith(("s", "sh")) else "s"): _with_s(own[word]) for word in own}
    found = {word: _from_misaki(gold[word], grammar.uses[word]) for word in gold if word in grammar.uses}
    homographs = {word: readings for word, readings in found.items() if len(readings) > 1}
    homographs |= {word: readings for word, readings in inflected.items() if readings and word in grammar.uses}
    return {word: readings for word, readings in homographs.items() if word not in settled} | own


def _own() -> Homographs:
    homographs = defaultdict(list)
    for line in table_lines("homographs.txt"):
        described, _, cue_words = line.partition("|")
        word, ipa, *parts = described.split()
        uses = {TAG_NAMES.index(name): float(n) for name, n in (part.split("=") for part in parts)}
        homographs[word].append(Reading(sounds.from_ipa(ipa), uses, tuple(cue_words.split())))
    return dict(homographs)


def _with_s(readings: list[Reading]) -> list[Reading]:
    inflected = []
    for said, uses, _ in readings:
        if uses_with_s := {_WITH_S[tag]: n for tag, n in uses.items() if tag in _WITH_S}:
            inflected.append(Reading(sounds.with_ending(said, "s"), uses_with_s))
    return inflected


def _from_misaki(by_part: Mapping[str, str], uses: Uses) -> list[Reading]:
    named = {
        tag: by_part[name] for name, part in _MISAKI_PARTS.items() if name in by_part for tag in TAGS_OF_PART[part]
    }
    readings: list[Reading] = []
    for tag in sorted(uses.keys() & range(len(TAG_NAMES)), key=uses.__getitem__, reverse=True):
        said = named.get(tag, by_part["DEFAULT"])
        same = next((other for other in readings if sounds.distance(other.sounds, said) < _MIN_DISTANCE), None)
        if same is None:
            readings.append(same := Reading(said, {}))
        same.uses[tag] = uses[tag]
    return readings
