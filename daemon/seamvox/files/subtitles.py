"""Subtitles as SRT or WebVTT: the text as it was written, cut into cues at the times when it is spoken."""

import html
import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from seamvox.files.timings import Timings
from seamvox.text.documents import markup, ssml

_LINE_CHARS = 42
_MAX_CUE_S = 7.0
_LINGER_S = 0.5  # a cue stays this long into a pause
_MAX_UNSPOKEN_CHARS = 2 * _LINE_CHARS  # more than this between two words is not worth showing

_HIDDEN = "\0"
_MARKDOWN = re.compile(
    r"!?\[(?=[^][\n]{0,200}\]\()|\]\([^()\s]{0,2000}\)"  # a link's brackets and target
    r"|^[-=:| ]{3,}+(?=\r?$)|^ {0,8}[>+-]+(?= )|[*#`|~_]+",  # a rule, a quotation's or an item's mark, and the rest
    re.MULTILINE,
)
_SENTENCE_END = re.compile(r"[.!?…。][\"'”’»)\]]*$")
_ITEM_NUMBER = re.compile(r"\d{1,3}\.")
_CLAUSE_END = re.compile(r"[,;:–—][\"'”’»)\]]*$")
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\ufeff]")


class Cue(NamedTuple):
    start_s: float
    end_s: float
    lines: list[str]


class _Token(NamedTuple):
    """What stands between two spaces, such as “$5.50,” with any signs after it that are not spoken."""

    text: str
    start_s: float
    end_s: float
    ends_line: bool


def make_cues(timings: Timings, written: str, is_ssml: bool = False) -> list[Cue]:
    """A cue holds a sentence, or as much of one as fits two lines and seven seconds."""
    groups = [group for sentence in _sentences(_tokens(timings, written, is_ssml)) for group in _fitted(sentence)]
    next_starts_s = [*(group[0].start_s for group in groups[1:]), timings["duration_s"]]
    return [
        Cue(group[0].start_s, min(group[-1].end_s + _LINGER_S, next_start_s), _lines(group))
        for group, next_start_s in zip(groups, next_starts_s, strict=False)
    ]


def format_srt(cues: list[Cue]) -> str:
    """SRT has no escapes, so an invisible word joiner breaks up whatever a player would take for a tag or a time."""
    blocks = []
    for number, cue in enumerate(cues, 1):
        text = re.sub(r"<(?=[A-Za-z/])|\{(?=\\)|--(?=>)", "\\g<0>\u2060", "\n".join(cue.lines))
        blocks.append(f"{number}\n{_clock(cue.start_s, ',')} --> {_clock(cue.end_s, ',')}\n{text}\n\n")
    return "".join(blocks)


def format_webvtt(cues: list[Cue]) -> str:
    blocks = ["WEBVTT\n\n"]
    for cue in cues:
        text = html.escape("\n".join(cue.lines), quote=False)
        blocks.append(f"{_clock(cue.start_s, '.')} --> {_clock(cue.end_s, '.')}\n{text}\n\n")
    return "".join(blocks)


def _clock(time_s: float, decimal_mark: str) -> str:
    seconds, ms = divmod(round(1000 * time_s), 1000)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}{decimal_mark}{ms:03}"


def _without_markup(written: str, is_ssml: bool) -> str:
    """Return the text as its reader sees it. Hidden characters keep every word in its place."""
    parts, n_done = list[str](), 0
    for start, text in (ssml if is_ssml else markup).shown_texts(written):
        parts += _HIDDEN * (start - n_done), text
        n_done = start + len(text)
    return "".join(parts).ljust(len(written), _HIDDEN)


def _tokens(timings: Timings, written: str, is_ssml: bool) -> list[_Token]:
    """Give each word the signs around it. Words with no space between them, or from one written form, are joined."""
    source = _without_markup(written, is_ssml)  # a sign within a word is spoken, even if it looks like Markdown
    plain = source if is_ssml else _MARKDOWN.sub(lambda marks: _HIDDEN * len(marks[0]), source)
    shown = partial(_UNPRINTABLE.sub, "")

    def unspoken(start: int, end: int) -> tuple[str, str, str]:
        """Return what belongs to the word before, the space, and what belongs to the word after."""
        text = shown(plain[start:end])
        if len(" ".join(text.split())) > _MAX_UNSPOKEN_CHARS:
            return "…", "\n", ""
        opening = "" if not text or text[-1].isspace() else text.split()[-1]
        closing = text.removesuffix(opening).rstrip()
        return closing, text[len(closing) : len(text) - len(opening)], opening

    tokens: list[_Token] = []
    parts: list[str] = []
    start_s = end_s = 0.0
    n_done = 0
    for word in timings["words"]:
        closing, space, opening = unspoken(n_done, max(n_done, word["start_char"]))
        if not parts:
            start_s = word["start_s"]
            parts = [closing, space]
        elif space:
            tokens.append(_Token(" ".join("".join([*parts, closing]).split()), start_s, end_s, "\n" in closing + space))
            start_s = word["start_s"]
            parts = []
        parts += [opening, shown(source[max(n_done, word["start_char"]) : word["end_char"]])]
        end_s = word["end_s"]
        n_done = max(n_done, word["end_char"])
    if parts:
        tokens.append(
            _Token(" ".join("".join([*parts, *unspoken(n_done, len(written))]).split()), start_s, end_s, True)
        )
    return [token for token in tokens if token.text]


def _sentences(tokens: list[_Token]) -> Iterator[list[_Token]]:
    """The voice's pause tells a sentence's full stop from that of “Dr.”, and a heading from a wrapped line."""
    first = 0
    for index, token in enumerate(tokens, 1):
        pauses = index < len(tokens) and tokens[index].start_s > token.end_s
        could_end = _SENTENCE_END.search(token.text) or (token.ends_line and not _CLAUSE_END.search(token.text))
        is_item_number = index == first + 1 and not token.ends_line and _ITEM_NUMBER.fullmatch(token.text)
        if index == len(tokens) or (pauses and could_end and not is_item_number):
            yield tokens[first:index]
            first = index


def _fitted(sentence: list[_Token]) -> Iterator[list[_Token]]:
    """Cut a sentence into cues: after a clause where one ends late enough, and never leaving a stray word or two."""
    first = 0
    while first < len(sentence):
        end = first + 1
        while end < len(sentence) and _fits(sentence[first : end + 1]):
            end += 1
        if end < len(sentence):
            n_fitting = end - first
            late_enough = range(end, first + n_fitting // 3, -1)
            even_end = min(end, first + (len(sentence) - first + 1) // 2)
            end = next((index for index in late_enough if _CLAUSE_END.search(sentence[index - 1].text)), even_end)
        yield sentence[first:end]
        first = end


def _fits(tokens: list[_Token]) -> bool:
    return tokens[-1].end_s - tokens[0].start_s <= _MAX_CUE_S and max(map(len, _lines(tokens))) <= _LINE_CHARS


def _lines(tokens: list[_Token]) -> list[str]:
    """Return one line if it fits, or else two that are as even as can be."""
    text = " ".join(token.text for token in tokens)
    middle = len(text) // 2
    spaces = [index for index in (text.rfind(" ", 0, middle + 1), text.find(" ", middle)) if index >= 0]
    if len(text) <= _LINE_CHARS or not spaces:
        return [text]
    cut = min(spaces, key=lambda index: max(index, len(text) - index - 1))
    return [text[:cut], text[cut + 1 :]]
