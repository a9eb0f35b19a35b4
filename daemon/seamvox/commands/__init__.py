"""One module a subcommand, each with add_arguments(parser) and run(args)."""

import argparse


def add_prosody_arguments(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--rate", type=float, default=1.0, metavar="X", help="speed, 0.25 to 6 (1)")
    parser.add_argument("--pitch", type=float, default=0.0, metavar="CENTS", help="100 is a semitone higher (0)")
    parser.add_argument("--volume", type=float, default=0.0, metavar="DB", help="gain (0)")
