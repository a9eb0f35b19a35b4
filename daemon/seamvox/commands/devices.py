"""List sound outputs. --device takes a name, a part of one, or a number. * marks the default."""

import argparse

from seamvox.sound import portaudio


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """There are none."""


def run(args: argparse.Namespace) -> int:
    for output in portaudio.outputs(portaudio.load()):
        star = "*" if output.is_default else " "
        print(f"{star} {output.number:2}  {output.name}  ({output.n_channels} channels, {output.rate_hz:g} Hz)")
    return 0
