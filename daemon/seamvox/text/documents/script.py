"""A script is text with marks, breaks and directions in it. The SSML reader writes one, and ScriptSource speaks it."""

from typing import NamedTuple

from seamvox.engine.constants import PITCH_RANGE_CENTS, RATE_RANGE, VOLUME_RANGE_DB


class Cue(NamedTuple):
    """Comes back as a mark when the next word or break starts."""

    name: str


class Break(NamedTuple):
    """After punctuation it adds to that pause. Anywhere else it is the whole pause."""

    ms: float


class Sound(NamedTuple):
    """A silence into which a server mixes its sound of that name."""

    name: str
    ms: float


class Speaker(NamedTuple):
    """Asks for a voice by its name or else its gender. One that ``closes`` goes back to the voice before."""

    name: str = ""
    gender: str = ""
    closes: bool = False


class Prosody(NamedTuple):
    """A factor, cents and dB. In a script it holds until the next one, on top of the speaker's own."""

    rate: float = 1.0
    pitch: float = 0.0
    volume: float = 0.0

    def on_top_of(self, base: "Prosody") -> "Prosody":
        values = (self.rate * base.rate, self.pitch + base.pitch, self.volume + base.volume)
        ranges = (RATE_RANGE, PITCH_RANGE_CENTS, VOLUME_RANGE_DB)
        return Prosody(*(min(max(value, low), high) for value, (low, high) in zip(values, ranges, strict=True)))


class Emphasis(NamedTuple):
    """One of the engine's EMPHASIS_ values. It holds until the next one."""

    level: int


class Phonemes(NamedTuple):
    """A word and how to say it."""

    text: str
    pronunciation: str
    alphabet: str | None


class SayAs(NamedTuple):
    """Text of a named kind, such as a date; ``layout`` is SSML's format. The kind "role" is for a homograph."""

    text: str
    kind: str
    layout: str


class Origin(NamedTuple):
    """The next text stands for ``written``, which is at ``start`` in the markup. Word marks then point there."""

    start: int
    written: str


Item = str | Cue | Break | Sound | Speaker | Prosody | Emphasis | Phonemes | SayAs | Origin
