"""Load what the daemon serves, and do the slow part of a first utterance ahead of it."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from seamvox import text
from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError
from seamvox.server.core import Served
from seamvox.speech import Speech
from seamvox.voices import BUNDLED


def load_voices(sources: Sequence[str], lexicon_path: Path | None = None) -> dict[str, Served]:
    """Load bundled names and files, or with none all the bundled voices.

    Voices go by their own names, or by their files' where two share one.
    """
    voices: dict[str, Served] = {}
    for source in sources or [bundled.name for bundled in BUNDLED]:
        voice = Voice.load(source)
        name = Path(source).stem if voice.name in voices else voice.name
        if name in voices:
            raise SeamvoxError(f"{source}: another voice is already called {name!r}; rename the file")
        lexicon = None
        if lexicon_path:
            lexicon = text.Lexicon.load(lexicon_path, voice.language)
        voices[name] = Served(voice, lexicon)
    return voices


def warm_up(served: Served) -> None:
    voice, lexicon = served
    text.warm_up()
    speech = Speech(voice)
    speech.feed_phones([{"p": voice.phones[-1]}])
    speech.finish()
    speech.read(160)
    with contextlib.suppress(SeamvoxError):  # whoever sends text will be told what is wrong
        speech = Speech(voice, is_text=True, lexicon=lexicon)
        speech.feed_text("1")
        speech.finish()
        speech.read(160)
