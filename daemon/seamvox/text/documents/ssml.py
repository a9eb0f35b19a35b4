"""The SSML reader, for the standard and for what Alexa, Azure, Google and Polly add to it.

Broken markup still speaks, and nothing is ever fetched.
"""

import html
import re
from collections import deque
from collections.abc import Iterator, Mapping

from seamvox.engine.constants import MAX_PHONE_MS
from seamvox.text.documents import ssml_values
from seamvox.text.documents.backlog import Backlog
from seamvox.text.documents.script import Break, Cue, Emphasis, Item, Origin, Phonemes, Prosody, SayAs, Sound, Speaker
from seamvox.text.documents.spelling import spell
from seamvox.text.written.rules import SENTENCE_END
from seamvox_kernels import lib

_MAX_TEXT_CHARS = 512  # in one item
_MAX_IGNORED = 20  # things that are named

_TAG = re.compile(
    r"""<(?:(/?)((?:\w++:)?[A-Za-z][\w.-]*+)(?=[\s/>])((?:=\s*+"[^"<]*+"|=\s*+'[^'<]*+'|[^<>])*+)|[!?][^<>]*+)>"""
)
_UNFINISHED_TAG = re.compile(
    r"""<(?:=\s*+"[^"<]*+"|=\s*+'[^'<]*+'|=(?!\s*+["'])|[^<>=])*+(?:=\s*+(?:"[^"<]*+|'[^'<]*+))?\Z"""
)
_ATTRIBUTE = re.compile(r"""(?<![\w:-])([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_ENTITY = re.compile(r"&#?\w{1,32};")
_ENTITY_START = re.compile(r"&#?\w{0,32}\Z")
_TEXT = re.compile(r"[^<&]+")
_LAST_PUNCTUATION = re.compile(r"[,.;:!?…—]{1,3}(\s{0,40})\Z")
_SECTIONS = {"<!--": "-->", "<![CDATA[": "]]>"}
_LINE_ENDS_TO_BLANKS = str.maketrans("\r\n\v", "   ")

_EMPHASES = {"none": lib.EMPHASIS_NONE, "reduced": lib.EMPHASIS_REDUCED, "strong": lib.EMPHASIS_STRONG}
_ENDINGS = {"s": SENTENCE_END, "sentence": SENTENCE_END, "p": "\f", "paragraph": "\f"}
_UNSAID = ("desc", "meta", "metadata")
_READ_WHOLE = ("sub", "phoneme", "say-as", "w", "token", *_UNSAID)
_SPELT = (
    *("characters", "character", "letters", "char", "spell-out", "verbatim", "alphanumeric"),
    *("digits", "number_digit", "number:digits"),
)


class SsmlReader:
    """Turns markup, cut anywhere, into a script. Feed its ``backlog``. An unknown element gives only its text.

    ``usual_hz`` is the voice's own pitch, for values given in Hz. A line end is a blank, unless ``keeps_lines``.
    ``sounds`` has the length in ms of each that ``audio`` may name.
    """

    def __init__(
        self, usual_hz: float, *, keeps_lines: bool = False, sounds: Mapping[str, float] | None = None
    ) -> None:
        self.backlog = Backlog()
        self.usual_hz = usual_hz
        self.ignored: dict[str, None] = {}  # what could not be followed, in order
        self.shown: list[tuple[int, str]] | None = None  # if it is a list, gets each text for the eye, and its place
        self._keeps_lines = keeps_lines
        self._sounds = sounds or {}
        self._items: deque[Item] = deque()
        self._section_end = ""  # within a comment or a CDATA section
        self._prosodies = [Prosody()]
        self._emphases = [Emphasis(lib.EMPHASIS_NONE)]
        self._element: _Element | None = None

    def next_item(self) -> Item | None:
        """Do a bounded amount of work. The item is "" if that gave none, and None if there is no more markup yet."""
        if not self._items and not self._step():
            if self.backlog.is_finished:
                self._close_element()
            if not self._items:
                return None
        return self._items.popleft() if self._items else ""

    def ignore(self, what: str) -> None:
        if len(self.ignored) < _MAX_IGNORED:
            self.ignored[what[:60]] = None

    def _step(self) -> bool:
        """Read one tag, entity or stretch of text. False if that needs more markup."""
        backlog = self.backlog
        if not backlog.fill():
            return False
        markup, at, may_grow = backlog.text, backlog.at, backlog.may_grow
        if self._section_end:
            return self._read_section()
        if text := _TEXT.match(markup, at, at + _MAX_TEXT_CHARS):
            return self._read_text(text[0])
        if markup[at] == "&":
            if may_grow and _ENTITY_START.match(markup, at):
                return False
            entity = _ENTITY.match(markup, at)
            written = entity[0] if entity else "&"
            self._add_text(html.unescape(written), written)
        elif opening := next((opening for opening in _SECTIONS if markup.startswith(opening, at)), None):
            self._section_end = _SECTIONS[opening]
            backlog.take(len(opening))
        elif may_grow and _UNFINISHED_TAG.match(markup, at):
            return False
        elif tag := _TAG.match(markup, at, backlog.end):
            backlog.take(len(tag[0]))
            self._read_tag(*tag.groups(""))
        else:
            self._add_text("<", "<")
        return True

    def _read_text(self, text: str) -> bool:
        """Punctuation is left out before a break of no length. With a blank after it, it does not wait for one."""
        backlog = self.backlog
        last = _LAST_PUNCTUATION.search(text, max(len(text) - 43, 0))
        if last and last.start():
            text = text[: last.start()]
        elif last:
            end = backlog.at + len(text)
            if backlog.may_grow and (_UNFINISHED_TAG.match(backlog.text, end) or (end == backlog.end and not last[1])):
                return False
            tag = _TAG.match(backlog.text, end, backlog.end)
            if tag and (tag[2] or "").lower() == "break" and ssml_values.break_ms(_attributes(tag[3])) == 0:
                self._add_text(" ", text, shown=text)
                return True
        self._add_text(text, text)
        return True

    def _read_section(self) -> bool:
        backlog = self.backlog
        ahead = backlog.text[backlog.at : backlog.at + _MAX_TEXT_CHARS]
        content, closing, _ = ahead.partition(self._section_end)
        if not closing and (backlog.may_grow or len(ahead) == _MAX_TEXT_CHARS):
            content = content[:-2]  # which may be the start of the closing
        if self._section_end == "-->":
            backlog.take(len(content))
        elif content:
            self._add_text(content, content)
        if closing:
            backlog.take(len(closing))
            self._section_end = ""
        return bool(content or closing)

    def _add_text(self, text: str, written: str, shown: str | None = None) -> None:
        if not self._keeps_lines:
            text = text.translate(_LINE_ENDS_TO_BLANKS)
        element, start = self._element, self.backlog.n_taken
        self.backlog.take(len(written))
        if self.shown is not None and not (element and element.name in (*_UNSAID, "audio")):
            self.shown.append((start, shown or text))
        if element is None:
            self._items += Origin(start, written), text
        else:
            self._items += element.add(text, written)

    def _part_words(self, *items: Item) -> None:
        """For a tag that has just been read."""
        self._items += items
        if self.shown is not None:
            self.shown.append((self.backlog.n_taken - 1, " "))

    def _read_tag(self, closes: str, whole_name: str, rest: str) -> None:
        name, is_empty, attributes = whole_name.rpartition(":")[2].lower(), rest.endswith("/"), _attributes(rest)
        if name in ("mark", "bookmark"):
            label = attributes.get("name", attributes.get("mark"))
            self._items += [Cue(label)] if label is not None else []
        elif self._element is not None:
            if closes and (
                name in (self._element.name, "speak") or (name in _ENDINGS and self._element.name != "audio")
            ):
                self._close_element()
        elif name == "break":
            self._read_break(attributes, bool(closes))
        elif name == "speak":
            if closes and not self._keeps_lines:
                self._part_words(Origin(self.backlog.n_taken, ""), SENTENCE_END)
        elif name in _ENDINGS:
            self._part_words(Origin(self.backlog.n_taken, ""), _ENDINGS[name])
        elif name == "audio":
            self._read_audio(attributes.get("src", ""), bool(closes), is_empty)
        elif name in _READ_WHOLE:
            if not closes:
                self._element = _Element(name, attributes, self.backlog.n_taken)
            if is_empty:
                self._close_element()
        elif name not in ("prosody", "emphasis", "voice"):
            if name and not closes:
                self.ignore(f"<{whole_name}>")
            if name and is_empty:
                self._part_words(" ")
        elif not is_empty:
            self._items.append(self._nest(name, attributes, bool(closes)))

    def _read_break(self, attributes: dict[str, str], closes: bool) -> None:
        ms = 0 if closes else ssml_values.break_ms(attributes)
        if ms > MAX_PHONE_MS:
            self.ignore(f"all but {MAX_PHONE_MS / 1000:g} s of a break")
        self._part_words(Break(min(ms, MAX_PHONE_MS)) if ms else " ")

    def _read_audio(self, source: str, closes: bool, is_empty: bool) -> None:
        if closes or source not in self._sounds:
            self._part_words(" ")
            if not closes:
                self.ignore("<audio>")
            return
        self._part_words(Sound(source, self._sounds[source]))
        if not is_empty:  # its text is for when it cannot be played
            self._element = _Element("audio", {}, self.backlog.n_taken)

    def _nest(self, name: str, attributes: dict[str, str], closes: bool) -> Item:
        if name == "voice":
            return Speaker(attributes.get("name", "").strip(), attributes.get("gender", "").strip().lower(), closes)
        stack: list[Prosody] | list[Emphasis] = self._prosodies if name == "prosody" else self._emphases
        if closes:
            del stack[max(len(stack) - 1, 1) :]
        elif name == "prosody":
            self._prosodies.append(ssml_values.changed(self._prosodies[-1], attributes, self.usual_hz, self.ignore))
        else:
            level = attributes.get("level", "").strip().lower()
            self._emphases.append(Emphasis(_EMPHASES.get(level, lib.EMPHASIS_MODERATE)))
        return stack[-1]

    def _close_element(self) -> None:
        if self._element is not None:
            self._items += self._element.items()
            self._element = None


class _Element:
    """One whose text is read as a whole, or if it is long, a part at a time."""

    def __init__(self, name: str, attributes: dict[str, str], start: int) -> None:
        self.name = name
        self._text = self._written = ""
        self._attributes = attributes
        self._start = start

    def add(self, text: str, written: str) -> list[Item]:
        n_room = _MAX_TEXT_CHARS - len(self._text)
        if len(text) < n_room:
            self._text, self._written = self._text + text, self._written + written
            return []
        n_own = n_room if len(text) == len(written) else len(written)
        self._text, self._written = self._text + text[:n_own], self._written + written[:n_own]
        items = list(self.items())
        self._start += len(self._written)
        self._text, self._written = text[n_own:], written[n_own:]
        if "alias" in self._attributes:
            self._attributes["alias"] = ""
        return items

    def items(self) -> Iterator[Item]:
        text, written = self._text, self._written
        origin = Origin(self._start + len(written) - len(written.lstrip()), written.strip())
        kind = self._attributes.get("interpret-as", "").strip().lower().removeprefix("vxml:").removeprefix("tts:")
        layout = self._attributes.get("format", "")
        item: Item
        if self.name == "sub":
            item = self._attributes.get("alias", text).strip()
        elif self.name == "phoneme":
            item = Phonemes(text.strip(), self._attributes.get("ph", ""), self._attributes.get("alphabet"))
        elif self.name in ("w", "token"):
            item = SayAs(text.strip(), "role", self._attributes.get("role", ""))
        elif self.name != "say-as":
            return
        elif kind in _SPELT or f"{kind}:{layout}" in _SPELT:
            item = spell(text)
        else:
            item = SayAs(text.strip(), kind, layout)
        yield from " " * text[:1].isspace()
        yield from (origin, item)
        yield from " " * text[-1:].isspace()


def parse_ssml(markup: str, usual_hz: float) -> Iterator[Item]:
    """Yield a whole message's script, for a screen reader: its line ends are those of the screen, and so they count.

    It has no Origin, and the text between two directions is one item.
    """
    texts: list[str] = []
    for item in _read_whole(SsmlReader(usual_hz, keeps_lines=True), markup):
        if isinstance(item, str):
            texts.append(item)
        elif not isinstance(item, Origin):
            if texts:
                yield "".join(texts)
                texts.clear()
            yield item
    if texts:
        yield "".join(texts)


def shown_texts(markup: str) -> list[tuple[int, str]]:
    """Return what the markup has for the eye: texts, each with its place and no longer than it is written."""
    reader = SsmlReader(1)
    shown: list[tuple[int, str]] = []
    reader.shown = shown
    deque(_read_whole(reader, markup), maxlen=0)
    return shown


def _read_whole(reader: SsmlReader, markup: str) -> Iterator[Item]:
    reader.backlog.feed(markup)
    reader.backlog.is_finished = True
    return (item for item in iter(reader.next_item, None) if item != "")


def _attributes(written: str) -> dict[str, str]:
    return {key.lower(): _unescape(double or single) for key, double, single in _ATTRIBUTE.findall(written)}


def _unescape(text: str) -> str:
    """Only whole entities: html.unescape alone would also change "&copy" in an address."""
    return _ENTITY.sub(lambda entity: html.unescape(entity.group()), text)
