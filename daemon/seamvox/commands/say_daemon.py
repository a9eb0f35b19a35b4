"""``seamvox say --connect``: have a running daemon speak."""

import argparse
import sys
from collections.abc import Callable, Iterator
from typing import Any

import msgpack

from seamvox.client.blocking import Client
from seamvox.commands.say_sharing import SHARING_FLAGS
from seamvox.engine.marks import Mark, WordSpan
from seamvox.errors import RequestError, SeamvoxError
from seamvox.files.uncompressed import swap_bytes
from seamvox.phones.parsing import renumbered
from seamvox.server.messages import Limits, content_kind

_BLOCK_MS = 200
_FIELD_BYTES = 1024  # room for a request's other fields
_PIECE = {"text": 16_384, "ssml": 16_384, "phones": 500}  # small enough that the daemon does not ration them
_STOPPED = "it was interrupted before its end"
_REASONS: dict[object, str] = {
    "displaced": "a higher priority took the device",
    "expired": "it had not started within --expires-ms",
}


def speak_through_daemon(
    args: argparse.Namespace, request: dict[str, Any], on_mark: Callable[[Mark], object] | None
) -> Iterator[bytes]:
    """Yield what audio comes back, in this machine's byte order. Without -o, the daemon plays it."""
    fields = request | {"sink": "client" if args.output else "both" if on_mark else "device", "block_ms": _BLOCK_MS}
    fields |= {name: value for name in ("voice", *SHARING_FLAGS) if (value := getattr(args, name)) is not None}
    swaps = sys.byteorder == "big" and fields.get("sample_format", "s16") == "s16"
    with Client(args.connect or None, key=args.key, daemon_key=args.daemon_key) as client:
        for event in _events(client, fields):
            if event["event"] == "audio":
                yield swap_bytes(event["pcm"]) if swaps else event["pcm"]
            elif event["event"] == "cancelled":
                raise SeamvoxError(f"the daemon cancelled the speech: {_REASONS.get(event.get('reason'), _STOPPED)}")
            elif event["event"] == "mark" and on_mark:
                kind = next(kind for kind in ("word", "phone", "mark") if kind in event)
                value = WordSpan(event[kind], event["start"], event["end"]) if kind == "word" else event[kind]
                on_mark(Mark(event["at"], kind, value))


def _events(client: Client, fields: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Send short input whole. Send long or live input a piece at a time, as the daemon is ready for it."""
    kind = content_kind(fields)
    content = fields.pop(kind)
    if _goes_whole(content, kind):
        yield from client.speak(**fields, **{kind: content})
        return
    pieces = _pieces(content, kind)
    utterance = client.speak(**fields, **{kind: next(pieces, "")}, more=True, paced=True)
    n_pieces_before = 0
    try:
        for event in utterance:
            if event["event"] != "ready":
                yield event
                continue
            piece = next(pieces, None)
            n_pieces_before += 1
            utterance.append(**{kind: piece or ""}, more=piece is not None)
    except RequestError as error:
        raise renumbered(error, n_pieces_before * _PIECE["phones"]) from None


def _goes_whole(content: Any, kind: str) -> bool:
    """Phones go whole if they can, so that a wrong one is refused before any sound."""
    if kind != "phones":
        return isinstance(content, str) and len(content) <= _PIECE[kind]
    if not isinstance(content, str | list):
        return True  # for the daemon to refuse
    try:
        return len(content) <= Limits.phones and len(msgpack.packb(content)) < Limits.message_bytes - _FIELD_BYTES
    except (ValueError, OverflowError):
        return True


def _pieces(content: str | list[Any] | Iterator[str], kind: str) -> Iterator[Any]:
    are_symbols = kind == "phones" and isinstance(content, str)
    for part in content if isinstance(content, Iterator) else [content]:
        items = str(part).split() if are_symbols else part
        for start in range(0, len(items) or 1, _PIECE[kind]):  # an empty piece keeps the utterance alive
            piece = items[start : start + _PIECE[kind]]
            yield " ".join(piece) if are_symbols else piece
