"""Who may connect."""

import contextlib
import re
import signal

import pytest
import zmq.auth

from seamvox import Client, SeamvoxError
from seamvox.cli import main
from seamvox.client import keys
from seamvox.server import transport
from seamvox_tools.bench.own_daemon import OwnDaemon
from support.pulse import wait_for


@pytest.fixture
def binds(monkeypatch):
    """What would have been bound: these tests open no port."""
    endpoints = []
    monkeypatch.setattr(transport, "bound", lambda _, endpoint: contextlib.nullcontext(endpoints.append(endpoint)))
    return endpoints


@pytest.mark.parametrize("endpoint", ["tcp://*:7460", "tcp://0.0.0.0:7460", "tcp://[::]:1", "tcp://eth0:1", "ipc://@x"])
def test_a_public_endpoint_needs_keys_or_open(binds, endpoint):
    with transport.Transport() as sockets:
        with pytest.raises(SeamvoxError, match=r"--key.*--open"):
            sockets.bind(["tcp://127.0.0.1:7460", endpoint])
        assert binds == []
        sockets.bind([endpoint], is_open=True)
        assert binds == [endpoint]


@pytest.mark.parametrize("endpoint", ["7460", "tcp://127.0.0.1", "tcp://127.0.0.1:70000", "inproc://x", "ipc://"])
def test_a_malformed_endpoint_is_refused(binds, endpoint):
    with transport.Transport() as sockets, pytest.raises(SeamvoxError, match="need ipc://PATH"):
        sockets.bind([endpoint], is_open=True)


def test_keys_are_zeromqs_own_certificates_and_never_replaced(tmp_path, capsys):
    assert main(["keys", str(tmp_path / "a")]) == 0
    public, secret = zmq.auth.load_certificate(tmp_path / "a.key_secret")
    assert zmq.curve_public(secret) == public
    assert zmq.auth.load_certificate(tmp_path / "a.key") == (public, None)
    assert (tmp_path / "a.key_secret").stat().st_mode & 0o077 == 0
    assert main(["keys", str(tmp_path / "a")]) == 1
    assert "exists" in capsys.readouterr().err and keys.secret_key(tmp_path / "a.key_secret") == secret


def test_keys_are_read_as_other_programs_and_editors_leave_them(tmp_path):
    path, _ = zmq.auth.create_certificates(tmp_path, "a")
    public, _ = zmq.auth.load_certificate(path)
    (tmp_path / "B.KEY").write_text((tmp_path / "a.key").read_text(), encoding="utf-16", newline="\r\n")
    (tmp_path / "._a.key").write_bytes(b"\0litter")
    assert keys.public_keys(tmp_path) == [public, public]
    with pytest.raises(SeamvoxError, match=r"no secret-key.*key_secret"):
        keys.secret_key(path)
    for damaged in ("#" * 40, "a" * 39, "~" * 40, "é" * 40):
        (tmp_path / "c.key").write_text(f'public-key = "{damaged}"')
        with pytest.raises(SeamvoxError, match=r"c\.key has a damaged"):
            keys.public_keys(tmp_path)


def test_curve_admits_only_listed_keys_and_sighup_rereads_the_list(tmp_path):
    (allowed := tmp_path / "allowed").mkdir()
    daemon_key, daemon_secret = keys.make_keys(str(tmp_path / "daemon"))
    _, friend = keys.make_keys(str(allowed / "friend"))
    stranger_key, stranger = keys.make_keys(str(tmp_path / "stranger"))
    binds = ["--bind", "tcp://127.0.0.1:*", "--bind", f"ipc://{tmp_path}/s"]
    with OwnDaemon("--device", "none", *binds, "--key", daemon_secret, "--allow", allowed) as daemon:
        endpoint = re.search(r"tcp://\S+", daemon.log)[0]

        def protocol(endpoint=endpoint, timeout_s=20, **options):
            with Client(endpoint, timeout_s=timeout_s, **options) as client:
                return client.info()["protocol"]

        assert protocol(key=friend, daemon_key=daemon_key) == protocol(f"ipc://{tmp_path}/s") == 1
        with pytest.raises(SeamvoxError, match="refused this client"):
            protocol(key=stranger, daemon_key=daemon_key)
        for options in ({}, {"key": friend, "daemon_key": stranger_key}):
            with pytest.raises(SeamvoxError, match="refused this client"):
                protocol(timeout_s=1, **options)

        (allowed / "friend.key").unlink()
        stranger_key.rename(allowed / "new.key")
        daemon.process.send_signal(signal.SIGHUP)
        wait_for(lambda: "reloaded" in daemon.log)
        assert protocol(key=stranger, daemon_key=daemon_key) == 1
        with pytest.raises(SeamvoxError, match="refused this client"):
            protocol(key=friend, daemon_key=daemon_key)


def test_a_revoked_key_loses_its_open_connection_and_others_keep_theirs(tmp_path):
    (allowed := tmp_path / "allowed").mkdir()
    daemon_key, daemon_secret = keys.make_keys(str(tmp_path / "daemon"))
    (_, kept), (revoked_key, revoked) = (keys.make_keys(str(allowed / name)) for name in ("kept", "revoked"))
    options = ["--device", "none", "--bind", "tcp://127.0.0.1:*", "--key", daemon_secret, "--allow", allowed]
    with OwnDaemon(*options) as daemon, contextlib.ExitStack() as stack:
        endpoint = re.search(r"tcp://[\d.:]+", daemon.log)[0]
        friend, stranger = (
            stack.enter_context(Client(endpoint, timeout_s=20, key=key, daemon_key=daemon_key))
            for key in (kept, revoked)
        )
        going_on, cut_off = (client.speak("ɑ i u", window=1) for client in (friend, stranger))
        wait_for(lambda: friend.stats()["utterances"] == 2)
        revoked_key.unlink()
        daemon.process.send_signal(signal.SIGHUP)
        wait_for(lambda: friend.stats()["utterances"] == 1)
        assert going_on.wait()
        with pytest.raises(SeamvoxError, match="went away"):
            cut_off.wait()
        with pytest.raises(SeamvoxError, match="refused this client"):
            stranger.info()
