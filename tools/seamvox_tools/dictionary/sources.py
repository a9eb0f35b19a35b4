"""Read the public data. The three Python packages are only looked into: none of their code is imported."""

import csv
import gzip
import json
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from seamvox.errors import MissingExtraError, SeamvoxError
from seamvox.files.textfile import read_text
from seamvox_tools.dictionary import sounds

KEY = re.compile(r"[a-z]+(?:['-][a-z]+)*")  # the spellings that a word of running text can have

_WORDNET_PARTS = {"1": "noun", "2": "verb", "3": "adj", "4": "adv", "5": "adj"}
_HELD_OUT_ONE_IN = 10


class Lemma(NamedTuple):
    """``forms`` has the spellings of each inflection: a noun's plural; a verb's past, participle, -ing and -s."""

    spelling: str
    part: str  # noun, verb, adj or adv
    forms: list[list[str]]


class Illustration(NamedTuple):
    """A phrase that shows one of ``lemmas`` in use as this part of speech."""

    text: str
    part: str
    lemmas: frozenset[str]


class WikipediaSentence(NamedTuple):
    text: str
    at: int  # the homograph's first byte
    sounds: str
    is_held_out: bool


def cmudict() -> dict[str, list[str]]:
    """Return each word's pronunciations, in the dictionary's order."""
    words = defaultdict(list)
    for line in _package_file("cmudict", "data/cmudict.dict").decode().splitlines():
        spelling, *symbols = line.partition("#")[0].split()
        if KEY.fullmatch(word := spelling.partition("(")[0]):
            words[word].append(sounds.from_arpabet(symbols))
    return dict(words)


def misaki(grade: str) -> dict[str, dict[str, str]]:
    """Return the "gold" or "silver" words, capitals kept, with a "DEFAULT" reading and some by part of speech."""
    words = {}
    for word, entry in json.loads(_package_file("misaki", f"data/us_{grade}.json")).items():
        if KEY.fullmatch(word.lower()):
            readings = {"DEFAULT": entry} if isinstance(entry, str) else entry
            words[word] = {part: sounds.from_misaki(written) for part, written in readings.items() if written}
    return words


def lemmas() -> Iterator[Lemma]:
    for line in gzip.decompress(_package_file("lemminflect", "resources/infl_lu.csv.gz")).decode().splitlines():
        spelling, part, *forms = line.split(",")
        if KEY.fullmatch(spelling):
            yield Lemma(spelling, part, [list(filter(KEY.fullmatch, form.split("/"))) for form in forms])


def wordnet_counts(folder: Path) -> Counter[tuple[str, str]]:
    """Return how often WordNet's makers met each lemma as each part of speech."""
    counts = Counter[tuple[str, str]]()
    for line in read_text(folder / "cntlist.rev").splitlines():
        sense, _, count = line.split()
        lemma, _, code = sense.partition("%")
        counts[lemma, _WORDNET_PARTS[code[0]]] += int(count)
    return counts


def wordnet_illustrations(folder: Path) -> Iterator[Illustration]:
    for part in ("noun", "verb", "adj", "adv"):
        for line in read_text(folder / f"data.{part}").splitlines():
            head, _, gloss = line.partition(" | ")
            if '"' not in gloss:
                continue
            fields = head.split()
            names = frozenset(name.partition("(")[0].lower() for name in fields[4 : 4 + 2 * int(fields[3], 16) : 2])
            for text in re.findall('"([^"]+)"', gloss):
                yield Illustration(text, part, names)


def wikipedia_sentences(folder: Path) -> Iterator[WikipediaSentence]:
    """Read WikipediaHomographData's training split. A sentence's own checksum says whether it is held out."""
    ipa = {row[1]: re.sub(r"\d", "", row[3]) for row in _rows(folder / "wordids.tsv")}
    paths = sorted((folder / "train").glob("*.tsv"))
    if not paths:
        raise SeamvoxError(f"there are no .tsv files in {folder / 'train'}")
    for path in paths:
        for _, reading, text, start, _ in _rows(path):
            is_held_out = zlib.crc32(text.encode()) % _HELD_OUT_ONE_IN == 0
            yield WikipediaSentence(text, int(start), sounds.from_ipa(ipa[reading]), is_held_out)


def _rows(path: Path) -> list[list[str]]:
    return list(csv.reader(filter(None, read_text(path).split("\n")), delimiter="\t"))[1:]


def _package_file(package: str, name: str) -> bytes:
    try:
        return Path(str(metadata.distribution(package).locate_file(f"{package}/{name}"))).read_bytes()
    except metadata.PackageNotFoundError:
        raise MissingExtraError("compiling the dictionary", "dictionary") from None
