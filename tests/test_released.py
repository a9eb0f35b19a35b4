"""A program that was written against a release keeps working: its imports, arguments, flags, header and routes."""

import inspect
import pkgutil
import re
from pathlib import Path

import pytest

from seamvox.adapters.voices import Voices
from seamvox.cli import main
from seamvox.http.access import Access
from seamvox.http.app import _make_app

LINES = (Path(__file__).parent / "fixtures" / "released.txt").read_text().splitlines()
NAMES = [line for line in LINES if re.match(r"[\w.]+:", line)]
COMMANDS = [line.split()[1:] for line in LINES if line.startswith("seamvox ")]
DECLARATIONS = [line.removeprefix("seamvox.h ") for line in LINES if line.startswith("seamvox.h ")]
ROUTES = {tuple(line.split()) for line in LINES if line.startswith(("GET ", "POST "))}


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


@pytest.mark.parametrize("declaration", DECLARATIONS, ids=lambda declaration: re.findall(r"svx_\w+", declaration)[-1])
def test_the_header_declares_what_it_did(declaration):
    """A struct keeps its layout, so that compiled programs work too. An enum may grow at its end."""
    header = (Path(__file__).parents[1] / "kernels" / "include" / "seamvox.h").read_text()
    code = " ".join(re.sub(r"/\*.*?\*/", "", header, flags=re.S).split())
    pattern = re.escape(declaration)
    if declaration.startswith("typedef enum"):
        pattern = pattern.replace(re.escape(" }"), r"(, \w+)* \}")
    assert re.search(pattern, code)


def test_the_routes_are_there(voice_path):
    routes = _make_app(Voices([str(voice_path)]), Access()).router.routes()
    assert {(route.method, route.resource.canonical) for route in routes} >= ROUTES
