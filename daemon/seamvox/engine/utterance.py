"""One utterance on the C engine: feed it phones, read samples. It does no I/O."""

from collections import deque
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.constants import (
    PITCH_RANGE_CENTS,
    RATE_HZ,
    RATE_RANGE,
    SAMPLE_FORMATS,
    SAMPLE_RATE_RANGE_HZ,
    VOLUME_RANGE_DB,
)
from seamvox.engine.marks import Mark
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError
from seamvox_kernels import ffi, lib
from seamvox_kernels.structs import row_format

if TYPE_CHECKING:
    from seamvox.engine.trace import Trace, TraceRecorder
    from seamvox.engine.tuning import Tuning

PROSODIES = ("exact", "natural")

_MAX_CHUNK_SAMPLES = 1 << 18
_START = row_format("phone_start")
_allocate = ffi.new_allocator(should_clear_after_alloc=False)


def _checked(name: str, value: float, limits: tuple[float, float]) -> float:
    if type(value) not in (float, int):
        from numbers import Real

        is_number = isinstance(value, Real) and not isinstance(value, bool)
    else:
        is_number = True
    if not (is_number and limits[0] <= value <= limits[1]):
        raise RequestError(f"{name} is {value!r:.40}; it must be a number from {limits[0]:g} to {limits[1]:g}")
    return float(value)


def check_output(sample_rate: int, sample_format: str) -> None:
    """Raise RequestError unless an utterance can give samples at that rate and in that format."""
    if not _checked("sample_rate", sample_rate, SAMPLE_RATE_RANGE_HZ).is_integer():
        raise RequestError(f"sample_rate is {sample_rate}; it must be a whole number of Hz")
    if sample_format not in SAMPLE_FORMATS:
        raise RequestError(f"sample_format is {sample_format!r:.40}; choose from {', '.join(SAMPLE_FORMATS)}")


