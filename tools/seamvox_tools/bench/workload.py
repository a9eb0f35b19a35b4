"""What every system is given to say, and the options that the benchmarks share."""

import argparse
from pathlib import Path
from typing import Any, NamedTuple

from seamvox.engine.context import clause_batch
from seamvox.engine.prediction import predict
from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError
from seamvox.files.textfile import read_text
from seamvox.phones.alphabets import with_stress
from seamvox.phones.parsing import parse_phones
from seamvox.phones.printing import to_maps
from seamvox.speech import Speech
from seamvox.text import forget_words, pronounce

Content = dict[str, Any]  # the "text" or "phones" of a request

# Bare phones leave the prosody to the voice; timed phones each carry their ms and f0, as from a .pho file.
INPUTS = ("phones", "timed phones", "text")

_MAX_FILE_BYTES = 1 << 20
_MAX_SENTENCE_CHARS = 1000
_SENTENCES = """
The front door has been open for five minutes.
Your train leaves from the second platform.
Turn left at the bakery and keep going uphill.
Battery level is low, so I am returning to the dock.
Would you like me to read the next message?
A parcel was left beside the garden gate.
Rain should reach the coast by early evening.
Please stand clear while the arm is moving.
Three new files were added to the shared folder.
The oven has reached the right temperature.
Nobody answered, and the call went to voicemail.
Press the round button to hear this again.
Most of the lights downstairs are still on.
I could not find a song with that name.
Each shelf in this aisle holds twelve boxes.
Remember to water the plants before you go.
Heading level two, frequently asked questions.
The meeting was moved to Thursday morning.
Someone is walking up the driveway now.
Take one tablet with a full glass of water.
"""


class Sentence(NamedTuple):
    text: str
    phones: str
    timed_phones: list[dict[str, Any]]

    def content(self, kind: str) -> Content:
        """``kind`` is one of INPUTS."""
        if kind == "text":
            return {"text": self.text}
        return {"phones": self.phones if kind == "phones" else self.timed_phones}


def add_workload_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--voice", type=Path, metavar="FILE", help="the voice to measure (default: bundled)")
    parser.add_argument("--sentences", type=Path, metavar="FILE", help="one a line (default: 20 built in)")


def load_sentences(path: Path | None, voice: Voice) -> list[Sentence]:
    """Lines with nothing to say are passed over."""
    sentences = []
    for number, line in enumerate((read_text(path, _MAX_FILE_BYTES) if path else _SENTENCES).splitlines(), 1):
        if len(line) > _MAX_SENTENCE_CHARS:
            raise SeamvoxError(
                f"{path}, line {number}: over {_MAX_SENTENCE_CHARS} characters; give one sentence a line"
            )
        text = " ".join(line.split())
        clauses = pronounce(text, voice.language)
        if not clauses:
            continue
        symbols: list[str] = []
        for clause in clauses:
            for word in clause.words:
                symbols += map(with_stress, word.phones, word.stress)
            symbols.append("_")
        maps = [phone for clause in clauses for phone in to_maps(voice, predict(voice, clause_batch(voice, clause)))]
        timed = [{key: value for key, value in phone.items() if key in ("p", "ms", "f0")} for phone in maps]
        sentences.append(Sentence(text, " ".join(symbols), timed))
    if not sentences:
        raise SeamvoxError(f"{path} holds no sentence")
    forget_words()  # so that a first round pays for each new word
    return sentences


def begin(voice: Voice, content: Content, **settings: Any) -> Speech:
    """Start an utterance in process, as the daemon would."""
    speech = Speech(voice, is_text="text" in content, **settings)
    if "text" in content:
        speech.feed_text(content["text"])
    else:
        speech.feed_phones(parse_phones(voice, content["phones"]))
    speech.finish()
    return speech
