"""Text that arrives in pieces, as spans for the library."""

from typing import TYPE_CHECKING, Any

from seamvox.engine.pieces import Spans
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError
from seamvox.phones.alphabets import is_english
from seamvox.text.english import bundled_dictionary
from seamvox.text.written.scanner import Scanner
from seamvox_kernels import ffi

if TYPE_CHECKING:
    from seamvox.text.lexicons.lexicon import Lexicon
    from seamvox.text.other_languages.front_end import ForeignFrontEnd

# Of one piece for the library. The first is short, so that speech starts soon.
_FIRST_STEPS, _STEPS = 6, 40


def library_data(language: str, lexicon: "Lexicon | None") -> tuple[Any, Any]:
    """Return the ``svx_dictionary *`` and the ``svx_lexicon *`` for a language. Only English has them."""
    if not is_english(language):
        return ffi.NULL, ffi.NULL
    return bundled_dictionary().handle, lexicon.handle if lexicon else ffi.NULL


class TextSource:
    """Every English voice has the American phone set, so its text is read as American."""

    def __init__(self, language: str, voice: Voice | None, lexicon: "Lexicon | None", emoji: str) -> None:
        self._dictionary = library_data(language, None)[0]
        self._front_end: Scanner | ForeignFrontEnd
        if is_english(language):
            self._front_end = Scanner(lexicon, names_emoji=emoji == "name")
        else:
            from seamvox.text.other_languages import front_end

            self._front_end = front_end.ForeignFrontEnd(language, voice, lexicon)
        self._n_steps = _FIRST_STEPS

    def feed(self, text: str) -> None:
        if not isinstance(text, str):
            raise RequestError(f"text must be a string, not {type(text).__name__}")
        self._front_end.feed(text)

    def finish(self) -> None:
        self._front_end.finish()

    @property
    def exhausted(self) -> bool:
        """Finished, and every span has been taken."""
        return self._front_end.exhausted

    @property
    def n_waiting(self) -> int:
        """Characters that are in no span yet."""
        return self._front_end.n_waiting

    def next_spans(self) -> Spans | None:
        """Return a bounded amount of what is ready, or None if nothing is."""
        spans = Spans(self._dictionary)
        for _ in range(self._n_steps):
            if not self._advance(spans) or len(spans.written) > 8 * self._n_steps:
                break
        self._n_steps = _STEPS
        return spans if len(spans) else None

    def _advance(self, spans: Spans) -> bool:
        return self._front_end.advance(spans.add)
