"""Text with marks, breaks and changes of prosody in it, and how to speak it."""

import sys
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from seamvox.engine.constants import MAX_PHONE_MS, PITCH_RANGE_CENTS, RATE_RANGE, SILENCE, VOLUME_RANGE_DB
from seamvox.engine.marks import Mark, WordSpan
from seamvox.engine.tuning import Tuning
from seamvox.engine.voice import Voice
from seamvox.phones.parsing import parse_phones
from seamvox.speech import Speech
from seamvox.text import Lexicon

_BLOCK_SAMPLES = 1024
_DECAY_SAMPLES = 1280
_FINE_BLOCK_SAMPLES = 160  # a change of prosody is made at the end of the block in which its word starts


class Cue(NamedTuple):
    """Handed back when speech reaches it."""

    name: str


class Break(NamedTuple):
    ms: float


class Prosody(NamedTuple):
    """A factor, cents and dB. In a script it holds until the next one, on top of the speaker's own."""

    rate: float = 1.0
    pitch: float = 0.0
    volume: float = 0.0

    def on_top_of(self, base: "Prosody") -> "Prosody":
        values = (self.rate * base.rate, self.pitch + base.pitch, self.volume + base.volume)
        ranges = (RATE_RANGE, PITCH_RANGE_CENTS, VOLUME_RANGE_DB)
        return Prosody(*(min(max(value, low), high) for value, (low, high) in zip(values, ranges, strict=True)))


Item = str | Cue | Break | Prosody


def perform(
    script: Iterable[Item],
    voice: Voice,
    base: Prosody,
    lexicon: Lexicon | None = None,
    *,
    tuning: Tuning | None = None,
    last_pause: bool = True,
) -> Iterator[bytes | Cue]:
    """Yield int16 blocks, and each cue just before the word or break that follows it.

    All the text is one utterance, so a cue before every word, as screen readers send, does not change the speech.
    Without ``last_pause`` it ends as soon as its last word has died away, so that the next message need not wait.
    """
    speech = Speech(voice, is_text=True, lexicon=lexicon, tuning=tuning, **base._asdict())
    waiting = _feed(script, speech, voice, base)
    n_changes = sum(isinstance(item, Prosody) for _, item in waiting)
    end = sys.maxsize
    while (start := speech.position) < end:
        pcm = speech.read(_FINE_BLOCK_SAMPLES if n_changes else _BLOCK_SAMPLES)
        if not pcm:
            break
        marks = speech.take_marks()
        if not (last_pause or speech.n_waiting) and _end_in_a_clauses_pause(marks):
            end = marks[-1].at + round(_DECAY_SAMPLES / base.rate)
        pcm, n_sent = pcm[: 2 * (end - start)], 0
        for mark in marks:
            for item in _reached(waiting, mark.kind, mark.value):
                if isinstance(item, Prosody):
                    speech.set(*item)
                    n_changes -= 1
                elif isinstance(item, Cue):
                    if (n_before := 2 * (mark.at - start)) > n_sent:
                        yield pcm[n_sent:n_before]
                        n_sent = n_before
                    yield item
        if n_sent < len(pcm):
            yield pcm[n_sent:]
    yield from (item for _, item in waiting if isinstance(item, Cue))


def _end_in_a_clauses_pause(marks: list[Mark]) -> bool:
    """A break is a silence too, but comes with a mark of its own."""
    return bool(marks) and marks[-1].value == SILENCE and all(mark.kind != "mark" for mark in marks[-2:])


def _feed(script: Iterable[Item], speech: Speech, voice: Voice, base: Prosody) -> deque[tuple[int, Item]]:
    """Feed the whole script, and return what is not text, each with the number of characters before it."""
    waiting: deque[tuple[int, Item]] = deque()
    n_chars, has_begun, prosody = 0, False, base
    blanks: list[str] = []  # held back, so that after the last word nothing is left waiting
    for item in script:
        if isinstance(item, str):
            if text := item.rstrip():
                speech.feed_text("".join(blanks) + text)
                blanks, has_begun = [], True
            blanks.append(item[len(text) :])
            n_chars += len(item)
            continue
        if isinstance(item, Prosody):
            item = prosody = item.on_top_of(base)
            if not has_begun:
                speech.set(*prosody)
                continue
        elif isinstance(item, Break):
            ms = min(item.ms * prosody.rate, MAX_PHONE_MS)  # a break lasts as long at any rate
            speech.feed_phones(parse_phones(voice, [{"p": SILENCE, "ms": ms, "mark": "break"}]))
            has_begun = True
        waiting.append((n_chars, item))
    speech.finish()
    return waiting


def _reached(waiting: deque[tuple[int, Item]], kind: str, value: str | WordSpan) -> Iterator[Item]:
    """Take what stands before the end of a word that has just begun, or up to a break that has."""
    if isinstance(value, WordSpan):
        while waiting and waiting[0][0] < value.end:
            yield waiting.popleft()[1]
    elif kind == "mark":
        while waiting and not isinstance(item := waiting.popleft()[1], Break):
            yield item
