"""The ROUTER socket: who may connect, who has left, and sending without ever waiting."""

import contextlib
import logging
import struct
from collections.abc import Callable, Collection

import zmq
from zmq.utils import z85

from seamvox.errors import SeamvoxError
from seamvox.server.binding import bound, is_private
from seamvox.server.relay import Relay, find_zmq_functions
from seamvox.server.streams import ClientStream
from seamvox_kernels import ffi, lib

log = logging.getLogger("seamvox")

Handle = Callable[[bytes, bytes | None], None]

# Plain integers and the backend's own methods: pyzmq's enums and wrappers would cost more than a block's rendering.
_NOW, _MORE_NOW, _SRCFD = int(zmq.DONTWAIT), int(zmq.DONTWAIT | zmq.SNDMORE), int(zmq.SRCFD)
_send = zmq.backend.Socket.send

_HANG_UP_BYTES = 16 << 20  # a frame past message_bytes gets an error; past this, ZeroMQ hangs up before reading it
_LINGER_MS = 500
_RELAYED_SAMPLES = 5120  # in one call
_KEEPALIVE = {zmq.TCP_KEEPALIVE: 1, zmq.TCP_KEEPALIVE_IDLE: 10, zmq.TCP_KEEPALIVE_INTVL: 5, zmq.TCP_KEEPALIVE_CNT: 4}


class Transport(contextlib.ExitStack):
    """Poll ``router``, ``monitor`` and ``gate``, and call ``receive``, ``watch`` and ``admit`` for them.

    ``relay`` is None with a pyzmq that hides libzmq's functions. Python then does its work, more slowly.
    """

    def __init__(self) -> None:
        super().__init__()
        self.allowed: Collection[bytes] = ()  # public keys, in Z85
        self.on_disconnect: Callable[[bytes], None] = lambda identity: None
        self.on_stopped: Callable[[ClientStream], None] = lambda stream: None
        self._identities: dict[int, set[bytes]] = {}  # by the descriptor of each open connection
        context = zmq.Context()
        self.callback(context.destroy)
        self.router = context.socket(zmq.ROUTER)
        options = {zmq.ROUTER_MANDATORY: 1, zmq.SNDHWM: 256, zmq.RCVHWM: 32, zmq.BACKLOG: 1024, **_KEEPALIVE}
        for option, value in (options | {zmq.MAXMSGSIZE: _HANG_UP_BYTES, zmq.LINGER: _LINGER_MS}).items():
            self.router.set(option, value)
        self.relay = Relay(self.router, functions) if (functions := find_zmq_functions()) else None
        if self.relay:
            self.callback(self.relay.close)
        self.router.monitor("inproc://monitor", zmq.EVENT_ACCEPTED | zmq.EVENT_DISCONNECTED)
        self.monitor = context.socket(zmq.PAIR)
        self.monitor.rcvhwm = 0  # were it to fill, ZeroMQ's own thread would block
        self.monitor.connect("inproc://monitor")
        self.callback(self.router.monitor, None, 0)
        self.gate = context.socket(zmq.REP)
        self.gate.linger = 0
        self.gate.bind("inproc://zeromq.zap.01")

    def bind(self, endpoints: list[str], secret_key: bytes | None = None, is_open: bool = False) -> list[str]:
        """With ``secret_key``, every endpoint but a socket file speaks CURVE and admits only ``allowed``."""
        for endpoint in endpoints:
            if not (is_private(endpoint) or secret_key or is_open):
                raise SeamvoxError(
                    f"{endpoint} would let in anyone who can reach it; give --key and --allow (see seamvox keys "
                    "--help), or --open if that is what you want"
                )
        files = [endpoint for endpoint in endpoints if endpoint.startswith("ipc://") and is_private(endpoint)]
        # A listener keeps the options that were in force when it was bound.
        addresses = {endpoint: self.enter_context(bound(self.router, endpoint)) for endpoint in files}
        if secret_key:
            self.router.curve_secretkey, self.router.curve_server = secret_key, True
            self.router.zap_domain = b"seamvox"
        return [addresses.get(endpoint) or self.enter_context(bound(self.router, endpoint)) for endpoint in endpoints]

    def send(self, identity: bytes, frames: list[bytes]) -> int:
        router, n_sent = self.router, 0
        try:
            for frame in frames:
                _send(router, identity, _MORE_NOW)
                _send(router, frame, _NOW)
                n_sent += 1
        except zmq.Again:
            pass
        except zmq.ZMQError as error:
            if error.errno != zmq.EHOSTUNREACH:
                raise
            raise ConnectionError from None
        return n_sent

    def receive(self, handle: Handle) -> bool:
        """Deal with a few waiting messages, and return False if none is left and nothing has been called.

        Each that the relay does not answer is passed to ``handle``; one of several frames is passed as None.
        """
        if self.relay is None:
            return self._receive_in_python(handle)
        relay = self.relay.struct
        status = lib.relay_receive(relay, _RELAYED_SAMPLES)
        if status == lib.RELAY_MESSAGE:
            content = ffi.unpack(relay.content, relay.n_content) if relay.content else None
            self._deliver(handle, ffi.unpack(relay.identity, relay.n_identity), relay.descriptor, content)
        elif status == lib.RELAY_STOPPED:
            self.on_stopped(self.relay.streams[relay.stopped])
        elif status == lib.RELAY_FAILED:
            raise zmq.ZMQError(ffi.errno)
        return bool(status != lib.RELAY_EMPTY)

    def _receive_in_python(self, handle: Handle) -> bool:
        router = self.router
        try:
            identity = router.recv(_NOW)
        except zmq.Again:
            return False
        frame = router.recv(_NOW, False)
        descriptor, content = frame.get(_SRCFD), None if frame.more else frame.bytes
        while frame.more:
            frame = router.recv(_NOW, False)
        self._deliver(handle, identity, descriptor, content)
        return True

    def _deliver(self, handle: Handle, identity: bytes, descriptor: int, content: bytes | None) -> None:
        if identity not in self._identities.get(descriptor, ()):
            self.watch()
            if descriptor not in self._identities:
                return  # its sender has left already
            self._identities[descriptor].add(identity)
        handle(identity, content)

    def watch(self) -> None:
        """Note who has come and gone."""
        while self.monitor.poll(0):
            event, descriptor = struct.unpack("=HI", self.monitor.recv_multipart()[0])
            for identity in self._identities.pop(descriptor, ()):
                self.on_disconnect(identity)
            if event == zmq.EVENT_ACCEPTED:
                self._identities[descriptor] = set()

    def admit(self) -> None:
        """Answer the waiting ZAP requests (ZeroMQ RFC 27)."""
        while self.gate.poll(0):
            version, number, _, address, _, mechanism, *credentials = self.gate.recv_multipart()
            key = z85.encode(credentials[0]) if mechanism == b"CURVE" else None
            if not (known := key in self.allowed):
                log.warning("refused %s: its key is not in --allow", address.decode(errors="replace"))
            self.gate.send_multipart([version, number, b"200" if known else b"400", b"", b"", b""])
