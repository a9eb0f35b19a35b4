"""Daemons to measure, and a bare connection to them: no client library stands between the clock and the socket."""

import argparse
import contextlib
import itertools
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import msgpack
import zmq

from seamvox.client.connection import curve_options
from seamvox.errors import SeamvoxError
from seamvox_tools.bench.own_daemon import OwnDaemon

Event = dict[str, Any]

_TIMEOUT_S = 10
_ECHO = """
import sys, zmq
router = zmq.Context().socket(zmq.ROUTER)
router.bind(sys.argv[1])
while True:
    client, frame = router.recv(), router.recv()
    router.send(client, 2)  # more follows
    router.send(frame)
"""


@dataclass
class Daemon:
    """Somewhere to connect. Memory and processor time are known only of a daemon of our own, on Linux."""

    endpoint: str
    own: OwnDaemon | None = None
    socket_options: dict[zmq.SocketOption, Any] = field(default_factory=dict)

    def peak_resident_mb(self) -> float | None:
        return self.own.peak_mb() if self.own and sys.platform == "linux" else None

    def cpu_s(self) -> float | None:
        return self.own.cpu_s() if self.own and sys.platform == "linux" else None


class Wire:
    """One DEALER socket. Making it waits for the answer to ``info``."""

    def __init__(self, daemon: Daemon) -> None:
        self._endpoint = daemon.endpoint
        self._ids = itertools.count(1)
        self._pack = msgpack.Packer().pack  # kept, as Client keeps its own: each new one allocates a large buffer
        self.socket: zmq.Socket = zmq.Context.instance().socket(zmq.DEALER)
        options = {zmq.LINGER: 0, zmq.SNDHWM: 0, zmq.RCVHWM: 0, zmq.RCVTIMEO: 1000 * _TIMEOUT_S}
        for option, value in (options | {zmq.IPV6: "[" in daemon.endpoint} | daemon.socket_options).items():
            self.socket.set(option, value)
        try:
            self.socket.connect(daemon.endpoint)
            self.send(op="info")
            self.receive()
        except BaseException as error:
            self.close()
            if isinstance(error, zmq.ZMQError):
                raise SeamvoxError(
                    f"cannot connect to {daemon.endpoint!r}; need ipc://PATH or tcp://HOST:PORT"
                ) from None
            raise

    def close(self) -> None:
        self.socket.close()

    def send(self, **request: Any) -> None:
        self.socket.send(self._pack(request))

    def speak(self, **fields: Any) -> int:
        number = next(self._ids)
        self.send(op="speak", id=number, **fields)
        return number

    def receive(self) -> Event:
        """Return the next event. Raises SeamvoxError for an error event, or if none comes."""
        try:
            return checked(self.socket.recv())
        except zmq.Again:
            raise SeamvoxError(f"no daemon answered at {self._endpoint} within {_TIMEOUT_S} s") from None

    def blocks(self) -> Iterator[bytes]:
        """Yield the audio of the one utterance in progress, up to its final event."""
        while (event := self.receive())["event"] not in ("done", "cancelled"):
            if event["event"] == "audio":
                yield event["pcm"]


def checked(frame: bytes) -> Event:
    event: Event = msgpack.unpackb(frame)
    if event.get("event") == "error":
        raise SeamvoxError(f"the daemon refused a request: {event['message']}")
    return event


def add_daemon_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("a daemon that is already running, with the same phone set as --voice").add_argument
    add("--connect", metavar="ENDPOINT", help="measure it instead of starting one")
    add("--key", type=Path, metavar="FILE", help="this client's .key_secret, if the daemon asks for one")
    add("--daemon-key", type=Path, metavar="FILE", help="the daemon's .key")


@contextlib.contextmanager
def chosen_daemon(args: argparse.Namespace, core: int | None = None) -> Iterator[Daemon]:
    """Give the daemon that the arguments name, or else a new one, kept to ``core``."""
    if args.connect:
        yield Daemon(args.connect, socket_options=curve_options(args.key, args.daemon_key))
        return
    if args.key or args.daemon_key:
        raise SeamvoxError("--key and --daemon-key go with --connect")
    voice = [f"--voice={args.voice}"] if args.voice else []
    with contextlib.ExitStack() as stack:
        with on_cores(None if core is None else {core}):
            own = stack.enter_context(OwnDaemon("--device", "none", *voice))
        yield Daemon(own.endpoint, own)


@contextlib.contextmanager
def echo_server() -> Iterator[Daemon]:
    """A Python process that returns every message as it came: the least that any daemon could take."""
    with tempfile.TemporaryDirectory(prefix="seamvox-") as folder:
        endpoint = f"ipc://{folder}/socket"
        with subprocess.Popen([sys.executable, "-c", _ECHO, endpoint]) as process:
            try:
                yield Daemon(endpoint)
            finally:
                process.kill()


def usable_cores() -> list[int]:
    """Empty where the system does not let a process choose."""
    return sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []


@contextlib.contextmanager
def on_cores(cores: set[int] | None) -> Iterator[None]:
    """Keep this thread, and the threads and processes that it starts meanwhile, to some cores."""
    before = usable_cores()
    if cores and before:
        os.sched_setaffinity(0, cores)
    try:
        yield
    finally:
        if cores and before:
            os.sched_setaffinity(0, before)
