"""Make a voice from a folder of recordings, with transcripts or phone labels.

A long recording is cut into sentences by its text. Analysis is cached, so a stopped or extended build resumes.
The same recordings and seed give the same file.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from seamvox.errors import SeamvoxError
from seamvox_tools.build.arguments import add_voice_arguments, positive, voice_options, write_voice, write_whole
from seamvox_tools.build.builder import build_voice
from seamvox_tools.corpus.pruning import prune
from seamvox_tools.outputs import check_output
from seamvox_tools.printing import print_note, printable
from seamvox_tools.ssn import METHODS, SEARCHES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("corpus", type=Path, metavar="CORPUS", help="a folder of recordings, or one long recording")
    add_voice_arguments(parser)
    add = parser.add_argument
    add("--report", type=Path, metavar="FILE.html", help="also write a page with samples, problems and coverage")
    add("--language", default="en-us", help="of the transcripts (default: %(default)s)")
    add("--text-column", metavar="COLUMN", help="the heading or number of a table's transcripts (default: found)")
    add("--phone-classes", type=Path, metavar="FILE", help="the class of each phone, for a phone set of your own")
    add("--exclude", action="append", default=[], metavar="NAME", help="a take, or a unit as TAKE:N; may be repeated")
    add("--store-rate", type=int, choices=(16000, 48000), default=16000, help="sample rate of the stored units")
    add = parser.add_argument_group("choice of units").add_argument
    add("--method", choices=METHODS, default="ssn", help="ssn fills the size; min-sum and min-max keep one a diphone")
    add("--search", choices=SEARCHES, default="anneal", help="simulated annealing, or iterative improvement")
    add("--candidates", type=positive, metavar="MS", help="consider at most this many units of each diphone")


def run(args: argparse.Namespace) -> int:
    try:
        _build(args)
    except SeamvoxError as error:  # it may name a take
        raise SeamvoxError(printable(str(error)), error.code) from error
    finally:
        prune(args.cache, args.cache_limit)  # a build that fails has filled it too
    return 0


def _build(args: argparse.Namespace) -> None:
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
        text_column=args.text_column,
        on_note=print_note,
    )
    write_voice(result, args.output)
    if args.report:
        from seamvox_tools.report import render_report

        write_whole(args.report, render_report(result).encode())
