"""``say --connect`` with more than a daemon will hold at once."""

import json
import zlib

import pytest

from seamvox import Synthesizer
from seamvox.cli import main
from seamvox_tools.bench.own_daemon import OwnDaemon


@pytest.fixture(scope="module")
def daemon():
    with OwnDaemon("--device", "none") as daemon:
        yield daemon


def test_a_text_past_the_daemons_limit_is_spoken_as_without_it(daemon, tmp_path):
    blank = " " * 110_000  # gives no event by which a client could tell how far the daemon has come
    (tmp_path / "book.txt").write_text(f"It begins.{blank}It goes on.{blank}{'It ends. ' * 20}")
    for name, way in (("ours", []), ("theirs", ["--connect", daemon.endpoint])):
        outputs = ["-o", str(tmp_path / f"{name}.raw"), "--timings", str(tmp_path / f"{name}.json")]
        assert main(["say", "-f", str(tmp_path / "book.txt"), *outputs, *way]) == 0
    assert (tmp_path / "ours.raw").read_bytes() == (tmp_path / "theirs.raw").read_bytes()
    assert (tmp_path / "ours.json").read_bytes() == (tmp_path / "theirs.json").read_bytes()


def test_a_messages_voice_is_asked_of_the_daemon(daemon, tmp_path):
    message = json.dumps({"voice": "michael", "phones": "h ˈaɪ"})
    assert main(["say", "--phones", message, "-o", str(tmp_path / "out.raw"), "--connect", daemon.endpoint]) == 0
    assert (tmp_path / "out.raw").read_bytes() == Synthesizer("michael").render("h ˈaɪ").tobytes()


def test_phones_past_the_size_of_a_message(daemon, tmp_path, capsys):
    phones = [{"p": "ɑs"[index % 2], "ms": 2, "mark": "m" * 900} for index in range(2400)]
    (tmp_path / "long.json").write_text(json.dumps(phones))
    command = ["say", "--phones", str(tmp_path / "long.json"), "-o", str(tmp_path / "out.raw")]
    assert main([*command, "--connect", daemon.endpoint]) == 0
    assert zlib.crc32((tmp_path / "out.raw").read_bytes()) == zlib.crc32(Synthesizer().render(phones).tobytes())

    phones[1234]["ms"] = -1
    (tmp_path / "long.json").write_text(json.dumps(phones))
    assert main([*command, "--connect", daemon.endpoint]) == 1
    assert "phones[1234]: ms" in capsys.readouterr().err
