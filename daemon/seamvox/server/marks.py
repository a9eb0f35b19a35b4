"""Mark events, packed ahead of their time for an outlet's script: csrc/outlet.h."""

from functools import lru_cache
from typing import Any

from seamvox.engine.batch import PHONE_COLUMN, PhoneBatch
from seamvox.engine.marks import WordSpan
from seamvox.server.peer import pack
from seamvox_kernels import lib


def mark_fields(kind: str, value: str | WordSpan) -> dict[str, Any]:
    """The fields that say what a mark is of."""
    return {kind: value} if isinstance(value, str) else {kind: value.text, "start": value.start, "end": value.end}


def script_of(batch: PhoneBatch, symbols: tuple[str, ...]) -> bytes:
    entries = list(map(_phone_entries(symbols).__getitem__, batch.phone_bytes[PHONE_COLUMN]))
    for index, word in batch.words.items():
        entries[index] = _entry(mark_fields("word", word)) + entries[index]
    for index, mark in batch.marks.items():
        entries[index] = _entry(mark_fields("mark", mark)) + entries[index]
    return b"".join(entries)


@lru_cache(maxsize=32)
def _phone_entries(symbols: tuple[str, ...]) -> list[bytes]:
    return [_entry(mark_fields("phone", symbol), lib.MARK_ENDS_PHONE) for symbol in symbols]


def _entry(fields: dict[str, Any], flags: int = 0) -> bytes:
    packed: bytes = pack(fields)[1:]
    return ((flags + len(fields)) << 16 | len(packed)).to_bytes(3) + packed
