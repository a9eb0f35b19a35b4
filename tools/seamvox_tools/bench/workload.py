"""What every system is given to say, and the options that the benchmarks share."""

import argparse
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from seamvox.engine.context import clause_batch
from seamvox.engine.prediction import predict
from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError
from seamvox.files.textfile import read_text
from seamvox.phones.alphabets import with_stress
from seamvox.phones.printing import to_maps
from seamvox.speech import Speech
from seamvox.text import forget_words, pronounce
from seamvox_tools.bench.sentences import new_sentences

Content = dict[str, Any]  # the "text" or "phones" of a request

# Bare phones leave the prosody to the voice; timed phones each carry their ms and f0, as from a .pho file.
INPUTS = ("phones", "timed phones", "text")

_MAX_FILE_BYTES = 1 << 20
_MAX_SENTENCE_CHARS = 1000
_N_IN_A_ROUND = 20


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
    parser.add_argument("--sentences", type=Path, metavar="FILE", help="one a line (default: 20 new ones a round)")


def load_sentences(path: Path | None, voice: Voice) -> list[Sentence]:
    return load_rounds(path, voice, 1)[0]


def load_rounds(path: Path | None, voice: Voice, n_rounds: int) -> list[list[Sentence]]:
    """Every round has new sentences, unless they come from a file. Lines with nothing to say are passed over."""
    lines = _read_lines(path) if path else islice(new_sentences(), n_rounds * _N_IN_A_ROUND)
    sentences = [sentence for line in lines if (sentence := _prepare(" ".join(line.split()), voice))]
    if not sentences:
        raise SeamvoxError(f"{path} holds no sentence")
    forget_words()
    return [sentences] * n_rounds if path else [sentences[first::n_rounds] for first in range(n_rounds)]


def _read_lines(path: Path) -> list[str]:
    lines = read_text(path, _MAX_FILE_BYTES).splitlines()
    for number, line in enumerate(lines, 1):
        if len(line) > _MAX_SENTENCE_CHARS:
            raise SeamvoxError(
                f"{path}, line {number}: over {_MAX_SENTENCE_CHARS} characters; give one sentence a line"
            )
    return lines


def _prepare(text: str, voice: Voice) -> Sentence | None:
    clauses = pronounce(text, voice.language)
    symbols: list[str] = []
    for clause in clauses:
        for word in clause.words:
            symbols += map(with_stress, word.phones, word.stress)
        symbols.append("_")
    maps = [phone for clause in clauses for phone in to_maps(voice, predict(voice, clause_batch(voice, clause)))]
    timed = [{key: value for key, value in phone.items() if key in ("p", "ms", "f0")} for phone in maps]
    return Sentence(text, " ".join(symbols), timed) if clauses else None


def begin(voice: Voice, content: Content, **settings: Any) -> Speech:
    """Start an utterance in process, as the daemon would."""
    speech = Speech(voice, is_text="text" in content, **{"keeps_marks": False, **settings})
    if "text" in content:
        speech.feed_text(content["text"])
    else:
        speech.feed_phones(content["phones"])
    speech.finish()
    return speech
