"""Shrink the English dictionary: a small letter-to-sound network, and entries for the words that it gets wrong."""

import re
import struct
import unicodedata
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import takewhile
from typing import NamedTuple

from seamvox.text.english import Dictionary, bundled_dictionary
from seamvox.text.lexicons.lexicon import Lexicon
from seamvox_kernels import ffi, lib
from seamvox_tools.dictionary import sounds
from seamvox_tools.dictionary.packing import Entry, Sections, pack_entries
from seamvox_tools.pack import english
from seamvox_tools.pack.homographs import with_cues
from seamvox_tools.pack.reading import read_line, sounds_alone

_VERSION_WITH_LEXICON = 2
# How many common words a dictionary may serve. Past the end of their list, more of them are listed outright.
_N_COMMON_STEPS = (200, 500, 1000, 2000, 3500, 6000, 9000, 13_000, 20_000, 30_000, 100_000, 300_000)
# The commonest tenth are listed even if their spelling would do. Phrasing needs their parts of speech, capitals are
# only read as a word if it is listed, and a microcontroller looks a word up much faster than it works one out.
_LISTED_ONE_IN = 10
_MAX_DISTANCE = 0.25  # from a common word's right sounds, which allows for another weak vowel
_COUNTING_FRAMES = ("{}", "It is one {}.", "Five per {}.")  # in which the reader's homographs, such as "minute", stand
_SPELLING = re.compile(r"[a-z]+(?:'[a-z]+)*")
_INFLECTED = re.compile(r".{3,}(?:s|ed|ing|er|ly)|.*['-].*")

_distance = cache(sounds.distance)


class PackedDictionary(NamedTuple):
    sections: Sections
    lexicon: bytes
    n_entries: int

    def file(self) -> bytes:
        plain = self.sections.file()
        if not self.lexicon:
            return plain
        summed = plain[16:] + self.lexicon  # after the signature, the version and the checksum
        return plain[:8] + struct.pack("<II", _VERSION_WITH_LEXICON, zlib.crc32(summed)) + summed

    @property
    def n_bytes(self) -> int:
        return len(self.sections.file()) + len(self.lexicon)


