"""One utterance from phones, text or SSML: what the daemon, Synthesizer and the adapters all speak through."""

from collections import deque
from collections.abc import Iterable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.constants import MAX_PHONE_MS, SILENCE
from seamvox.engine.marks import Mark
from seamvox.engine.pieces import SOUND_LABEL, CheckedPhones
from seamvox.engine.utterance import LibraryUtterance
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError
from seamvox.phones.alphabets import check_alphabet
from seamvox.text.options import DEFAULT_OPTIONS, TextOptions, check_options
from seamvox_kernels import ffi, lib

if TYPE_CHECKING:
    from seamvox.phones.parsing import Phones
    from seamvox.text.documents.script import Item
    from seamvox.text.documents.source import ScriptSource
    from seamvox.text.lexicons.lexicon import Lexicon
    from seamvox.text.source import TextSource


class Speech:
    """Feed it, then read samples. It does no I/O, and reads text only when the speech needs it.

    The library takes one piece of input at a time, and the rest waits here.
    ``is_text`` says what will be fed first; it picks the default prosody. ``settings`` go to LibraryUtterance.
    SSML may change to one of ``voices``, by default the bundled ones. ``sounds`` has the length in ms of each sound
    that the caller can play: one becomes a silence of that length, whose label is SOUND_LABEL and its name.
    """

    def __init__(
        self,
        voice: Voice,
        *,
        is_text: bool = False,
        prosody: str | None = None,
        alphabet: str = "ipa",
        rate: float = 1.0,
        pitch: float = 0.0,
        volume: float = 0.0,
        lexicon: "Lexicon | None" = None,
        sentence_pause_ms: float | None = None,
        paragraph_pause_ms: float | None = None,
        emoji: str = "name",
        voices: Mapping[str, Voice] | None = None,
        sounds: Mapping[str, float] | None = None,
        trace: bool = False,
        **settings: Any,
    ) -> None:
        self._options = TextOptions(sentence_pause_ms, paragraph_pause_ms, emoji)
        if self._options != DEFAULT_OPTIONS:
            check_options(self._options)
        if prosody is None:
            prosody = "natural" if is_text else "exact"
        self._alphabet = check_alphabet(alphabet)
        self.utterance = LibraryUtterance(voice, prosody=prosody, alphabet=self._alphabet, **settings)
        if not (type(rate) is type(pitch) is type(volume) is float and (rate, pitch, volume) == (1, 0, 0)):
            self.utterance.set(rate, pitch, volume)
        self._voice, self._rate = voice, rate
        self._lexicon, self._voices, self._sounds = lexicon, voices, sounds or {}
        self._next_voice: Voice | None = None
        self._other_voices: set[Voice] = set()  # which must outlive the utterance
        self._queue: deque[CheckedPhones | PhoneBatch | TextSource] = deque()
        self._open_text: TextSource | None = None
        self._open_script: ScriptSource | None = None
        self._is_hungry = True  # the library has used up what it was fed
        self.has_more = False  # the last read was short only because it had used up its refills
        self._expects_text = self._finished = self._has_told_finished = False
        if is_text:
            self._expect_text()
        if trace:
            self.utterance.start_trace()

    def feed_phones(self, phones: "Phones | CheckedPhones | PhoneBatch") -> None:
        """Add phones in this speech's alphabet. They end any clause that text has left open."""
        self._check_open()
        if not isinstance(phones, CheckedPhones | PhoneBatch):
            from seamvox.phones.parsing import check_phones

            phones = check_phones(self._voice, phones, self._alphabet)
        if len(phones):
            self._close_text()
            self._queue.append(phones)

    def feed_sound(self, name: str) -> None:
        """Add the silence for one of ``sounds``. Its length holds at the present rate."""
        ms, label = self._sounds[name] * self._rate, SOUND_LABEL + name
        n_parts = int(ms // MAX_PHONE_MS) + 1
        silence = {"p": SILENCE, "ms": ms / n_parts}
        self.feed_phones([silence | {"mark": label}] + [silence] * (n_parts - 1))

    def feed_text(self, text: str) -> None:
        """Add text, cut anywhere. Any language but English raises MissingExtraError without the ``text`` extra."""
        self._check_open()
        if self._open_text is None:
            source = _text_source().TextSource(self._voice.language, self._voice, self._lexicon, self._options.emoji)
            self._open(source)
            self._open_text = source
        self._open_text.feed(text)

    def feed_ssml(self, markup: str) -> None:
        """Add SSML, cut anywhere. Its words' offsets count the markup."""
        self._script().feed(markup)

    def feed_script(self, script: "Iterable[Item]") -> None:
        """Add text with directions, as the SSML reader gives them."""
        self._script().feed_script(script)

    def finish(self) -> None:
        """Nothing more will be fed."""
        self._finished = True
        self._close_text()

    def cancel(self) -> None:
        """The next 5 ms that are read fade to silence, and are the last."""
        self.finish()
        self._queue.clear()
        self._next_voice = None
        self.utterance.cancel()

    def set(self, rate: float | None = None, pitch: float | None = None, volume: float | None = None) -> None:
        self.utterance.set(rate, pitch, volume)
        self._rate = rate or self._rate

    def read(self, n_samples: int, max_refills: int = -1) -> bytes:
        """Return samples, fewer only when starved or ended, or once ``max_refills`` refills have given none."""
        if self._is_hungry:
            self.refill()
        utterance, self.has_more = self.utterance, False
        pieces = [utterance.read(n_samples)]
        while (n_samples := n_samples - len(pieces[-1]) // utterance.sample_bytes) and not self.has_more:
            if not self.refill():
                break
            pieces.append(utterance.read(n_samples))
            max_refills -= not pieces[-1]
            self.has_more = not pieces[-1] and max_refills == 0
        return b"".join(pieces)

    def refill(self) -> bool:
        """After a short read, tell the library more, in about a millisecond. False if there is nothing to tell."""
        self._is_hungry = False
        if self._next_voice:
            self._use_voice(self._next_voice)
            return True
        while self._queue:
            head = self._queue[0]
            if isinstance(head, CheckedPhones | PhoneBatch):
                self.utterance.feed(head)
                self._queue.popleft()
            else:
                spans = head.next_spans()
                if head.exhausted:
                    self._queue.popleft()
                elif spans is None:
                    break
                if spans is None:
                    continue
                if not self._expects_text:
                    self._expect_text()
                self.utterance.feed(spans)
                self._next_voice = spans.next_voice
            if self._finished and not (self._queue or self._next_voice):
                self._tell_finished()
            return True
        self._is_hungry = True
        return self._finished and not self._queue and self._tell_finished()

    def take_marks(self) -> list[Mark]:
        """The marks within the samples read so far, in order."""
        return self.utterance.take_marks()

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
        queued = (len(item) if isinstance(item, CheckedPhones | PhoneBatch) else item.n_waiting for item in self._queue)
        return self.utterance.n_waiting + sum(queued)

    def _tell_finished(self) -> bool:
        was_told, self._has_told_finished = self._has_told_finished, True
        self.utterance.finish()
        return not was_told

    def _use_voice(self, voice: Voice) -> None:
        self._next_voice = None
        self._other_voices.add(voice)
        lib.svx_use_voice(self.utterance.handle, voice.handle, ffi.NULL)

    def _expect_text(self) -> None:
        self._expects_text = True
        dictionary, lexicon = _text_source().library_data(self._voice.language, self._lexicon)
        self.utterance.expect_text(dictionary, lexicon, *self._options[:2])

    def _script(self) -> "ScriptSource":
        self._check_open()
        if self._open_script is None:
            from seamvox.text.documents.source import ScriptSource

            source = ScriptSource(self._voice, self._lexicon, self._options.emoji, self._voices, self._sounds)
            self._open(source)
            self._open_script = source
        return self._open_script

    def _open(self, source: "TextSource") -> None:
        self._close_text()
        self._queue.append(source)

    def _close_text(self) -> None:
        if source := self._open_text or self._open_script:
            source.finish()
            self._open_text = self._open_script = None

    def _check_open(self) -> None:
        if self._finished:
            raise RequestError("the utterance is already finished; begin it with more to continue it")


@cache
def _text_source() -> Any:
    """Phones do not need this module, and an import statement would cost every utterance a few microseconds."""
    from seamvox.text import source

    return source
