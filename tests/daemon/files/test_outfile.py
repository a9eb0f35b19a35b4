import os
import resource
import signal
import subprocess
from pathlib import Path

import pytest

from seamvox import SeamvoxError
from seamvox.files import outfile
from support.listening import SEAMVOX
from support.pulse import wait_for


@pytest.fixture(autouse=True)
def older_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("out.wav").write_text("old")


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def test_a_replaced_file_keeps_its_mode_and_its_links():
    os.chmod("out.wav", 0o640)
    os.symlink("out.wav", "link.wav")
    with outfile.create("link.wav") as file:
        file.write(b"new")
    assert contents() == {"out.wav": b"new", "link.wav": b"new"}
    assert os.stat("out.wav").st_mode & 0o777 == 0o640


def test_a_write_protected_file_is_kept():
    os.chmod("out.wav", 0o444)
    with pytest.raises(SeamvoxError, match=r"out\.wav: it is write-protected"), outfile.create("out.wav"):
        pass
    assert contents() == {"out.wav": b"old"}


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT])
def test_a_signal_leaves_nothing_behind(number):
    command = [*SEAMVOX, "say", "-o", "out.wav", "--timings", "out.srt"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)
    ) as say:
        wait_for(lambda: sum(path.stat().st_size > 0 for path in Path().iterdir()) == 2)
        say.send_signal(number)
        assert say.wait() in (-number, 128 + number)
    assert contents() == {"out.wav": b"old"}


@pytest.mark.parametrize(
    ("arguments", "name"),
    [(["-o", "out.wav"], "out.wav"), (["-o", "out.flac"], "out.flac"), (["--print-phones"], "standard output")],
)
def test_a_file_that_cannot_grow_is_named(arguments, name):
    with open("printed", "wb") as printed:
        result = subprocess.run(
            [*SEAMVOX, "say", "Hello there, how are you today?", *arguments],
            stdout=printed,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
        )
    os.remove("printed")
    assert (result.returncode, result.stderr.decode()) == (1, f"seamvox say: cannot write {name}: File too large\n")
    assert contents() == {"out.wav": b"old"}
