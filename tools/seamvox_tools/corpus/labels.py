"""Read a take's label or transcript file. The content decides the format: .lab and .txt are each used for several."""

import html
import math
import re
from collections.abc import Collection, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

from seamvox.engine.constants import SILENCE
from seamvox.errors import SeamvoxError
from seamvox.files.textfile import read_text
from seamvox_tools.corpus.take import TakeError
from seamvox_tools.corpus.textgrid import Interval, Tier, parse_textgrid

LABEL_SUFFIXES = (".textgrid", ".lab", ".phones", ".segs", ".phn", ".txt", ".srt", ".vtt")  # best first
MAX_FILE_BYTES = 2 << 20

_SILENCES = {"", *"_ # h# pau sil ssil silb sile silence sp brth <sil> <p:> <eps>".split()}
_NOISES = {"spn", "<unk>", "<usb>"}
_NUMBER = r"[-+]?(?:\d++(?:[.,]\d*+)?|\.\d++)(?:[eE][-+]?\d++)?"
_TWO_NUMBERS = re.compile(rf"({_NUMBER})\s++({_NUMBER})(?:\s++(.*))?")
_SPREADSHEET_ROW = re.compile(rf'"?({_NUMBER})"?[,;\t]"?({_NUMBER})"?[,;\t]"?([^"]*?)"?[,;]*')
_FULL_CONTEXT = re.compile(r"[^-]+-([^+]+)\+.+")
_STATE = re.compile(r"(.+)\[(\d+)\]")
_PHONE_TIER = re.compile(r"phon|fon|seg|^mau$", re.IGNORECASE)
_WORD_TIER = re.compile(r"word|^ort|utt|sent|phrase|text|transcri", re.IGNORECASE)
_CUE_TIMES = re.compile(r"\s*+[\d:.,]++\s*+-->")
_NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]|\A\{\\rtf")
_HTS_TICKS_A_SECOND = 1e7
_TICKS_A_SECOND = (1e3, 16e3, _HTS_TICKS_A_SECOND)  # milliseconds, TIMIT's samples, HTS
_TYPICAL_PHONE_S = 0.08
_MAX_SYMBOL_LENGTH = 16
_SLACK_S = 0.002  # gaps and overlaps that come of rounding


class Labels(NamedTuple):
    """Symbols as written, with every silence as SILENCE, and their ends; either they or ``text`` may be absent.

    ``text`` keeps its line ends. ``words`` holds it with times, if it had any.
    """

    symbols: tuple[str, ...] = ()
    ends_s: tuple[float, ...] = ()
    text: str | None = None
    words: tuple[Interval, ...] = ()


def read_plain_text(path: Path, max_bytes: int) -> str:
    """Raises TakeError, naming the file, if it is unreadable, too large or not text."""
    try:
        text = read_text(path, max_bytes)
    except SeamvoxError as error:
        raise TakeError(str(error)) from None
    if _NOT_TEXT.search(text):
        advice = "in Praat, use 'Save as text file'" if text.startswith("ooBinaryFile") else "save it as plain text"
        raise TakeError(f"{path.name} is not a text file; {advice}")
    return text


def read_labels(path: Path, silences: Collection[str] = (), max_bytes: int = MAX_FILE_BYTES) -> Labels:
    """Read a TextGrid, HTS, xlabel, Audacity or subtitle file, or a transcript. Raises TakeError, naming the file.

    ``silences`` are symbols to take as silence beside the usual ones.
    """
    text = read_plain_text(path, max_bytes)
    try:
        if not text.strip():
            raise TakeError("it is empty")
        if path.suffix.lower() == ".textgrid" or "ooTextFile" in text[:100]:
            phones, words = _from_tiers(parse_textgrid(text))
        elif intervals := _from_lines(text):
            phones, words = ([], intervals) if _holds_words(intervals) else (intervals, [])
        else:
            return Labels(text=_without_cues(text).strip() or None)
        words = [word for word in words if word.label.lower() not in _SILENCES]
        labels = _from_intervals(phones, silences) if phones else Labels()
        spoken = " ".join(token for word in words for token in word.label.split())
        return labels._replace(text=spoken or None, words=tuple(words))
    except TakeError as error:
        raise TakeError(f"{path.name}: {error}") from None


def _from_tiers(tiers: Sequence[Tier]) -> tuple[list[Interval], list[Interval]]:
    """The phones and the words. A tier's name says which it holds, or else its labels do."""

    def fullest(candidates: list[Tier]) -> list[Interval]:
        return max((tier.intervals for tier in candidates), key=len, default=[])

    tiers = [tier for tier in tiers if any(interval.label for interval in tier.intervals)]
    if not tiers:
        raise TakeError("it has no interval tier with labels")
    named_phones = [tier for tier in tiers if _PHONE_TIER.search(tier.name) and not _holds_sentences(tier.intervals)]
    named_words = [tier for tier in tiers if _WORD_TIER.search(tier.name) and tier not in named_phones]
    others = [tier for tier in tiers if tier not in named_phones + named_words]
    wordy = [tier for tier in others if _holds_words(tier.intervals)]
    return fullest(named_phones or [tier for tier in others if tier not in wordy]), fullest(named_words or wordy)


def _holds_sentences(intervals: Sequence[Interval]) -> bool:
    labels = [label for _, _, label in intervals if label.lower() not in _SILENCES]
    return 3 * sum(len(label.split()) > 1 for label in labels) > len(labels)


def _holds_words(intervals: Sequence[Interval]) -> bool:
    """Whether the labels are words or sentences. Hardly any phone is spelt with four letters, and most words are."""
    labels = [label for _, _, label in intervals if label.lower() not in _SILENCES | _NOISES]
    n_words = sum(bool(re.fullmatch(r"[^\W\d_]{4,}\W*|\w{2,}[.,?!]", label)) for label in labels)
    return _holds_sentences(intervals) or 4 * n_words > len(labels)


def _without_cues(text: str) -> str:
    """The words of SubRip or WebVTT subtitles. Any other text is returned as it is."""
    lines = text.split("\n")
    if not (starts := [k for k, line in enumerate(lines) if _CUE_TIMES.match(line)]):
        return text
    spoken = []
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=True):
        cue = "\n".join(lines[start + 1 : stop]).strip().partition("\n\n")[0]  # the next cue's number follows a blank
        spoken += html.unescape(re.sub(r"<[^<>]*+>|\{\\[^{}]*+\}", "", cue)).split()
    return " ".join(spoken)


