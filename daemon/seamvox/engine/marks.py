"""What an utterance reports as it is spoken."""

from typing import NamedTuple


class WordSpan(NamedTuple):
    """A word and its character offsets in all the text of its utterance; ``end`` is exclusive."""

    text: str
    start: int
    end: int


class Mark(NamedTuple):
    """Something that starts at sample ``at``. ``kind`` is "phone", "word" or "mark", or within the daemon "sound"."""

    at: int
    kind: str
    value: str | WordSpan
