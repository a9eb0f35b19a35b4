"""What the commands that make a voice have in common: their flags, and writing the result."""

import argparse
import os
from pathlib import Path

from seamvox.commands.arguments import bounded
from seamvox.files.outfile import create
from seamvox.files.textfile import read_text
from seamvox_tools.build.builder import BuildOptions, BuildResult
from seamvox_tools.corpus.pruning import DEFAULT_LIMIT_MB
from seamvox_tools.printing import print_note


def positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def add_voice_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="VOICE.svx", help="the voice to write")
    add("--size", type=float, default=16.0, metavar="MB", help="the most that it may take (default: %(default)g)")
    add("--typical-text", type=Path, metavar="FILE", help="text like what the voice will say; units are chosen for it")
    add("--name", help="default: the output's name")
    add("--licence", help="stored in the voice")
    add("--provenance", metavar="TEXT", help="where the speech came from; stored in the voice")
    add("--seed", type=int, default=0, help="for the models and the choice of units (default: %(default)s)")
    add("--jobs", type=positive, metavar="N", help="processes (default: one a core)")
    add("--cache", type=Path, metavar="FOLDER", help="default: ~/.cache/seamvox")
    add(
        "--cache-limit",
        type=bounded(float, 0, 1e9),
        default=DEFAULT_LIMIT_MB,
        metavar="MB",
        help="the cache is pruned to this size afterwards (default: %(default)g)",
    )


def voice_options(args: argparse.Namespace, licence: str = "not stated", provenance: str = "") -> BuildOptions:
    """The options from add_voice_arguments."""
    texts = (args.name or args.output.stem, args.licence or licence, args.provenance or provenance)
    name, licence, provenance = (text.encode(errors="replace").decode() for text in texts)
    typical_text = read_text(args.typical_text) if args.typical_text else ""
    return BuildOptions(
        name, licence, provenance, typical_text, args.size, seed=args.seed, n_jobs=args.jobs, progress=True
    )


def write_whole(path: Path, data: bytes) -> None:
    """Leave the file as it was or complete, even if the power fails."""
    with create(str(path.absolute())) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def write_voice(result: BuildResult, path: Path) -> None:
    """Write the file, name the takes that were left out, and sum up."""
    write_whole(path, result.data)
    analysis, counts = result.inventory.analysis, result.voice.diphone_counts
    for rejection in analysis.rejected:
        print_note(f"left out {rejection.name}: {rejection.reason}")
    print(
        f"wrote {path}: {len(result.data) / 1e6:.2f} MB, {counts.sum()} of {len(result.inventory.rows)} units, "
        f"{(counts > 0).sum()} diphones, from {len(analysis.takes)} takes ({len(analysis.rejected)} left out)"
    )
