"""Measure Seamvox on this machine, beside other synthesizers.

`seamvox bench NAME --help` describes each benchmark.
"""

import argparse
import importlib

from seamvox.commands.arguments import Parser

# Each is a module of this package, shaped like a command and imported only when asked for.
_BENCHMARKS = {
    "latency": "time to first sound, cancel, cold start and memory",
    "throughput": "speech made in a second on one core, and how that scales with length",
    "process": "whole commands, from start to exit: time and memory beside flite and espeak-ng",
    "load": "real-time streams that a daemon carries with no late block",
    "http": "the HTTP server's time to the first byte, and many clients at once",
    "kernels": "each C routine against its plain twin, and the converter against soxr",
    "quality": "word errors and predicted quality from text",
    "soak": "a daemon run hard and long: nothing lost, and no growth",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "benchmarks:\n" + "\n".join(f"  {name:<12}{summary}" for name, summary in _BENCHMARKS.items())
    parser.add_argument("name", choices=_BENCHMARKS, metavar="NAME", help="one of the benchmarks below")
    parser.add_argument("options", nargs=argparse.REMAINDER, metavar="...", help="its options").required = False


def run(args: argparse.Namespace) -> int:
    benchmark = importlib.import_module(f"{__package__}.{args.name}")
    parser = Parser(
        prog=f"seamvox bench {args.name}",
        description=benchmark.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    benchmark.add_arguments(parser)
    return int(benchmark.run(parser.parse_args(args.options)))
