"""Turn a frame into a checked request. Phones are checked later, against the voice that is to say them."""

import contextlib
import itertools
import reprlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import msgpack

from seamvox.engine.constants import (
    PITCH_RANGE_CENTS,
    RATE_RANGE,
    SAMPLE_FORMATS,
    SAMPLE_RATE_RANGE_HZ,
    VOLUME_RANGE_DB,
)
from seamvox.errors import RequestError
from seamvox.text.options import EMOJI_CHOICES, MAX_PAUSE_MS
from seamvox_kernels import ffi, lib

PROTOCOL = 1
PRIORITY_RANGE = (-100, 100)
DISPLACED_CHOICES = ("resume", "drop")
MAX_EXPIRES_MS = 86_400_000

Request = dict[str, Any]


@dataclass(frozen=True)
class Limits:
    """What ``info`` reports under ``limits``."""

    message_bytes: int = 2 << 20
    phones: int = 200_000  # phones and characters of text that one client has sent and are not yet spoken
    duration_s: float = 6 * 3600
    utterances_per_client: int = 512
    utterances: int = 2048
    clients: int = 2048
    unread_bytes: int = 4 << 20
    append_timeout_s: float = 30


_SHORT = reprlib.Repr()
_SHORT.maxlevel, _SHORT.maxstring, _SHORT.maxlist, _SHORT.maxdict = 1, 40, 3, 2
shown = _SHORT.repr  # a client's value, cut to fit in a message

Rule = tuple[Callable[[Any], bool], str]


def _of_type(need: str, *types: type) -> Rule:
    return lambda value: type(value) in types, need  # not isinstance: True is no integer here


def _number(low: float, high: float) -> Rule:
    return lambda value: type(value) in (int, float) and low <= value <= high, f"a number from {low:.9g} to {high:.9g}"


def _count(low: int) -> Rule:
    return lambda value: type(value) is int and value >= low, f"an integer of {low} or more"


def _one_of(*names: str) -> Rule:
    return lambda value: value in names, f"one of {', '.join(names)}"


_FLAG = _of_type("true or false", bool)
_STRING = _of_type("a string", str)
_ID = {"id": _of_type("an integer", int)}
_CONTENT = {"phones": _of_type("a string or an array", str, list), "text": _STRING, "ssml": _STRING, "more": _FLAG}
_CONTROLS = {"rate": _number(*RATE_RANGE), "pitch": _number(*PITCH_RANGE_CENTS), "volume": _number(*VOLUME_RANGE_DB)}
_FIELDS: dict[str, dict[str, Rule]] = {
    "info": {},
    "stats": {},
    "watch": {},
    "speak": {
        **_ID,
        **_CONTENT,
        **_CONTROLS,
        "alphabet": _STRING,
        "voice": _STRING,
        "sink": _one_of("client", "device", "both"),
        "prosody": _one_of("exact", "natural"),
        "sample_rate": _number(*SAMPLE_RATE_RANGE_HZ),
        "sample_format": _one_of(*SAMPLE_FORMATS),
        "sentence_pause_ms": _number(0, MAX_PAUSE_MS),
        "paragraph_pause_ms": _number(0, MAX_PAUSE_MS),
        "emoji": _one_of(*EMOJI_CHOICES),
        "block_ms": _number(1, 1000),
        "window": _count(1),
        "interrupt": _FLAG,
        "paced": _FLAG,
        "priority": _number(*PRIORITY_RANGE),
        "displaced": _one_of(*DISPLACED_CHOICES),
        "expires_ms": _number(0, MAX_EXPIRES_MS),
        "sound": _STRING,
    },
    "append": _ID | _CONTENT,
    "set": _ID | _CONTROLS,
    "pause": _ID,
    "resume": _ID,
    "cancel": _ID,
    "credit": {**_ID, "blocks": _count(0)},
}
_MAX_MAP = 32
_SHORT_BYTES = 512
_HEADER_BYTES = 5  # the most that comes before the first value of an array or map
_FIXMAP, _FIXARRAY, _ARRAY16, _MAP16 = 0x80, 0x90, 0xDC, 0xDE  # msgpack's tags; the 32-bit ones follow the 16-bit


def over_limit(problem: str, name: str, value: float) -> RequestError:
    return RequestError(f"{problem}: the limit, {name}, is {value:g}", "limit")


