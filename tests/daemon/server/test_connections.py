"""Clients that come back under the same name, messages that never end, and crowds."""

import contextlib
import os
import re
import socket
import subprocess
import sys
from pathlib import Path

import msgpack
import numpy as np
import pytest
import zmq

from seamvox import Client, SeamvoxError
from seamvox.server import transport
from seamvox_tools.bench.own_daemon import OwnDaemon
from support.pulse import wait_for
from support.rig import FINAL, audio_of, rendered, vowels

# What a DEALER says first, in ZMTP 3.0 with no security.
GREETING = b"\xff" + bytes(8) + b"\x7f\x03\x00" + b"NULL".ljust(52, b"\0")
READY = b"\x04\x1c\x05READY\x0bSocket-Type\x00\x00\x00\x06DEALER"


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    path = tmp_path_factory.mktemp("daemon") / "socket"
    with OwnDaemon("--device", "none", "--bind", f"ipc://{path}", "--bind", "tcp://127.0.0.1:*") as daemon:
        daemon.endpoint = f"ipc://{path}"
        yield daemon


def plain_socket(daemon, scheme):
    if scheme == "tcp":
        return socket.create_connection(("127.0.0.1", int(re.search(r"tcp://127.0.0.1:(\d+)", daemon.log)[1])))
    line = socket.socket(socket.AF_UNIX)
    line.connect(daemon.endpoint.removeprefix("ipc://"))
    return line


