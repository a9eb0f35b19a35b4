"""Events as they go to a client. csrc/serving/block_sender.c makes the commonest ones itself."""

from typing import Any

import msgpack

from seamvox.engine.marks import WordSpan

packer = msgpack.Packer()
pack = packer.pack


def error_event(number: int | None, code: str, message: str) -> dict[str, Any]:
    return {"event": "error", "id": number, "code": code, "message": message}


def mark_fields(kind: str, value: str | WordSpan) -> dict[str, Any]:
    """The fields that say what a mark is of."""
    return {kind: value} if isinstance(value, str) else {kind: value.text, "start": value.start, "end": value.end}
