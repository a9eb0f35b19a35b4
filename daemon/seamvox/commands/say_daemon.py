"""``seamvox say --connect``: have a running daemon speak."""

import argparse
import sys
from collections.abc import Callable, Iterator
from typing import Any

from seamvox.client.blocking import Client
from seamvox.engine.marks import Mark, WordSpan
from seamvox.errors import SeamvoxError
from seamvox.files.uncompressed import swap_bytes

_BLOCK_MS = 200


def speak_through_daemon(
    args: argparse.Namespace, request: dict[str, Any], on_mark: Callable[[Mark], object] | None
) -> Iterator[bytes]:
    """Yield what audio comes back, in this machine's byte order. Without -o, the daemon plays it."""
    fields = request | {"sink": "client" if args.output else "both" if on_mark else "device", "block_ms": _BLOCK_MS}
    if args.voice:
        fields["voice"] = args.voice
    swaps = sys.byteorder == "big" and fields.get("sample_format", "s16") == "s16"
    with Client(args.connect or None, key=args.key, daemon_key=args.daemon_key) as client:
        for event in _events(client, fields):
            if event["event"] == "audio":
                yield swap_bytes(event["pcm"]) if swaps else event["pcm"]
            elif event["event"] == "cancelled":
                raise SeamvoxError("the daemon cancelled the speech before its end")
            elif event["event"] == "mark" and on_mark:
                kind = next(kind for kind in ("word", "phone", "mark") if kind in event)
                value = WordSpan(event[kind], event["start"], event["end"]) if kind == "word" else event[kind]
                on_mark(Mark(event["at"], kind, value))


def _events(client: Client, fields: dict[str, Any]) -> Iterator[dict[str, Any]]:
    if isinstance(fields.get("text", ""), str):
        yield from client.speak(**fields)
        return
    pieces = fields.pop("text")
    utterance = client.speak(**fields, text=next(pieces, ""), more=True)
    for piece in pieces:
        utterance.append(text=piece, more=True)
        yield from utterance.poll()
    utterance.append(text="")
    yield from utterance
