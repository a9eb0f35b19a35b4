"""Make a voice from a neural one: it reads a script, and the builder takes the readings.

Readings are kept, so a stopped run resumes, and a longer one reads only the new lines. For each thousand lines,
expect about three minutes of one core with hibari, eight with Piper and an hour or more with Kokoro.
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

from seamvox.errors import SeamvoxError
from seamvox.files.textfile import read_text
from seamvox.phones.alphabets import is_english
from seamvox_tools.build.arguments import add_voice_arguments, voice_options, write_voice
from seamvox_tools.build.builder import build_voice
from seamvox_tools.corpus.cache import digest
from seamvox_tools.corpus.pruning import READINGS, hold_folder, prune
from seamvox_tools.distill.lines import WORDNET, dictionary_script, typical_text
from seamvox_tools.distill.teacher import Teacher, find_teacher, read_aloud
from seamvox_tools.outputs import check_output
from seamvox_tools.parallel import parallel_map

_SCRIPTS = Path(__file__).parent


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_voice_arguments(parser)
    add = parser.add_argument
    add(
        "--teacher",
        default="en_US-ljspeech-medium",
        help="hibari, a Kokoro speaker such as af_heart, or a Piper voice's name or .onnx file (default: %(default)s)",
    )
    add(
        "--styles",
        type=Path,
        metavar="FOLDER",
        help="holds Kokoro's speakers as NAME.bin (default: fetch from the hub)",
    )
    add("--lines", type=int, default=3000, metavar="N", help="the most prompts to read (default: %(default)s)")
    add("--prompts", type=Path, metavar="FILE", help="one a line; there is a default for English and for Spanish")
    add("--wordnet", type=Path, default=WORDNET, metavar="FOLDER", help="for the English default (%(default)s)")


def _read_prompts(path: Path) -> list[str]:
    lines = [line.strip() for line in read_text(path).splitlines() if line.strip()]
    if not lines:
        raise SeamvoxError(f"{path} has no prompts; write one sentence a line")
    return lines


def _bundled_prompts(language: str) -> list[str]:
    path = _SCRIPTS / f"script-{language.partition('-')[0]}.txt"
    if not path.exists():
        raise SeamvoxError(f"the teacher speaks {language}, which has no script here; give --prompts FILE")
    return _read_prompts(path)


def _gather_readings(teacher: Teacher, lines: list[str], corpus: Path, args: argparse.Namespace) -> None:
    """Fill ``corpus`` with links to the readings. The cache keeps each under its text, for any script to use."""
    folder = hold_folder(args.cache, READINGS, digest(teacher.provenance)[:16]).absolute()
    paths = {line: folder / f"{digest(line, teacher.key(line))[:16]}.flac" for line in lines}
    for _ in parallel_map(
        lambda job: read_aloud(teacher, *job), list(paths.items()), label="reading", n_jobs=args.jobs
    ):
        pass
    for index, line in enumerate(lines):
        for suffix in (".flac", ".txt"):
            (corpus / f"{index:05}{suffix}").symlink_to(paths[line].with_suffix(suffix))


def run(args: argparse.Namespace) -> int:
    check_output(args.output)
    if args.lines < 1:
        raise SeamvoxError(f"--lines is {args.lines}; it must be 1 or more")
    lines = _read_prompts(args.prompts) if args.prompts else []
    teacher = find_teacher(args.teacher, args.styles)
    options = voice_options(args, teacher.licence, teacher.provenance)
    if not lines and is_english(teacher.language):
        lines = dictionary_script(args.lines, args.wordnet)
        options = replace(options, typical_text=options.typical_text or typical_text(args.wordnet))
    lines = lines or _bundled_prompts(teacher.language)

    with tempfile.TemporaryDirectory() as corpus:
        _gather_readings(teacher, lines[: args.lines], Path(corpus), args)
        write_voice(build_voice(corpus, options, language=teacher.language, cache_dir=args.cache), args.output)
    prune(args.cache, args.cache_limit)
    return 0
