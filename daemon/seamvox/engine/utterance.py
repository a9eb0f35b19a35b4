"""An ``svx_utterance`` of seamvox.h, with Python's errors and marks."""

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
from seamvox.engine.pieces import CheckedPhones, Spans
from seamvox.engine.voice import Voice
from seamvox.engine.written import Written
from seamvox.errors import RequestError
from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import decoded

if TYPE_CHECKING:
    from seamvox.engine.trace import Trace, TraceRecorder
    from seamvox.engine.tuning import Tuning

PROSODIES = {"exact": lib.SVX_PROSODY_EXACT, "natural": lib.SVX_PROSODY_NATURAL}

Piece = CheckedPhones | Spans | PhoneBatch

_MAX_CHUNK_SAMPLES = 1 << 18
_MARKS_AT_ONCE = 32
_UTTERANCE_DOUBLES = lib.svx_utterance_size() // 8 + 1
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


class LibraryUtterance:
    """One thread at a time may use it; reading releases the GIL.

    Samples and marks count at ``sample_rate``, and a sample takes ``sample_bytes``.
    ``handle`` is the ``svx_utterance *``, for a reader in C, which finds the text of the marks in ``written``.
    """

    def __init__(
        self,
        voice: Voice,
        *,
        prosody: str = "exact",
        alphabet: str = "ipa",
        sample_rate: int = RATE_HZ,
        sample_format: str = "s16",
        keeps_marks: bool = True,
        tuning: "Tuning | None" = None,
    ) -> None:
        if not isinstance(prosody, str) or prosody not in PROSODIES:
            raise RequestError(f"prosody is {prosody!r:.40}; it must be 'exact' or 'natural'")
        if sample_rate != RATE_HZ or sample_format != "s16":
            check_output(sample_rate, sample_format)
        self.voice = voice
        self.sample_rate = int(sample_rate)
        self.sample_bytes = 2 if sample_format == "s16" else 1
        self.position = 0  # samples that ``read`` has returned
        self.written = Written() if keeps_marks else None
        self.mixer = ffi.NULL  # the ``sound_mixer *``, for a reader in C
        self._error = ffi.new("svx_error *")
        self._memory = _allocate("double[]", _UTTERANCE_DOUBLES)
        name = ffi.new("char[]", alphabet.encode())
        options = (self.sample_rate, SAMPLE_FORMATS.index(sample_format), PROSODIES[prosody], name)
        self.handle = lib.svx_utterance_open(voice.handle, [options], self._memory, self._error)
        self._check(not self.handle)
        self._tuning = tuning
        if tuning is not None:
            lib.instruments_tune(self.handle, tuning.struct)
        self._controls = (1.0, 0.0, 0.0)
        self._piece: Piece | None = None  # which the library may still read
        self._batches: list[Any] = []
        self._recorder: TraceRecorder | None = None
        self._marks: list[Mark] = []
        self._room = 0  # samples that the block for reads can hold

    def feed(self, piece: Piece) -> None:
        """Only the first piece, or one after a read that has come back short."""
        if isinstance(piece, PhoneBatch):
            self._feed_rows(piece)
            return
        if isinstance(piece, Spans):
            self._check(lib.svx_feed_spans(self.handle, piece.dictionary, piece.array(), len(piece), self._error))
        else:
            self._check(lib.svx_feed_phones(self.handle, piece.array, len(piece), self._error))
        self._piece = piece
        if self.written:
            self.written.add(piece)

    def expect_text(self, dictionary: Any, lexicon: Any, sentence_ms: float | None, paragraph_ms: float | None) -> None:
        lib.svx_use_lexicon(self.handle, lexicon)
        if sentence_ms is not None or paragraph_ms is not None:
            pauses_ms = (-1 if ms is None else ms for ms in (sentence_ms, paragraph_ms))
            self._check(lib.svx_set_pauses(self.handle, *pauses_ms, self._error))
        self._check(lib.svx_feed_spans(self.handle, dictionary, ffi.NULL, 0, self._error))

    def mix(self, sounds: Any, owner: object) -> None:
        """Play those of a ``named_sound[]`` that labels call for, in "s16" with marks. Call it before any read."""
        self.mixer, self._sounds_owner = ffi.new("sound_mixer *"), owner
        lib.sound_mixer_init(self.mixer, sounds, len(sounds), self.sample_rate)
        lib.sound_mixer_set_volume(self.mixer, self._controls[2])

    def finish(self) -> None:
        lib.svx_finish(self.handle)

    def cancel(self) -> None:
        lib.svx_cancel(self.handle)

    def set(self, rate: float | None = None, pitch: float | None = None, volume: float | None = None) -> None:
        """Glide to a new rate (a ratio), pitch (cents) or volume (dB), from the next pitch period."""
        self._controls = (
            self._controls[0] if rate is None else _checked("rate", rate, RATE_RANGE),
            self._controls[1] if pitch is None else _checked("pitch", pitch, PITCH_RANGE_CENTS),
            self._controls[2] if volume is None else _checked("volume", volume, VOLUME_RANGE_DB),
        )
        self._check(lib.svx_set(self.handle, *self._controls, self._error))
        if self.mixer:
            lib.sound_mixer_set_volume(self.mixer, self._controls[2])

    @property
    def ended(self) -> bool:
        return bool(lib.sound_mixer_ended(self.mixer, self.handle))

    @property
    def n_waiting(self) -> int:
        return int(lib.svx_waiting(self.handle))

    def read(self, n_samples: int) -> bytes:
        """Return the next samples: fewer only if the utterance needs more input or has ended."""
        chunks = []
        while n_samples > 0:
            n_wanted = n_samples if n_samples < _MAX_CHUNK_SAMPLES else _MAX_CHUNK_SAMPLES
            if n_wanted > self._room:
                self._room, self._block = n_wanted, _allocate("char[]", 2 * n_wanted)
            n_read = self._read_marked(n_wanted) if self.written else lib.svx_read(self.handle, self._block, n_wanted)
            chunks.append(ffi.unpack(self._block, self.sample_bytes * n_read))
            n_samples -= n_read
            self.position += n_read
            was_traced = self._recorder is not None and self._recorder.drain()
            if n_read < n_wanted and not was_traced:
                break
        if self._batches and (core := lib.instruments_core(self.handle)).is_invalid:
            raise RequestError(f"phone {core.n_pushed} is not valid for the voice {self.voice.name!r}")
        return b"".join(chunks)

    def take_marks(self) -> list[Mark]:
        """Return, once each and in order, the marks that lie within the samples read so far."""
        marks, self._marks = self._marks, []
        return marks

    def start_trace(self) -> None:
        """Call it after ``expect_text``, if at all, and before the first read."""
        from seamvox.engine.trace import TraceRecorder

        self._recorder = TraceRecorder(ffi.addressof(lib.instruments_core(self.handle), "log"))

    def take_trace(self) -> "Trace":
        """Return what the engine has decided since the last call."""
        if self._recorder is None:
            raise ValueError("this utterance has no trace")
        return self._recorder.take()

    def _read_marked(self, n_samples: int) -> int:
        assert self.written
        marks, n_marks, n_read = _allocate("svx_mark[]", _MARKS_AT_ONCE), ffi.new("size_t *"), 0
        while True:
            out = self._block + self.sample_bytes * n_read
            n_left = n_samples - n_read
            n_read += lib.sound_mixer_read(self.mixer, self.handle, out, n_left, marks, _MARKS_AT_ONCE, n_marks)
            for mark in marks[0 : n_marks[0]]:
                if mark.kind == lib.SVX_MARK_PHONE:
                    self._marks.append(Mark(mark.at, "phone", decoded(mark.phone)))
                elif mark.kind == lib.SVX_MARK_WORD:
                    self._marks.append(Mark(mark.at, "word", self.written.word(mark.start, mark.end)))
                else:
                    kind = "sound" if self.mixer and lib.sound_mixer_find(self.mixer, ffi.addressof(mark)) else "mark"
                    self._marks.append(Mark(mark.at, kind, self.written.label(mark.label)))
            if n_marks[0] < _MARKS_AT_ONCE:
                return n_read

    def _feed_rows(self, batch: PhoneBatch) -> None:
        """Tools make the engine's rows themselves. These give no marks but those of their phones."""
        phones = ffi.from_buffer("phone_request[]", batch.phone_bytes)
        points = ffi.from_buffer("curve_point[]", batch.point_bytes)
        self._batches.append((phones, points))
        lib.utterance_feed(lib.instruments_core(self.handle), phones, len(phones), points, len(points))

    def _check(self, has_failed: int) -> None:
        if has_failed:
            raise RequestError(decoded(self._error.message))
