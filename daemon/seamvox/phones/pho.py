"""MBROLA's .pho format: a phone a line, as ``name ms [percent Hz]...``."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from seamvox.engine.constants import F0_RANGE_HZ, MAX_PHONE_MS, MAX_POINTS, SILENCE
from seamvox.errors import RequestError
from seamvox.files.textfile import decode_stream
from seamvox.phones.alphabets import ENGLISH, symbols

PhoneMap = dict[str, Any]

MAX_LINE_CHARS = 1 << 22
_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_BRACKETED_POINT = re.compile(r"\(\s*([^\s(),]+)(?:\s*,\s*|\s+)([^\s(),]+)\s*\)")
_RATIO = re.compile(r"([TF])\s*=\s*(\S*)")
_PADDING = str.maketrans("\0\x1a", "  ")
_US1 = "i I E { A O V U u @ r= EI AI OI @U aU tS dZ T D S Z N g r"


@dataclass
class PhoReader:
    """Turns the lines of one file into the protocol's phone maps.

    ``resolve`` returns the symbol to speak for a written name, or raises RequestError. Each flushed stretch starts and
    ends at ``default_hz``; without one, it holds its first and last points. ``slowing`` lengthens the phones and lowers
    the pitch, for audio that will be played that many times faster.
    """

    source: str
    resolve: Callable[[str], str] = str
    default_hz: float | None = None
    time_ratio: float = 1.0
    pitch_ratio: float = 1.0
    comment: str = ";"
    flush: str = "#"
    slowing: float = 1.0

    def __post_init__(self) -> None:
        self._n_lines = 0
        self.discard()

    def discard(self) -> None:
        """Forget the present stretch."""
        self._held: list[PhoneMap] = []  # their pitch depends on a point still to come
        self._knots = [] if self.default_hz is None else [(0.0, self.default_hz)]  # (ms from the first held phone, Hz)
        self._held_ms = 0.0

    def is_flush(self, line: str) -> bool:
        return line.lstrip().startswith(self.flush)

    def skip(self) -> None:
        """Count a line without reading it."""
        self._n_lines += 1

    def read(self, line: str) -> list[PhoneMap]:
        """Return the phones that a line completes. Raises RequestError with the line's number."""
        self._n_lines += 1
        line = line.translate(_PADDING).strip()
        try:
            if self.is_flush(line):
                return self.finish()
            if line.startswith(self.comment):
                self._command(line.removeprefix(self.comment))
                return []
            return self._phone(line) if line else []
        except RequestError as error:
            raise RequestError(f"{self.source}, line {self._n_lines}: {error}") from None

    def finish(self) -> list[PhoneMap]:
        """End the stretch, as a flush does, and return its remaining phones."""
        if self.default_hz is not None:
            self._knots.append((self._held_ms, self.default_hz * self.pitch_ratio))
        phones = self._release(len(self._held))
        self.discard()
        return phones

    def read_all(self, lines: Iterable[str]) -> list[PhoneMap]:
        return [phone for line in lines for phone in self.read(line)] + self.finish()

    def _command(self, comment: str) -> None:
        if not comment.startswith((";", self.comment)):
            return
        command = comment.removeprefix(self.comment).removeprefix(";").strip()
        if (ratio := _RATIO.match(command)) and _NUMBER.fullmatch(ratio[2]):
            if not 0 < float(ratio[2]) < math.inf:
                raise RequestError(f"the ratio {ratio[1]} must be more than 0")
            setattr(self, "time_ratio" if ratio[1] == "T" else "pitch_ratio", float(ratio[2]))
        elif len(words := command.split()) > 1 and words[0] == "FLUSH":
            self.flush = words[1]

    def _phone(self, line: str) -> list[PhoneMap]:
        name, *rest = line.split(maxsplit=1)
        fields = _BRACKETED_POINT.sub(r" \1 \2 ", "".join(rest)).split()
        for field in fields:
            if not _NUMBER.fullmatch(field) or not math.isfinite(float(field)):
                hint = "a comment needs a line of its own" if self.comment in field else "need name ms [percent Hz]..."
                raise RequestError(f"{field!r:.40} is not a number; {hint}")
        if len(fields) % 2 == 0:
            problem = "a pitch point needs both percent and Hz" if fields else f"{name!r:.40} has no duration"
            raise RequestError(f"{problem}; need name ms [percent Hz]...")
        ms, *values = map(float, fields)
        ms *= self.time_ratio * self.slowing
        if not 0 <= ms <= MAX_PHONE_MS:
            raise RequestError(f"a phone must last 0 to {MAX_PHONE_MS:g} ms, not {ms:g}")
        self._held.append({"p": self.resolve(name), "ms": ms})

        # Generated files stray outside 0-100% and write 0 Hz for "unvoiced".
        pairs = zip(values[::2], values[1::2], strict=True)
        points = sorted(((min(max(percent, 0), 100), hz) for percent, hz in pairs if hz > 0), key=lambda pair: pair[0])
        points = points[:: len(points) // (MAX_POINTS - 4) + 1]
        self._knots += [(self._held_ms + ms * percent / 100, hz * self.pitch_ratio) for percent, hz in points]
        self._held_ms += ms
        return self._release(len(self._held) - 1) if points else []

    def _release(self, n_phones: int) -> list[PhoneMap]:
        """Spell out the first phones' whole contours, so that the engine need not look ahead for the next point."""
        phones, self._held = self._held[:n_phones], self._held[n_phones:]
        knots, start, first = self._knots, 0.0, 0
        lowest, highest = F0_RANGE_HZ
        for phone in phones if knots else ():
            end = start + phone["ms"]
            while first + 1 < len(knots) and knots[first + 1][0] <= start:
                first += 1
            last = first
            while last + 1 < len(knots) and knots[last][0] < end:
                last += 1
            near = knots[first : last + 1]
            inside = [((ms - start) / phone["ms"], hz) for ms, hz in near if start < ms < end][: MAX_POINTS - 2]
            curve = [(0.0, _pitch_at(start, near)), *inside, (1.0, _pitch_at(end, near))]
            phone["f0"] = [(min(place, 1.0), min(max(hz / self.slowing, lowest), highest)) for place, hz in curve]
            start = end
        self._knots = [(ms - start, hz) for ms, hz in knots[first:]]
        self._held_ms = sum(phone["ms"] for phone in self._held)
        return phones


def _pitch_at(ms: float, knots: list[tuple[float, float]]) -> float:
    if ms <= knots[0][0]:
        return knots[0][1]
    for (ms_before, before), (ms_after, after) in pairwise(knots):
        if ms_before < ms <= ms_after:
            return before + (after - before) * (ms - ms_before) / (ms_after - ms_before)
    return knots[-1][1]


def split_lines(chunks: Iterable[bytes]) -> Iterator[str]:
    """Yield each line as soon as it is whole. A CR is only white space, except in a file that has no LF at all."""
    rest, has_lf = "", False
    for text in decode_stream(chunks):
        *lines, rest = (rest + text).split("\n")
        has_lf = has_lf or bool(lines)
        yield from lines
        if len(rest) > MAX_LINE_CHARS:
            raise RequestError(f"a line is longer than {MAX_LINE_CHARS:,} characters; is this a .pho file?")
    yield from [rest] if has_lf else rest.split("\r")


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
