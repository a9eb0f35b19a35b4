"""``sd_seamvox``: an output module for Speech Dispatcher, which starts it and plays its audio."""

import sys

from seamvox.exits import report_errors

_HELP = """\
usage: sd_seamvox [CONFIGURATION]

Seamvox's output module for Speech Dispatcher, which runs it. To add it, run: seamvox speechd install"""


def main() -> int:
    if sys.argv[1:2] in (["-h"], ["--help"]):
        print(_HELP)
        return 0
    from seamvox.adapters.speechd.module import Module

    configuration = sys.argv[1] if len(sys.argv) > 1 else None
    return report_errors("sd_seamvox", Module(configuration, sys.stdin.fileno(), sys.stdout.buffer).run)