def decode(frame: bytes, limits: Limits) -> Request:
    """Return the request, without its nil fields. Raises RequestError, naming the field, for anything else.

    A long array of ``phones`` is left packed, as bytes: C reads that many times faster than Python builds its maps.
    """
    if len(frame) > limits.message_bytes:
        raise RequestError(
            f"the message has {len(frame)} bytes and message_bytes is {limits.message_bytes}; send it in appends",
            "limit",
        )
    if len(frame) <= _SHORT_BYTES:
        span, request = None, unpack(frame, limits)
    else:
        span = _phones_span(frame, limits)
        request = _unpack_flat(frame[: span.start] + b"\x90" + frame[span.stop :] if span else frame, limits)
    if type(request) is not dict:
        raise RequestError(f"the message is {shown(request)}; need a map with an op", "bad_message")

    op = request.get("op")
    fields = _FIELDS.get(op) if type(op) is str else None
    if fields is None:
        raise RequestError(f"op is {'missing' if op is None else shown(op)}; need one of {', '.join(_FIELDS)}")
    if None in request.values():
        request = {name: value for name, value in request.items() if value is not None}
    for name, value in request.items():
        if rule := fields.get(name):
            if not rule[0](value):
                raise RequestError(f"{name} is {shown(value)}; need {rule[1]}")
        elif name != "op":
            raise RequestError(f"{op} has no field {shown(name)}; it takes {', '.join(fields) or 'none'}")
    if fields and "id" not in request:
        raise RequestError(f"{op} needs an id")
    if op == "credit":
        if "blocks" not in request:
            raise RequestError("credit needs blocks")
    elif len(kinds := [kind for kind in ("phones", "text", "ssml") if kind in request]) > 1:
        raise RequestError(f"{op} takes {kinds[0]} or {kinds[1]}, not both")
    elif op == "speak" and not (kinds or "sound" in request):
        raise RequestError("speak needs phones or text, or ssml in place of text")
    if span and request.get("phones") == []:
        request["phones"] = frame[span]
    return request


def content_kind(request: Request) -> str:
    """The field that holds what is to be said, if anything is."""
    return "text" if "text" in request else "ssml" if "ssml" in request else "phones"


def unpack(packed: bytes, limits: Limits, **hooks: Any) -> Any:
    try:
        return msgpack.unpackb(packed, max_map_len=_MAX_MAP, max_array_len=limits.phones, **hooks)
    except UnicodeDecodeError:
        raise RequestError("a string in the message is not UTF-8", "bad_message") from None
    except Exception as error:  # msgpack's own errors share no base
        if "max_array_len" in str(error):
            raise RequestError(f"an array is longer than the limit on phones, {limits.phones}", "limit") from None
        reason = str(error) or type(error).__name__
        raise RequestError(f"the message is not one msgpack map: {reason}", "bad_message") from None


def salvage(frame: bytes) -> tuple[Any, int | None]:
    """Return the op and id of a refused frame, as far as they can be read, so that its error finds its utterance."""
    found: dict[bytes, Any] = {}
    with contextlib.suppress(Exception):
        for name, span in _entries(frame):
            if name in (b"op", b"id") and span.stop - span.start < _SHORT_BYTES:
                found[name] = msgpack.unpackb(frame[span])
                if len(found) == 2:
                    break
    number = found.get(b"id")
    return found.get(b"op"), number if type(number) is int else None


def _unpack_flat(packed: bytes, limits: Limits) -> Any:
    """Outside phones no array or map belongs, and a million of them would take a second to build."""
    n_built = itertools.count()

    def count(container: Any) -> Any:
        if next(n_built) > _SHORT_BYTES:
            raise ValueError("it is cut short, or has arrays or maps outside phones")
        return container

    return unpack(packed, limits, list_hook=count, object_hook=count)


def _phones_span(frame: bytes, limits: Limits) -> slice | None:
    with contextlib.suppress(Exception):  # unpacking the whole frame will say what is wrong
        (span,) = (span for name, span in _entries(frame) if name == b"phones")
        if array_header(frame[span.start : span.start + _HEADER_BYTES])[0] <= limits.phones:
            return span
    return None


def array_header(packed: bytes) -> tuple[int, int]:
    """Return a packed array's length, and where its first value starts."""
    return _header(packed, _FIXARRAY, _ARRAY16)


def _header(packed: bytes, short_tag: int, long_tag: int) -> tuple[int, int]:
    if packed[0] & 0xF0 == short_tag:
        return packed[0] & 0x0F, 1
    end = {long_tag: 3, long_tag + 1: 5}.get(packed[0], 0)
    if not 0 < end <= len(packed):
        raise ValueError("not the start of an array or map")
    return int.from_bytes(packed[1:end]), end


def _entries(frame: bytes) -> Iterator[tuple[bytes, slice]]:
    """Yield each short key of a map and where its value lies, building nothing however large the values are."""
    packed, n_bytes = ffi.from_buffer("uint8_t[]", frame), len(frame)
    n_entries, start = _header(frame, _FIXMAP, _MAP16)
    for _ in range(min(n_entries, _MAX_MAP)):
        entry = lib.msgpack_span_find(packed + start, n_bytes - start, 2, n_bytes, n_bytes)
        if entry.n_values < 2:
            raise ValueError("the map is cut short")
        end = start + entry.n_bytes
        if frame[start] >> 5 == 0b101:  # fixstr
            yield frame[start + 1 : end - entry.n_last_bytes], slice(end - entry.n_last_bytes, end)
        start = end
