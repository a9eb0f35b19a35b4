"""Print what to record: a short script that covers the language's diphones, or only the gaps of a voice.

Each line is NAME|TEXT. Save the script as metadata.csv, and record each line as NAME.wav in the same folder.
"""

import argparse
import hashlib
import re
import sys
from collections import Counter
from pathlib import Path

from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError
from seamvox.files.textfile import read_text
from seamvox.phones.alphabets import is_english
from seamvox_tools.prompts import built_in_sentences
from seamvox_tools.prompts.choose import choose_sentences, compose_phrases
from seamvox_tools.prompts.diphones import Diphone, diphones_of, english_shares

MAX_SOURCE_BYTES = 4 << 20
_SENTENCE_CHARACTERS = (8, 160)
_SENTENCE_END = re.compile(
    r"(?<=[.?!…])(?<!\b[A-Z]\.)(?<!\b[DMS][rst]\.)(?<!\bMrs\.)[\"”’»)]*\s+(?![a-z])|(?<=[。？！।])|\n\s*\n"
)
_WORTH_A_SENTENCE = 2  # new diphones; for fewer, a phrase is shorter


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--voice", type=Path, metavar="VOICE.svx", help="cover only what this voice lacks")
    add("--from", dest="source", type=Path, metavar="FILE", help="draw sentences from this text; English needs none")
    add("--language", help="default: the voice's, or en-us")
    add("--times", type=int, choices=range(1, 6), default=1, metavar="N", help="cover each diphone N times (1 to 5)")


def run(args: argparse.Namespace) -> int:
    voice = Voice.load(args.voice) if args.voice else None
    language = args.language or (voice.language if voice else "en-us")
    english = is_english(language)
    if not english and (args.source is None or language == "und"):
        raise SeamvoxError(f"there are no built-in sentences for the language {language!r}; give --language and --from")
    texts = _read_sentences(args.source) if args.source else built_in_sentences()
    sentences = {text: diphones_of(text, language) for text in texts}
    shares = english_shares() if english else _shares(sentences)
    wanted = Counter(dict.fromkeys(shares, args.times))
    if voice:
        wanted -= _held_by(voice, shares, language)

    n_wanted = len(wanted)
    lines = choose_sentences(sentences, wanted, shares, _WORTH_A_SENTENCE if english else 1)
    if english:
        lines += compose_phrases(wanted, shares, " ".join(built_in_sentences()))
    # A voice's gaps are recorded into the same folder, so their names must differ from any earlier script's.
    prefix = hashlib.sha256("".join(lines).encode()).hexdigest()[:4] + "-" if voice else ""
    for number, line in enumerate(lines, 1):
        print(f"{prefix}{number:04}|{line}")
    n_words = sum(len(line.split()) for line in lines)
    summary = (
        f"{len(lines)} lines of {n_words} words in all cover {n_wanted - len(wanted)} of {n_wanted} diphones wanted"
    )
    print(summary if n_wanted else "the voice has no gaps", file=sys.stderr)
    return 0


def _read_sentences(path: Path) -> list[str]:
    """Sentences of prose, wrapped or not; or lines, if few of them end in punctuation."""
    text = read_text(path, MAX_SOURCE_BYTES).replace("|", " ")
    pieces = _SENTENCE_END.split(text)
    if 10 * len(pieces) < text.count("\n") or len(pieces) == 1 < text.strip().count("\n"):
        pieces = text.split("\n")
    shortest, longest = _SENTENCE_CHARACTERS
    tidy = (" ".join(re.sub('["“”«»]', "", piece).split()) for piece in pieces)
    sentences = [
        line for line in tidy if shortest <= len(line) <= longest and line.isprintable() and any(map(str.isalpha, line))
    ]
    if not sentences:
        raise SeamvoxError(f"{path} has no sentence of {shortest} to {longest} characters")
    return sentences


def _shares(sentences: dict[str, Counter[Diphone]]) -> dict[Diphone, float]:
    counts = Counter(diphone for diphones in sentences.values() for diphone in diphones.elements())
    total = counts.total()
    return {diphone: n / total for diphone, n in counts.items()}


def _held_by(voice: Voice, shares: dict[Diphone, float], language: str) -> Counter[Diphone]:
    if sum(share for (phone, _), share in shares.items() if phone in voice.phone_index) < 0.7:
        raise SeamvoxError(
            f"the voice's phones are not those that text in {language!r} gives, so text cannot fill its gaps"
        )
    counts = voice.diphone_counts
    return Counter(
        {(voice.phones[a], voice.phones[b]): int(counts[a, b]) for a, b in zip(*counts.nonzero(), strict=True)}
    )
