"""Check phones as a user wrote them, in a string or as the protocol's maps, and flatten them for the engine."""

import numbers
import struct
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import starmap
from typing import TYPE_CHECKING, Any

import msgpack

from seamvox.engine.batch import PHONE_ROW, PhoneBatch, bare_row
from seamvox.engine.constants import (
    DB_RANGE,
    F0_RANGE_HZ,
    MAX_MARK_CHARS,
    MAX_PHONE_MS,
    MAX_POINTS,
    N_CONTEXT,
    SCALE_RANGE_CENTS,
    STRESS_UNKNOWN,
    UNSTRESSED,
)
from seamvox.errors import RequestError
from seamvox.phones import alphabets
from seamvox_kernels import ffi, lib

if TYPE_CHECKING:
    from seamvox.engine.voice import Voice

Phones = str | Sequence[Mapping[str, Any]]
Curve = list[tuple[float, float]]

_FIELDS = ("p", "ms", "f0", "db", "scale", "mark", "context")
_MS_RANGE = (0.0, MAX_PHONE_MS)
_LIMITS = ffi.new("phone_limits *", (_MS_RANGE, DB_RANGE, F0_RANGE_HZ, SCALE_RANGE_CENTS, MAX_POINTS, MAX_MARK_CHARS))
_POINT = struct.Struct("ff")
_allocate = ffi.new_allocator(should_clear_after_alloc=False)


def parse_phones(voice: "Voice", phones: Phones, alphabet: str = "ipa") -> PhoneBatch:
    """Return a batch for a string of phones with spaces between them, or a list of maps.

    A voice that is not English takes its own symbols, whatever the alphabet.
    Raises RequestError that names the phone, counting from 0, and the field.
    """
    spellings = _spellings(voice.phones, voice.phone_classes, alphabets.check_alphabet(alphabet))
    if isinstance(phones, str):
        symbols = phones.split()
        try:
            return PhoneBatch(bytearray().join(map(spellings.rows.__getitem__, symbols)))
        except KeyError:
            return _parse_fully([{"p": symbol} for symbol in symbols], spellings)
    if not isinstance(phones, list | tuple):
        raise RequestError(f"phones must be a string or a list of maps, not {_describe(phones)}")
    try:
        batch = _parse_packed(msgpack.packb(phones), spellings)
    except (TypeError, ValueError, OverflowError):  # numpy's numbers, or worse
        batch = None
    return batch or _parse_fully(phones, spellings)


def parse_packed_phones(voice: "Voice", packed: bytes, alphabet: str = "ipa") -> PhoneBatch | None:
    """Parse a msgpack array of maps without unpacking it. None: unpack it for ``parse_phones`` to parse or refuse."""
    return _parse_packed(packed, _spellings(voice.phones, voice.phone_classes, alphabets.check_alphabet(alphabet)))


def check_symbol(voice: "Voice", symbol: str, alphabet: str) -> str:
    """Return the symbol if the voice can speak it. Raises RequestError if not."""
    _spellings(voice.phones, voice.phone_classes, alphabets.check_alphabet(alphabet)).look_up(symbol)
    return symbol


class _Spellings:
    """How one alphabet writes one voice's phones, with tables of the usual spellings for the fast paths."""

    def __init__(self, phones: tuple[str, ...], classes: tuple[str, ...], alphabet: str) -> None:
        self._indices = {symbol: index for index, symbol in enumerate(phones)}
        self._classes = classes
        self._alphabet = alphabet if self._indices.keys() >= alphabets.ENGLISH.keys() else None
        usual = {}
        for symbol in alphabets.usual_spellings(alphabet) if self._alphabet else phones:
            if len(found := self.look_up(symbol)) == 1:
                usual[symbol] = found[0]
        self.rows = {symbol: bare_row(*found) for symbol, found in usual.items()}
        keys = ((int.from_bytes(symbol.encode()), *found) for symbol, found in usual.items())
        self.table = ffi.new("phone_spelling[]", sorted(key for key in keys if key[0] < 1 << 64))

    def look_up(self, symbol: str) -> list[tuple[int, int]]:
        """Return the index and stress of each phone that a symbol stands for."""
        if self._alphabet:
            return [(self._indices[phone], stress) for phone, stress in alphabets.to_english(symbol, self._alphabet)]
        bare, stress = (symbol, None) if symbol in self._indices else alphabets.split_ipa_stress(symbol)
        if bare not in self._indices:
            raise RequestError(f"unknown phone {symbol!r:.40}; this voice has {' '.join(self._indices)}")
        index = self._indices[bare]
        return [(index, stress or (STRESS_UNKNOWN if self._classes[index] == "vowel" else UNSTRESSED))]


_spellings = lru_cache(maxsize=32)(_Spellings)


