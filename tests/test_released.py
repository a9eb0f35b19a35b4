"""A program that was written against a release keeps working: its imports, arguments, commands and flags."""

import inspect
import pkgutil
import re
from pathlib import Path

import pytest

from seamvox.cli import main

LINES = (Path(__file__).parent / "fixtures" / "released.txt").read_text().splitlines()
NAMES = [line for line in LINES if re.match(r"[\w.]+:", line)]
COMMANDS = [line.split()[1:] for line in LINES if line.startswith("seamvox ")]


@pytest.mark.parametrize("line", NAMES)
def test_a_name_is_there_and_takes_its_arguments(line):
    name, _, arguments = line.rstrip(")").partition("(")
    found = pkgutil.resolve_name(name)
    if not arguments:
        return
    positional, _, keywords = (part.split() for part in arguments.partition("*"))
    signature = inspect.signature(found)
    own = [parameter for parameter in signature.parameters.values() if parameter.name != "self"]
    assert [p.name for p in own if p.kind == p.POSITIONAL_OR_KEYWORD][: len(positional)] == positional
    signature.replace(parameters=own).bind(*positional, **dict.fromkeys(keywords))


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_a_command_is_there_and_takes_its_flags(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command[0], "--help"])
    assert set(command[1:]) <= set(re.findall(r"--?[a-z][a-z-]*", capsys.readouterr().out))
