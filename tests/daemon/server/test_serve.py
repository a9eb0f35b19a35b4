"""A real daemon, real sockets and signals. The clients here are bare ZeroMQ."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path

import msgpack
import numpy as np
import pytest
import zmq

from seamvox import Client, SeamvoxError
from seamvox.client.endpoint import default_endpoint
from seamvox.engine.voice import BUNDLED_VOICE
from seamvox_tools.bench.own_daemon import OwnDaemon
from support import needs
from support.pulse import wait_for
from support.rig import FINAL, audio_of, endings, rendered, voice, vowels

EXAMPLES = Path(__file__).parents[3] / "examples"
HELLO = "h ə l ˈoʊ _ w ˈɚ l d"


@pytest.fixture(scope="module")
def daemon():
    with OwnDaemon("--device", "none") as daemon:
        yield daemon


@pytest.fixture
def dial():
    context = zmq.Context()
    sockets = []

    def dial(endpoint):
        sockets.append(dealer := context.socket(zmq.DEALER))
        dealer.rcvtimeo, dealer.linger = 20_000, 0
        dealer.connect(endpoint)
        return dealer

    yield dial
    context.destroy()


def send(dealer, op, **fields):
    dealer.send(msgpack.packb({"op": op, **fields}))


def until_final(dealer):
    events = [msgpack.unpackb(dealer.recv())]
    while events[-1]["event"] not in FINAL:
        events.append(msgpack.unpackb(dealer.recv()))
    return events


def assert_speaks(dealer):
    send(dealer, "speak", id=99, phones=HELLO)
    assert np.array_equal(audio_of(until_final(dealer)), rendered(HELLO))


def refusal(*arguments):
    command = [sys.executable, "-m", "seamvox", "serve", "--device", "none", *arguments]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert result.returncode != 0 and result.stderr.count("\n") == 1
    return result.stderr


def test_a_client_that_stops_reading_delays_nobody_and_loses_nothing(daemon, dial):
    slow, other = dial(daemon.endpoint), dial(daemon.endpoint)
    send(slow, "speak", id=1, phones=vowels(600))
    slow.poll()
    for _ in range(20):
        assert_speaks(other)
    with Client(daemon.endpoint) as client:
        assert client.stats()["utterances"] == 1
    assert np.array_equal(audio_of(until_final(slow)), rendered(vowels(600)))


def test_a_client_that_hangs_up_while_nothing_is_being_sent_is_forgotten(daemon, dial):
    with Client(daemon.endpoint) as client:
        dealer = dial(daemon.endpoint)
        send(dealer, "speak", id=1, phones=HELLO, window=1)
        wait_for(lambda: client.stats()["utterances"] == 1)
        dealer.close()
        wait_for(lambda: (stats := client.stats())["utterances"] == 0 and stats["clients"] == 1)


def test_each_of_a_flood_of_bad_messages_gets_one_error(daemon, dial):
    dealer = dial(daemon.endpoint)
    for _ in range(5000):
        dealer.send(b"\xc1")
    dealer.send_multipart([b"", msgpack.packb({"op": "info"})])
    send(dealer, "speak", phones="ɑ " * (1 << 20), id=3)
    errors = [msgpack.unpackb(dealer.recv()) for _ in range(5002)]
    assert endings(errors) == [(None, "bad_message")] * 5001 + [(3, "limit")]
    assert_speaks(dealer)


def test_the_python_example(daemon):
    result = subprocess.run([sys.executable, EXAMPLES / "client.py", daemon.endpoint], capture_output=True, timeout=60)
    assert (result.returncode, result.stdout) == (0, rendered(HELLO).tobytes())


def test_the_node_example(daemon):
    if not (EXAMPLES / "node" / "node_modules").exists():
        needs.absent("run npm install in examples/node")
    command = [needs.program("node"), EXAMPLES / "node" / "say.mjs", daemon.endpoint]
    result = subprocess.run([*command, HELLO], capture_output=True, timeout=60)
    assert (result.returncode, result.stdout) == (0, rendered(HELLO).tobytes())
    assert result.stderr.decode().split()[1::2] == HELLO.replace("ˈ", "").split()
    result = subprocess.run([*command, "h qq"], capture_output=True, timeout=60)
    assert result.returncode == 1 and b"qq" in result.stderr


def test_systemd_accepts_the_unit(tmp_path):
    unit = tmp_path / "seamvox.service"
    text = (EXAMPLES / unit.name).read_text()
    unit.write_text(text.replace("%h/.local/bin/seamvox", sys.executable))
    result = subprocess.run([needs.program("systemd-analyze"), "verify", unit], capture_output=True, text=True)
    assert result.returncode == 0 and unit.name not in result.stderr


def test_sigterm_ends_every_utterance_and_removes_the_socket(dial):
    with OwnDaemon("--device", "none") as daemon:
        dealers = [dial(daemon.endpoint) for _ in range(3)]
        for dealer, fields in zip(dealers, [{"window": 1}, {"more": True}, {"phones": vowels(9000)}], strict=True):
            send(dealer, "speak", **{"id": 1, "phones": HELLO, **fields})
            dealer.poll()
        daemon.process.terminate()
        assert [endings(until_final(dealer)) for dealer in dealers] == [[(1, "shutdown")]] * 3
        assert daemon.process.wait(20) == 0
        assert not (daemon.folder / "socket").exists()


def test_sighup_reloads_voices_and_a_damaged_one_does_no_harm(tmp_path, dial):
    first, second = (shutil.copy(BUNDLED_VOICE, tmp_path / name) for name in ("first.svx", "second.svx"))
    with OwnDaemon("--device", "none", "--voice", first, "--voice", second) as daemon:
        dealer = dial(daemon.endpoint)
        send(dealer, "info")
        assert [entry["name"] for entry in msgpack.unpackb(dealer.recv())["voices"]] == [voice().name, "second"]
        send(dealer, "speak", id=1, phones=HELLO, window=1, voice="second")
        dealer.poll()
        os.truncate(second, 1000)
        daemon.process.send_signal(signal.SIGHUP)
        wait_for(lambda: "the reload failed" in daemon.log)
        assert "second.svx" in daemon.log and "keeping" in daemon.log and "reloaded" not in daemon.log
        shutil.copy(first, second)
        daemon.process.send_signal(signal.SIGHUP)
        wait_for(lambda: "reloaded" in daemon.log)
        assert daemon.log.count("keeping") == 1
        send(dealer, "credit", id=1, blocks=1000)
        assert np.array_equal(audio_of(until_final(dealer)), rendered(HELLO))
    os.truncate(second, 1000)
    assert "second.svx" in refusal("--voice", second, "--bind", f"ipc://{tmp_path}/s")


def test_no_voice_or_dictionary_is_mapped_and_reloading_keeps_none(daemon):
    """A copy over a mapped file would kill the daemon."""
    before_mb = daemon.resident_mb()
    for n_reloads in range(1, 4):
        daemon.process.send_signal(signal.SIGHUP)
        wait_for(lambda n_reloads=n_reloads: daemon.log.count("reloaded") == n_reloads)
    assert daemon.resident_mb() < before_mb + 4
    assert not re.search(r"\.sv[xd]", Path(f"/proc/{daemon.process.pid}/maps").read_text())


@pytest.mark.parametrize("asked", [False, True])
def test_logs_hold_what_was_said_only_when_asked(asked):
    with OwnDaemon("--device", "none", *["--log-text"] * asked) as daemon, Client(daemon.endpoint) as client:
        client.render("ʒ ɔɪ")
        with pytest.raises(SeamvoxError, match="secret"):
            client.render("secret")
        assert ("ʒ ɔɪ" in daemon.log, "secret" in daemon.log) == (asked, asked)


def test_a_live_socket_is_not_stolen(daemon, dial):
    assert "already listening" in refusal("--bind", daemon.endpoint)
    assert_speaks(dial(daemon.endpoint))


def test_an_ordinary_file_is_not_deleted(tmp_path):
    (tmp_path / "notes").write_text("mine")
    assert "not a socket" in refusal("--bind", f"ipc://{tmp_path}/notes")
    assert (tmp_path / "notes").read_text() == "mine"


def test_a_stale_socket_is_cleared_and_the_new_one_is_private(dial):
    with OwnDaemon("--device", "none") as daemon:
        daemon.process.kill()
        daemon.process.wait()
        assert (daemon.folder / "socket").is_socket()
        daemon.start()
        assert (daemon.folder / "socket").stat().st_mode & 0o777 == 0o600
        assert_speaks(dial(daemon.endpoint))


def test_a_port_in_use_is_one_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "in use" in refusal("--bind", f"tcp://127.0.0.1:{taken.getsockname()[1]}")


@pytest.mark.parametrize("variable", ["XDG_RUNTIME_DIR", "TMPDIR"])
def test_the_default_endpoint_is_in_a_private_folder(tmp_path, monkeypatch, variable):
    for name in ("SEAMVOX_ENDPOINT", "XDG_RUNTIME_DIR"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv(variable, str(tmp_path))
    folder = Path(default_endpoint().removeprefix("ipc://")).parent
    assert (folder.parent, folder.stat().st_mode & 0o777) == (tmp_path, 0o700)
    folder.chmod(0o755)
    with pytest.raises(SeamvoxError, match="chmod 700"):
        default_endpoint()
    folder.rmdir()
    folder.symlink_to(tmp_path)
    with pytest.raises(SeamvoxError, match="not a folder of yours"):
        default_endpoint()
