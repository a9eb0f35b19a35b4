"""Speak a script for a screen reader, with its cues between the blocks."""

import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from seamvox.engine.constants import SILENCE
from seamvox.engine.voice import Voice
from seamvox.speech import Speech
from seamvox.text.documents.script import Break, Cue, Emphasis, Item, Prosody
from seamvox.text.options import DEFAULT_OPTIONS, TextOptions

if TYPE_CHECKING:
    from seamvox.engine.tuning import Tuning
    from seamvox.text.lexicons.lexicon import Lexicon

_BLOCK_SAMPLES = 1024
_DECAY_SAMPLES = 1280


def perform(
    script: Iterable[Item],
    voice: Voice,
    base: Prosody,
    lexicon: "Lexicon | None" = None,
    *,
    tuning: "Tuning | None" = None,
    last_pause: bool = True,
    options: TextOptions = DEFAULT_OPTIONS,
) -> Iterator[bytes | Cue]:
    """Yield int16 blocks, and each cue just before the word or break that follows it.

    All the text is one utterance, so a cue before every word, as screen readers send, does not change the speech.
    Without ``last_pause`` it ends as soon as its last word has died away, so that the next message need not wait.
    """
    items, last_cues = _without_silent_end(list(script))
    is_cut_short = not last_pause and not (items and isinstance(items[-1], Break))
    speech = Speech(voice, is_text=True, lexicon=lexicon, tuning=tuning, **base._asdict(), **options._asdict())
    speech.feed_script(items)
    speech.finish()
    end = sys.maxsize
    while (start := speech.position) < end:
        pcm, marks = speech.read(_BLOCK_SAMPLES), speech.take_marks()
        if not (pcm or marks):
            break
        if is_cut_short and marks and marks[-1][1:] == ("phone", SILENCE) and not speech.n_waiting:
            end = marks[-1].at + round(_DECAY_SAMPLES / base.rate)
        pcm, n_sent = pcm[: 2 * (end - start)], 0
        for mark in marks:
            if mark.kind == "mark":
                if (n_before := 2 * (mark.at - start)) > n_sent:
                    yield pcm[n_sent:n_before]
                    n_sent = n_before
                yield Cue(str(mark.value))
        if n_sent < len(pcm):
            yield pcm[n_sent:]
    yield from last_cues


def _without_silent_end(items: list[Item]) -> tuple[list[Item], list[Cue]]:
    """Return a script up to its last word or break, so that nothing is left waiting after it, and the cues beyond."""
    cues = []
    while items and (
        isinstance(last := items[-1], Cue | Prosody | Emphasis) or (isinstance(last, str) and not last.strip())
    ):
        if isinstance(last, Cue):
            cues.append(last)
        items.pop()
    if items and isinstance(items[-1], str):
        items[-1] = items[-1].rstrip()
    return items, cues[::-1]
