"""Text that arrives in pieces, as spans for the library."""

from collections import deque
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from seamvox.engine.pieces import Spans
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError
from seamvox.phones.alphabets import is_english
from seamvox.text.documents.markup import MarkupRemover, Said
from seamvox.text.english import bundled_dictionary
from seamvox.text.written.scanner import AHEAD_CHARS, GIVEN, Scanner
from seamvox_kernels import ffi
from seamvox_kernels.strings import encoded

if TYPE_CHECKING:
    from seamvox.text.lexicons.lexicon import Lexicon
    from seamvox.text.other_languages.front_end import ForeignFrontEnd

# Of one piece for the library. The first is short, so that speech starts soon, and none takes much over a millisecond.
_FIRST_STEPS, _STEPS = 8, 16


def library_data(language: str, lexicon: "Lexicon | None") -> tuple[Any, Any]:
    """Return the ``svx_dictionary *`` and the ``svx_lexicon *`` for a language. Only English has them."""
    if not is_english(language):
        return ffi.NULL, ffi.NULL
    return bundled_dictionary().handle, lexicon.handle if lexicon else ffi.NULL


class _Stretch(NamedTuple):
    """Text that the front end was fed, and what was written for it."""

    n_chars: int
    written: str | None  # None if it is the text itself
    alias: str | None = None  # these two are for GIVEN
    phones: str | None = None


class TextSource:
    """The markup comes off first, and the front end sees only prose. Every English voice reads it as American.

    Once the two differ, steps wait beside the front end, and give its words their written forms as they come back.
    A step is a stretch of prose, the bytes of something silent, or one of a script's directions.
    """

    def __init__(self, language: str, voice: Voice | None, lexicon: "Lexicon | None", emoji: str) -> None:
        self._dictionary = library_data(language, None)[0]
        self._front_end: Scanner | ForeignFrontEnd
        if is_english(language):
            self._front_end = Scanner(lexicon, names_emoji=emoji == "name")
        else:
            from seamvox.text.other_languages import front_end

            self._front_end = front_end.ForeignFrontEnd(language, voice, lexicon)
        self._remover = MarkupRemover(is_english(language))
        self._backlog = self._remover.backlog
        self._steps: deque[Any] = deque()
        self._n_steps = _FIRST_STEPS
        self._is_drained = False  # the front end has been given all that there is

    def feed(self, text: str) -> None:
        if not isinstance(text, str):
            raise RequestError(f"text must be a string, not {type(text).__name__}")
        self._backlog.feed(text)

    def finish(self) -> None:
        self._backlog.is_finished = True

    @property
    def exhausted(self) -> bool:
        """Finished, and every span has been taken."""
        return self._is_drained and not self._front_end.n_waiting and not self._steps

    @property
    def n_waiting(self) -> int:
        """Characters that are in no span yet."""
        return self._backlog.n_waiting + self._front_end.n_waiting

    def next_spans(self) -> Spans | None:
        """Do a bounded amount of work, and return what it gave, which may be nothing. None if it needs more text."""
        spans, front_end = self._new_spans(), self._front_end
        n_steps, self._n_steps = self._n_steps, _STEPS
        for _ in range(n_steps):
            if self._steps:
                self._follow(spans)
            if spans.next_voice or len(spans.written) > 12 * n_steps:
                break
            if not self._is_drained and front_end.n_waiting < AHEAD_CHARS:
                if self._pull():
                    continue
                if self._backlog.is_finished:
                    self._is_drained = True
                    front_end.finish()
                    continue
            if not front_end.advance(partial(self._add, spans) if self._steps else spans.add):
                return spans if len(spans) else None
        return spans

    def _new_spans(self) -> Spans:
        return Spans(self._dictionary)

    def _pull(self) -> bool:
        """Give the front end a little more. False if there is no more yet."""
        if (piece := self._remover.next_piece()) is None:
            return False
        written, prose = piece
        if prose is None:
            self._give(written)
        elif prose and isinstance(prose, Said):
            self._give(GIVEN, written, prose)
        elif prose:
            self._give(prose, written)
        else:
            self._give_silent(encoded(written))
        return True

    def _give(self, text: str, written: str | None = None, alias: str | None = None, phones: str | None = None) -> None:
        if self._steps or written is not None:
            self._add_step(_Stretch(len(text), written, alias, phones))
        self._front_end.feed(text)

    def _give_silent(self, written: bytes) -> None:
        if self._steps and isinstance(self._steps[-1], bytearray):
            self._steps[-1] += written
        elif written:
            self._add_step(bytearray(written))

    def _add_step(self, step: Any) -> None:
        if not self._steps and self._front_end.n_waiting:
            self._steps.append(_Stretch(self._front_end.n_waiting, None))
        self._steps.append(step)

    def _direct(self, spans: Spans, direction: Any) -> None:
        raise NotImplementedError

    def _follow(self, spans: Spans, is_in_word: bool = False) -> bytes:
        """Pass on the steps that stand before the next text. Within a word, return what is silent instead."""
        silent = b""
        while self._steps and not isinstance(step := self._steps[0], _Stretch):
            self._steps.popleft()
            if not isinstance(step, bytearray):
                self._direct(spans, step)
            elif is_in_word:
                silent += step
            else:
                spans.add(bytes(step), "")
        return silent

    def _add(self, spans: Spans, text: str, alias: str | None = None, phones: str | None = None) -> None:
        """Take the front end's reading of the next text. A word with tags inside it is still one span."""
        is_copy = alias is None and phones is None
        gathered = b""
        while text:
            gathered += self._follow(spans, is_in_word=bool(gathered))
            stretch = self._steps.popleft() if self._steps else _Stretch(len(text), None)
            n_chars = stretch.n_chars
            if is_copy and stretch.written:  # it goes with the first word, however much has come
                n_chars = min(n_chars, text.find(" ") + 1 or n_chars)
            part, text = text[:n_chars], text[n_chars:]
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
