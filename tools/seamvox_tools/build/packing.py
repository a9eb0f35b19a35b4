"""Turns chosen units into the bytes of a voice file."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seamvox.engine import voice_file
from seamvox.engine.constants import RATE_HZ
from seamvox.errors import SeamvoxError
from seamvox_kernels import codec, lib
from seamvox_tools.build.run_order import order_by_likeness
from seamvox_tools.build.unit_set import UnitSet
from seamvox_tools.build.weights import for_units

_STEPS = lib.MARK_STEPS_PER_SAMPLE
_ROW_BYTES = voice_file.UNIT_DTYPE.itemsize + 4 * lib.FEATURE_WIDTH
_OVERREACH = 0.1  # of a period, that a window may pass the next mark by
_FADE = 24  # samples at each end of a run, so that the codec spends nothing on a step


class Storage(NamedTuple):
    """How audio is kept. ``kbps`` None is 16-bit PCM."""

    rate_hz: int = RATE_HZ
    kbps: float | None = None

    @property
    def bytes_per_sample(self) -> float:
        """For a sample at 16 kHz."""
        return 2 * self.rate_hz / RATE_HZ if self.kbps is None else 125 * self.kbps / RATE_HZ + 1 / lib.CODEC_HOP

    def unit_bytes(self, units: NDArray[np.void]) -> NDArray[np.int64]:
        audio = np.ceil(units["length"].sum(axis=1) * self.bytes_per_sample).astype(np.int64)
        return audio + 2 * units["n_marks"].sum(axis=1, dtype=np.int64) + _ROW_BYTES

    def run_bytes(self, median_f0_hz: float) -> int:
        period = max(RATE_HZ / median_f0_hz, 80)
        return int(((1 + 2 * _OVERREACH) * period + 2 * _FADE) * self.bytes_per_sample) + 2


def _cut_runs(
    unit_set: UnitSet, kept: NDArray[np.intp], storage: Storage
) -> tuple[NDArray[np.void], NDArray[np.uint16], NDArray[np.float32]]:
    """The kept units with their places filled in, their marks, and the audio of their runs end to end."""
    units = unit_set.units[kept]
    opens = np.append(True, (np.diff(kept) > 1) | ~unit_set.follows[kept[1:]])
    run, first, last = np.cumsum(opens) - 1, np.flatnonzero(opens), np.flatnonzero(np.append(opens[1:], True))
    source_mark, source_position = (units[field].astype(np.int64) for field in ("first_mark", "offset"))

    # Each run keeps the mark before it, and the audio that its first and last windows reach.
    mark_from, mark_to = source_mark[first] - 1, source_mark[last] + units["n_marks"][last].sum(axis=1, dtype=np.int64)
    marks = [unit_set.marks[start:stop] for start, stop in zip(mark_from, mark_to, strict=True)]
    periods = [(each % lib.MARK_VOICED) / _STEPS for each in marks]
    origin = source_position[first] / _STEPS
    audio_from = np.maximum(origin - [(1 + _OVERREACH) * each[0] + _FADE for each in periods], 0).astype(np.int64)
    audio_to = (origin + [each[1:].sum() + _OVERREACH * each[-1] + _FADE for each in periods]).astype(np.int64)
    run_lengths = audio_to - audio_from
    if run_lengths.sum() * _STEPS >= 2**32:
        raise SeamvoxError("a voice holds at most four and a half hours of audio; lower --size")
    units["first_mark"] = source_mark + (np.append(0, np.cumsum(mark_to - mark_from))[:-1] - mark_from)[run]
    units["next"] = np.arange(1, len(units) + 1)
    units["next"][last] = voice_file.NO_UNIT

    pieces = unit_set.read_runs(kept[first], audio_from, audio_to, storage.rate_hz)
    fade = np.sin(np.linspace(0, np.pi / 2, _FADE * storage.rate_hz // RATE_HZ, dtype=np.float32)) ** 2
    for piece in pieces:
        piece[: len(fade)] *= fade
        piece[-len(fade) :] *= fade[::-1]
    order = np.arange(len(pieces)) if storage.kbps is None else order_by_likeness(pieces)
    audio_at = np.empty_like(run_lengths)
    audio_at[order] = np.cumsum(run_lengths[order]) - run_lengths[order]
    units["offset"] = source_position + _STEPS * (audio_at - audio_from)[run]
    return units, np.concatenate(marks), np.concatenate([pieces[index] for index in order])


def _encode_within(audio: NDArray[np.float32], n_bytes: float) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """Encode at the best quality that fits, or at the lowest."""
    n_blocks = len(audio) // 4096
    sample = audio[: n_blocks * 4096].reshape(-1, 4096)[:: n_blocks // 400].ravel() if n_blocks >= 800 else audio
    low, high = codec.MIN_QUALITY, codec.MAX_QUALITY
    for _ in range(12):
        quality = (low + high) / 2
        fits = sum(map(len, codec.encode(sample, quality))) * len(audio) / len(sample) <= n_bytes
        low, high = (quality, high) if fits else (low, quality)
    for attempt in range(1, 12):
        encoded = codec.encode(audio, low)
        if sum(map(len, encoded)) <= n_bytes:
            break
        low = max(low - 2**attempt / 100, codec.MIN_QUALITY)
    return encoded


def pack_voice(unit_set: UnitSet, keep: NDArray[np.bool_], storage: Storage, max_bytes: int) -> bytes:
    """Return a voice file of the units in ``keep``. The codec takes whatever room the rest leaves."""
    kept, n_phones = np.flatnonzero(keep), len(unit_set.facts["phones"])
    units, marks, audio = _cut_runs(unit_set, kept, storage)
    diphone = unit_set.phones[kept] @ [n_phones, 1]
    order = np.argsort(diphone, kind="stable")
    followed = units["next"] != voice_file.NO_UNIT
    units["next"][followed] = np.argsort(order)[units["next"][followed]]
    facts = {**unit_set.facts, "store_rate_hz": storage.rate_hz}
    nothing = np.empty(0, np.uint8)
    arrays: dict[str, NDArray[Any]] = {
        **unit_set.tables,
        "weights": for_units(unit_set.tables["weights"], len(kept)),
        "first_unit": np.searchsorted(diphone[order], np.arange(n_phones**2 + 1)),
        "units": units[order],
        "centres": unit_set.centres[kept[order]],
        "edges": unit_set.edges[kept[order]],
        "marks": marks,
        "audio": nothing,
        "frame_sizes": nothing,
    }
    if storage.kbps is None:
        arrays["audio"] = np.rint(np.clip(audio * 32768, -32768, 32767)).astype("<i2").view(np.uint8)
    else:
        room = max_bytes - len(voice_file.pack(facts, arrays)) - 256
        arrays["audio"], arrays["frame_sizes"] = _encode_within(audio, room)
    return voice_file.pack(facts, arrays)
