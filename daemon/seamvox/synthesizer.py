"""Speech inside your own process, with no daemon."""

import os
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from seamvox.engine.constants import RATE_HZ
from seamvox.engine.marks import Mark
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError
from seamvox.speech import Speech

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from seamvox.phones.parsing import Phones
    from seamvox.text.lexicons.lexicon import LexiconSource

_RENDER_BLOCK_MS = 10_000
_MAX_BLOCK_MS = 60_000


class Synthesizer:
    """Renders phones or text as mono samples, by default int16 at 16 kHz. Threads may share one.

    ``voice`` is a Voice, a bundled voice's name, a .svx file, or None for the default voice.
    ``lexicon`` is a file of pronunciations, or a map from words to phones.

    >>> samples = Synthesizer().render("h ə l ˈoʊ")
    >>> for block in Synthesizer().stream(text="Hello there."): ...
    """

    rate_hz = RATE_HZ

    def __init__(self, voice: Voice | str | os.PathLike[str] | None = None, *, lexicon: "LexiconSource" = None) -> None:
        self.voice = voice if isinstance(voice, Voice) else Voice.load(voice)
        self.lexicon = None
        if lexicon is not None:
            from seamvox.text.lexicons.lexicon import as_lexicon

            self.lexicon = as_lexicon(lexicon, self.voice.language)

    def render(self, phones: "Phones | None" = None, **options: Any) -> "NDArray[Any]":
        """Return a whole utterance as one array. Takes the arguments of ``stream_bytes``."""
        import numpy as np

        blocks = self.stream_bytes(phones, **{"block_ms": _RENDER_BLOCK_MS, **options})
        return np.frombuffer(bytearray().join(blocks), _dtype(options))

    def stream(self, phones: "Phones | None" = None, **options: Any) -> "Iterator[NDArray[Any]]":
        """Return the blocks of ``stream_bytes`` as arrays: int16, or uint8 for "ulaw" and "alaw"."""
        import numpy as np

        dtype = np.dtype(_dtype(options))
        return (np.frombuffer(block, dtype) for block in self.stream_bytes(phones, **options))

    def stream_bytes(
        self,
        phones: "Phones | None" = None,
        *,
        text: str | Iterable[str] | None = None,
        ssml: str | Iterable[str] | None = None,
        alphabet: str = "ipa",
        prosody: str | None = None,
        rate: float = 1.0,
        pitch: float = 0.0,
        volume: float = 0.0,
        sentence_pause_ms: float | None = None,
        paragraph_pause_ms: float | None = None,
        emoji: str = "name",
        sample_rate: int = RATE_HZ,
        sample_format: str = "s16",
        block_ms: float = 10,
        on_mark: Callable[[Mark], object] | None = None,
    ) -> Iterator[bytes]:
        """Return the utterance's blocks, each made when it is asked for. Raises RequestError at once for bad input.

        phones: a string with spaces between the phones, or a list of maps with p, ms, f0, db, scale and mark.
        text, ssml: a string, or an iterable of pieces cut anywhere, which is read only as far as the speech needs.
        prosody: "exact" (the default for phones) or "natural" (the default for text).
        rate, pitch, volume: a factor, cents and dB.
        sentence_pause_ms, paragraph_pause_ms: the whole pause, at any rate; None leaves it to the voice.
        emoji: "name" or "skip".
        sample_rate, sample_format: in Hz; "s16" in this machine's byte order, "ulaw" or "alaw".
        block_ms: a block is shorter only at the end, or when it would have to wait for more text.
        on_mark: called with each phone, word and mark before the block in which it starts.
        """
        if (phones is not None) + (text is not None) + (ssml is not None) != 1:
            raise RequestError("give either phones or text, or ssml in place of text")
        if not (isinstance(block_ms, int | float) and 1 <= block_ms <= _MAX_BLOCK_MS):
            raise RequestError(f"block_ms must be a number from 1 to {_MAX_BLOCK_MS}, not {block_ms!r:.40}")
        speech = Speech(
            self.voice,
            is_text=phones is None,
            prosody=prosody,
            alphabet=alphabet if phones is not None else "ipa",
            keeps_marks=on_mark is not None,
            lexicon=self.lexicon,
            rate=rate,
            pitch=pitch,
            volume=volume,
            sentence_pause_ms=sentence_pause_ms,
            paragraph_pause_ms=paragraph_pause_ms,
            emoji=emoji,
            sample_rate=sample_rate,
            sample_format=sample_format,
        )
        feed, written = (speech.feed_text, text) if ssml is None else (speech.feed_ssml, ssml)
        pieces: Iterable[str] = ()
        if phones is not None:
            speech.feed_phones(phones)
            speech.finish()
        elif not isinstance(written, str | bytes) and isinstance(written, Iterable):
            feed("")
            pieces = written
        else:
            feed(written)  # type: ignore[arg-type]  # which refuses anything but a string
            speech.finish()
        return _blocks(speech, feed, pieces, round(block_ms * sample_rate / 1000), on_mark)


def _dtype(options: dict[str, Any]) -> str:
    return "int16" if options.get("sample_format", "s16") == "s16" else "uint8"


def _blocks(
    speech: Speech,
    feed: Callable[[str], None],
    pieces: Iterable[str],
    n_samples: int,
    on_mark: Callable[[Mark], object] | None,
) -> Iterator[bytes]:
    n_bytes = n_samples * speech.utterance.sample_bytes
    unfed = iter(pieces)
    is_finished = False
    while True:
        block = speech.read(n_samples)
        if on_mark is not None:
            for mark in speech.take_marks():
                on_mark(mark)
        if block:
            yield block
        if len(block) == n_bytes:
            continue
        if is_finished:
            return
        try:
            piece = next(unfed)
        except StopIteration:
            speech.finish()
            is_finished = True
        else:
            feed(piece)
