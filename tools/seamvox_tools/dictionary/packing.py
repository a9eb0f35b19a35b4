"""Lay out the data file. Each part's layout is described beside its reader, in kernels/src/english/words."""

import struct
import zlib
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from seamvox.text.english import Dictionary
from seamvox_kernels import ffi, lib

_SIGNATURE = b"SVXWORDS"
_VERSION = 1
_ENTRIES_A_BLOCK = 16  # as in dictionary.c


class Entry(NamedTuple):
    sounds: str
    kind: int = lib.WORDS_KIND_RARE
    is_homograph: bool = False
    has_forms: bool = False


class Sections(NamedTuple):
    """The parts of the file, in order. The reader does without any that is empty."""

    blocks: bytes = b""
    entries: bytes = b""
    kinds: bytes = b""
    letter_network: bytes = b""
    letter_sounds: bytes = b""
    tag_network: bytes = b""
    cues: bytes = b""

    @classmethod
    def of(cls, dictionary: Dictionary) -> "Sections":
        data = dictionary.struct
        return cls(*(ffi.buffer(start, n)[:] for start, n in zip(data.section, data.n_bytes, strict=True)))

    def file(self) -> bytes:
        summed = struct.pack(f"<{len(self)}I", *map(len, self)) + b"".join(self)
        return _SIGNATURE + struct.pack("<II", _VERSION, zlib.crc32(summed)) + summed

    def opened(self) -> Dictionary:
        return Dictionary(self.file())


def pack_entries(entries: Mapping[str, Entry]) -> Sections:
    blocks, packed = bytearray(), bytearray()
    last_word = last_sounds = ""
    for number, (word, entry) in enumerate(sorted(entries.items())):
        if max(len(word), len(entry.sounds)) > lib.WORDS_MAX_LETTERS:
            raise ValueError(f"{word!r} has more than {lib.WORDS_MAX_LETTERS} letters or sounds")
        if number % _ENTRIES_A_BLOCK == 0:
            blocks += struct.pack("<I", len(packed))
            last_word = last_sounds = ""
        n_letters, n_sounds = _n_alike(word, last_word), _n_alike(entry.sounds, last_sounds)
        letters, sounds = word[n_letters:], entry.sounds[n_sounds:]
        counts = n_letters | len(letters) << 5 | n_sounds << 10 | len(sounds) << 15
        packed += struct.pack("<I", counts | entry.kind << 20 | entry.is_homograph << 30 | entry.has_forms << 31)
        packed += (letters + sounds).encode("ascii")
        last_word, last_sounds = word, entry.sounds
    return Sections(bytes(blocks), bytes(packed))


def pack_kinds(general_kinds: Sequence[int], usual_tags: Sequence[int]) -> bytes:
    return bytes(value for pair in zip(general_kinds, usual_tags, strict=True) for value in pair)


def pack_cues(weights_nats: Mapping[int, float]) -> bytes:
    return b"".join(
        struct.pack("<Ib", key, max(-127, min(127, round(weight * lib.WORDS_CUE_UNITS_A_NAT))))
        for key, weight in sorted(weights_nats.items())
    )


def _n_alike(a: str, b: str) -> int:
    n = 0
    while n < len(a) and n < len(b) and a[n] == b[n]:
        n += 1
    return n
