"""The ROUTER socket: who may connect, who has left, and sending without ever waiting."""

import contextlib
import logging
import math
import select
import struct
from collections.abc import Callable, Collection

import zmq
from zmq.utils import z85

from seamvox.errors import SeamvoxError
from seamvox.server.binding import bound, is_private
from seamvox.server.connections import Connection, resident_bytes
from seamvox.server.events import error_event, pack
from seamvox.server.messages import Limits, salvage
from seamvox.server.relay import Relay, find_zmq_functions
from seamvox_kernels import ffi, lib

log = logging.getLogger("seamvox")

Handle = Callable[[bytes, bytes | None], None]

# Plain integers and the backend's own methods: pyzmq's enums and wrappers would cost more than a block's rendering.
_NOW, _MORE_NOW, _SRCFD = int(zmq.DONTWAIT), int(zmq.DONTWAIT | zmq.SNDMORE), int(zmq.SRCFD)
_EVENTS, _READABLE = int(zmq.EVENTS), (int(zmq.POLLIN), int(zmq.POLLIN | zmq.POLLOUT))
_send = zmq.backend.Socket.send

_HANG_UP_BYTES = 16 << 20  # a frame past message_bytes gets an error; past this, ZeroMQ hangs up before reading it
_UNFINISHED_GROWTH_BYTES = 32 << 20  # ZeroMQ keeps 64 bytes for an empty frame, so bytes read are not the whole cost
_UNCHECKED_GROWTH_BYTES = 1 << 20
_GUARD_S, _IDLE_GUARD_S = 0.02, 1.0
_LINGER_MS = 500
_RELAYED_SAMPLES = 5120  # in one call
_PROXIED = (
    "this message came through a ZeroMQ proxy, which would scatter an utterance's requests and hide a client that "
    "leaves; connect directly, or through a TCP balancer such as HAProxy (examples/haproxy.cfg)"
)
_KEEPALIVE = {zmq.TCP_KEEPALIVE: 1, zmq.TCP_KEEPALIVE_IDLE: 10, zmq.TCP_KEEPALIVE_INTVL: 5, zmq.TCP_KEEPALIVE_CNT: 4}


