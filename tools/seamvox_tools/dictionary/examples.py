"""The text from which the choice of homographs is learned, and what the reader sees around each of its words."""

import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from seamvox.text.english import Dictionary
from seamvox_kernels import ffi, lib
from seamvox_tools.dictionary import sounds, table_lines
from seamvox_tools.dictionary.grammar import TAGS_OF_PART, Grammar
from seamvox_tools.dictionary.homographs import Homographs, Reading
from seamvox_tools.dictionary.sources import Illustration, WikipediaSentence

WORD = re.compile(r"[A-Za-z]+(?:'[a-z]+)?")

_LABEL = re.compile(r"([A-Za-z]+)/(\d?)([nvap]?)")
_TAGS_OF_LABEL = {"n": (0, 1), "v": (2, 3), "p": (4, 5), "a": (6, 7), "": tuple(range(lib.WORDS_N_TAGS))}
_EVERYDAY_WEIGHT = 2  # devices say more of these sentences' kind than of Wikipedia's


class Label(NamedTuple):
    """What is known of one word in a text."""

    tags: Sequence[int]
    reading: int | None = None


class Text(NamedTuple):
    utf8: bytes
    labels: dict[int, Label]  # by the word's first byte
    weight: int = 1


class Example(NamedTuple):
    """A word in its place. kernels/src/english/words/training.h describes the rows and the keys."""

    word: str
    label: Label | None
    weight: int
    rows: bytes
    tag_keys: list[int]
    cue_keys: list[int]


def everyday_lines() -> Iterator[str]:
    return (sentence.strip() for line in table_lines("everyday.txt") for sentence in line.split("|"))


def everyday_texts(homographs: Homographs) -> Iterator[Text]:
    for line in everyday_lines():
        labels = {}
        for found in _LABEL.finditer(line):
            word, number, part = found.groups()
            readings = homographs.get(word.lower(), [])
            reading = int(number) - 1 if number else _likeliest(readings, _TAGS_OF_LABEL[part])
            tags = _TAGS_OF_LABEL[part] if part or reading is None else tuple(readings[reading].uses)
            labels[len(_LABEL.sub(r"\1", line[: found.start()]).encode())] = Label(tags, reading)
        utf8 = _LABEL.sub(r"\1", line).encode()
        yield Text(utf8, labels, _EVERYDAY_WEIGHT)
        yield Text(utf8[:1].lower() + utf8[1:], labels)  # as it would stand after a comma


def wikipedia_texts(sentences: Iterable[WikipediaSentence], homographs: Homographs) -> Iterator[Text]:
    for sentence in sentences:
        utf8 = sentence.text.encode()
        word = WORD.match(utf8[sentence.at :].decode(errors="replace"))
        readings = homographs.get(word[0].lower(), []) if word else []
        distances = [sounds.distance(reading.sounds, sentence.sounds) for reading in readings]
        nearest = int(np.argmin(distances)) if readings else None
        yield Text(utf8, {} if nearest is None else {sentence.at: Label(tuple(readings[nearest].uses), nearest)})


def wordnet_texts(illustrations: Iterable[Illustration], grammar: Grammar, homographs: Homographs) -> Iterator[Text]:
    """WordNet writes in lower case. Most of its phrases are given a capital here, as most real ones have."""
    for text, part, lemmas in illustrations:
        labels = {}
        for found in WORD.finditer(text):
            if text.isascii() and not lemmas.isdisjoint(grammar.lemmas.get(word := found[0].lower(), ())):
                tags = TAGS_OF_PART[part]
                able = [n for n, reading in enumerate(homographs.get(word, [])) if reading.uses.keys() & set(tags)]
                labels[found.start()] = Label(tags, able[0] if len(able) == 1 else None)
        yield Text((text[0].upper() + text[1:] if zlib.crc32(text.encode()) % 5 else text).encode(), labels)


def gather(dictionary: Dictionary, texts: Iterable[Text], is_wanted: Callable[[str], bool]) -> Iterator[Example]:
    """Yield an example for each wanted word. Only one with a known reading has its keys."""
    evidence, n_words = ffi.new("words_evidence[]", lib.WORDS_MAX_WORDS), ffi.new("size_t *")
    for utf8, labels, weight in texts:
        at = 0
        while rest := utf8[at:]:
            n_used = lib.words_gather_evidence(dictionary.struct, rest, len(rest), evidence, n_words)
            for seen in evidence[0 : n_words[0]]:
                written, label = rest[seen.start : seen.end].decode(errors="replace"), labels.get(at + seen.start)
                may_be_name = label is None and seen.start + at > 0 and not written.islower()
                if may_be_name or not is_wanted(word := written.lower()):
                    continue
                has_keys = label is not None and label.reading is not None
                keys = (list(seen.tag_keys), list(seen.cue_keys[0 : seen.n_cues])) if has_keys else ([], [])
                yield Example(word, label, weight, ffi.buffer(seen.rows)[: 2 * seen.n_rows], *keys)
            at += n_used


def keys_beside(dictionary: Dictionary, word: str, other: str) -> tuple[list[int], int]:
    """Return a word's key for each tag, and its key for having the other word nearby."""
    example = next(gather(dictionary, [Text(f"{word} {other}".encode(), {0: Label((), 0)})], word.__eq__))
    return example.tag_keys, example.cue_keys[-1]


def _likeliest(readings: Sequence[Reading], tags: Sequence[int]) -> int | None:
    uses = [sum(reading.uses.get(tag, 0) for tag in tags) for reading in readings]
    return int(np.argmax(uses)) if any(uses) else None