class DictionaryShrinker:
    """Makes dictionaries that say ``lines``, the lexicon's respellings and any quantity as the whole one does."""

    def __init__(self, lines: Sequence[str], lexicon: Lexicon | None = None) -> None:
        whole = Sections.of(bundled_dictionary())
        self._forms: dict[str, dict[str, Entry]] = defaultdict(dict)  # by the spelling before any '#'
        for key, entry in _unpack_entries(whole):
            self._forms[key.partition("#")[0]][key] = entry
        block = b"" if lexicon is None else ffi.buffer(lexicon.handle.entries.bytes, lexicon.handle.entries.n_bytes)[:]
        self.whole = PackedDictionary(whole, block, sum(map(len, self._forms.values())))

        reference = Dictionary(self.whole.file())
        self._lines = {line: read_line(reference, line) for line in lines}
        self._general = [read_line(reference, line) for line in english.lines_of(english.SENTENCES)]
        respelled = [read_line(reference, text) for text in _respellings(block)]
        said = {word.text for line in [*self._lines.values(), *respelled] for word in line.words}
        # Written words count too: whether "MAX" is a word or letters depends on how it is listed.
        self._own_words = {spelling for text in {*said, *self._lines} for spelling in _spellings(text)}
        reader_words = english.lines_of(english.READER_WORDS)
        self._exact_words = {*reader_words, *(spelling for text in said for spelling in _spellings(text))}
        homographs = [word for word in reader_words if f"{word}#1" in self._forms.get(word, ())]
        counted = [read_line(reference, frame.format(word)) for word in homographs for frame in _COUNTING_FRAMES]
        self._exact_lines = [*counted, *respelled, *self._lines.values()]
        self._common_words = english.lines_of(english.COMMON_WORDS)
        self._right_sounds = cache(lambda word: sounds_alone(reference, word))

    def least(self) -> PackedDictionary:
        """It has no letter-to-sound, so it spells any word that it does not list."""
        return self._make(Sections(), _N_COMMON_STEPS[0])

    def within(self, max_bytes: int) -> PackedDictionary:
        """The best that fits, or the least with letter-to-sound if none does."""
        if self.whole.n_bytes <= max_bytes:
            return self.whole
        growing = (self._make(english.small_letter_to_sound(), n_common) for n_common in _N_COMMON_STEPS)
        return [next(growing), *takewhile(lambda each: each.n_bytes <= max_bytes, growing)][-1]

    def lines_said_otherwise(self, packed: PackedDictionary) -> list[str]:
        dictionary = Dictionary(packed.file())
        return [line for line, right in self._lines.items() if read_line(dictionary, line).sounds != right.sounds]

    def _make(self, letters: Sections, n_common: int) -> PackedDictionary:
        def sections_of(entries: dict[str, Entry]) -> Sections:
            packed = pack_entries(entries)
            return letters._replace(blocks=packed.blocks, entries=packed.entries, kinds=self.whole.sections.kinds)

        common, entries = self._common_words[:n_common], self._basic_entries()
        words = {*common, *self._exact_words}
        n_listed = max(n_common // _LISTED_ONE_IN, _N_COMMON_STEPS[0])
        for word in [*self._own_words, *common[:n_listed], *filter(self._needs_entry, words)]:
            entries |= self._forms.get(word, {})
        # Stems go first, as they explain their inflections. An entry can also mislead another word, so all are
        # tried until none is wrong.
        tried = {word for word in words if not _INFLECTED.fullmatch(word)}
        while (mended := self._mend(sections_of(entries).opened(), tried - entries.keys())) or tried != words:
            entries |= mended
            tried = words
        sections = with_cues(sections_of(entries), entries, self._general, self._exact_lines)
        return PackedDictionary(sections, self.whole.lexicon, len(entries))

    def _basic_entries(self) -> dict[str, Entry]:
        """The digits and the letters' names, with which anything can be spelled."""
        keys = [*"0123456789", *(f"{letter}#l" for letter in "abcdefghijklmnopqrstuvwxyz")]
        return {key: self._forms[key[0]][key] for key in keys}

    def _needs_entry(self, word: str) -> bool:
        """Whether it has more than the sounds that it is given when it stands alone, where every word is stressed."""
        if (entry := self._forms.get(word, {}).get(word)) is None:
            return False
        is_weak = not any(map(sounds.is_primary, entry.sounds))
        return is_weak or entry.is_homograph or entry.has_forms or entry.kind == lib.WORDS_KIND_NUMBER

    def _mend(self, dictionary: Dictionary, words: Iterable[str]) -> dict[str, Entry]:
        """Entries for those of the words that the dictionary gets wrong."""
        entries: dict[str, Entry] = {}
        for word in words:
            said, right = sounds_alone(dictionary, word), self._right_sounds(word)
            is_right = said == right or (word not in self._exact_words and _distance(said, right) <= _MAX_DISTANCE)
            if not is_right and max(len(word), len(right)) <= lib.WORDS_MAX_LETTERS:
                entries |= {word: Entry(right)} | self._forms.get(word, {})
        return entries


def _spellings(text: str) -> Iterator[str]:
    """The keys under which the text's words may be looked up: whole, in parts, and without a possessive."""
    plain = unicodedata.normalize("NFKD", text.replace("’", "'").replace("ß", "ss"))
    plain = re.sub("[\u0300-\u036f]|\x02[^\x03]*", "", plain)  # accents, and the phones that a lexicon gave
    yield from re.findall(r"[a-z']+(?:-[a-z']+)+", plain.lower())
    for word in _SPELLING.findall(f"{plain} {re.sub('(?<=[a-z])(?=[A-Z])', ' ', plain)}".lower()):
        yield from (word, word.removesuffix("'s"))


def _respellings(block: bytes) -> Iterator[str]:
    """What is said for those entries of a lexicon that give other text. lexicon.h has the layout."""
    for start in struct.unpack_from(f"<{int.from_bytes(block[:4], 'little')}I", block, 4) if block else ():
        if block[start] & lib.LEXICON_IS_ALIAS:
            said_at = block.index(0, start + 1) + 1
            yield block[said_at : block.index(0, said_at)].decode(errors="replace")


def _unpack_entries(sections: Sections) -> Iterator[tuple[str, Entry]]:
    """The reverse of ``pack_entries``."""
    text, at, word, said = sections.entries.decode("latin-1"), 0, "", ""
    while at < len(text):
        (head,) = struct.unpack_from("<I", sections.entries, at)
        letters_end = at + 4 + (head >> 5 & 31)
        end = letters_end + (head >> 15 & 31)
        word, said = word[: head & 31] + text[at + 4 : letters_end], said[: head >> 10 & 31] + text[letters_end:end]
        yield word, Entry(said, head >> 20 & 1023, bool(head >> 30 & 1), bool(head >> 31))
        at = end