class Utterance:
    """Speech in progress. One thread at a time may use it; reading releases the GIL.

    ``whole_clauses`` promises that every batch ends in a pause, which lets selection look further ahead.
    Samples and marks count at ``sample_rate``, and a sample takes ``sample_bytes``.
    ``core`` is the C ``utterance *``, for a reader that renders in C.
    """

    def __init__(
        self,
        voice: Voice,
        *,
        prosody: str = "exact",
        rate: float = 1.0,
        pitch: float = 0.0,
        volume: float = 0.0,
        sample_rate: int = RATE_HZ,
        sample_format: str = "s16",
        whole_clauses: bool = False,
        tuning: "Tuning | None" = None,
        trace: bool = False,
    ) -> None:
        if prosody not in PROSODIES:
            raise RequestError(f"prosody is {prosody!r:.40}; it must be 'exact' or 'natural'")
        if sample_rate != RATE_HZ or sample_format != "s16":
            check_output(sample_rate, sample_format)
        self.voice = voice
        self.sample_rate = int(sample_rate)
        self.sample_format = sample_format
        self.sample_bytes = 2 if sample_format == "s16" else 1
        self._memory = _allocate("double[]", lib.utterance_size(self.sample_rate) // 8 + 1)
        self.core = ffi.cast("utterance *", self._memory)
        weights = ffi.NULL if tuning is None else tuning.struct
        lib.utterance_init(self.core, voice.struct, weights, prosody == "natural", whole_clauses, self.sample_rate)
        self._recorder: TraceRecorder | None = None
        if trace:
            import seamvox.engine.trace

            self._recorder = seamvox.engine.trace.TraceRecorder(ffi.addressof(self.core, "log"))
        self._controls = (1.0, 0.0, 0.0)
        if not (type(rate) is type(pitch) is type(volume) is float and (rate, pitch, volume) == self._controls):
            self.set(rate, pitch, volume)

        self._finished = False
        self._n_fed = 0
        self._waiting: deque[PhoneBatch] = deque()  # not yet lent to C
        self._lent: deque[tuple[int, Any, Any]] = deque()  # what C may still read, after the push that frees it
        self._unmarked: deque[tuple[int, PhoneBatch]] = deque()  # each with the index of its first phone
        self._starts = bytearray()  # a phone_start for each phone that has begun, until its marks are taken
        self._new_starts = _allocate("phone_start[]", lib.ENGINE_MAX_STARTS)
        self._room = 0  # samples that the block for reads can hold

    def feed(self, batch: PhoneBatch) -> None:
        """Add phones. The batch must not be changed afterwards."""
        if self._finished:
            raise RequestError("the utterance is finished, and takes no more phones")
        if n_phones := len(batch):
            self._waiting.append(batch)
            self._unmarked.append((self._n_fed, batch))
            self._n_fed += n_phones
            self._lend()

    def finish(self) -> None:
        """Say that no more phones will come."""
        self._finished = True
        self._lend()

    def set(self, rate: float | None = None, pitch: float | None = None, volume: float | None = None) -> None:
        """Glide to a new rate (a ratio), pitch (cents) or volume (dB), from the next pitch period."""
        self._controls = (
            self._controls[0] if rate is None else _checked("rate", rate, RATE_RANGE),
            self._controls[1] if pitch is None else _checked("pitch", pitch, PITCH_RANGE_CENTS),
            self._controls[2] if volume is None else _checked("volume", volume, VOLUME_RANGE_DB),
        )
        lib.engine_set(self.core.engine, *self._controls)

    @property
    def position(self) -> int:
        """Samples read."""
        return int(self.core.n_read)

    @property
    def ended(self) -> bool:
        """Whether the last sample has been read."""
        return bool(lib.utterance_ended(self.core))

    @property
    def n_waiting(self) -> int:
        """Phones fed that have not begun."""
        return self._n_fed - int(self.core.log.n_started)

    def read(self, n_samples: int) -> bytes:
        """Return the next samples: fewer only if the utterance needs more phones or has ended."""
        chunks = []
        while n_samples > 0:
            n_wanted = n_samples if n_samples < _MAX_CHUNK_SAMPLES else _MAX_CHUNK_SAMPLES
            if n_wanted > self._room:
                self._room, self._block = n_wanted, _allocate("int16_t[]", n_wanted)
                self._block_bytes = ffi.buffer(self._block)
            n_read = lib.utterance_read(self.core, self._block, n_wanted)
            if self.sample_bytes == 1:
                lib.g711_encode(SAMPLE_FORMATS.index(self.sample_format), self._block, n_read, self._block)
            chunks.append(self._block_bytes[: self.sample_bytes * n_read])
            n_samples -= n_read
            was_traced = self._recorder is not None and self._recorder.drain()
            if n_read < n_wanted and not (was_traced or self._unblock()):
                break
        return b"".join(chunks)

    def take_marks(self) -> list[Mark]:
        """Return, once each and in order, the marks that lie within the samples read so far."""
        marks: list[Mark] = []
        self._collect_starts()
        starts, self._starts = self._starts, bytearray()
        for at, index, phone in _START.iter_unpack(starts):
            first, batch = self._unmarked[0]
            marks += [Mark(at, kind, value) for kind, value in batch.labels_at(index - first)]
            marks.append(Mark(at, "phone", self.voice.phones[phone]))
            if index + 1 == first + len(batch):
                self._unmarked.popleft()
        return marks

    def drop_marks(self) -> None:
        """Forget the marks so far. A reader that never takes marks calls this to keep its memory flat."""
        self._collect_starts()
        if self._starts:
            self._starts.clear()
            while self._unmarked and self._unmarked[0][0] + len(self._unmarked[0][1]) <= self.core.n_taken:
                self._unmarked.popleft()

    def take_batches(self) -> list[PhoneBatch]:
        """Instead of ``take_marks``, for a reader that takes the starts in C: return each batch fed, once."""
        batches = [batch for _, batch in self._unmarked]
        self._unmarked.clear()
        return batches

    def take_trace(self) -> "Trace":
        """Return what the engine has decided since the last call. Needs ``trace=True``."""
        if self._recorder is None:
            raise ValueError("this utterance was made without trace=True")
        return self._recorder.take()

    def refill(self) -> bool:
        """For a reader in C that has run out: tell the engine more. Returns whether there was anything to tell."""
        return bool(lib.utterance_push(self.core) or (self._lend() and lib.utterance_push(self.core)))

    def predictions(self) -> Iterator[list[float]]:
        """Instead of reading: each phone's length in samples and its two pitches in Hz, from the model alone."""
        out = ffi.new("float[3]")
        while self.refill():
            while lib.engine_predict(self.core.engine, out):
                yield list(out)

    def _collect_starts(self) -> None:
        if n_starts := lib.utterance_take_due_starts(self.core, self._new_starts, lib.ENGINE_MAX_STARTS):
            self._starts += ffi.buffer(self._new_starts, n_starts * _START.size)

    def _unblock(self) -> bool:
        """After a short read, return whether another could give more."""
        if not lib.utterance_is_crowded(self.core):
            return self._lend()
        self._collect_starts()
        return True

    def _lend(self) -> bool:
        """Give C the next batch, or the end, once it has used up the last. Returns whether that told it anything."""
        core = self.core
        if core.is_invalid:
            raise RequestError(f"phone {core.n_pushed} is not valid for the voice {self.voice.name!r}")
        is_news = bool(self._waiting) and not core.n_phones
        if is_news:
            batch, n_pushed = self._waiting.popleft(), core.n_pushed
            phones = ffi.from_buffer("phone_request[]", batch.phone_bytes)
            points = ffi.from_buffer("curve_point[]", batch.point_bytes)
            lib.utterance_feed(core, phones, len(phones), points, len(points))
            self._lent.append((n_pushed + len(phones) + lib.ENGINE_PHONE_RING, phones, points))
            while self._lent[0][0] < n_pushed:
                self._lent.popleft()
        if self._finished and not self._waiting and not core.is_finished:
            lib.utterance_finish(core)
            return True
        return is_news
