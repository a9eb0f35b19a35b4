"""The ``seamvox`` command. Only the subcommand that was asked for is imported."""

import atexit
import gc
import importlib
import sys
from collections.abc import Sequence

from seamvox.commands.arguments import HelpFormatter, Parser
from seamvox.exits import report_errors

# Modules of seamvox.commands. Offline commands come from the entry points of the same name.
_BUILT_IN = ("say", "serve", "devices", "keys", "voices", "inspect", "http", "wyoming", "speechd")

# Written here so that `seamvox --help` imports nothing, and works without the extras.
_SUMMARIES = {
    "say": "speak text or phones, or write them to a file",
    "serve": "run the daemon",
    "devices": "list sound outputs",
    "keys": "make keys for encrypted connections",
    "voices": "list the bundled voices",
    "inspect": "describe a voice",
    "http": "serve OpenAI's speech API, and a page to try the voices",
    "wyoming": "serve Home Assistant",
    "speechd": "add Seamvox to Speech Dispatcher, or remove it",
    "pack": "fit a voice and the dictionary into a device's flash",
    "build": "make a voice from recordings",
    "prompts": "print sentences to record",
    "distill": "make a voice from a neural one, Kokoro or Piper",
    "dictionary": "compile the English pronunciations",
    "plot": "draw an utterance",
    "bench": "measure speed and quality",
    "experiment": "rerun a paper's experiment",
}


def main(argv: Sequence[str] | None = None) -> int:
    name, *arguments = (sys.argv[1:] if argv is None else argv) or ["--help"]
    if name in ("-h", "--help"):
        print(_overview())
        return 0
    if name == "--version":
        from importlib.metadata import version

        print("seamvox", version("seamvox"))
        return 0
    if name == "say" and argv is None:
        _collect_garbage_rarely()
    module = f"seamvox.commands.{name}" if name in _BUILT_IN else _offline_commands().get(name)
    if module is None:
        Parser(prog="seamvox").error(f"no command called {name!r}")
    return report_errors(f"seamvox {name}", lambda: _run(name, module, arguments))


def _run(name: str, module: str, arguments: list[str]) -> int:
    command = importlib.import_module(module)
    parser = Parser(prog=f"seamvox {name}", description=command.__doc__, formatter_class=HelpFormatter)
    command.add_arguments(parser)
    return command.run(parser.parse_args(arguments))


def _collect_garbage_rarely() -> None:
    """Collections during the imports and at exit find nothing, and would take a sixth of the time for a sentence."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def _offline_commands() -> dict[str, str]:
    from importlib.metadata import entry_points

    return {point.name: point.module for point in entry_points(group="seamvox.commands")}


def _overview() -> str:
    found = {*_BUILT_IN, *_offline_commands()}
    names = [name for name in _SUMMARIES if name in found] + sorted(found - _SUMMARIES.keys())
    commands = "\n".join(f"  {name:<12}{_SUMMARIES.get(name, '')}" for name in names)
    return (
        "usage: seamvox COMMAND [options]\n\nA real-time speech synthesizer for devices.\n\n"
        f"commands:\n{commands}\n\n`seamvox COMMAND --help` describes one; `seamvox --version` prints the version."
    )