@pytest.mark.parametrize("scheme", ["ipc", "tcp"])
@pytest.mark.parametrize("frame_bytes", [0, 255])
def test_a_message_that_never_ends_loses_its_connection_and_nobody_elses(daemon, scheme, frame_bytes):
    frames = (bytes([1, frame_bytes]) + bytes(frame_bytes)) * (65_536 // (2 + frame_bytes))
    with Client(daemon.endpoint, timeout_s=20) as client, plain_socket(daemon, scheme) as line:
        bystander = client.speak(vowels(5), window=1)
        line.settimeout(20)
        line.sendall(GREETING + READY)
        answer = b""
        while b"READY" not in answer:  # a frame that came sooner would count as a wrong handshake
            answer += line.recv(256) or pytest.fail("the daemon hung up during the handshake")
        with pytest.raises(ConnectionError):
            for _ in range(8000 if frame_bytes else 400):
                line.sendall(frames)
        assert np.array_equal(audio_of(list(bystander)), rendered(vowels(5)))
    assert "without ending its message" in daemon.log


def test_many_large_whole_messages_keep_their_connection(daemon):
    with Client(daemon.endpoint, timeout_s=20) as client:
        utterances = [client.speak(" " * (1 << 20)) for _ in range(15)]
        assert all(utterance.wait() for utterance in utterances)


@pytest.mark.parametrize("hangs_up_first", [True, False])
def test_a_client_that_reconnects_under_its_own_name_is_always_answered(daemon, hangs_up_first):
    with contextlib.ExitStack() as stack:
        stack.callback((context := zmq.Context()).destroy, 0)
        old = None
        for _ in range(30):
            if old and hangs_up_first:
                old.close(0)
            dealer = context.socket(zmq.DEALER)
            dealer.identity, dealer.rcvtimeo, dealer.reconnect_ivl = b"kitchen", 20_000, -1
            dealer.connect(daemon.endpoint)
            dealer.send(msgpack.packb({"op": "speak", "id": 1, "phones": vowels(1), "window": 1}))
            events = [msgpack.unpackb(dealer.recv())]
            if old:
                old.close(0)
            dealer.send(msgpack.packb({"op": "credit", "id": 1, "blocks": 99}))
            while events[-1]["event"] not in FINAL:
                events.append(msgpack.unpackb(dealer.recv()))
            assert np.array_equal(audio_of(events), rendered(vowels(1)))
            old = dealer


@pytest.mark.parametrize("name", [b"kitchen", None])
def test_what_a_client_left_behind_is_not_taken_for_the_next_on_its_descriptor(tmp_path, name):
    heard, gone = [], []

    def dial(identity):
        dealer = context.socket(zmq.DEALER)
        dealer.linger, dealer.reconnect_ivl = 20_000, -1
        if identity:
            dealer.identity = identity
        dealer.connect(endpoint)
        assert sockets.gate.poll(20_000)
        sockets.admit()
        return dealer

    def deliver(dealer, frame):
        dealer.send(frame)
        wait_for(lambda: sockets.receive(lambda _, frame: heard.append(frame)) and frame in heard)

    with transport.Transport() as sockets, contextlib.ExitStack() as stack:
        stack.callback((context := zmq.Context()).destroy, 0)
        sockets.on_disconnect = gone.append
        (endpoint,) = sockets.bind([f"ipc://{tmp_path}/socket"])
        for _ in range(10):
            with dial(name) as leaver:
                for _ in range(5):
                    leaver.send(b"left behind")
            assert sockets.monitor.poll(20_000)  # it has gone, and its descriptor is free
            innocent = stack.enter_context(dial(None))
            deliver(innocent, b"first")
            while sockets.receive(lambda _, frame: heard.append(frame)):
                pass
            deliver(stack.enter_context(dial(name and name + b"%d" % len(heard))), b"second")
            assert heard[-2:] == [b"first", b"second"] and b"left behind" not in heard
            heard[-2:] = [b"", b""]
    assert gone == []


@pytest.mark.parametrize("has_python_client", [True, False])
def test_a_client_behind_a_zeromq_proxy_is_told_what_to_use(daemon, tmp_path, has_python_client):
    endpoint = f"ipc://{tmp_path}/proxy"
    script = "import sys, zmq; c = zmq.Context(); a, b = c.socket(zmq.ROUTER), c.socket(zmq.DEALER)"
    script += "; a.bind(sys.argv[1]); b.connect(sys.argv[2]); zmq.proxy(a, b)"
    with subprocess.Popen([sys.executable, "-c", script, endpoint, daemon.endpoint]) as proxy:
        try:
            if has_python_client:
                with Client(endpoint, timeout_s=20) as client:
                    for request in (client.info, client.watch, lambda: client.render("ɑ")):
                        with pytest.raises(SeamvoxError, match="HAProxy"):
                            request()
            else:
                with zmq.Context() as context, context.socket(zmq.DEALER) as dealer:
                    dealer.rcvtimeo, dealer.linger = 20_000, 0
                    dealer.connect(endpoint)
                    dealer.send(msgpack.packb({"op": "speak", "id": 7, "text": "Hello."}))
                    error = msgpack.unpackb(dealer.recv())
                    assert (error["id"], error["code"]) == (7, "bad_message") and "HAProxy" in error["message"]
        finally:
            proxy.kill()


def test_a_message_whose_connection_zeromq_does_not_name_is_still_delivered(tmp_path, monkeypatch):
    monkeypatch.setattr(transport, "find_zmq_functions", lambda: None)
    monkeypatch.setattr(transport, "_SRCFD", 9999)
    received = []
    with transport.Transport() as sockets, zmq.Context() as context, context.socket(zmq.DEALER) as dealer:
        dealer.connect(*sockets.bind([f"ipc://{tmp_path}/socket"]))
        dealer.send(b"hello")
        wait_for(lambda: sockets.admit() or sockets.receive(lambda identity, frame: received.append(frame)))
    assert received == [b"hello"]


def test_zeromqs_thread_waits_its_turn_only_while_there_is_a_crowd(daemon):
    def policies():
        threads = Path(f"/proc/{daemon.process.pid}/task").iterdir()
        return [os.sched_getscheduler(int(thread.name)) for thread in threads]

    with Client(daemon.endpoint, timeout_s=20) as client:
        crowd = [client.speak(vowels(1), window=1) for _ in range(70)]
        wait_for(lambda: policies().count(os.SCHED_BATCH) == 1)
        assert all(np.array_equal(audio_of(utterance), rendered(vowels(1))) for utterance in crowd)
        wait_for(lambda: os.SCHED_BATCH not in policies())
