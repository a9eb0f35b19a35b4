"""One utterance on the C engine: feed it phones, read samples. It does no I/O."""

from collections import deque
from collections.abc import Iterator
from numbers import Real
from typing import TYPE_CHECKING, Any

from seamvox.engine.batch import PHONE_COLUMN, PHONE_ROW, PhoneBatch
from seamvox.engine.constants import PITCH_RANGE_CENTS, RATE_RANGE, VOLUME_RANGE_DB
from seamvox.engine.marks import Mark
from seamvox.engine.tuning import Tuning, bind_tuning
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError
from seamvox_kernels import ffi, lib

if TYPE_CHECKING:
    from seamvox.engine.trace import Trace, TraceRecorder

PROSODIES = ("exact", "natural")

_MAX_CHUNK_SAMPLES = 1 << 18
_STATE_BYTES = lib.engine_size()
_allocate = ffi.new_allocator(should_clear_after_alloc=False)


def _checked(name: str, value: float, limits: tuple[float, float]) -> float:
    if isinstance(value, bool) or not isinstance(value, float | int | Real) or not limits[0] <= value <= limits[1]:
        raise RequestError(f"{name} is {value!r:.40}; it must be a number from {limits[0]:g} to {limits[1]:g}")
    return float(value)


class Utterance:
    """Speech in progress. One thread at a time may use it; reading releases the GIL.

    ``whole_clauses`` promises that every batch ends in a pause, which lets selection look further ahead.
    ``state`` and ``log`` are the C structs, for a reader that renders in C.
    """

    def __init__(
        self,
        voice: Voice,
        *,
        prosody: str = "exact",
        rate: float = 1.0,
        pitch: float = 0.0,
        volume: float = 0.0,
        whole_clauses: bool = False,
        tuning: Tuning | None = None,
        trace: bool = False,
    ) -> None:
        if prosody not in PROSODIES:
            raise RequestError(f"prosody is {prosody!r:.40}; it must be 'exact' or 'natural'")
        self.voice = voice
        self.log = ffi.new("engine_log *")
        self._recorder: TraceRecorder | None = None
        if trace:
            import seamvox.engine.trace

            self._recorder = seamvox.engine.trace.TraceRecorder(self.log)
        self._memory = _allocate("double[]", _STATE_BYTES // 8 + 1)
        self.state = ffi.cast("engine *", self._memory)
        lib.engine_init(self.state, voice.struct, bind_tuning(tuning, whole_clauses), prosody == "natural", self.log)
        self._controls = (1.0, 0.0, 0.0)
        self.set(rate, pitch, volume)

        self._finished = False
        self._n_fed = self._n_pushed = self._n_marked = 0
        self._unpushed: deque[tuple[int, PhoneBatch]] = deque()  # each with the index of its first phone
        self._unmarked: deque[tuple[int, PhoneBatch]] = deque()
        self._lent: deque[tuple[int, Any]] = deque()  # points that C may still read, and the push that frees them
        self._starts: list[int] = []  # of the phones from _n_marked on

    def feed(self, batch: PhoneBatch) -> None:
        """Add phones. The batch must not be changed afterwards."""
        if self._finished:
            raise RequestError("the utterance is finished, and takes no more phones")
        if len(batch):
            self._unpushed.append((self._n_fed, batch))
            self._unmarked.append((self._n_fed, batch))
            self._n_fed += len(batch)

    def finish(self) -> None:
        """Say that no more phones will come."""
        self._finished = True

    def set(self, rate: float | None = None, pitch: float | None = None, volume: float | None = None) -> None:
        """Glide to a new rate (a ratio), pitch (cents) or volume (dB), from the next pitch period."""
        self._controls = (
            self._controls[0] if rate is None else _checked("rate", rate, RATE_RANGE),
            self._controls[1] if pitch is None else _checked("pitch", pitch, PITCH_RANGE_CENTS),
            self._controls[2] if volume is None else _checked("volume", volume, VOLUME_RANGE_DB),
        )
        lib.engine_set(self.state, *self._controls)

    @property
    def position(self) -> int:
        """Samples read."""
        return int(self.log.n_read)

    @property
    def ended(self) -> bool:
        """Whether the last sample has been read."""
        return bool(lib.engine_ended(self.state))

    @property
    def n_waiting(self) -> int:
        """Phones fed that have not begun."""
        return self._n_fed - int(self.log.n_started)

    def read(self, n_samples: int) -> bytes:
        """Return the next samples as int16: fewer only if the utterance needs more phones or has ended."""
        chunks = []
        size = min(n_samples, _MAX_CHUNK_SAMPLES)
        buffer = _allocate("int16_t[]", size)
        self.refill()
        while n_samples > 0:
            n_wanted = min(n_samples, size)
            n_read = lib.engine_render(self.state, buffer, n_wanted)
            chunks.append(ffi.buffer(buffer, 2 * n_read)[:])
            n_samples -= n_read
            log = self.log
            if n_starts := log.n_starts:
                self._starts += ffi.unpack(log.starts, n_starts)
                log.n_starts = 0
            drained = self._recorder is not None and self._recorder.drain()
            if n_read < n_wanted and not self.refill() and not drained:
                break
        return b"".join(chunks)

    def take_marks(self) -> list[Mark]:
        """Return, once each and in order, the marks that lie within the samples read so far."""
        marks = []
        n_taken, position = 0, self.position
        for at in self._starts:
            if at >= position and not self.ended:
                break
            first, batch = self._unmarked[0]
            index = self._n_marked + n_taken - first
            if index in batch.marks:
                marks.append(Mark(at, "mark", batch.marks[index]))
            if index in batch.words:
                marks.append(Mark(at, "word", batch.words[index]))
            phone = batch.phone_bytes[index * PHONE_ROW.size + PHONE_COLUMN.start]
            marks.append(Mark(at, "phone", self.voice.phones[phone]))
            n_taken += 1
            if index + 1 == len(batch):
                self._unmarked.popleft()
        del self._starts[:n_taken]
        self._n_marked += n_taken
        return marks

    def drop_marks(self) -> None:
        """Forget the marks so far. A reader that never takes marks calls this to keep its memory flat."""
        self._n_marked += len(self._starts)
        self._starts.clear()
        while self._unmarked and self._unmarked[0][0] + len(self._unmarked[0][1]) <= self._n_marked:
            self._unmarked.popleft()

    def take_batches(self) -> list[PhoneBatch]:
        """Instead of ``take_marks``, for a reader that makes its own: return each batch fed, once."""
        batches = [batch for _, batch in self._unmarked]
        self._unmarked.clear()
        return batches

    def take_trace(self) -> "Trace":
        """Return what the engine has decided since the last call. Needs ``trace=True``."""
        if self._recorder is None:
            raise ValueError("this utterance was made without trace=True")
        return self._recorder.take()

    def refill(self) -> bool:
        """Hand C the phones that it has room for. Returns whether it learnt anything."""
        moved = False
        while self._unpushed:
            first, batch = self._unpushed[0]
            n_done, n_phones = self._n_pushed - first, len(batch)
            phones = ffi.from_buffer("phone_request[]", batch.phone_bytes)
            points = ffi.from_buffer("curve_point[]", batch.point_bytes)
            n_taken = lib.engine_push(self.state, phones + n_done, n_phones - n_done, points, len(points))
            if n_taken < 0:
                raise RequestError(f"phone {self._n_pushed} is not valid for the voice {self.voice.name!r}")
            self._n_pushed += n_taken
            moved |= n_taken > 0
            if n_done + n_taken < n_phones:
                return moved
            self._unpushed.popleft()
            self._lent.append((self._n_pushed + lib.ENGINE_PHONE_RING, points))
            while self._lent[0][0] < self._n_pushed:
                self._lent.popleft()
        if self._finished:
            moved |= bool(lib.engine_finish(self.state))
        return moved

    def predictions(self) -> Iterator[list[float]]:
        """Instead of reading: each phone's length in samples and its two pitches in Hz, from the model alone."""
        out = ffi.new("float[3]")
        while self.refill():
            while lib.engine_predict(self.state, out):
                yield list(out)
