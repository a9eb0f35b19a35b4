"""Choose a homograph's reading without the part-of-speech network, which alone takes 250 KB.

The network gives way to one that finds every part of speech equally fit, and the choice is left to cues. A perceptron
learns those from what the whole dictionary chooses in some lines.
"""

import struct
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from seamvox.text.english import Dictionary
from seamvox_kernels import ffi, lib
from seamvox_tools.dictionary import sounds
from seamvox_tools.dictionary.packing import Entry, Sections, pack_cues
from seamvox_tools.pack.reading import SpokenLine

_EVEN_NETWORK = struct.pack("<4H", 0, 0, 0, lib.WORDS_N_TAGS) + bytes(4 * lib.WORDS_N_TAGS)  # see network.c
_GENERAL_CUES = (1, 5, 6)  # in homographs.c's order: the word before, and the kinds of word before and after
_N_GENERAL_ROUNDS, _MAX_EXACT_ROUNDS = 5, 100


class _Example(NamedTuple):
    keys: tuple[int, ...]  # the first is the word's own, which every reading must have
    n_readings: int
    right: int


def with_cues(
    sections: Sections, entries: Mapping[str, Entry], general: Iterable[SpokenLine], exact: Iterable[SpokenLine]
) -> Sections:
    """``general`` lines teach a few broad cues. ``exact`` ones get all the cues that they need to be said rightly."""
    dictionary = sections.opened()
    broad = list(_examples(dictionary, entries, general, _GENERAL_CUES))
    narrow = list(dict.fromkeys(_examples(dictionary, entries, exact, None)))
    weights: dict[int, int] = defaultdict(int)
    for _ in range(_N_GENERAL_ROUNDS):
        _learn(weights, broad)
    for _ in range(_MAX_EXACT_ROUNDS):
        if not _learn(weights, narrow):
            break
    own_keys = {_key(each.keys[0], reading) for each in broad + narrow for reading in range(each.n_readings)}
    kept = {key: weights[key] / lib.WORDS_CUE_UNITS_A_NAT for key in own_keys | set(filter(weights.get, weights))}
    return sections._replace(tag_network=_EVEN_NETWORK, cues=pack_cues(kept))


def _learn(weights: dict[int, int], examples: Sequence[_Example]) -> int:
    """One pass. Reading 0 has no weights, and wins a tie. Returns the number of mistakes."""
    n_mistakes = 0
    for keys, n_readings, right in examples:
        scores = [0, *(sum(weights.get(_key(key, each), 0) for key in keys) for each in range(1, n_readings))]
        if (chosen := scores.index(max(scores))) == right:
            continue
        n_mistakes += 1
        for reading, step in ((right, 1), (chosen, -1)):
            for key in keys if reading else ():
                weights[_key(key, reading)] += step
    return n_mistakes


def _key(key: int, reading: int) -> int:
    return (key + reading) % 2**32


def _examples(
    dictionary: Dictionary, entries: Mapping[str, Entry], lines: Iterable[SpokenLine], cues: Sequence[int] | None
) -> Iterator[_Example]:
    evidence, n_words = ffi.new("words_evidence[]", lib.WORDS_MAX_WORDS), ffi.new("size_t *")
    for line in lines:
        homographs = {word.start: word for word in line.words if f"{word.text.lower()}#1" in entries}
        at = 0
        while homographs and (text := line.spoken[at : at + lib.WORDS_MAX_BYTES]):
            n_bytes = lib.words_gather_evidence(dictionary.struct, text, len(text), evidence, n_words)
            for found in evidence[0 : n_words[0]]:
                if word := homographs.pop(at + found.start, None):
                    spelling = word.text.lower()
                    readings = [entries[spelling], *filter(None, (entries.get(f"{spelling}#{n}") for n in "123"))]
                    distances = [sounds.distance(reading.sounds, word.sounds) for reading in readings]
                    keys = [found.cue_keys[index] for index in cues or range(found.n_cues)]
                    yield _Example((found.tag_keys[0], *keys), len(readings), distances.index(min(distances)))
            at += n_bytes or len(text)
