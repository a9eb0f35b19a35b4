"""A smaller voice from a voice file, with no recordings. It needs only the base install."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.constants import RATE_HZ
from seamvox.engine.voice import Voice
from seamvox.engine.voice_file import description_of
from seamvox_kernels import codec, ffi
from seamvox_kernels.converter import resample
from seamvox_tools.build.fitting import fit_units, least_bytes
from seamvox_tools.build.unit_set import UNIT_ARRAYS, UnitSet


def _samples(voice: Voice) -> NDArray[np.float32]:
    audio, frame_sizes = voice.arrays["audio"], voice.arrays["frame_sizes"]
    if len(frame_sizes):
        return codec.decode(audio, frame_sizes)
    samples = audio[: len(audio) // 2 * 2].view("<i2") / np.float32(32768)
    return samples if voice.store_rate_hz == RATE_HZ else resample(samples, voice.store_rate_hz, RATE_HZ)


def units_of(voice: Voice) -> UnitSet:
    """The voice's units, in the order of its marks, which is the order in which they were recorded."""
    arrays = voice.arrays
    order = np.argsort(arrays["units"]["first_mark"], kind="stable")
    units, n_phones = arrays["units"][order], len(voice.phones)
    diphones = np.repeat(np.arange(n_phones**2), voice.diphone_counts.ravel())[order]

    def read_runs(
        _first: NDArray[np.intp], starts: NDArray[np.int64], stops: NDArray[np.int64], _rate_hz: int
    ) -> list[NDArray[np.float32]]:
        samples = _samples(voice)
        pieces = (samples[start:stop] for start, stop in zip(starts, stops, strict=True))
        return [np.pad(piece, (0, n - len(piece))) for piece, n in zip(pieces, stops - starts, strict=True)]

    tables = {name: array for name, array in arrays.items() if name not in UNIT_ARRAYS}
    # An older format leaves these to the engine, and the smaller voice must carry them.
    for name, struct in (("weights", voice.struct.weights), ("model_habits", voice.struct.model.habits)):
        tables[name] = np.frombuffer(ffi.buffer(struct), np.float32).copy()
    return UnitSet(
        facts=description_of(voice),
        tables=tables,
        phones=np.stack(np.divmod(diphones, n_phones), axis=1),
        follows=np.append(False, units["next"][:-1] == order[1:]),
        usable=np.ones(len(units), bool),
        units=units,
        centres=arrays["centres"].reshape(len(units), 2, -1)[order],
        edges=arrays["edges"].reshape(len(units), 2, -1)[order],
        marks=arrays["marks"],
        read_runs=read_runs,
    )


def least_voice_bytes(voice: Voice) -> int:
    """A size that shrink_voice can always meet."""
    return least_bytes(units_of(voice))


def shrink_voice(
    voice: Voice,
    max_bytes: int,
    text: str | NDArray[np.void],
    *,
    is_phrases: bool = False,
    on_progress: Callable[[float], None] | None = None,
) -> bytes:
    """Return a voice file of at most ``max_bytes``, with the units that best say ``text``, one sentence a line.

    A voice that fits is returned as it is. ``on_progress`` is told the share that is done, and ``fit_units`` describes
    the rest. Raises SeamvoxError if the size is too small.
    """
    if voice.n_bytes <= max_bytes:
        return bytes(voice._data)
    return fit_units(units_of(voice), max_bytes, text=text, is_phrases=is_phrases, on_progress=on_progress).data
