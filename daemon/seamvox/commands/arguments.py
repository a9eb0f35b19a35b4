"""What the commands' argument parsers share."""

import argparse
import os
from collections.abc import Callable
from typing import NoReturn


class HelpFormatter(argparse.RawDescriptionHelpFormatter):
    """Keeps a description's lines. argparse makes one for each argument, and its own would import shutil for it."""

    def __init__(self, prog: str) -> None:
        try:
            n_columns = int(os.environ.get("COLUMNS") or os.get_terminal_size().columns)
        except (OSError, ValueError):
            n_columns = 0
        super().__init__(prog, width=(n_columns if n_columns > 0 else 80) - 2)


class Parser(argparse.ArgumentParser):
    """Reports a wrong argument in one line."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}; see {self.prog} --help\n")


def bounded(kind: Callable[[str], float], low: float, high: float) -> Callable[[str], float]:
    """Return an argparse type for a number within limits."""

    def number(text: str) -> float:
        if not low <= kind(text) <= high:
            raise argparse.ArgumentTypeError(f"{text} is not from {low:g} to {high:g}")
        return kind(text)

    return number


def add_prosody_arguments(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--rate", type=float, default=1.0, metavar="X", help="speed, 0.25 to 6 (1)")
    parser.add_argument("--pitch", type=float, default=0.0, metavar="CENTS", help="100 is a semitone higher (0)")
    parser.add_argument("--volume", type=float, default=0.0, metavar="DB", help="gain (0)")
