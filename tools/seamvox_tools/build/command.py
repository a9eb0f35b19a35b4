"""Make a voice from a folder of recordings, with transcripts or phone labels.

Analysis is cached, so a stopped or extended build resumes. The same recordings and seed give the same file.
"""

import argparse
import os
import sys
from dataclasses import replace
from pathlib import Path

from seamvox.errors import SeamvoxError
from seamvox.files.outfile import create
from seamvox.files.textfile import read_text
from seamvox_tools.build.builder import BuildOptions, BuildResult, build_voice
from seamvox_tools.ssn import METHODS, SEARCHES


def _positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def add_voice_arguments(parser: argparse.ArgumentParser) -> None:
    """The flags that `distill` has too."""
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="VOICE.svx", help="the voice to write")
    add("--size", type=float, default=16.0, metavar="MB", help="the most that it may take (default: %(default)g)")
    add("--typical-text", type=Path, metavar="FILE", help="text like what the voice will say; units are chosen for it")
    add("--name", help="default: the output's name")
    add("--licence", help="stored in the voice")
    add("--provenance", metavar="TEXT", help="where the speech came from; stored in the voice")
    add("--seed", type=int, default=0, help="for the models and the choice of units (default: %(default)s)")
    add("--jobs", type=_positive, metavar="N", help="processes (default: one a core)")
    add("--cache", type=Path, metavar="FOLDER", help="default: ~/.cache/seamvox")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("corpus", type=Path, metavar="CORPUS", help="the folder of recordings")
    add_voice_arguments(parser)
    add = parser.add_argument
    add("--report", type=Path, metavar="FILE.html", help="also write a page with samples, problems and coverage")
    add("--language", default="en-us", help="of the transcripts (default: %(default)s)")
    add("--phone-classes", type=Path, metavar="FILE", help="the class of each phone, for a phone set of your own")
    add("--exclude", action="append", default=[], metavar="NAME", help="a take, or a unit as TAKE:N; may be repeated")
    add("--store-rate", type=int, choices=(16000, 48000), default=16000, help="sample rate of the stored units")
    add = parser.add_argument_group("choice of units").add_argument
    add("--method", choices=METHODS, default="ssn", help="ssn fills the size; min-sum and min-max keep one a diphone")
    add("--search", choices=SEARCHES, default="anneal", help="simulated annealing, or iterative improvement")
    add("--candidates", type=_positive, metavar="MS", help="consider at most this many units of each diphone")


def check_output(path: Path) -> None:
    """Fail before the work rather than after it."""
    folder = path.resolve().parent
    if path.exists() and not path.is_file():
        raise SeamvoxError(f"cannot write {path}: it is not a file")
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise SeamvoxError(f"cannot write {path}: {folder} is not a folder that you may write to")


def voice_options(args: argparse.Namespace, licence: str = "not stated", provenance: str = "") -> BuildOptions:
    """The options from add_voice_arguments."""
    texts = (args.name or args.output.stem, args.licence or licence, args.provenance or provenance)
    name, licence, provenance = (text.encode(errors="replace").decode() for text in texts)
    typical_text = read_text(args.typical_text) if args.typical_text else ""
    return BuildOptions(
        name, licence, provenance, typical_text, args.size, seed=args.seed, n_jobs=args.jobs, progress=True
    )


def _write_whole(path: Path, data: bytes) -> None:
    """Leave the file as it was or complete, even if the power fails."""
    with create(str(path.absolute())) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def write_voice(result: BuildResult, path: Path) -> None:
    """Write the file, name the takes that were left out, and sum up."""
    _write_whole(path, result.data)
    analysis, counts = result.inventory.analysis, result.voice.diphone_counts
    for rejection in analysis.rejected:
        print(f"left out {rejection.name}: {rejection.reason}", file=sys.stderr)
    print(
        f"wrote {path}: {len(result.data) / 1e6:.2f} MB, {counts.sum()} of {len(result.inventory.rows)} units, "
        f"{(counts > 0).sum()} diphones, from {len(analysis.takes)} takes ({len(analysis.rejected)} left out)"
    )


def run(args: argparse.Namespace) -> int:
    check_output(args.output)
    if args.report:
        check_output(args.report)
        if args.report.resolve() == args.output.resolve():
            raise SeamvoxError(f"the report and the voice cannot both be {args.output}")
    options = replace(
        voice_options(args),
        store_rate_hz=args.store_rate,
        method=args.method,
        search=args.search,
        max_candidates=args.candidates,
    )
    result = build_voice(
        args.corpus,
        options,
        language=args.language,
        exclude=args.exclude,
        phone_classes=args.phone_classes,
        cache_dir=args.cache,
    )
    write_voice(result, args.output)
    if args.report:
        from seamvox_tools.report import render_report

        _write_whole(args.report, render_report(result).encode())
    return 0
