"""The choices that a request has about how its text is read."""

from typing import NamedTuple

from seamvox.errors import RequestError

EMOJI_CHOICES = ("name", "skip")
MAX_PAUSE_MS = 10_000


class TextOptions(NamedTuple):
    sentence_pause_ms: float | None = None
    paragraph_pause_ms: float | None = None
    emoji: str = "name"


DEFAULT_OPTIONS = TextOptions()


def check_options(options: TextOptions) -> None:
    if options.emoji not in EMOJI_CHOICES:
        raise RequestError(f"emoji is {options.emoji!r:.40}; it must be 'name' or 'skip'")
    for name in ("sentence_pause_ms", "paragraph_pause_ms"):
        ms = getattr(options, name)
        is_number = isinstance(ms, int | float) and not isinstance(ms, bool)
        if ms is not None and not (is_number and 0 <= ms <= MAX_PAUSE_MS):
            raise RequestError(f"{name} is {ms!r:.40}; it must be a number from 0 to {MAX_PAUSE_MS}")
