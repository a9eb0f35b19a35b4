"""A short cut for the commonest request: a few plain English words that come all at once.

It gives the batches that a TextStream would. With cold caches, setting one of those up costs more than pronouncing.
"""

from _thread import _local  # threading.local, without importing the rest of that module
from collections.abc import Iterator, Mapping
from functools import cached_property

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.marks import WordSpan
from seamvox.engine.voice import Voice
from seamvox.text.english import Reader
from seamvox.text.written.plain import end_of_plain_words

MAX_CHARS = 400


class _LastReader(_local):
    """Each thread keeps its reader for as long as it speaks with one set of phones."""

    phones: tuple[str, ...] | None = None
    reader: Reader


_last = _LastReader()


def is_plain(text: str) -> bool:
    n_chars = len(text)
    return 0 < n_chars <= MAX_CHARS and end_of_plain_words(text + "\n", 0, n_chars + 1) == n_chars


class PlainText:
    """``text`` is all the text of an utterance, and ``is_plain``."""

    def __init__(self, voice: Voice, text: str) -> None:
        self.text = text
        self.n_waiting = len(text)
        self.exhausted = False
        self._voice = voice

    def next_batch(self, rate: float = 1.0) -> PhoneBatch:
        if _last.phones is not self._voice.phones:
            _last.reader, _last.phones = Reader(self._voice), self._voice.phones
        said = _last.reader.read(self.text, len(self.text) - self.n_waiting)
        assert said is not None
        self.n_waiting = len(self.text) - said.end
        self.exhausted = not self.n_waiting
        return PhoneBatch(said.rows, None, None, _Words(self.text, said.words))


class _Words(Mapping[int, WordSpan]):
    """A clause's words by their first phones. They are made only if somebody takes the marks."""

    def __init__(self, text: str, places: list[tuple[int, int, int]]) -> None:
        self._text = text
        self._places = places

    @cached_property
    def _spans(self) -> dict[int, WordSpan]:
        return {first: WordSpan(self._text[start:end], start, end) for first, start, end in self._places}

    def __getitem__(self, first_phone: int) -> WordSpan:
        return self._spans[first_phone]

    def __contains__(self, first_phone: object) -> bool:
        return first_phone in self._spans

    def __iter__(self) -> Iterator[int]:
        return iter(self._spans)

    def __len__(self) -> int:
        return len(self._places)
