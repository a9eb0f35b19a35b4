"""One utterance from phones, text or SSML: what the daemon, Synthesizer and the adapters all speak through."""

from collections import deque
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.marks import Mark
from seamvox.engine.utterance import Utterance
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError
from seamvox.phones.alphabets import is_english
from seamvox.text.options import DEFAULT_OPTIONS, TextOptions, check_options
from seamvox.text.plain_text import PlainText, is_plain

if TYPE_CHECKING:
    from seamvox.text.documents.script import Item
    from seamvox.text.lexicons.lexicon import Lexicon
    from seamvox.text.script_stream import ScriptStream
    from seamvox.text.stream import TextStream


class Speech:
    """Feed it, then read samples. It does no I/O, and pronounces text only when reading needs it.

    ``is_text`` says what will be fed first; it picks the default prosody. ``settings`` go to Utterance.
    """

    def __init__(
        self,
        voice: Voice,
        *,
        is_text: bool = False,
        prosody: str | None = None,
        lexicon: "Lexicon | None" = None,
        sentence_pause_ms: float | None = None,
        paragraph_pause_ms: float | None = None,
        emoji: str = "name",
        **settings: Any,
    ) -> None:
        self._options = DEFAULT_OPTIONS
        if sentence_pause_ms is not None or paragraph_pause_ms is not None or emoji != "name":
            self._options = TextOptions(sentence_pause_ms, paragraph_pause_ms, emoji)
            check_options(self._options)
        if prosody is None:
            prosody = "natural" if is_text else "exact"
        self.utterance = Utterance(voice, prosody=prosody, whole_clauses=is_text, **settings)
        self._voice = voice
        self._lexicon = lexicon
        self._queue: deque[PhoneBatch | PlainText | TextStream] = deque()  # phones wait only behind text
        self._may_be_plain = lexicon is None and self._options is DEFAULT_OPTIONS and is_english(voice.language)
        self._open_plain: PlainText | None = None
        self._open_text: TextStream | None = None
        self._open_script: ScriptStream | None = None
        self._rate: float = settings.get("rate", 1.0)
        self._n_chars = 0
        self._finished = False

    def feed_phones(self, batch: PhoneBatch) -> None:
        """Add phones from ``parse_phones``. They end any clause that text has left open."""
        self._check_open()
        self._close_text()
        if self._queue:
            self._queue.append(batch)
        elif len(batch):
            self.utterance.feed(batch)

    def feed_text(self, text: str) -> None:
        """Add text, cut anywhere. Any language but English raises MissingExtraError without the ``text`` extra."""
        self._check_open()
        if self._may_be_plain and type(text) is str and is_plain(text):
            self._close_text()
            self._open_plain = PlainText(self._voice, text)
            self._queue.append(self._open_plain)
        else:
            self._text().feed(text)
        self._may_be_plain = False
        self._n_chars += len(text)

    def feed_ssml(self, markup: str) -> None:
        """Add SSML, cut anywhere. Its words' offsets count the markup."""
        self._script().feed(markup)
        self._n_chars += len(markup)

    def feed_script(self, script: "Iterable[Item]") -> None:
        """Add text with directions, as the SSML reader gives them."""
        self._script().feed_script(script)

    def finish(self) -> None:
        """Nothing more will be fed."""
        if not self._finished:
            self._finished = True
            self._close_text()
            if not self._queue:
                self.utterance.finish()

    def set(self, rate: float | None = None, pitch: float | None = None, volume: float | None = None) -> None:
        self.utterance.set(rate=rate, pitch=pitch, volume=volume)
        self._rate = rate or self._rate

    def read(self, n_samples: int) -> bytes:
        """Return samples, fewer only when starved or ended. Raises RequestError if the voice lacks a phone."""
        utterance = self.utterance
        samples = utterance.read(n_samples)
        n_missing = n_samples - len(samples) // utterance.sample_bytes
        if not n_missing:
            return samples
        pieces = [samples]
        while n_missing and self._queue and self._feed_next():
            pieces.append(utterance.read(n_missing))
            n_missing -= len(pieces[-1]) // utterance.sample_bytes
        return b"".join(pieces)

    def refill(self) -> bool:
        """For a reader that renders in C and has run out: tell the engine more. False if there is nothing to tell."""
        while not self.utterance.refill():
            if not (self._queue and self._feed_next()):
                return False
        return True

    def take_marks(self) -> list[Mark]:
        """The marks within the samples read so far, in order."""
        return self.utterance.take_marks()

    def drop_marks(self) -> None:
        """Instead of ``take_marks``, for a reader that wants none."""
        self.utterance.drop_marks()

    @property
    def position(self) -> int:
        """Samples read."""
        return self.utterance.position

    @property
    def ended(self) -> bool:
        return self.utterance.ended

    @property
    def n_waiting(self) -> int:
        """Phones and characters fed and not yet spoken."""
        queued = (len(item) if isinstance(item, PhoneBatch) else item.n_waiting for item in self._queue)
        return self.utterance.n_waiting + sum(queued)

    def _feed_next(self) -> bool:
        """Hand the engine the next clause or batch. False if there was nothing to tell it."""
        if self._open_plain is not None:
            self._text()  # more may follow the plain words, and change them
        head = self._queue[0]
        batch = head if isinstance(head, PhoneBatch) else head.next_batch(self._rate)
        if isinstance(head, PhoneBatch) or head.exhausted:
            self._queue.popleft()
        elif batch is None:
            return False
        if batch:
            self.utterance.feed(batch)
        if self._finished and not self._queue:
            self.utterance.finish()
        return True

    def _text(self) -> "TextStream":
        """Return the open stream of text. A new one takes over any plain words that are still open."""
        if self._open_text is None:
            from seamvox.text.stream import TextStream

            begun = self._open_plain.text if self._open_plain else ""
            offset = self._n_chars - len(begun)
            stream = TextStream(self._voice, self._lexicon, first_offset=offset, options=self._options)
            stream.feed(begun)
            if begun:
                self._queue.pop()
            self._close_text()
            self._open_text = stream
            self._queue.append(stream)
        return self._open_text

    def _script(self) -> "ScriptStream":
        self._check_open()
        self._may_be_plain = False
        if self._open_script is None:
            from seamvox.text.script_stream import ScriptStream

            self._close_text()
            stream = ScriptStream(self._voice, self._lexicon, first_offset=self._n_chars, options=self._options)
            self._open_script = stream
            self._queue.append(stream)
        return self._open_script

    def _close_text(self) -> None:
        self._open_plain = None
        if stream := self._open_text or self._open_script:
            stream.finish()
            self._open_text = self._open_script = None

    def _check_open(self) -> None:
        if self._finished:
            raise RequestError("the utterance is already finished; begin it with more to continue it")
