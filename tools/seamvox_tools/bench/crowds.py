"""Many connections to daemons, driven by one thread."""

import contextlib
import resource
import selectors
import socket
import struct
from collections.abc import Iterator, Sequence
from typing import Protocol

import msgpack
import zmq

from seamvox.errors import SeamvoxError

_NOW, _POLLIN = int(zmq.DONTWAIT), int(zmq.POLLIN)
_WAIT_MS = 1
_TIMEOUT_S = 10

# ZMTP 3.0 (ZeroMQ RFC 23): what a DEALER with no security says first, and the flags of a frame.
_GREETING = b"\xff" + bytes(8) + b"\x7f\x03\x00" + b"NULL".ljust(52, b"\0")
_READY = b"\x04\x1c\x05READY\x0bSocket-Type\x00\x00\x00\x06DEALER"
_LONG = 2


class Crowd(Protocol):
    def send(self, client: int, frame: bytes) -> None: ...

    def receive(self) -> Iterator[bytes]:
        """Wait a millisecond at most, and yield frames that have come on any connection."""


class ZmqCrowd:
    def __init__(self, sockets: Sequence[zmq.Socket]) -> None:
        self._sockets = sockets
        self._watched = [(each, _POLLIN) for each in sockets]

    def send(self, client: int, frame: bytes) -> None:
        self._sockets[client].send(frame)

    def receive(self) -> Iterator[bytes]:
        for ready, _ in zmq.zmq_poll(self._watched, _WAIT_MS):
            with contextlib.suppress(zmq.Again):
                for _ in range(256):  # then back to sending
                    yield ready.recv(_NOW)


class BareCrowd(contextlib.ExitStack):
    """Speaks ZeroMQ's wire format on plain sockets, with no keys.

    A thousand ZeroMQ sockets would take more of a core than the daemon does, and so measure this program instead.
    """

    def __init__(self) -> None:
        super().__init__()
        self._selector = self.enter_context(selectors.DefaultSelector())
        self._sockets: list[socket.socket] = []
        self._unread: list[bytes] = []
        _, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))

    def connect(self, endpoint: str) -> None:
        """Add a client, and wait until the daemon has answered it."""
        client = len(self._sockets)
        try:
            line = self.enter_context(_dial(endpoint))
            self._sockets.append(line)
            self._unread.append(b"")
            line.sendall(_GREETING)
            line.recv(len(_GREETING), socket.MSG_WAITALL)
            line.sendall(_READY)
            while not self._read(client):
                pass
            self.send(client, msgpack.packb({"op": "info"}))
            while not self._read(client):
                pass
        except (OSError, ValueError) as error:
            raise SeamvoxError(f"cannot make connection {client + 1} to {endpoint}: {error}") from None
        self._selector.register(line, selectors.EVENT_READ, client)

    def send(self, client: int, frame: bytes) -> None:
        header = bytes((0, len(frame))) if len(frame) < 256 else bytes((_LONG,)) + len(frame).to_bytes(8)
        self._sockets[client].sendall(header + frame)

    def receive(self) -> Iterator[bytes]:
        for key, _ in self._selector.select(_WAIT_MS / 1000):
            yield from self._read(key.data)

    def _read(self, client: int) -> list[bytes]:
        if not (new := self._sockets[client].recv(1 << 14)):
            raise SeamvoxError("the daemon hung up")
        data, at, frames = self._unread[client] + new, 0, []
        while at < len(data):
            start = at + (9 if data[at] & _LONG else 2)
            if (end := start + int.from_bytes(data[at + 1 : start])) > len(data):
                break
            frames.append(data[start:end])
            at = end
        self._unread[client] = data[at:]
        return frames


def _dial(endpoint: str) -> socket.socket:
    scheme, _, address = endpoint.partition("://")
    if scheme == "ipc":
        line = socket.socket(socket.AF_UNIX)
        try:
            line.connect("\0" + address[1:] if address.startswith("@") else address)
        except OSError:
            line.close()
            raise
    else:
        host, _, port = address.rpartition(":")
        line = socket.create_connection((host.strip("[]"), int(port)))
        line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    # The system's own timeout, since Python's would cost a poll before every call.
    line.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, struct.pack("ll", _TIMEOUT_S, 0))
    return line
