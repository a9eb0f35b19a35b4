"""Events as they go to a client. csrc/serving/block_sender.c makes the commonest ones itself."""

from typing import Any

import msgpack

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.marks import WordSpan
from seamvox_kernels.structs import row_format

packer = msgpack.Packer()
pack = packer.pack

_LABEL_HEADER = row_format("label_header")


def error_event(number: int | None, code: str, message: str) -> dict[str, Any]:
    return {"event": "error", "id": number, "code": code, "message": message}


def mark_fields(kind: str, value: str | WordSpan) -> dict[str, Any]:
    """The fields that say what a mark is of."""
    return {kind: value} if isinstance(value, str) else {kind: value.text, "start": value.start, "end": value.end}


def packed_labels(batch: PhoneBatch, first_index: int) -> bytes:
    """Return a batch's words and marks as a block sender takes them. Its first phone has ``first_index``."""
    labels = []
    for index in sorted(batch.words.keys() | batch.marks.keys()):
        for kind, value in batch.labels_at(index):
            fields = mark_fields(kind, value)
            body = pack(fields)[1:]  # without the map's own header
            labels.append(_LABEL_HEADER.pack(first_index + index, len(fields), len(body)) + body)
    return b"".join(labels)
