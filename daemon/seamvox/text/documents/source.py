"""A script or SSML that arrives in pieces, as spans with its marks, breaks and prosody in them."""

from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from seamvox.engine.constants import MAX_PHONE_MS
from seamvox.engine.pieces import Spans, Style, markup
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError
from seamvox.phones.alphabets import is_english
from seamvox.text.documents.script import Break, Cue, Emphasis, Item, Origin, Phonemes, Prosody, SayAs
from seamvox.text.documents.ssml import SsmlReader
from seamvox.text.source import TextSource
from seamvox.text.written.scanner import BREAK, GIVEN
from seamvox_kernels.strings import encoded

if TYPE_CHECKING:
    from seamvox.text.lexicons.lexicon import Lexicon


class _Stretch(NamedTuple):
    """Text that the front end was fed, and what was written for it."""

    n_chars: int
    written: str | None  # None if it is the text itself
    alias: str | None = None  # these two are for GIVEN
    phones: str | None = None


Step = _Stretch | Cue | Break | Prosody | Emphasis | int  # a number is of characters of markup


class ScriptSource(TextSource):
    """``feed`` takes SSML, cut anywhere. Either it or a script is read only as far as the speech needs.

    The front end sees only the text. The steps wait beside it, and join its words as they come back.
    """

    def __init__(self, voice: Voice, lexicon: "Lexicon | None", emoji: str) -> None:
        super().__init__(voice.language, voice, lexicon, emoji)
        self._voice = voice
        self._markup = SsmlReader(voice.median_f0_hz)
        self._scripts: deque[Iterator[Item]] = deque()
        self._steps: deque[Step] = deque()
        self._origin: Origin | None = None
        self._n_written = 0
        self._style = Style()
        self._is_finished = False

    def feed(self, text: str) -> None:
        if not isinstance(text, str):
            raise RequestError(f"ssml must be a string, not {type(text).__name__}")
        self._markup.feed(text)

    def feed_script(self, script: Iterable[Item]) -> None:
        self._scripts.append(iter(script))

    def finish(self) -> None:
        self._is_finished = True
        self._markup.finish()

    @property
    def exhausted(self) -> bool:
        return super().exhausted and not self._steps

    @property
    def n_waiting(self) -> int:
        return super().n_waiting + self._markup.n_waiting + len(self._scripts)

    def _advance(self, spans: Spans) -> bool:
        spans.style = self._style
        while not self._front_end.advance(partial(self._add, spans)):
            if self._front_end.exhausted:
                self._follow(spans)
                return False
            if (item := self._next_item()) is not None:
                self._take(item)
            elif self._is_finished:
                self._steps.append(max(self._markup.n_fed - self._n_written, 0))
                self._front_end.finish()
            else:
                return False
        return True

    def _next_item(self) -> Item | None:
        while self._scripts:
            if (item := next(self._scripts[0], None)) is not None:
                return item
            self._scripts.popleft()
        return self._markup.next_item()

    def _take(self, item: Item) -> None:
        if isinstance(item, Origin):
            self._origin = item
            self._steps.append(max(item.start - self._n_written, 0))
            self._n_written = max(item.start, self._n_written)
        elif isinstance(item, str | Phonemes | SayAs):
            text = item if isinstance(item, str) else item.text
            written = text if self._origin is None else self._origin.written
            if self._origin is None and self._markup.n_fed:  # a blank that the reader put in
                written = ""
            self._origin = None
            self._n_written += len(written)
            alias, phones = (None, None) if isinstance(item, str) else self._special(item)
            if alias or phones:
                self._steps.append(_Stretch(1, written, alias, phones))
                self._front_end.feed(GIVEN)
            elif text:
                is_copy = len(text) == len(written) and text.split() == written.split()
                self._steps.append(_Stretch(len(text), None if is_copy else written))
                self._front_end.feed(text)
            else:
                self._steps.append(len(written))
        else:
            self._steps.append(item)
            if isinstance(item, Break):
                self._steps.append(_Stretch(1, ""))
                self._front_end.feed(BREAK)

    def _special(self, item: Phonemes | SayAs) -> tuple[str | None, str | None]:
        """Return an alias or phones. With neither, the direction cannot be followed and the text is read as usual."""
        english = is_english(self._voice.language)
        if isinstance(item, SayAs):
            from seamvox.text.written.forced import read_as

            return read_as(item.kind, item.layout, item.text) if english else None, None
        from seamvox.text.lexicons.transcription import for_library, parse_pronunciation

        try:
            phones = parse_pronunciation(item.pronunciation, item.alphabet, english)
        except RequestError:
            return None, None
        return None, for_library(phones, None if english else self._voice)

    def _follow(self, spans: Spans, is_in_word: bool = False) -> int:
        """Pass on the steps that stand before the next text. Within a word, return the markup's length instead."""
        n_markup = 0
        while self._steps and not isinstance(step := self._steps[0], _Stretch):
            self._steps.popleft()
            if isinstance(step, Cue):
                spans.add_mark(step.name)
            elif isinstance(step, Break):
                spans.add_pause(min(step.ms, MAX_PHONE_MS))
            elif isinstance(step, Prosody):
                spans.style = self._style = Style(self._style.emphasis, *step)
            elif isinstance(step, Emphasis):
                spans.style = self._style = self._style._replace(emphasis=step.level)
            elif is_in_word:
                n_markup += step
            elif step:
                spans.add(markup(step), "")
        return n_markup

    def _add(self, spans: Spans, text: str, alias: str | None = None, phones: str | None = None) -> None:
        """Take the front end's reading of the next text. A word with tags inside it is still one span."""
        is_copy = alias is None and phones is None
        gathered = b""
        while text:
            if n_markup := self._follow(spans, is_in_word=bool(gathered)):
                gathered += markup(n_markup)
            stretch = self._steps.popleft()
            assert isinstance(stretch, _Stretch)
            part, text = text[: stretch.n_chars], text[stretch.n_chars :]
            written = part if stretch.written is None else stretch.written
            if len(part) < stretch.n_chars:
                # What was written goes with the first part that is heard.
                waits = stretch.written is not None and not any(map(str.isalnum, part if is_copy else alias or part))
                rest = None if stretch.written is None else stretch.written if waits else ""
                self._steps.appendleft(_Stretch(stretch.n_chars - len(part), rest))
                written = "" if waits else written
            if stretch.alias or stretch.phones:
                spans.add(written, stretch.alias, stretch.phones)
                alias = phones = None
            elif is_copy:
                spans.add(written, None if stretch.written is None else part)
            else:
                gathered += encoded(written)
        if gathered or alias or phones:
            spans.add(gathered, alias, phones)
