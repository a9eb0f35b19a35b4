"""Speech inside your own process, with no daemon."""

import os
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.constants import RATE_HZ
from seamvox.engine.marks import Mark
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError
from seamvox.phones.parsing import Phones, parse_phones
from seamvox.speech import Speech

if TYPE_CHECKING:
    from seamvox.text.lexicon import LexiconSource

_RENDER_BLOCK_MS = 10_000
_MAX_BLOCK_MS = 60_000


class Synthesizer:
    """Renders phones or text as 16 kHz mono int16. Threads may share one.

    ``voice`` is a Voice, a .svx file, or None for the bundled voice.
    ``lexicon`` is a file of pronunciations, or a map from words to phones.

    >>> samples = Synthesizer().render("h ə l ˈoʊ")
    >>> for block in Synthesizer().stream(text="Hello there."): ...
    """

    rate_hz = RATE_HZ

    def __init__(self, voice: Voice | str | os.PathLike[str] | None = None, *, lexicon: "LexiconSource" = None) -> None:
        self.voice = voice if isinstance(voice, Voice) else Voice.load(None if voice is None else os.fspath(voice))
        self.lexicon = None
        if lexicon is not None:
            from seamvox.text.lexicon import as_lexicon

            self.lexicon = as_lexicon(lexicon, self.voice.language)

    def render(self, phones: Phones | None = None, **options: Any) -> NDArray[np.int16]:
        """Return a whole utterance. Takes the arguments of ``stream``."""
        blocks = self.stream(phones, **{"block_ms": _RENDER_BLOCK_MS, **options})
        return np.concatenate([np.empty(0, np.int16), *blocks])

    def stream(
        self,
        phones: Phones | None = None,
        *,
        text: str | Iterable[str] | None = None,
        alphabet: str = "ipa",
        prosody: str | None = None,
        rate: float = 1.0,
        pitch: float = 0.0,
        volume: float = 0.0,
        block_ms: float = 10,
        on_mark: Callable[[Mark], object] | None = None,
    ) -> Iterator[NDArray[np.int16]]:
        """Return the utterance's blocks, each made when it is asked for. Raises RequestError at once for bad input.

        phones: a string with spaces between the phones, or a list of maps with p, ms, f0, db, scale and mark.
        text: a string, or an iterable of pieces cut anywhere, which is read only as far as the speech needs.
        prosody: "exact" (the default for phones) or "natural" (the default for text).
        rate, pitch, volume: a factor, cents and dB.
        block_ms: a block is shorter only at the end, or when it would have to wait for more text.
        on_mark: called with each phone, word and mark before the block in which it starts.
        """
        if (phones is None) == (text is None):
            raise RequestError("give either phones or text")
        if not (isinstance(block_ms, int | float) and 1 <= block_ms <= _MAX_BLOCK_MS):
            raise RequestError(f"block_ms must be a number from 1 to {_MAX_BLOCK_MS}, not {block_ms!r:.40}")
        settings: dict[str, Any] = {"prosody": prosody, "rate": rate, "pitch": pitch, "volume": volume}
        speech = Speech(self.voice, is_text=text is not None, lexicon=self.lexicon, **settings)
        pieces: Iterable[str] = ()
        if phones is not None:
            speech.feed_phones(parse_phones(self.voice, phones, alphabet))
            speech.finish()
        elif isinstance(text, Iterable) and not isinstance(text, str | bytes):
            speech.feed_text("")
            pieces = text
        else:
            speech.feed_text(text)  # type: ignore[arg-type]  # which refuses anything but a string
            speech.finish()
        return _blocks(speech, pieces, round(block_ms * RATE_HZ / 1000), on_mark)


def _blocks(
    speech: Speech, pieces: Iterable[str], n_samples: int, on_mark: Callable[[Mark], object] | None
) -> Iterator[NDArray[np.int16]]:
    def until_starved() -> Iterator[NDArray[np.int16]]:
        while True:
            pcm = speech.read(n_samples)
            if on_mark is None:
                speech.drop_marks()
            else:
                for mark in speech.take_marks():
                    on_mark(mark)
            if pcm:
                yield np.frombuffer(pcm, np.int16)
            if len(pcm) < 2 * n_samples:
                return

    for piece in pieces:
        speech.feed_text(piece)
        yield from until_starved()
    speech.finish()
    yield from until_starved()
