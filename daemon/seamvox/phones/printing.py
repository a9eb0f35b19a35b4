"""Write the engine's phones out again, for a person or a program to edit."""

from typing import Any

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.constants import MAX_MARK_CHARS
from seamvox.engine.voice import Voice
from seamvox.phones import alphabets


def to_maps(voice: Voice, batch: PhoneBatch) -> list[dict[str, Any]]:
    """Return a batch as the protocol's maps, in the voice's own symbols, rounded for a person to edit."""
    maps = []
    points = batch.points.tolist()
    rows = batch.phones[["ms", "db", "first_point", "n_f0", "n_scale", "phone", "stress", "context"]].tolist()
    for index, (ms, db, first, n_f0, n_scale, phone, stress, context) in enumerate(rows):
        curves = [[round(position, 3), round(value, 1)] for position, value in points[first : first + n_f0 + n_scale]]
        fields = {
            "p": alphabets.with_stress(voice.phones[phone], stress),
            "ms": round(ms, 1) if ms >= 0 else None,
            "f0": curves[:n_f0] or None,
            "db": round(db, 1) or None,
            "scale": curves[n_f0:] or None,
            "mark": _mark_at(batch, index),
            "context": context.tobytes().hex() if context.any() else None,
        }
        maps.append({name: value for name, value in fields.items() if value is not None})
    return maps


def _mark_at(batch: PhoneBatch, index: int) -> str | None:
    """A map has room for one: the word, or else the first mark."""
    if index in batch.words:
        return batch.words[index].text[:MAX_MARK_CHARS]
    return next((str(name) for _, name in batch.labels_at(index)), None)