def _from_lines(text: str) -> list[Interval]:
    """The intervals in lines of two numbers and a label; none if the text is a transcript."""
    # Audacity follows a label with a line of its frequency range, which starts with a backslash.
    lines = [(n, line) for n, line in enumerate(map(str.strip, text.split("\n")), 1) if line and line[0] != "\\"]
    rows = [_TWO_NUMBERS.fullmatch(line) or _SPREADSHEET_ROW.fullmatch(line) for _, line in lines]
    first = next((k for k, row in enumerate(rows) if row), None)
    if first is None:
        if lines and all("/A:" in line for _, line in lines):
            raise TakeError("its HTS labels have no times")
        if lines and lines[-1][1] == "#" and (len(lines) == 1 or "nfields" in text):
            raise TakeError("it has no labels")
        return []
    is_xlabel = first > 0 and lines[first - 1][1] == "#"
    has_fractions = bool(re.match(r"\d++[.,]\d++\t\d++[.,]\d++\t", lines[first][1]))  # as Audacity writes one label
    if not (is_xlabel or has_fractions) and 2 * sum(map(bool, rows)) <= max(len(rows), 2):
        return []
    # An xlabel header, comments or headings may come first.
    preamble = "".join(line for _, line in lines[:first] if line[0] != "#")
    start = first if is_xlabel or not any(map(str.isdigit, preamble)) else 0
    fields = []
    for (number, line), row in zip(lines[start:], rows[start:], strict=True):
        if row:
            fields.append((float(row[1].replace(",", ".")), float(row[2].replace(",", ".")), (row[3] or "").strip()))
        elif line.strip(",;."):
            raise TakeError(f"line {number} is not two numbers and a label: {line!r:.40}")

    firsts, seconds, labels = zip(*fields, strict=True)
    if is_xlabel or (len(set(seconds)) <= 2 and len(fields) > 2 and seconds[0].is_integer()):
        names = [label.partition(";")[0].strip() for label in labels]  # xlabel: end, colour, label; features
        return list(map(Interval, (0.0, *firsts), firsts, names))
    ticks = _ticks_a_second(firsts, seconds)
    intervals = [Interval(start / ticks, end / ticks, label) for start, end, label in fields]
    is_hts = ticks == _HTS_TICKS_A_SECOND or all(_FULL_CONTEXT.fullmatch(label) for label in labels[1:-1] or labels)
    return _hts_phones(intervals) if is_hts else intervals


def _ticks_a_second(starts: Sequence[float], ends: Sequence[float]) -> float:
    """Times with fractions are seconds. Whole numbers are in the unit that gives phones a likely length."""
    typical = median(end - start for start, end in zip(starts, ends, strict=True))
    if not (all(time.is_integer() for time in ends) and typical >= 10):
        return 1.0
    return min(_TICKS_A_SECOND, key=lambda ticks: abs(math.log(typical / ticks / _TYPICAL_PHONE_S)))


def _hts_phones(rows: Sequence[Interval]) -> list[Interval]:
    """Reduce full contexts to their phones, and join the states of each."""
    intervals: list[Interval] = []
    last_state = None
    for start_s, end_s, rest in rows:
        label = rest.split()[0] if rest else ""  # scores and words may follow
        state = None
        if match := _STATE.fullmatch(label):
            label, state = match[1], int(match[2])
        if match := _FULL_CONTEXT.fullmatch(label):
            label = match[1]
        if state is not None and last_state is not None and state > last_state:
            start_s = intervals.pop().start_s
        intervals.append(Interval(start_s, end_s, label))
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
        if len(label.split()) > 1 or len(label) > _MAX_SYMBOL_LENGTH:
            raise TakeError(f"the label {label!r:.40} at {start_s:.3f} s is not one phone")
        if start_s > ends_s[-1] + _SLACK_S:
            add(SILENCE, start_s)
        add(SILENCE if label.lower() in _SILENCES or label in silences else label, end_s)
    if len(symbols) == 1:
        raise TakeError("it labels no phone that has a duration")
    add(SILENCE, ends_s[-1] + _SLACK_S)
    return Labels(tuple(symbols), tuple(ends_s))