class Transport(contextlib.ExitStack):
    """Poll ``router``, ``monitor`` and ``gate``, and call ``receive``, ``watch`` and ``admit`` for them.

    Call ``guard`` at ``guard_due_s``. While ``is_idle``, also call it as soon as ``traffic`` is readable.

    ``relay`` is None with a pyzmq that hides libzmq's functions. Python then does its work, more slowly.
    """

    def __init__(self) -> None:
        super().__init__()
        self.on_disconnect: Callable[[bytes], None] = lambda identity: None
        self.guard_due_s = math.inf
        self.is_idle = True
        self._checked_resident_bytes, self._check_due_s = 0, 0.0
        self.traffic = self.enter_context(select.epoll()) if hasattr(select, "epoll") else None
        self._allowed: Collection[bytes] = ()
        self._n_accepted = 0
        self._keyed_endpoints: set[bytes] = set()
        self._connections: dict[int, Connection] = {}  # by ZeroMQ's descriptor
        self._owners: dict[bytes, int] = {}  # the descriptor that each identity came by last
        self.callback(self._close_connections)
        context = zmq.Context()
        self.callback(context.destroy)
        self.router = context.socket(zmq.ROUTER)
        options = {zmq.ROUTER_MANDATORY: 1, zmq.SNDHWM: 256, zmq.RCVHWM: 32, zmq.BACKLOG: 1024, **_KEEPALIVE}
        options[zmq.ROUTER_HANDOVER] = 1  # a client that reconnects may find its old connection still there
        for option, value in (options | {zmq.MAXMSGSIZE: _HANG_UP_BYTES, zmq.LINGER: _LINGER_MS}).items():
            self.router.set(option, value)
        self.router.zap_domain = b"seamvox"  # so that every connection passes the gate, and gets a ticket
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
        """With ``secret_key``, every endpoint but a socket file speaks CURVE and admits only the allowed keys."""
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
        for endpoint in endpoints:
            if endpoint not in files:
                addresses[endpoint] = self.enter_context(bound(self.router, endpoint))
                if secret_key:
                    self._keyed_endpoints.add(addresses[endpoint].encode())
        return [addresses[endpoint] for endpoint in endpoints]

    def allow(self, keys: Collection[bytes]) -> None:
        """Admit only these public keys, in Z85, and hang up on connections that were made with any other."""
        self.admit()
        has_revoked = any(key not in keys for key in self._allowed)
        self._allowed = keys
        if has_revoked:
            self.watch()
            # A connection that has sent nothing has no known key. If its key is still good, it reconnects unharmed.
            for descriptor, connection in list(self._connections.items()):
                if connection.is_keyed and connection.key not in keys:
                    self._hang_up(descriptor)

    def linger(self, seconds: float) -> None:
        """Give slow clients at least this long, on closing, to take what ZeroMQ still holds for them."""
        self.router.linger = max(_LINGER_MS, round(1000 * seconds))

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
            frames = [ffi.unpack(frame.bytes, frame.n_bytes) for frame in relay.frames[0 : relay.n_frames]]
            self._deliver(handle, frames, relay.descriptor, ffi.string(relay.user_id) if relay.user_id else b"")
        elif status == lib.RELAY_STOPPED:
            self.relay.on_stopped[relay.stopped]()
        elif status == lib.RELAY_FAILED:
            raise zmq.ZMQError(ffi.errno)
        return bool(status != lib.RELAY_EMPTY)

    def _receive_in_python(self, handle: Handle) -> bool:
        router = self.router
        try:
            frames = [router.recv(_NOW)]
        except zmq.Again:
            return False
        frame = router.recv(_NOW, False)
        frames.append(frame.bytes)
        descriptor, ticket = -1, b""
        with contextlib.suppress(zmq.ZMQError):
            descriptor = frame.get(_SRCFD)
        with contextlib.suppress(zmq.ZMQError):
            ticket = str(frame.get("User-Id")).encode()
        while frame.more:
            frame = router.recv(_NOW, False)
            frames[lib.RELAY_FRAMES - 1 :] = []
            frames.append(frame.bytes)
        self._deliver(handle, frames, descriptor, ticket)
        return True

    def _deliver(self, handle: Handle, frames: list[bytes], descriptor: int, ticket: bytes) -> None:
        self.watch()  # first, so that an old connection's end is never taken for that of a new one like it
        identity, (n_accepted, _, key) = frames[0], ticket.partition(b" ")
        if key and key not in self._allowed:
            return
        # ZeroMQ promises a descriptor only for TCP. Without one, a client is forgotten once a send to it fails.
        if descriptor >= 0:
            connection = self._connections.get(descriptor)
            if connection is None or connection.number > int(n_accepted or connection.number):
                return  # its sender has left already, and a later connection may have been given its descriptor
            connection.has_delivered, connection.key = True, key
            if (owner := self._owners.get(identity)) != descriptor:
                if owner is not None:
                    self._hang_up(owner)
                self._owners[identity] = descriptor
                connection.identities.add(identity)
        if len(frames) == 2:
            handle(identity, frames[1])
        elif not self._refuse_proxied(frames):
            handle(identity, None)

    def _refuse_proxied(self, frames: list[bytes]) -> bool:
        """A proxy puts its client's address before a request, and drops an answer that does not begin with it."""
        op, number = salvage(frames[-1])
        if not (op and frames[1] and all(len(frame) < 256 for frame in frames[:-1])):
            return False
        answer = pack(error_event(number if op == "speak" else None, "bad_message", _PROXIED))
        with contextlib.suppress(zmq.ZMQError):
            self.router.send_multipart([*frames[:-1], answer], _NOW)
        return True

    def watch(self) -> None:
        """Note who has come and gone."""
        while self.monitor.get(_EVENTS) in _READABLE:
            header, endpoint = self.monitor.recv_multipart()
            event, descriptor = struct.unpack("=HI", header)
            self._forget(descriptor)
            if event == zmq.EVENT_ACCEPTED:
                self._n_accepted += 1
                is_keyed = endpoint in self._keyed_endpoints
                connection = self._connections[descriptor] = Connection(descriptor, is_keyed, self._n_accepted)
                if self.traffic and connection.socket:
                    self.traffic.register(connection.socket, select.EPOLLIN | select.EPOLLET)
                    self.guard_due_s, self.is_idle = 0.0, False

    def guard(self, handle: Handle, now_s: float) -> None:
        """Hang up on clients whose message never ends. ZeroMQ would keep all its frames, and show us none."""
        has_traffic = bool(self.traffic and self.traffic.poll(0))
        # Looking at every connection is slow when there are many, and no message can be growing unless the daemon is.
        n_resident = resident_bytes()
        if n_resident > self._checked_resident_bytes + _UNCHECKED_GROWTH_BYTES or now_s >= self._check_due_s:
            self._checked_resident_bytes, self._check_due_s = n_resident, now_s + _IDLE_GUARD_S
            has_traffic |= self._check_connections(handle)
        self._checked_resident_bytes = min(self._checked_resident_bytes, n_resident)
        # ZeroMQ's thread may empty a socket before `traffic` shows it, so an idle connection is still looked at.
        self.is_idle = not has_traffic
        self.guard_due_s = now_s + (_GUARD_S if has_traffic else _IDLE_GUARD_S if self._connections else math.inf)

    def _check_connections(self, handle: Handle) -> bool:
        """Return whether anything has been read since the last check."""
        has_traffic, oversized = False, {}
        for descriptor, connection in self._connections.items():
            n_before = connection.n_read_bytes
            if (n_bytes := connection.n_unfinished_bytes()) > Limits.message_bytes:
                oversized[descriptor] = connection, n_bytes
            has_traffic |= connection.n_read_bytes != n_before
        if oversized:
            # Whole messages may only be waiting their turn. ZeroMQ takes one from each client in a round.
            for _ in range(len(self._connections)):
                self.receive(handle)
        for descriptor, (connection, n_bytes) in oversized.items():
            if self._connections.get(descriptor) is connection and not connection.has_delivered:
                connection.resident_bytes = connection.resident_bytes or resident_bytes()
                growth = resident_bytes() - connection.resident_bytes
                if n_bytes > _HANG_UP_BYTES + Limits.message_bytes or growth > _UNFINISHED_GROWTH_BYTES:
                    log.warning("hung up on a client that sent %d bytes without ending its message", n_bytes)
                    self._hang_up(descriptor)
        return has_traffic

    def _close_connections(self) -> None:
        for connection in self._connections.values():
            connection.close()

    def _hang_up(self, descriptor: int) -> None:
        self._connections[descriptor].hang_up()
        self._forget(descriptor)

    def _forget(self, descriptor: int) -> None:
        if connection := self._connections.pop(descriptor, None):
            if self.traffic and connection.socket:
                self.traffic.unregister(connection.socket)
            connection.close()
            for identity in connection.identities:
                del self._owners[identity]
                self.on_disconnect(identity)

    def admit(self) -> None:
        """Answer the waiting ZAP requests (ZeroMQ RFC 27).

        The answer's user id comes with each of the connection's messages. It is a ticket: how many connections have
        been accepted so far, and the key. That tells a message from those of a later connection on its descriptor.
        """
        while self.gate.poll(0):
            version, number, _, address, _, mechanism, *credentials = self.gate.recv_multipart()
            self.watch()
            key = z85.encode(credentials[0]) if mechanism == b"CURVE" else b""
            if not (is_admitted := mechanism == b"NULL" or key in self._allowed):
                log.warning("refused %s: its key is not in --allow", address.decode(errors="replace"))
            ticket = b"%d %s" % (self._n_accepted, key)
            self.gate.send_multipart([version, number, b"200" if is_admitted else b"400", b"", ticket, b""])
