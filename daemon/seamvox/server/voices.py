"""Load what the daemon serves, and do the slow part of a first utterance ahead of it."""

import contextlib
import ctypes
from collections.abc import Iterable, Sequence
from pathlib import Path

from seamvox import text
from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError
from seamvox.server.core import Served
from seamvox.speech import Speech
from seamvox.voices import BUNDLED, find_bundled

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # glibc's


def return_large_blocks() -> None:
    """Once glibc has seen one voice freed, it would keep the memory of each later one, unless its limits are fixed."""
    with contextlib.suppress(AttributeError):
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 1 << 19)  # less than a voice, and more than an utterance
        ctypes.CDLL(None).mallopt(_M_TRIM_THRESHOLD, 4 << 20)


def load_voices(sources: Sequence[str], lexicon_path: Path | None = None) -> dict[str, Served]:
    """Load bundled names and files, or with none all the bundled voices.

    Voices go by their own names, or by their files' where two share one.
    """
    voices: dict[str, Served] = {}
    for source in sources or [each.name for each in BUNDLED]:
        # A bundled voice's name would map its file, and a copy over a mapped file kills the process.
        voice = Voice.load(bundled.path if (bundled := find_bundled(source)) else source)
        name = Path(source).stem if voice.name in voices else voice.name
        if name in voices:
            raise SeamvoxError(f"{source}: another voice is already called {name!r}; rename the file")
        lexicon = None
        if lexicon_path:
            lexicon = text.Lexicon.load(lexicon_path, voice.language)
        voices[name] = Served(voice, lexicon)
    return voices


def warm_up(voices: Iterable[Served]) -> None:
    text.warm_up()
    for voice, lexicon in voices:
        speech = Speech(voice)
        speech.feed_phones([{"p": voice.phones[-1]}])
        speech.finish()
        speech.read(160)
        with contextlib.suppress(SeamvoxError):  # whoever sends text will be told what is wrong
            speech = Speech(voice, is_text=True, lexicon=lexicon)
            speech.feed_text("1")
            speech.finish()
            speech.read(160)
