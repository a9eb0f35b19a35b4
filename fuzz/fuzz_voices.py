"""A small voice, damaged and given a valid checksum: it is refused, or it speaks exactly as long as it is asked to.

A whole voice is too large for a fuzzer to mutate well, so an input is a choice of what to say and a list of edits.
"""

import struct
from pathlib import Path
from unittest import mock

import numpy as np

from seamvox.engine import voice_file
from seamvox.engine.clause import Clause, Ending, Word
from seamvox.engine.context import clause_batch
from seamvox.engine.utterance import Utterance
from seamvox.engine.voice import Voice
from seamvox.errors import VoiceError
from seamvox.phones.parsing import parse_phones

_SPEECH = struct.Struct("<BBB5s")  # style, rate, pitch, phones
_EDIT = struct.Struct("<BBI4s")  # place, kind, offset, value
MAX_BYTES = _SPEECH.size + 6 * _EDIT.size
_MAX_SAMPLES = 4000

_GOOD = (Path(__file__).parents[1] / "tests" / "fixtures" / "format-1.svx").read_bytes()


def _apart(description, parts):
    """In one buffer, a read past an array's end would land in the next one, unseen by the sanitizer."""
    return description, {name: np.frombuffer(part, np.uint8).copy().data for name, part in parts.items()}


_DESCRIPTION, _ARRAYS = voice_file.unpack(_GOOD)
_PLACES = [*_ARRAYS, "header"]
_HEADER_BYTES = _GOOD.index(b"power_triphone_db") + 64


def seeds():
    speech = _SPEECH.pack(0, 40, 128, bytes([1, 20, 8, 27, 33]))
    return [speech + _EDIT.pack(place, kind, 0, b"\1\0\0\0") for place in range(len(_PLACES)) for kind in (0, 2)]


def load_damaged(edits, store_rate_hz):
    description, arrays, header_edits = dict(_DESCRIPTION), dict(_ARRAYS), []
    if store_rate_hz:  # the coded audio then passes for plain samples
        description["store_rate_hz"], arrays["frame_sizes"] = store_rate_hz, arrays["frame_sizes"][:0]
    for place, kind, offset, value in _EDIT.iter_unpack(edits[: len(edits) - len(edits) % _EDIT.size]):
        name, value = _PLACES[place % len(_PLACES)], value[: 1 << (kind >> 2) % 3]
        if name == "header":
            header_edits.append((offset % _HEADER_BYTES, value))
        elif kind % 4 == 3:  # cut it short, or lengthen it
            arrays[name] = np.resize(arrays[name], offset % (len(_ARRAYS[name]) + 9))
        elif arrays[name].size:
            arrays[name] = arrays[name].copy()
            raw = arrays[name].view(np.uint8)
            # Kind 2 changes the same field of every entry, so that whatever is said meets the damage.
            step = max(arrays[name].itemsize, len(value)) if kind % 4 == 2 else len(raw)
            for index, byte in enumerate(value):
                raw[offset % step + index :: step] = byte
    if not header_edits:  # packing and unpacking would give back these very arrays, and take most of the time
        with mock.patch.object(voice_file, "split", lambda _: _apart(description, arrays)):
            return Voice.from_bytes(b"")
    data = bytearray(voice_file.pack(description, arrays))
    for offset, value in header_edits:
        data[offset : offset + len(value)] = value
    with mock.patch.object(voice_file, "split", lambda data, split=voice_file.split: _apart(*split(data))):
        return Voice.from_bytes(voice_file.seal(bytes(data)))


def check(data):
    style, rate, pitch, indices = _SPEECH.unpack(data[: _SPEECH.size].ljust(_SPEECH.size, b"\0"))
    try:
        voice = load_damaged(data[_SPEECH.size :], (None, None, 16_000, 48_000)[style >> 3 & 3])
    except VoiceError:
        return
    symbols = tuple(voice.phones[index % len(voice.phones)] for index in indices)
    if style & 1:
        batch = clause_batch(voice, Clause((Word("word", symbols, (1,) * len(symbols)),), Ending.QUESTION))
    else:
        batch = parse_phones(voice, "_ " * len(symbols))
        batch.phones["phone"] = [voice.phones.index(symbol) for symbol in symbols]
    is_timed = style & 2
    if is_timed:
        batch.phones["ms"] = 30
    utterance = Utterance(
        voice,
        prosody="natural" if style & 4 and not is_timed else "exact",
        rate=1 if is_timed else 0.25 + rate / 45,
        pitch=18 * (pitch - 128),
        whole_clauses=bool(style & 1),
    )
    utterance.feed(batch)
    utterance.finish()
    n_samples = len(utterance.read(_MAX_SAMPLES)) // 2
    assert utterance.ended or n_samples == _MAX_SAMPLES
    assert n_samples == 480 * len(batch) or not is_timed
    assert all(0 <= mark.at <= n_samples for mark in utterance.take_marks())
