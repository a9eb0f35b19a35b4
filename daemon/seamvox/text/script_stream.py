"""A script or SSML that arrives in pieces, as batches of phones with its marks, breaks and prosody in them."""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from seamvox.engine.batch import PHONE_ROW, PhoneBatch
from seamvox.engine.constants import MAX_MARK_CHARS, PRIMARY, SECONDARY
from seamvox.engine.marks import WordSpan
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError
from seamvox.phones.alphabets import is_english
from seamvox.text.documents.origins import Origins
from seamvox.text.documents.script import Break, Cue, Emphasis, Item, Origin, Phonemes, Prosody, SayAs
from seamvox.text.documents.ssml import SsmlReader
from seamvox.text.options import DEFAULT_OPTIONS, TextOptions
from seamvox.text.pauses import set_last_pause, silence
from seamvox.text.pronounced import Pronounced
from seamvox.text.stream import TextStream
from seamvox_kernels import ffi, lib

if TYPE_CHECKING:
    from seamvox.text.lexicons.lexicon import LexiconSource

_BREAK = " — "  # ends a clause in any language, and says nothing

Direction = Cue | Break | Prosody | Emphasis
Style = tuple[Prosody, int]  # with the level of emphasis
_USUAL: Style = (Prosody(), lib.EMPHASIS_NONE)


