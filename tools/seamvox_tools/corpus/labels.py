"""Read a take's label or transcript file. The content decides the format: .lab and .txt are each used for several."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from seamvox.engine.constants import SILENCE
from seamvox.errors import SeamvoxError
from seamvox.files.textfile import read_text
from seamvox_tools.corpus.take import TakeError
from seamvox_tools.corpus.textgrid import Interval, Tier, parse_textgrid

LABEL_SUFFIXES = (".textgrid", ".lab", ".phones", ".segs", ".txt")  # best first
MAX_FILE_BYTES = 2 << 20

_SILENCES = {
    "",
    "_",
    "#",
    "h#",
    "pau",
    "sil",
    "ssil",
    "silb",
    "sile",
    "silence",
    "sp",
    "brth",
    "<sil>",
    "<p:>",
    "<eps>",
}
_NOISES = {"spn", "<unk>", "<usb>"}
_NUMBER = r"[-+]?(?:\d++(?:[.,]\d*+)?|\.\d++)(?:[eE][-+]?\d++)?"
_TWO_NUMBERS = re.compile(rf"({_NUMBER})\s++({_NUMBER})(?:\s++(.*))?")
_SPREADSHEET_ROW = re.compile(rf'"?({_NUMBER})"?[,;\t]"?({_NUMBER})"?[,;\t]"?([^"\s]*)"?')
_FULL_CONTEXT = re.compile(r"[^-]+-([^+]+)\+.+")
_STATE = re.compile(r"(.+)\[(\d+)\]")
_PHONE_TIER = re.compile(r"phon|fon|seg|^mau$", re.IGNORECASE)
_WORD_TIER = re.compile(r"word|^ort|utt|sent|phrase|text|transcri", re.IGNORECASE)
_HTS_TICKS_A_SECOND = 1e7
_SLACK_S = 0.002  # gaps and overlaps that come of rounding


class Labels(NamedTuple):
    """Symbols as written, with every silence as SILENCE, and their ends; either they or ``text`` may be absent."""

    symbols: tuple[str, ...] = ()
    ends_s: tuple[float, ...] = ()
    text: str | None = None


def read_labels(path: Path, silences: Collection[str] = ()) -> Labels:
    """Read a TextGrid, HTS, xlabel or Audacity file, or a plain transcript. Raises TakeError, naming the file.

    ``silences`` are symbols to take as silence beside the usual ones.
    """
    try:
        text = read_text(path, MAX_FILE_BYTES)
    except SeamvoxError as error:
        raise TakeError(str(error)) from None
    try:
        if not text.strip():
            raise TakeError("it is empty")
        if path.suffix.lower() == ".textgrid" or "ooTextFile" in text[:100]:
            intervals, words = _from_tiers(parse_textgrid(text))
        else:
            intervals = _from_lines([(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()])
            words = "" if intervals else text
        labels = _from_intervals(intervals, silences) if intervals else Labels()
        return labels._replace(text=" ".join(words.split()) or None)
    except TakeError as error:
        raise TakeError(f"{path.name}: {error}") from None


def _from_tiers(tiers: Sequence[Tier]) -> tuple[list[Interval], str]:
    """The phones and the words."""

    def fullest(candidates: list[Tier]) -> Tier | None:
        return max(candidates, key=lambda tier: len(tier.intervals), default=None)

    tiers = [tier for tier in tiers if any(interval.label for interval in tier.intervals)]
    words = fullest([tier for tier in tiers if _WORD_TIER.search(tier.name) and not _PHONE_TIER.search(tier.name)])
    phones = fullest([tier for tier in tiers if _PHONE_TIER.search(tier.name)]) or fullest(
        [tier for tier in tiers if not _WORD_TIER.search(tier.name)]
    )
    if not (words or phones):
        raise TakeError("it has no interval tier with labels")
    spoken = [label for _, _, label in words.intervals if label.lower() not in _SILENCES] if words else []
    return (phones.intervals if phones else []), " ".join(spoken)


def _from_lines(lines: list[tuple[int, str]]) -> list[Interval]:
    """The intervals in numbered lines; none if they are a transcript."""
    header_end = next((k for k, (_, line) in enumerate(lines) if line == "#"), None)
    # Audacity follows a label with a line of its frequency range, which starts with a backslash.
    body = [(n, line) for n, line in lines[0 if header_end is None else header_end + 1 :] if line[0] != "\\"]
    rows = [_TWO_NUMBERS.fullmatch(line) or _SPREADSHEET_ROW.fullmatch(line) for _, line in body]
    if header_end is None and 2 * sum(map(bool, rows)) <= max(len(rows), 2):
        if all("/A:" in line for _, line in lines):
            raise TakeError("its HTS labels have no times")
        return []
    fields = []
    for (number, line), row in zip(body, rows, strict=True):
        if row is None:
            raise TakeError(f"line {number} is not two numbers and a label: {line!r:.40}")
        fields.append((float(row[1].replace(",", ".")), float(row[2].replace(",", ".")), row[3] or ""))
    if not fields:
        raise TakeError("it has no labels")

    firsts, seconds, labels = zip(*fields, strict=True)
    if header_end is not None or (len(set(seconds)) <= 2 and len(fields) > 2 and seconds[0].is_integer()):
        names = [label.partition(";")[0].strip() for label in labels]  # xlabel: end, colour, label; features
        return list(map(Interval, (0.0, *firsts), firsts, names))
    if all(time.is_integer() for time in seconds) and seconds[-1] > 10_000:
        return _hts_phones(fields)
    return [Interval(*row) for row in fields]


def _hts_phones(fields: Sequence[tuple[float, float, str]]) -> list[Interval]:
    intervals: list[Interval] = []
    last_state = None
    for start, end, rest in fields:
        label = rest.split()[0] if rest else ""  # scores and words may follow
        state = None
        if match := _STATE.fullmatch(label):
            label, state = match[1], int(match[2])
        if match := _FULL_CONTEXT.fullmatch(label):
            label = match[1]
        start_s = start / _HTS_TICKS_A_SECOND
        if state is not None and last_state is not None and state > last_state:
            start_s = intervals.pop().start_s
        intervals.append(Interval(start_s, end / _HTS_TICKS_A_SECOND, label))
        last_state = state
    return intervals


def _from_intervals(intervals: Sequence[Interval], silences: Collection[str]) -> Labels:
    symbols, ends_s = [SILENCE], [0.0]

    def add(symbol: str, end_s: float) -> None:
        if symbol == SILENCE == symbols[-1]:
            ends_s[-1] = max(end_s, ends_s[-1])
        elif end_s > ends_s[-1]:
            symbols.append(symbol)
            ends_s.append(end_s)

    for start_s, end_s, label in intervals:
        if not abs(start_s) + abs(end_s) < 1e6:
            raise TakeError(f"the label {label!r:.40} has an impossible time, {end_s:g} s")
        if end_s < start_s or (start_s < ends_s[-1] - _SLACK_S and ends_s[-1] > 0):
            raise TakeError(f"the label {label!r:.40} at {start_s:.3f} s overlaps another or runs backwards")
        if label.lower() in _NOISES and label not in silences:
            raise TakeError(f"it marks noise or an unknown word ({label}) at {start_s:.3f} s")
        if len(label.split()) > 1 or len(label) > 16:
            raise TakeError(f"the label {label!r:.40} at {start_s:.3f} s is not one phone")
        if start_s > ends_s[-1] + _SLACK_S:
            add(SILENCE, start_s)
        add(SILENCE if label.lower() in _SILENCES or label in silences else label, end_s)
    if len(symbols) == 1:
        raise TakeError("it labels no phone that has a duration")
    add(SILENCE, ends_s[-1] + _SLACK_S)
    return Labels(tuple(symbols), tuple(ends_s))
