"""The SSML reader. Broken markup still speaks, and nothing is ever fetched."""

import html
import math
import re
from collections import deque
from collections.abc import Iterator

from seamvox.text.documents.script import Break, Cue, Emphasis, Item, Origin, Phonemes, Prosody, SayAs
from seamvox.text.documents.spelling import spell
from seamvox.text.written.scanner import SENTENCE_END
from seamvox_kernels import lib

MAX_TAG_CHARS = 4096  # anything longer is text
_MAX_TEXT_CHARS = 1024  # in one item

_TAG = re.compile(
    r"""<(?:(/?)(?:\w++:)?([A-Za-z][\w.-]*+)(?=[\s/>])((?:=\s*+"[^"<]*+"|=\s*+'[^'<]*+'|[^<>])*+)|[!?][^<>]*+)>"""
)
_UNFINISHED_TAG = re.compile(
    r"""<(?:=\s*+"[^"<]*+"|=\s*+'[^'<]*+'|=(?!\s*+["'])|[^<>=])*+(?:=\s*+(?:"[^"<]*+|'[^'<]*+))?\Z"""
)
_ATTRIBUTE = re.compile(r"""(?<![\w:-])([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_AMOUNT = re.compile(r"([-+]?)(\d{1,9}(?:\.\d{0,9})?|\.\d{1,9})\s*(%|st|hz|db|ms|s|)")
_ENTITY = re.compile(r"&#?\w{1,32};")
_ENTITY_START = re.compile(r"&#?\w{0,32}\Z")
_TEXT = re.compile(r"[^<&]+")
_SECTIONS = {"<!--": "-->", "<![CDATA[": "]]>"}
_LINE_ENDS_TO_BLANKS = str.maketrans("\r\n\v", "   ")

_RATES = {"x-slow": 0.5, "slow": 0.75, "medium": 1.0, "fast": 1.4, "x-fast": 2.0, "default": 1.0}
_PITCHES_CENTS = {"x-low": -500, "low": -250, "medium": 0, "high": 250, "x-high": 500, "default": 0}
_VOLUMES_DB = {"silent": -96, "x-soft": -12, "soft": -6, "medium": 0, "loud": 3, "x-loud": 6, "default": 0}
_BREAKS_MS = {"none": 0, "x-weak": 50, "weak": 100, "medium": 250, "strong": 500, "x-strong": 1000}
_EMPHASES = {"none": lib.EMPHASIS_NONE, "reduced": lib.EMPHASIS_REDUCED, "strong": lib.EMPHASIS_STRONG}
_ENDINGS = {"s": SENTENCE_END, "sentence": SENTENCE_END, "p": "\f", "paragraph": "\f"}
_READ_WHOLE = ("sub", "phoneme", "say-as", "desc", "meta", "metadata")
_SPELT = ("characters", "character", "letters", "tts:char", "spell-out", "verbatim", "digits", "tts:digits")


class SsmlReader:
    """Turns markup, cut anywhere, into a script. An element that it does not know gives only its text.

    ``usual_hz`` is the voice's own pitch, for values given in Hz. A line end is a blank, unless ``keeps_lines``.
    """

    def __init__(self, usual_hz: float, *, keeps_lines: bool = False) -> None:
        self._usual_hz = usual_hz
        self._keeps_lines = keeps_lines
        self._unread: deque[str] = deque()
        self._markup = ""
        self._at = 0  # in _markup
        self._offset = self.n_fed = 0
        self._is_finished = False
        self._items: deque[Item] = deque()
        self._section_end = ""  # within a comment or a CDATA section
        self._prosodies = [Prosody()]
        self._emphases = [Emphasis(lib.EMPHASIS_NONE)]
        self._element: _Element | None = None

    def feed(self, markup: str) -> None:
        self._unread.append(markup)
        self.n_fed += len(markup)

    def finish(self) -> None:
        self._is_finished = True

    @property
    def n_waiting(self) -> int:
        return self.n_fed - self._offset

    def next_item(self) -> Item | None:
        """Return None if there is none yet."""
        while not self._items and self._step():
            pass
        if not self._items and self._is_finished:
            self._close_element()
        return self._items.popleft() if self._items else None

    def _step(self) -> bool:
        """Read one tag, entity or stretch of text. False if that needs more markup."""
        while self._unread and len(self._markup) - self._at < MAX_TAG_CHARS:
            self._markup, self._at = self._markup[self._at :] + self._unread.popleft(), 0
        markup, at = self._markup, self._at
        may_grow = not self._is_finished and len(markup) - at < MAX_TAG_CHARS
        if at == len(markup):
            return False
        if self._section_end:
            return self._read_section(may_grow)
        if text := _TEXT.match(markup, at, at + _MAX_TEXT_CHARS):
            self._add_text(text[0], text[0])
        elif markup[at] == "&":
            if may_grow and _ENTITY_START.match(markup, at):
                return False
            entity = _ENTITY.match(markup, at)
            written = entity[0] if entity else "&"
            self._add_text(html.unescape(written), written)
        elif opening := next((opening for opening in _SECTIONS if markup.startswith(opening, at)), None):
            self._section_end = _SECTIONS[opening]
            self._pass(len(opening))
        elif may_grow and _UNFINISHED_TAG.match(markup, at):
            return False
        elif tag := _TAG.match(markup, at, at + MAX_TAG_CHARS):
            self._pass(len(tag[0]))
            self._read_tag(*tag.groups(""))
        else:
            self._add_text("<", "<")
        return True

    def _read_section(self, may_grow: bool) -> bool:
        ahead = self._markup[self._at : self._at + _MAX_TEXT_CHARS]
        content, closing, _ = ahead.partition(self._section_end)
        if not closing and (may_grow or len(ahead) == _MAX_TEXT_CHARS):
            content = content[:-2]  # which may be the start of the closing
        if self._section_end == "-->":
            self._pass(len(content))
        elif content:
            self._add_text(content, content)
        if closing:
            self._pass(len(closing))
            self._section_end = ""
        return bool(content or closing)

    def _pass(self, n_chars: int) -> None:
        self._at += n_chars
        self._offset += n_chars

    def _add_text(self, text: str, written: str) -> None:
        if not self._keeps_lines:
            text = text.translate(_LINE_ENDS_TO_BLANKS)
        if self._element is None:
            self._items += Origin(self._offset, written), text
        else:
            self._element.texts.append(text)
            self._element.written.append(written)
        self._pass(len(written))

    def _read_tag(self, closes: str, name: str, rest: str) -> None:
        name, is_empty = name.lower(), rest.endswith("/")
        attributes = {key.lower(): _unescape(double or single) for key, double, single in _ATTRIBUTE.findall(rest)}
        if name == "mark" and "name" in attributes:
            self._items.append(Cue(attributes["name"]))
        elif self._element is not None:
            if closes and name in (self._element.name, "s", "p", "speak"):
                self._close_element()
        elif name == "break" and not closes:
            self._items.append(Break(ms) if (ms := _break_ms(attributes)) else " ")
        elif name == "speak" and closes and not self._keeps_lines:
            self._items += Origin(self._offset, ""), SENTENCE_END
        elif name in _ENDINGS:
            self._items += Origin(self._offset, ""), _ENDINGS[name]
        elif name in _READ_WHOLE and not closes:
            self._element = _Element(name, attributes, self._offset)
            if is_empty:
                self._close_element()
        elif name == "prosody" and not is_empty:
            if not closes:
                self._prosodies.append(_changed(self._prosodies[-1], attributes, self._usual_hz))
            elif len(self._prosodies) > 1:
                self._prosodies.pop()
            self._items.append(self._prosodies[-1])
        elif name == "emphasis" and not is_empty:
            if not closes:
                self._emphases.append(Emphasis(_EMPHASES.get(attributes.get("level", ""), lib.EMPHASIS_MODERATE)))
            elif len(self._emphases) > 1:
                self._emphases.pop()
            self._items.append(self._emphases[-1])

    def _close_element(self) -> None:
        if self._element is not None:
            self._items += self._element.items()
            self._element = None


class _Element:
    """One whose text is read as a whole."""

    def __init__(self, name: str, attributes: dict[str, str], start: int) -> None:
        self.name = name
        self.texts: list[str] = []
        self.written: list[str] = []
        self._attributes = attributes
        self._start = start

    def items(self) -> Iterator[Item]:
        text, written = "".join(self.texts), "".join(self.written)
        origin = Origin(self._start + len(written) - len(written.lstrip()), written.strip())
        kind = self._attributes.get("interpret-as", "").lower()
        item: Item
        if self.name == "sub":
            item = self._attributes.get("alias", text).strip()
        elif self.name == "phoneme":
            item = Phonemes(text.strip(), self._attributes.get("ph", ""), self._attributes.get("alphabet"))
        elif self.name != "say-as":
            return
        elif kind in _SPELT:
            item = spell(text)
        else:
            item = SayAs(text.strip(), kind.removeprefix("vxml:"), self._attributes.get("format", ""))
        yield from " " * text[:1].isspace()
        yield from (origin, item)
        yield from " " * text[-1:].isspace()


def parse_ssml(markup: str, usual_hz: float) -> Iterator[Item]:
    """Yield a whole message's script, for a screen reader: its line ends are those of the screen, and so they count.

    It has no Origin, and the text between two directions is one item.
    """
    reader = SsmlReader(usual_hz, keeps_lines=True)
    reader.feed(markup)
    reader.finish()
    texts: list[str] = []
    for item in iter(reader.next_item, None):
        if isinstance(item, str):
            texts.append(item)
        elif not isinstance(item, Origin):
            if texts:
                yield "".join(texts)
                texts.clear()
            yield item
    if texts:
        yield "".join(texts)


def _unescape(text: str) -> str:
    """Only whole entities: html.unescape alone would also change "&copy" in an address."""
    return _ENTITY.sub(lambda entity: html.unescape(entity.group()), text)


def _amount(value: str) -> tuple[bool, float, str] | None:
    """Return whether a value has a sign, which makes it a change, and its number and unit."""
    match = _AMOUNT.fullmatch(value.strip().lower())
    return match and (bool(match[1]), float(match[1] + match[2]), match[3])


def _break_ms(attributes: dict[str, str]) -> float:
    if amount := _amount(attributes.get("time", "")):
        return max(0.0, amount[1] * (1000 if amount[2] == "s" else 1))
    return _BREAKS_MS.get(attributes.get("strength", ""), _BREAKS_MS["medium"])


def _factor(is_change: bool, number: float, whole: float) -> float:
    return max(number / whole + is_change, 1e-5)


def _changed(outer: Prosody, attributes: dict[str, str], usual_hz: float) -> Prosody:
    rate, pitch, volume = outer
    value = attributes.get("rate", "")
    if amount := _amount(value):
        is_change, number, unit = amount
        rate = _factor(is_change, number, 100 if unit == "%" else 1) * (rate if is_change else 1)
    rate = _RATES.get(value, rate)

    value = attributes.get("pitch", "")
    if amount := _amount(value):
        is_change, number, unit = amount
        whole = 100 if unit == "%" else usual_hz
        cents = 100 * number if unit == "st" else 1200 * math.log2(_factor(is_change, number, whole))
        pitch = cents + (pitch if is_change else 0)
    pitch = _PITCHES_CENTS.get(value, pitch)

    value = attributes.get("volume", "")
    if amount := _amount(value):
        is_change, number, unit = amount
        gain_db = number if unit == "db" else 20 * math.log10(_factor(is_change, number, 100))
        volume = gain_db + (volume if is_change else 0)
    return Prosody(rate, pitch, _VOLUMES_DB.get(value, volume)).on_top_of(Prosody())
