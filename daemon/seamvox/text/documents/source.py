"""A script or SSML that arrives in pieces, as spans with its marks, breaks and prosody in them."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING

from seamvox.engine.pieces import SOUND_LABEL, Spans, Style, markup
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError
from seamvox.phones.alphabets import is_english
from seamvox.text.documents.script import Break, Cue, Emphasis, Item, Origin, Phonemes, Prosody, SayAs, Sound, Speaker
from seamvox.text.documents.ssml import SsmlReader
from seamvox.text.source import TextSource
from seamvox.text.written.rules import SENTENCE_END
from seamvox.text.written.scanner import BREAK, GIVEN
from seamvox.voices import BUNDLED

if TYPE_CHECKING:
    from seamvox.text.lexicons.lexicon import Lexicon

_HIGHEST_MALE_HZ = 155
_MAX_DIRECTIONS = 100  # with no text between them. Then the sentence is ended, so that they need not all wait for it.


class ScriptSource(TextSource):
    """``feed`` takes SSML, cut anywhere. Either it or a script is read only as far as the speech needs.

    ``voices`` are those that it may change to, by default the bundled ones. ``sounds`` has each sound's length in ms.
    """

    def __init__(
        self,
        voice: Voice,
        lexicon: "Lexicon | None",
        emoji: str,
        voices: Mapping[str, Voice] | None = None,
        sounds: Mapping[str, float] | None = None,
    ) -> None:
        super().__init__(voice.language, voice, lexicon, emoji)
        self._speakers = [voice]  # of each open element
        self._voices = voices
        self._markup = SsmlReader(voice.median_f0_hz, sounds=sounds)
        self._backlog = self._markup.backlog
        self._scripts: deque[Iterator[Item]] = deque()
        self._origin: Origin | None = None
        self._n_written = self._n_directions = 0
        self._style = Style()

    def feed(self, text: str) -> None:
        if not isinstance(text, str):
            raise RequestError(f"ssml must be a string, not {type(text).__name__}")
        self._backlog.feed(text)

    def feed_script(self, script: Iterable[Item]) -> None:
        self._scripts.append(iter(script))

    @property
    def n_waiting(self) -> int:
        return super().n_waiting + len(self._scripts)

    def skim(self) -> list[str]:
        """Instead of ``next_spans``: pass over the SSML so far, and name all that could not be followed."""
        for item in iter(self._markup.next_item, None):
            if isinstance(item, Speaker):
                self._change_speaker(item)
            elif isinstance(item, Phonemes | SayAs):
                self._special(item)
        return list(self._markup.ignored)

    def _new_spans(self) -> Spans:
        return Spans(self._dictionary, self._style)

    def _pull(self) -> bool:
        while self._scripts and (item := next(self._scripts[0], None)) is None:
            self._scripts.popleft()
        if not self._scripts and (item := self._markup.next_item()) is None:
            if self._backlog.is_finished:
                self._skip_to(self._backlog.n_taken)
            return False
        assert item is not None
        if isinstance(item, Origin):
            self._origin = item
            self._skip_to(item.start)
        elif isinstance(item, str | Phonemes | SayAs):
            self._take_text(item)
        else:
            self._take_direction(item)
        return True

    def _skip_to(self, start: int) -> None:
        self._give_silent(markup(start - self._n_written))
        self._n_written = max(start, self._n_written)

    def _take_text(self, item: str | Phonemes | SayAs) -> None:
        text = item if isinstance(item, str) else item.text
        written = text if self._origin is None else self._origin.written
        if self._origin is None and self._backlog.n_taken:  # a blank that the reader put in
            written = ""
        self._origin = None
        self._n_written += len(written)
        alias, phones = (None, None) if isinstance(item, str) else self._special(item)
        if alias or phones:
            self._give(GIVEN, written, alias, phones)
        elif text:
            self._give(text, None if len(text) == len(written) and text.split() == written.split() else written)
        else:
            self._give_silent(markup(len(written)))
        self._n_directions *= not text

    def _take_direction(self, item: Cue | Break | Sound | Prosody | Emphasis | Speaker) -> None:
        self._n_directions += 1
        if isinstance(item, Speaker):
            if voice := self._change_speaker(item):
                self._give(SENTENCE_END, "")
                self._add_step(voice)
            return
        self._add_step(item)
        if isinstance(item, Break | Sound):
            self._give(BREAK, "")
        elif self._n_directions % _MAX_DIRECTIONS == 0:
            self._give(SENTENCE_END, "")

    def _direct(self, spans: Spans, direction: Cue | Break | Sound | Prosody | Emphasis | Voice) -> None:
        if isinstance(direction, Cue):
            spans.add_mark(direction.name.lstrip(SOUND_LABEL))
        elif isinstance(direction, Break):
            spans.add_pause(direction.ms)
        elif isinstance(direction, Sound):
            spans.add("", " , ")  # the words before it end in a pause of their own
            spans.add_mark(SOUND_LABEL + direction.name)
            spans.add_pause(direction.ms)
        elif isinstance(direction, Prosody):
            spans.style = self._style = Style(self._style.emphasis, *direction)
        elif isinstance(direction, Emphasis):
            spans.style = self._style = self._style._replace(emphasis=direction.level)
        else:
            spans.next_voice = direction

    def _change_speaker(self, wanted: Speaker) -> Voice | None:
        """Return the voice that speaks from here on, if it is another."""
        present = self._speakers[-1]
        if not wanted.closes:
            self._speakers.append(self._choose(wanted, present))
        elif len(self._speakers) > 1:
            self._speakers.pop()
        self._markup.usual_hz = self._speakers[-1].median_f0_hz
        return None if self._speakers[-1] is present else self._speakers[-1]

    def _choose(self, wanted: Speaker, present: Voice) -> Voice:
        """A name is only ever looked up. Text is read once, so another voice must take the same phones."""
        own = self._speakers[0]
        offered = _bundled_voices() if self._voices is None else self._voices
        suitable = {own.name.casefold(): own} | {
            name.casefold(): voice
            for name, voice in offered.items()
            if (is_english(voice.language) if is_english(own.language) else voice.phones == own.phones)
            and (voice.name, voice.n_bytes) != (own.name, own.n_bytes)
        }
        for name in (wanted.name, *wanted.name.split()):
            if voice := suitable.get(name.casefold()):
                return voice
        if wanted.name:
            self._markup.ignore(f'the voice "{wanted.name}"')
        alike = [voice for voice in (present, *suitable.values()) if gender_of(voice) == wanted.gender]
        if wanted.gender and not alike:
            self._markup.ignore(f'the gender "{wanted.gender}"')
        return alike[0] if alike else present

    def _special(self, item: Phonemes | SayAs) -> tuple[str | None, str | None]:
        """Return an alias or phones. With neither, the direction cannot be followed and the text is read as usual."""
        from seamvox.text.lexicons.transcription import for_library, parse_pronunciation
        from seamvox.text.written import forced

        own = self._speakers[0]
        english = is_english(own.language)
        if isinstance(item, SayAs):
            if item.kind == "role":
                phones = forced.phones_in_role(item.text, item.layout) if english else None
                return None, for_library(phones) if phones else None
            alias = forced.read_as(item.kind, item.layout, item.text) if english else None
            if not alias and item.kind not in forced.READ_AS_USUAL:
                self._markup.ignore(f'say-as "{item.kind}"')
            return alias, None
        try:
            phones = parse_pronunciation(item.pronunciation, item.alphabet, english)
        except RequestError:
            self._markup.ignore(f'the phonemes "{item.pronunciation}"')
            return None, None
        return None, for_library(phones, None if english else own)


def gender_of(voice: Voice) -> str:
    return "male" if voice.median_f0_hz <= _HIGHEST_MALE_HZ else "female"


@cache
def _bundled_voices() -> dict[str, Voice]:
    return {bundled.name: Voice.load(bundled.name) for bundled in BUNDLED}
