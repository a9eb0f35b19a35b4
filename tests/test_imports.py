"""Imports run one way, tools to daemon to kernels, and the base install needs its five dependencies only."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from seamvox import Client
from seamvox_tools.bench.own_daemon import OwnDaemon

ROOT = Path(__file__).parents[1]
BASE = {"numpy", "cffi", "zmq", "msgpack", "sounddevice", *sys.stdlib_module_names}
MAY_IMPORT = {
    "kernels": {"seamvox_kernels", "numpy", "cffi", *sys.stdlib_module_names},
    "daemon": {"seamvox", "seamvox_kernels", "espeakng_loader", "wyoming", "soundfile", "aiohttp", *BASE},
}
# The engine and what it stands on know nothing of sockets, sound cards, text or commands.
CORE = ("engine", "errors", "voices")


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_run_one_way(folder):
    found = {(path.name, name.split(".")[0]) for path in (ROOT / folder).rglob("*.py") for name in imports_of(path)}
    assert found
    assert {(file, package) for file, package in found if package not in MAY_IMPORT[folder]} == set()


def test_no_modules_import_each_other_in_a_circle():
    """Imports within functions and for type checking count too. Reaching a module does not count its package."""
    paths = {
        ".".join(path.relative_to(ROOT / folder).with_suffix("").parts).removesuffix(".__init__"): path
        for folder in ("kernels", "daemon", "tools")
        for path in (ROOT / folder).rglob("*.py")
    }
    needs = {
        module: {name if name in paths else name.rpartition(".")[0] for name in imports_of(path)} & paths.keys()
        for module, path in paths.items()
    }
    assert "seamvox.engine.voice" in needs["seamvox.engine.utterance"]
    TopologicalSorter(needs).prepare()


LAYERS = ("base", "dsp", "codec", "phones", "voice", "engine", "english", "library")


@pytest.mark.parametrize("layer", LAYERS)
def test_no_c_file_includes_one_from_a_layer_above(layer):
    paths = list((ROOT / "kernels" / "src" / layer).rglob("*.[ch]"))
    included = {name for path in paths for name in re.findall(r'#include "(\w+)/', path.read_text(encoding="utf-8"))}
    assert paths and included <= set(LAYERS[: LAYERS.index(layer) + 1])


def test_the_engine_imports_no_shell_around_it():
    found = {name for path in (ROOT / "daemon" / "seamvox" / "engine").glob("*.py") for name in imports_of(path)}
    assert {name.split(".")[1] for name in found if name.startswith("seamvox.")} <= set(CORE)
    assert not {name.split(".")[0] for name in found} & {"zmq", "sounddevice", "socket"}


def test_speaking_phones_loads_no_extra():
    code = "import sys, seamvox; seamvox.Synthesizer().render('h ə'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "seamvox.engine" in loaded
    assert not {"seamvox_tools", "scipy", "espeakng_loader", "zmq", "sounddevice"} & set(loaded)


def test_a_daemon_speaks_without_numpy():
    """It would take a third of the time to start, and a quarter of the memory."""
    with OwnDaemon("--device", "none") as daemon, Client(daemon.endpoint) as client:
        utterance = client.speak([{"p": "n̩", "scale": [[0, 10], [1, 30]], "mark": "m"}] * 3000, window=1)
        utterance.cancel()
        list(utterance)
        assert len(client.render(text="Hello there."))
        libraries = Path(f"/proc/{daemon.process.pid}/maps").read_text()
    assert "seamvox_kernels" in libraries and "numpy" not in libraries


def test_a_sentence_to_a_file_imports_little(tmp_path):
    """Imports are most of its time. Without the POSIX modules, it must work as it would on Windows."""
    code = (
        "import sys; sys.modules.update(dict.fromkeys(['fcntl', 'pwd', 'resource', 'termios']))\n"
        "old = set(sys.modules)\n"
        "from seamvox.cli import main; assert main(['say', 'Pay $5 by 3 May.', '-o', 'out.wav']) == 0\n"
        "print(*sys.modules.keys() - old)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).split())
    assert "seamvox.text.english" in loaded
    slow = "numpy zmq msgpack asyncio dataclasses inspect json logging pathlib shutil subprocess importlib.metadata"
    assert not loaded & set(slow.split())
