"""The flags of ``seamvox say`` that only a daemon can follow. Every ``say`` imports this, so it loads no client."""

import argparse

from seamvox.commands.arguments import bounded

SHARING_FLAGS = ("priority", "displaced", "expires_ms", "sound")


def add_sharing_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("sharing a daemon's device, with --connect").add_argument
    add("--priority", type=bounded(int, -100, 100), metavar="N", help="-100 to 100; a higher one takes the device (0)")
    add(
        "--displaced", type=str.lower, choices=("resume", "drop"), help="what it does when it loses the device (resume)"
    )
    add("--expires-ms", type=bounded(float, 0, 86_400_000), metavar="MS", help="do not start any later than this")
    add("--sound", metavar="NAME", help="play one of the daemon's sounds first")


def uses_sharing(args: argparse.Namespace) -> bool:
    return any(getattr(args, name) is not None for name in SHARING_FLAGS)