class ScriptStream(TextStream):
    """``feed`` takes SSML, cut anywhere. Either it or a script is read only as far as the next clause needs."""

    def __init__(
        self,
        voice: Voice,
        lexicon: "LexiconSource" = None,
        *,
        first_offset: int = 0,
        options: TextOptions = DEFAULT_OPTIONS,
    ) -> None:
        super().__init__(voice, lexicon, options=options)
        self._voice = voice
        self._markup = SsmlReader(voice.median_f0_hz, first_offset)
        self._scripts: deque[Iterator[Item]] = deque()
        self._origins = Origins(first_offset)
        self._origin: Origin | None = None
        self._directions: deque[tuple[int, Direction]] = deque()  # each with the number of characters before it
        self._cues: list[str] = []
        self._style = _USUAL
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
    def n_waiting(self) -> int:
        return super().n_waiting + self._markup.n_waiting + len(self._scripts)

    def _next_clause(self) -> Pronounced | None:
        while (clause := self._front_end.next_clause()) is None:
            if (item := self._next_item()) is not None:
                self._take(item)
            elif self._is_finished:
                self._front_end.finish()
                return self._front_end.next_clause()
            else:
                return None
        return clause

    def _next_item(self) -> Item | None:
        while self._scripts:
            if (item := next(self._scripts[0], None)) is not None:
                return item
            self._scripts.popleft()
        return self._markup.next_item()

    def _take(self, item: Item) -> None:
        front_end = self._front_end
        start = front_end.n_fed
        if isinstance(item, Origin):
            self._origin = item
        elif isinstance(item, str | Phonemes | SayAs):
            written = item if isinstance(item, str) else item.text
            if isinstance(item, str) or not self._feed_special(item):
                front_end.feed(written)
            self._origins.add(start, front_end.n_fed, written, self._origin)
            self._origin = None
        else:
            self._directions.append((start, item))
            if isinstance(item, Break):
                front_end.feed(_BREAK)

    def _feed_special(self, item: Phonemes | SayAs) -> bool:
        """False if the direction cannot be followed, so that the text is to be read as usual."""
        if isinstance(item, SayAs):
            return self._front_end.feed_as(item.kind, item.layout, item.text)
        from seamvox.text.lexicons.transcription import parse_pronunciation

        try:
            phones = parse_pronunciation(item.pronunciation, item.alphabet, is_english(self._voice.language))
        except RequestError:
            return False
        self._front_end.feed_phones(item.text, phones)
        return True

    def _add_clause(self, clause: Pronounced, rate: float) -> None:
        rows, n_phones = clause.rows, len(clause.rows) // PHONE_ROW.size - 1
        marks: dict[int, str | tuple[str, ...]] = {}
        words = {}
        spans: dict[int, WordSpan | None] = {0: None, **clause.words}
        for span, (first, after) in zip(spans.values(), pairwise([*spans, n_phones]), strict=True):
            style = self._style
            if span is not None:
                self._follow(span.start + 1, rate)
                style = self._style
                style = max([style, *self._follow(span.end, rate)], key=_USUAL.__ne__)  # the first that is not usual
                if self._cues:
                    marks[first] = self._take_cues()
                if word := self._origins.word(span):
                    words[first] = word
            if style != _USUAL:
                self._apply(style, rows, first, after)

        self._pauses.end_clause(rows, clause.ending, rate)
        n_before = self._n_before_break(clause.end)
        if n_before is not None:
            for _ in range(n_before):
                self._follow_one(self._directions.popleft()[1], rate)
            pause = self._directions.popleft()[1]
            assert isinstance(pause, Break)
            set_last_pause(rows, pause.ms * rate)
            self._pauses.take_owed_ms(False)
            if self._cues:
                marks[n_phones] = self._take_cues()
        elif self._style[0].rate != 1:
            self._apply((Prosody(self._style[0].rate), lib.EMPHASIS_NONE), rows, n_phones, n_phones + 1)
        self._ready.append(PhoneBatch(rows, marks=marks, words=words))

    def _add_end(self, rate: float) -> None:
        super()._add_end(rate)
        self._follow(self._front_end.n_fed + 1, rate)
        if self._cues:
            self._ready.append(PhoneBatch(silence(0), marks={0: self._take_cues()}))

    def _n_before_break(self, end: int) -> int | None:
        """If a break ended the clause that ends at ``end``, return how many directions stand before it."""
        for index, (offset, direction) in enumerate(self._directions):
            if offset + 1 >= end:
                break
            if isinstance(direction, Break):
                return index
        return None

    def _follow(self, end: int, rate: float) -> list[Style]:
        """Follow the directions that stand before ``end``, and return the style after each."""
        styles = []
        while self._directions and self._directions[0][0] < end:
            self._follow_one(self._directions.popleft()[1], rate)
            styles.append(self._style)
        return styles

    def _follow_one(self, direction: Direction, rate: float) -> None:
        if isinstance(direction, Cue):
            self._cues.append(direction.name[:MAX_MARK_CHARS])
        elif isinstance(direction, Prosody):
            self._style = direction, self._style[1]
        elif isinstance(direction, Emphasis):
            self._style = self._style[0], direction.level
        else:
            marks: dict[int, str | tuple[str, ...]] = {0: self._take_cues()} if self._cues else {}
            self._ready.append(PhoneBatch(silence(direction.ms * rate), marks=marks))

    def _take_cues(self) -> tuple[str, ...]:
        cues, self._cues = tuple(self._cues), []
        return cues

    def _apply(self, style: Style, rows: bytearray, first: int, after: int) -> None:
        prosody, emphasis = style
        requests = ffi.from_buffer("phone_request[]", rows)
        phones = [requests[index] for index in range(first, after)]
        for phone in phones:
            phone.rate_cents = round(1200 * math.log2(prosody.rate))
            phone.pitch_cents = round(prosody.pitch)
            phone.db = prosody.volume
            phone.emphasis = emphasis
        vowels = [phone for phone in phones if self._voice.phone_classes[phone.phone] == "vowel"]
        if emphasis >= lib.EMPHASIS_MODERATE and vowels and all(vowel.stress != PRIMARY for vowel in vowels):
            bearer = max(reversed(vowels), key=lambda vowel: vowel.stress == SECONDARY)
            bearer.stress = PRIMARY
            if self._voice.phones[bearer.phone] == "ə":  # which cannot bear stress
                bearer.phone = self._voice.phone_index.get("ʌ", bearer.phone)
