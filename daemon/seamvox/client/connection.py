"""The client's side of the protocol, written once for Client and AsyncClient.

Whatever has to wait is a generator. It yields the seconds for which its driver may sleep, and is to be woken
sooner if one of ``descriptors`` becomes readable.
"""

import itertools
import os
import struct
import time
from collections import deque
from collections.abc import Callable, Generator
from typing import Any, TypeVar

import msgpack
import zmq

from seamvox.client.endpoint import default_endpoint
from seamvox.errors import RequestError, SeamvoxError

T = TypeVar("T")
Steps = Generator[float, None, T]
Event = dict[str, Any]
Mailbox = deque[Event]
FilePath = str | os.PathLike[str]

FINAL_EVENTS = ("done", "cancelled", "error")

_NOW, _EVENTS, _POLLIN = int(zmq.DONTWAIT), int(zmq.EVENTS), int(zmq.POLLIN)
_MAX_FRAME_BYTES = 16 << 20  # the daemon hangs up on more
_BATCH = 64
_REFUSALS = zmq.EVENT_HANDSHAKE_FAILED_AUTH | zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL


class Connection:
    def __init__(
        self, endpoint: str | None, timeout_s: float, key: FilePath | None, daemon_key: FilePath | None
    ) -> None:
        self.endpoint = endpoint or default_endpoint()
        self.on_activity: Callable[[], None] = lambda: None  # others who wait must look again
        self.descriptors: tuple[int, ...] = ()
        self._timeout_s = timeout_s
        self._curve = curve_options(key, daemon_key)
        self._ids = itertools.count(1)
        self._pack = msgpack.Packer(default=_plain).pack
        self._utterances: dict[int, Mailbox] = {}
        self._questions: dict[str, deque[Mailbox]] = {"info": deque(), "stats": deque()}
        self._open()

    def close(self, code: str = "closed", message: str = "the client was closed") -> None:
        self.on_activity()
        self._fail_all(code, message)
        if self.descriptors:
            self.descriptors = ()
            self._socket.monitor(None, 0)
            self._monitor.close(0)
            self._socket.close(0)

    def begin(self, request: Event) -> Steps[tuple[int, Mailbox]]:
        number = next(self._ids)
        yield from self._send({"op": "speak", "id": number, **request})
        mailbox = self._utterances[number] = deque()
        return number, mailbox

    def control(self, op: str, number: int, **fields: Any) -> Steps[None]:
        """Does nothing once the utterance has ended: its final event is in its mailbox."""
        yield from self._send({"op": op, "id": number, **fields}, lambda: number in self._utterances)

    def abandon(self, number: int) -> None:
        """Cancel without waiting, and drop the events still to come."""
        if self._utterances.pop(number, None) is not None:
            self._try_send(self._pack({"op": "cancel", "id": number}))

    def ask(self, op: str) -> Steps[Event]:
        yield from self._send({"op": op})
        mailbox: Mailbox = deque()
        self._questions[op].append(mailbox)
        return (yield from self.receive(mailbox, may_be_quiet=False))

    def has_event(self, mailbox: Mailbox) -> bool:
        if not mailbox:
            self._collect()
        return bool(mailbox)

    def receive(self, mailbox: Mailbox, may_be_quiet: bool = True) -> Steps[Event]:
        """Return the next event, or raise it if it is an error. A quiet daemon is asked whether it is still there."""
        patience_s = self._timeout_s / 2 if may_be_quiet else self._timeout_s
        since_s, asked = time.monotonic(), False
        while not mailbox:
            if self._collect():
                since_s, asked = time.monotonic(), False
                if not mailbox:
                    yield 0.0
            elif (left_s := since_s + patience_s - time.monotonic()) > 0:
                yield left_s
            elif may_be_quiet and not asked:
                since_s, asked = time.monotonic(), True
                if self._try_send(self._pack({"op": "info"})):
                    self._questions["info"].append(deque())
            else:
                self._reopen("timeout", f"the daemon at {self.endpoint} did not answer within {self._timeout_s:g} s")
        event = mailbox.popleft()
        if event["event"] == "error":
            kind = RequestError if event["code"] in ("bad_request", "bad_message", "limit") else SeamvoxError
            raise kind(event["message"], event["code"])
        return event

    def _open(self) -> None:
        self._socket: Any = zmq.Context.instance().socket(zmq.DEALER)
        # IMMEDIATE: nothing is queued for a daemon that is away, to be spoken long after.
        options = {zmq.IMMEDIATE: 1, zmq.RECONNECT_IVL: 20, zmq.RECONNECT_IVL_MAX: 200, zmq.IPV6: "[" in self.endpoint}
        for option, value in (options | self._curve).items():
            self._socket.set(option, value)
        self._socket.set(zmq.LINGER, 0)
        address = f"inproc://seamvox-{os.urandom(8).hex()}"
        self._socket.monitor(address, zmq.EVENT_DISCONNECTED | zmq.EVENT_HANDSHAKE_SUCCEEDED | _REFUSALS)
        self._monitor: Any = zmq.Context.instance().socket(zmq.PAIR)
        self._monitor.set(zmq.RCVHWM, 0)
        self._monitor.connect(address)
        self.descriptors = (self._socket.fileno(), self._monitor.fileno())
        self._greeted = self._refused = False
        self._n_failed_handshakes = 0
        try:
            self._socket.connect(self.endpoint)
        except zmq.ZMQError:
            self.close()
            raise SeamvoxError(f"cannot connect to {self.endpoint!r}; need ipc://PATH or tcp://HOST:PORT") from None

    def _reopen(self, code: str, message: str) -> None:
        """Start afresh: the old socket might take a request and lose it, and hanging up frees the daemon too."""
        self.close(code, message)
        self._open()

    def _send(self, request: Event, wanted: Callable[[], bool] = lambda: True) -> Steps[None]:
        try:  # without its empty fields, so that a daemon which does not know one of them still takes it
            frame = self._pack({name: value for name, value in request.items() if value is not None})
        except (TypeError, ValueError, OverflowError) as error:
            raise RequestError(f"cannot send this {request['op']}: {error}") from None
        if len(frame) > _MAX_FRAME_BYTES:
            raise RequestError(f"the message has {len(frame)} bytes; send it in appends", "limit")
        until_s = time.monotonic() + self._timeout_s
        while True:
            if self.descriptors:
                self._watch()
            if not wanted():
                return
            if not self.descriptors:
                raise SeamvoxError("the client was closed", "closed")
            if self._try_send(frame):
                return
            if self._refused or (left_s := until_s - time.monotonic()) <= 0:
                message = f"no daemon answers at {self.endpoint}; start one with `seamvox serve`"
                if self._refused or self._n_failed_handshakes > 1:  # just one may be a daemon that was dying
                    message = f"the daemon at {self.endpoint} refused this client; check its key and the daemon's"
                self._reopen("no_daemon", message)
                raise SeamvoxError(message, "no_daemon")
            yield left_s

    def _try_send(self, frame: bytes) -> bool:
        try:
            self._socket.send(frame, _NOW)
        except zmq.Again:
            return False
        self.on_activity()
        return True

    def _collect(self) -> bool:
        """Sort waiting events into their mailboxes, and return whether anything happened."""
        if self._sort_events() or self._watch():
            self.on_activity()
            return True
        return False

    def _sort_events(self) -> bool:
        for n_events in range(_BATCH):
            if not self._socket.get(_EVENTS) & _POLLIN:
                return n_events > 0
            event = msgpack.unpackb(self._socket.recv())
            kind, number = event["event"], event.get("id")
            if number in self._utterances:
                (self._utterances.pop(number) if kind in FINAL_EVENTS else self._utterances[number]).append(event)
            elif self._questions.get(kind):
                self._questions[kind].popleft().append(event)
            elif kind == "error" and number is None and event["code"] == "ignored":
                self._reopen("ignored", event["message"])  # requests were lost, and there is no telling which
        return True

    def _watch(self) -> bool:
        """Return whether the daemon has hung up."""
        lost = False
        while self._monitor.get(_EVENTS) & _POLLIN:
            (event,) = struct.unpack_from("=H", self._monitor.recv_multipart()[0])
            self._refused |= bool(event & _REFUSALS)
            if event == zmq.EVENT_DISCONNECTED:
                lost |= self._greeted
                self._n_failed_handshakes += not self._greeted
                self._greeted = False
            elif event == zmq.EVENT_HANDSHAKE_SUCCEEDED:
                self._greeted, self._refused, self._n_failed_handshakes = True, False, 0
        if lost:
            while self._sort_events():  # what it said before it went
                pass
            self._reopen("disconnected", f"the daemon at {self.endpoint} went away")
        return lost

    def _fail_all(self, code: str, message: str) -> None:
        for mailbox in itertools.chain(self._utterances.values(), *self._questions.values()):
            mailbox.append({"event": "error", "code": code, "message": message})
        self._utterances.clear()
        for questions in self._questions.values():
            questions.clear()


def _plain(value: Any) -> Any:
    if not hasattr(value, "tolist"):  # numpy's arrays and numbers have it
        raise TypeError(f"a {type(value).__name__} has no place in a message")
    return value.tolist()


def curve_options(key: FilePath | None, daemon_key: FilePath | None) -> dict[zmq.SocketOption, Any]:
    if key is None and daemon_key is None:
        return {}
    if key is None or daemon_key is None:
        raise SeamvoxError("key (this client's .key_secret) and daemon_key (the daemon's .key) go together")
    from seamvox.client.keys import public_key, secret_key

    return {
        zmq.CURVE_SECRETKEY: secret_key(key),
        zmq.CURVE_PUBLICKEY: public_key(key),
        zmq.CURVE_SERVERKEY: public_key(daemon_key),
    }