def _parse_packed(packed: bytes, spellings: _Spellings) -> PhoneBatch | None:
    """Parse in C, which reads packed maps far faster than Python can walk them. None: use ``_parse_fully``."""
    n_phones = lib.phone_maps_count(packed, len(packed))
    rows = bytearray(n_phones * PHONE_ROW.size)
    points = _allocate("curve_point[]", len(packed) // 3)  # a point takes three bytes or more
    spans = _allocate("mark_span[]", n_phones)
    counts = ffi.new("size_t[2]", [len(points), 0])
    failed = lib.phone_maps_parse(
        *(packed, len(packed), spellings.table, len(spellings.table), _LIMITS),
        *(ffi.from_buffer("phone_request[]", rows), points, spans, counts, counts + 1),
    )
    if failed:
        return None
    batch = PhoneBatch(rows, bytearray(ffi.buffer(points, counts[0] * _POINT.size)))
    if counts[1]:
        try:
            batch.marks = {span.phone: packed[span.start : span.end].decode() for span in spans[0 : counts[1]]}
        except UnicodeDecodeError:
            return None
    return batch


def _parse_fully(phones: Sequence[Any], spellings: _Spellings) -> PhoneBatch:
    rows: list[bytes] = []
    points: Curve = []
    marks = {}
    for index, phone in enumerate(phones):
        try:
            found = spellings.look_up(_symbol(phone))
            ms = _number(phone["ms"], "ms", _MS_RANGE) if "ms" in phone else None
            db = _number(phone.get("db", 0.0), "db", DB_RANGE)
            f0 = _curve(phone.get("f0", ()), "f0", "Hz", F0_RANGE_HZ)
            scale = _curve(phone.get("scale", ()), "scale", "cents", SCALE_RANGE_CENTS)
            context = _context(phone["context"]) if "context" in phone else b""
            if "mark" in phone:
                marks[len(rows)] = _mark(phone["mark"])
        except RequestError as error:
            raise RequestError(f"phones[{index}]: {error}") from None
        # A symbol such as n̩ is two of the voice's phones, which share its time equally.
        parts = [(f0, scale)] if len(found) == 1 else zip(_halves(f0), _halves(_with_middle(scale)), strict=True)
        for (number, stress), (f0, scale) in zip(found, parts, strict=True):
            length = -1.0 if ms is None else ms / len(found)
            rows.append(PHONE_ROW.pack(length, db, len(points), len(f0), len(scale), number, stress, context))
            points += f0 + scale
    return PhoneBatch(bytearray().join(rows), bytearray().join(starmap(_POINT.pack, points)), marks)


def _describe(value: object) -> str:
    """Name a wrong value briefly, however large or deep it is."""
    if isinstance(value, str):
        return repr(value[:40])
    is_short = value is None or isinstance(value, float) or (isinstance(value, int) and abs(value) < 1 << 64)
    return repr(value) if is_short else f"a value of type {type(value).__name__}"


def _symbol(phone: object) -> str:
    if not isinstance(phone, dict):
        raise RequestError(f"a phone must be a map such as {{'p': 'ə', 'ms': 80}}, not {_describe(phone)}")
    for field in phone:
        if field not in _FIELDS:
            raise RequestError(f"unknown field {_describe(field)}; a phone has {', '.join(_FIELDS)}")
    if "p" not in phone:
        raise RequestError("the field p is missing")
    if not isinstance(phone["p"], str):
        raise RequestError(f"p must be a string, not {_describe(phone['p'])}")
    return phone["p"]


def _number(value: Any, name: str, limits: tuple[float, float]) -> float:
    is_number = type(value) in (float, int) or (isinstance(value, numbers.Real) and not isinstance(value, bool))
    if not (is_number and limits[0] <= value <= limits[1]):
        raise RequestError(f"{name} must be a number from {limits[0]:g} to {limits[1]:g}, not {_describe(value)}")
    return float(value)


def _curve(points: Any, name: str, unit: str, limits: tuple[float, float]) -> Curve:
    if hasattr(points, "__array_interface__"):
        points = points.tolist()
    if type(points) not in (list, tuple) or any(type(pair) not in (list, tuple) or len(pair) != 2 for pair in points):
        raise RequestError(f"{name} must be a list of [position, {unit}] pairs")
    if len(points) > MAX_POINTS:
        raise RequestError(f"{name} has {len(points)} points; the limit is {MAX_POINTS} in one phone")
    curve: Curve = []
    for position, value in points:
        curve.append((_number(position, f"{name} position", (0, 1)), _number(value, f"{name} in {unit}", limits)))
        if len(curve) > 1 and position < curve[-2][0]:
            raise RequestError(f"{name} positions must not go backwards")
    return curve


def _mark(mark: object) -> str:
    if not isinstance(mark, str) or len(mark) > MAX_MARK_CHARS:
        raise RequestError(f"mark must be a string of at most {MAX_MARK_CHARS} characters, not {_describe(mark)}")
    return mark


def _context(written: object) -> bytes:
    try:
        context = bytes.fromhex(written) if isinstance(written, str) else b""
    except ValueError:
        context = b""
    if len(context) != N_CONTEXT:
        raise RequestError(f"context must be the {2 * N_CONTEXT} hex digits that --print-phones gave, or be left out")
    return context


def _with_middle(curve: Curve) -> Curve:
    """Pin a curve's value at its middle, so that each half keeps its shape alone."""
    if not 0 < len(curve) < MAX_POINTS:
        return curve
    start, first = next((point for point in reversed(curve) if point[0] <= 0.5), curve[0])
    end, last = next((point for point in curve if point[0] > 0.5), curve[-1])
    middle = (0.5, first + (last - first) / (end - start) * (0.5 - start) if end > start else first)
    return [*(point for point in curve if point[0] < 0.5), middle, *(point for point in curve if point[0] > 0.5)]


def _halves(curve: Curve) -> tuple[Curve, Curve]:
    first = [(2 * position, value) for position, value in curve if position <= 0.5]
    return first, [(2 * position - 1, value) for position, value in curve if position >= 0.5]
