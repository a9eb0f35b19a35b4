"""MBROLA's .pho format: a phone a line, as ``name ms [percent Hz]...``. files/pho.h reads the phones' own lines."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from seamvox.engine.constants import MAX_PHONE_MS, SILENCE
from seamvox.errors import RequestError
from seamvox.files.textfile import decode_stream
from seamvox.phones.alphabets import ENGLISH, symbols
from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import as_text, decoded

PhoneMap = dict[str, Any]

MAX_LINE_CHARS = 1 << 22
_FIRST_ROOM = 512
_RATIO = r"([TF])\s*=\s*([-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(?![\w.,])"
_SHAPE = "need name ms [percent Hz]..."
_US1 = "i I E { A O V U u @ r= EI AI OI @U aU tS dZ T D S Z N g r"
_allocate = ffi.new_allocator(should_clear_after_alloc=False)


class PhoReader:
    """Turns the lines of one file into the protocol's phone maps, packed as msgpack.

    ``resolve`` returns the symbol to speak for a written name, or raises RequestError. Each flushed stretch starts and
    ends at ``default_hz``; without one, it holds its first and last points. ``slowing`` lengthens the phones and lowers
    the pitch, for audio that will be played that many times faster.
    """

    def __init__(
        self,
        source: str,
        resolve: Callable[[str], str] = str,
        default_hz: float | None = None,
        time_ratio: float = 1.0,
        pitch_ratio: float = 1.0,
        comment: str = ";",
        flush: str = "#",
        slowing: float = 1.0,
    ) -> None:
        self._source, self._resolve, self._default_hz, self._comment = source, resolve, default_hz, comment
        self._core = ffi.new("pho_reader *", {"time_ratio": time_ratio, "pitch_ratio": pitch_ratio, "slowing": slowing})
        self._lent: dict[str, Any] = {}  # what each of the core's fields points at
        self._names: dict[str, tuple[Any, Any]] = {}
        self._lend("comment", as_text(comment))
        self._lend("flush", as_text(flush))
        self._grow(_FIRST_ROOM)
        self._start_stretch()

    def feed(self, lines: str) -> None:
        """Give whole lines, once ``has_lines`` is false."""
        self._lend("rest", as_text(lines if lines.isascii() else re.sub(r"[^\S\n]", " ", lines)))

    @property
    def has_lines(self) -> bool:
        return bool(self._core.rest.n_bytes)

    def read(self) -> tuple[bytes, bool]:
        """Return some phones whose pitch is now known, and whether they end a stretch.

        Raises RequestError with the line's number, once the phones before it have been returned.
        """
        core = self._core
        while (stop := lib.pho_scan(core)) != lib.PHO_END:
            if stop == lib.PHO_FLUSH:
                return self.finish(), True
            if core.n_ready and stop != lib.PHO_COMMAND:
                break
            try:
                self._attend(stop)
            except RequestError as error:
                number = core.n_lines + (stop != lib.PHO_COMMAND)
                raise RequestError(f"{self._source}, line {number}: {error}") from None
        return self._pack(), False

    def skip(self) -> bool:
        """Forget the present stretch, and pass over lines up to a flush. Returns whether there was one."""
        self._start_stretch()
        self._core.is_skipping = True
        stop: int = lib.pho_scan(self._core)
        self._core.is_skipping = False
        return bool(stop == lib.PHO_FLUSH)

    def finish(self) -> bytes:
        """End the stretch, as a flush does, and return its remaining phones."""
        self._add_default_knot(self._core.pitch_ratio)
        self._core.n_ready = self._core.n_rows
        packed = self._pack()
        self._start_stretch()
        return packed

    def read_all(self, chunks: Iterable[bytes]) -> list[PhoneMap]:
        import msgpack

        parts = []
        for lines in whole_lines(chunks):
            self.feed(lines)
            while self.has_lines:
                parts.append(self.read()[0])
        return [phone for part in (*parts, self.finish()) for phone in msgpack.unpackb(part)]

    def _attend(self, stop: int) -> None:
        """Deal with what stopped the scan."""
        if stop == lib.PHO_FULL:
            self._grow(2 * self._core.room)
            return
        culprit = decoded(self._core.culprit)
        if stop == lib.PHO_COMMAND:
            self._obey(culprit.removeprefix(self._comment).removeprefix(";").strip())
        elif stop == lib.PHO_NEW_NAME:
            if culprit not in self._names:
                self._names[culprit] = as_text(culprit), as_text(self._resolve(culprit))
            lib.pho_learn(self._core, *self._names[culprit])
        elif stop == lib.PHO_NOT_A_NUMBER:
            hint = "a comment needs a line of its own" if self._comment in culprit else _SHAPE
            raise RequestError(f"{culprit!r:.40} is not a number; {hint}")
        elif stop == lib.PHO_NO_DURATION:
            raise RequestError(f"{culprit!r:.40} has no duration; {_SHAPE}")
        elif stop == lib.PHO_HALF_A_POINT:
            raise RequestError(f"a pitch point needs both percent and Hz; {_SHAPE}")
        else:
            raise RequestError(f"a phone may last at most {MAX_PHONE_MS:g} ms")

    def _obey(self, command: str) -> None:
        if ratio := re.match(_RATIO, command):
            if not 0 < float(ratio[2]) < math.inf:
                raise RequestError(f"the ratio {ratio[1]} must be more than 0")
            setattr(self._core, "time_ratio" if ratio[1] == "T" else "pitch_ratio", float(ratio[2]))
        elif len(words := command.split()) > 1 and words[0] == "FLUSH":
            self._lend("flush", as_text(words[1]))

    def _lend(self, field: str, value: Any) -> None:
        setattr(self._core, field, value)
        self._lent[field] = value

    def _grow(self, room: int) -> None:
        core = self._core
        for field, c_type, n_used in (("rows", "pho_row", core.n_rows), ("knots", "pho_knot", core.n_knots)):
            items = _allocate(f"{c_type}[]", room)
            if n_used:
                ffi.memmove(items, getattr(core, field), n_used * ffi.sizeof(c_type))
            self._lend(field, items)
        core.room = room

    def _start_stretch(self) -> None:
        core = self._core
        core.n_rows = core.n_knots = core.n_ready = core.start_ms = core.end_ms = 0
        self._add_default_knot(1.0)

    def _add_default_knot(self, ratio: float) -> None:
        if self._default_hz is not None:
            self._core.knots[self._core.n_knots] = (self._core.end_ms, self._default_hz * ratio)
            self._core.n_knots += 1

    def _pack(self) -> bytes:
        buffer = _allocate("uint8_t[]", lib.pho_packed_size(self._core))
        packed: bytes = ffi.buffer(buffer, lib.pho_pack(self._core, buffer))[:]
        return packed


def whole_lines(chunks: Iterable[bytes]) -> Iterator[str]:
    """Yield lines as soon as they are whole. A CR is only white space, except in a file that has no LF at all."""
    rest, has_lf = "", False
    for text in decode_stream(chunks):
        lines, line_end, rest = (rest + text).rpartition("\n")
        if line_end:
            has_lf = True
            yield lines + line_end
        if len(rest) > MAX_LINE_CHARS:
            raise RequestError(f"a line is longer than {MAX_LINE_CHARS:,} characters; is this a .pho file?")
    yield rest if has_lf else rest.replace("\r", "\n")


def format_pho(phones: Iterable[PhoneMap], english: bool, rate: float = 1.0, pitch_cents: float = 0.0) -> str:
    """Write maps that all have ``ms`` and are in the voice's own symbols. English is written in us1's SAMPA."""
    names = dict(zip(ENGLISH, ENGLISH, strict=True)) | {symbols("us1")[name][0]: name for name in _US1.split()}
    lines = []
    for phone in phones:
        symbol = phone["p"].lstrip("ˈˌ")
        points = () if symbol == SILENCE else phone.get("f0", ())
        pitch = "".join(f" {100 * position:g} {hz * 2 ** (pitch_cents / 1200):.1f}" for position, hz in points)
        lines.append(f"{names[symbol] if english else symbol} {round(phone['ms'] / rate, 1):g}{pitch}\n")
    return "".join(lines)
