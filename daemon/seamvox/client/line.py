"""One socket to one daemon, and what ZeroMQ reports about its connection."""

import os
import struct
from typing import Any

import msgpack
import zmq

from seamvox.errors import SeamvoxError

_NOW, _EVENTS, _POLLIN = int(zmq.DONTWAIT), int(zmq.EVENTS), int(zmq.POLLIN)
_REFUSALS = zmq.EVENT_HANDSHAKE_FAILED_AUTH | zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL
_MAX_SOCKETS = 16_384  # a line takes three, so ZeroMQ's usual 1,023 would allow only 341


class Line:
    """No call waits. Wait for one of ``descriptors`` only after ``take`` has returned None."""

    def __init__(self, endpoint: str, curve: dict[zmq.SocketOption, Any]) -> None:
        context: zmq.Context[Any] = zmq.Context.instance()
        if context.get(zmq.MAX_SOCKETS) < _MAX_SOCKETS:  # it counts only until the first socket is made
            context.set(zmq.MAX_SOCKETS, min(_MAX_SOCKETS, int(context.get(zmq.SOCKET_LIMIT))))
        self._socket: Any = context.socket(zmq.DEALER)
        options = {zmq.LINGER: 0, zmq.RECONNECT_IVL: 20, zmq.RECONNECT_IVL_MAX: 200, zmq.IPV6: "[" in endpoint}
        for option, value in (options | curve).items():
            self._socket.set(option, value)
        address = f"inproc://seamvox-{os.urandom(8).hex()}"
        self._socket.monitor(address, zmq.EVENT_DISCONNECTED | zmq.EVENT_HANDSHAKE_SUCCEEDED | _REFUSALS)
        self._monitor: Any = context.socket(zmq.PAIR)
        self._monitor.set(zmq.RCVHWM, 0)
        self._monitor.connect(address)
        self.descriptors: tuple[int, ...] = (self._socket.fileno(), self._monitor.fileno())
        self.n_events = self.n_failed_handshakes = 0
        self.is_refused = self.is_greeted = False
        try:
            self._socket.connect(endpoint)
        except zmq.ZMQError:
            self.close()
            raise SeamvoxError(f"cannot connect to {endpoint!r}; need ipc://PATH or tcp://HOST:PORT") from None

    def close(self) -> None:
        if self.descriptors:
            self.descriptors = ()
            self._socket.monitor(None, 0)
            self._monitor.close(0)
            self._socket.close(0)

    def send(self, frame: bytes) -> bool:
        """Nothing is queued for a daemon that is away, to be spoken long after.

        ZMQ_IMMEDIATE would see to that too, but it throws away the unread events of a daemon that has stopped.
        """
        if not self.is_greeted:
            return False
        try:
            self._socket.send(frame, _NOW)
        except zmq.Again:
            return False
        return True

    def take(self) -> dict[str, Any] | None:
        if not (self.descriptors and self._socket.get(_EVENTS) & _POLLIN):
            return None
        self.n_events += 1
        event: dict[str, Any] = msgpack.unpackb(self._socket.recv())
        return event

    def was_lost(self) -> bool:
        """Return, once, whether the daemon has hung up."""
        is_lost = False
        while self.descriptors and self._monitor.get(_EVENTS) & _POLLIN:
            (event,) = struct.unpack_from("=H", self._monitor.recv_multipart()[0])
            self.is_refused |= bool(event & _REFUSALS)
            if event == zmq.EVENT_DISCONNECTED:
                is_lost |= self.is_greeted
                self.n_failed_handshakes += not self.is_greeted
                self.is_greeted = False
            elif event == zmq.EVENT_HANDSHAKE_SUCCEEDED:
                self.is_greeted, self.is_refused, self.n_failed_handshakes = True, False, 0
        return is_lost
