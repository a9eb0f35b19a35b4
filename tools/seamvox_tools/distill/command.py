"""Make a voice from a Piper voice: it reads a script, and the readings go to the same builder as any recordings.

Readings are kept, so a stopped run resumes. Expect about eight minutes of one core for each thousand lines.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from seamvox.errors import SeamvoxError
from seamvox.files.textfile import read_text
from seamvox_tools.build.arguments import add_voice_arguments, voice_options, write_voice
from seamvox_tools.build.builder import build_voice
from seamvox_tools.corpus.cache import default_folder, digest, file_digest
from seamvox_tools.distill.script import WORDNET, dictionary_script, typical_text
from seamvox_tools.distill.teacher import fetch_teacher, read_aloud
from seamvox_tools.outputs import check_output
from seamvox_tools.parallel import parallel_map

# Trained on public-domain speech. Any other teacher has terms of its own.
_FREE_TEACHERS = {
    "en_US-ljspeech-medium": "the LJ Speech recordings",
    "en_US-john-medium": "LibriVox recordings",
    "en_GB-cori-high": "LibriVox recordings",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_voice_arguments(parser)
    add = parser.add_argument
    add("--teacher", default="en_US-ljspeech-medium", help="a Piper voice's name or .onnx file (default: %(default)s)")
    add("--lines", type=int, default=3000, metavar="N", help="how many prompts to read (default: %(default)s)")
    add("--prompts", type=Path, metavar="FILE", help="one a line; default: drawn from WordNet's example sentences")
    add("--wordnet", type=Path, default=WORDNET, metavar="FOLDER", help="its data files (default: %(default)s)")


def run(args: argparse.Namespace) -> int:
    check_output(args.output)
    if args.lines < 1:
        raise SeamvoxError(f"--lines is {args.lines}; it must be 1 or more")
    teacher = Path(args.teacher).name.removesuffix(".onnx")
    speech = _FREE_TEACHERS.get(teacher)
    options = voice_options(
        args,
        licence="MIT" if speech else "that of its teacher",
        provenance=f"distilled from the Piper voice {teacher}"
        + (f", trained on {speech} (public domain)" if speech else ""),
    )
    if args.prompts:
        lines = [line.strip() for line in read_text(args.prompts).splitlines() if line.strip()][: args.lines]
        if not lines:
            raise SeamvoxError(f"{args.prompts} has no prompts; write one sentence a line")
    else:
        lines = dictionary_script(args.lines, args.wordnet)
        options = replace(options, typical_text=options.typical_text or typical_text(args.wordnet))

    model = fetch_teacher(args.teacher)
    folder = (args.cache or default_folder()) / "readings" / digest(file_digest(model), lines)[:16]
    folder.mkdir(parents=True, exist_ok=True)
    jobs = [(model, line, folder / f"{index:05}.flac") for index, line in enumerate(lines)]
    for _ in parallel_map(read_aloud, jobs, label="reading", n_jobs=args.jobs):
        pass
    write_voice(build_voice(folder, options, cache_dir=args.cache), args.output)
    return 0
