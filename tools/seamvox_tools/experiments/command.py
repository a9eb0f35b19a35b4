"""Rerun a paper's experiment, or one of ours, with Seamvox's own code, on sentences held out from the build.

docs/methods has a page on each, with the paper's figures beside ours.
"""

import argparse
import json
from pathlib import Path
from typing import Any

from seamvox.commands.arguments import bounded
from seamvox_tools.build.analysis import analyse
from seamvox_tools.build.builder import MAX_SIZE_MB, BuildOptions
from seamvox_tools.corpus import read_corpus
from seamvox_tools.experiments import f0_shift, ladder, power, rebuild, scaling, ssfl, ssn, weights
from seamvox_tools.experiments.study import Study
from seamvox_tools.figures import check_picture, save_picture

# Each has a docstring (its help) and conduct(study) -> Outcome.
_EXPERIMENTS = {"scaling": scaling, "ssn": ssn, "f0-shift": f0_shift, "ssfl": ssfl, "power": power, "rebuild": rebuild}
_EXPERIMENTS |= {"ladder": ladder, "weights": weights}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    names = parser.add_subparsers(dest="experiment", required=True, metavar="NAME")
    for name, module in _EXPERIMENTS.items():
        add = names.add_parser(name, help=module.__doc__, description=module.__doc__).add_argument
        add("corpus", type=Path, metavar="CORPUS", help="a folder of recordings, as for `seamvox build`")
        add("--json", action="store_true", help="print the figures as JSON")
        add("--plot", type=Path, metavar="FILE", help="draw them (.png, .svg or .pdf)")
        add("--audio", type=Path, metavar="FOLDER", help="keep each condition's sentences, as WAV and text")
        add("--judge", action="store_true", help="score those for word errors, MOS, PQ and CE (the judge extra)")
        add(
            "--held-out",
            type=bounded(int, 1, 10_000),
            default=40,
            metavar="N",
            help="sentences; at most a fifth (default: %(default)s)",
        )
        add(
            "--size",
            type=bounded(float, 0.01, MAX_SIZE_MB),
            default=16.0,
            metavar="MB",
            help="of the voice (default: %(default)g)",
        )
        add("--seed", type=bounded(int, 0, 2**32), default=0, help="default: %(default)s")
        add("--language", default="en-us", help="of the transcripts (default: %(default)s)")
        add("--cache", type=Path, metavar="FOLDER", help="default: ~/.cache/seamvox")


def run(args: argparse.Namespace) -> int:
    options = BuildOptions(size_mb=args.size, seed=args.seed, progress=True)
    if args.plot:
        check_picture(args.plot)
    if args.audio:
        args.audio.mkdir(parents=True, exist_ok=True)
    judge = None
    if args.judge:
        from seamvox_tools.bench.judge import Judge

        judge = Judge(cache_dir=args.cache)

    corpus = read_corpus(args.corpus, language=args.language, cache_dir=args.cache)
    study = Study(analyse(corpus, cache_dir=args.cache), args.held_out, options, args.audio, judge)
    outcome = _EXPERIMENTS[args.experiment].conduct(study)
    figures = {"built_from": len(study.inventory.analysis.takes), "held_out": len(study.held_out.takes)}
    figures |= outcome.figures
    print(json.dumps(_plain(figures), indent=2, allow_nan=False) if args.json else _as_text(_plain(figures)))
    if args.plot:
        save_picture(args.plot, outcome.draw)
    return 0


def _plain(value: Any) -> Any:
    """Python's own types, to five digits, with None for what could not be measured."""
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list):
        return [_plain(each) for each in value]
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float):
        return float(f"{value:.5g}") if abs(value) < float("inf") else None
    return value


def _as_text(figures: dict[str, Any]) -> str:
    """Single figures one a line, then each list of rows as a table."""

    def cell(value: Any) -> str:
        return "-" if value is None else f"{value:.3g}" if isinstance(value, float) and abs(value) < 999 else str(value)

    blocks = ["\n".join(f"{name}: {cell(value)}" for name, value in figures.items() if not isinstance(value, list))]
    for name, rows in figures.items():
        if isinstance(rows, list) and rows:
            headings = list(dict.fromkeys(heading for row in rows for heading in row))
            lines = [headings, *([cell(row.get(heading)) for heading in headings] for row in rows)]
            widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
            blocks.append("\n".join([f"{name}:", *("  ".join(map(str.rjust, line, widths)) for line in lines)]))
    return "\n\n".join(blocks)
