"""The client's side of the protocol, written once for Client and AsyncClient.

Whatever has to wait is a generator. It yields the seconds for which its driver may sleep, and is to be woken
sooner if one of ``descriptors`` becomes readable.

A daemon that is draining sends new speech away. The client then opens another line, which a balancer may give to
another daemon, and sends it there. What is under way stays on its own line until it ends.
"""

import itertools
import os
import time
from collections import deque
from collections.abc import Callable, Generator
from typing import Any, TypeVar

import msgpack
import zmq

from seamvox.client.endpoint import default_endpoint
from seamvox.client.line import Line
from seamvox.errors import RequestError, SeamvoxError

T = TypeVar("T")
Steps = Generator[float, None, T]
Event = dict[str, Any]
FilePath = str | os.PathLike[str]

FINAL_EVENTS = ("done", "cancelled", "error")

_MAX_FRAME_BYTES = 16 << 20  # the daemon hangs up on more
_BATCH = 64
_MAX_WATCHED = 4096  # events kept for a program that is not reading them
_MAX_STALE_MS = 10_000
# A balancer may choose a draining daemon again, until its health check has noticed.
_MAX_MOVES, _MOVE_WAIT_S = 30, 0.02


class Mailbox:
    """The events for one request. ``line`` is None while it waits to be sent again.

    ``frames`` are all that was sent for it, kept until the daemon has shown that it took them.
    """

    def __init__(self, op: str, line: Line, frame: bytes) -> None:
        self.op = op
        self.line: Line | None = line
        self.events: deque[Event] = deque(maxlen=_MAX_WATCHED if op == "watch" else None)
        self.frames = [frame]
        self.refusal: Event = {}  # the last one
        self.n_moves = self.n_frames_moved = 0
        self.give_up_s = 0.0


class Connection:
    def __init__(
        self, endpoint: str | None, timeout_s: float, key: FilePath | None, daemon_key: FilePath | None
    ) -> None:
        self.endpoint = endpoint or default_endpoint()
        self.on_activity: Callable[[], None] = lambda: None  # others who wait must look again
        self._timeout_s = timeout_s
        self._curve = curve_options(key, daemon_key)
        self._ids = itertools.count(1)
        self._pack = msgpack.Packer(default=_plain).pack
        self._pending: dict[int, Mailbox] = {}  # by id, which for all but an utterance is never sent
        self._moving: deque[int] = deque()
        self._move_s = 0.0
        self._lines = [Line(self.endpoint, self._curve)]  # the last one takes new requests

    @property
    def descriptors(self) -> list[int]:
        return [descriptor for line in self._lines for descriptor in line.descriptors]

    def close(self) -> None:
        self.on_activity()
        for number in list(self._pending):
            self._finish(number, _error("closed", "the client was closed"))
        while self._lines:
            self._lines.pop().close()

    def begin(self, op: str, **fields: Any) -> Steps[tuple[int, Mailbox]]:
        number = next(self._ids)
        frame = self._frame({"op": op, "id": number if op == "speak" else None, **fields})
        line = yield from self._send(frame, lambda: self._lines[-1] if self._lines else None)
        if line is None:
            raise SeamvoxError("the client was closed", "closed")
        mailbox = self._pending[number] = Mailbox(op, line, frame)
        return number, mailbox

    def control(self, op: str, number: int, **fields: Any) -> Steps[None]:
        """Does nothing once the utterance has ended: its final event is in its mailbox."""
        frame = self._frame({"op": op, "id": number, **fields})
        if mailbox := self._pending.get(number):
            yield from self._send(frame, lambda: mailbox.line if number in self._pending else None)
            if mailbox.frames:
                mailbox.frames.append(frame)

    def abandon(self, number: int) -> None:
        """Cancel without waiting, and drop the events still to come."""
        if mailbox := self._pending.pop(number, None):
            line = mailbox.line or (self._lines[-1] if mailbox.n_frames_moved else None)
            if line and mailbox.op == "speak":
                self._try_send(line, self._pack({"op": "cancel", "id": number}))

    def ask(self, op: str) -> Steps[Event]:
        _, mailbox = yield from self.begin(op)
        return (yield from self.receive(mailbox))

    def watch(self) -> Steps[Mailbox]:
        """Return once the daemon has taken the request, which has no answer of its own."""
        _, mailbox = yield from self.begin("watch")
        yield from self.ask("info")
        if mailbox.events and mailbox.events[0]["event"] == "error":
            yield from self.receive(mailbox)
        return mailbox

    def has_event(self, mailbox: Mailbox) -> bool:
        if not mailbox.events:
            self._collect()
        return bool(mailbox.events)

    def receive(self, mailbox: Mailbox) -> Steps[Event]:
        """Return the next event, or raise it if it is an error. A quiet daemon is asked whether it is still there."""
        may_be_quiet = mailbox.op in ("speak", "watch")
        patience_s = self._timeout_s / 2 if may_be_quiet else self._timeout_s
        since_s, asked, seen = 0.0, False, None
        while not mailbox.events:
            has_news = self._collect()
            if mailbox.events:
                break
            if (line := mailbox.line) is None or seen != (line, line.n_events):
                since_s, asked, seen = time.monotonic(), False, line and (line, line.n_events)
            if (left_s := since_s + patience_s - time.monotonic()) > 0 or line is None:
                yield 0.0 if has_news else _MOVE_WAIT_S if self._moving else left_s
            elif may_be_quiet and not asked:
                since_s, asked = time.monotonic(), True
                if self._try_send(line, frame := self._pack({"op": "info"})):
                    self._pending[next(self._ids)] = Mailbox("info", line, frame)
            else:
                message = f"the daemon at {self.endpoint} did not answer within {self._timeout_s:g} s"
                self._give_up(line, _error("timeout", message))
        event = mailbox.events.popleft()
        if event["event"] == "error":
            mailbox.events.append(event)  # nothing follows it, so whoever asks again must not wait
            kind = RequestError if event["code"] in ("bad_request", "bad_message", "limit") else SeamvoxError
            raise kind(event["message"], event["code"])
        if event["event"] == "watched" and self.endpoint.startswith("ipc://"):
            return _up_to_date(event)
        return event

    def _frame(self, request: Event) -> bytes:
        try:  # without its empty fields, so that a daemon which does not know one of them still takes it
            frame: bytes = self._pack({name: value for name, value in request.items() if value is not None})
        except (TypeError, ValueError, OverflowError) as error:
            raise RequestError(f"cannot send this {request['op']}: {error}") from None
        if len(frame) > _MAX_FRAME_BYTES:
            raise RequestError(f"the message has {len(frame)} bytes; send it in appends", "limit")
        return frame

    def _send(self, frame: bytes, choose: Callable[[], Line | None]) -> Steps[Line | None]:
        """Send by the line that is chosen when there is room, if any is, and return it."""
        until_s = time.monotonic() + self._timeout_s
        while True:
            self._watch()
            if (line := choose()) is None or self._try_send(line, frame):
                return line
            if line.is_refused or (left_s := until_s - time.monotonic()) <= 0:
                message = f"no daemon answers at {self.endpoint}; start one with `seamvox serve`"
                if line.is_refused or line.n_failed_handshakes > 1:  # just one may be a daemon that was dying
                    message = (
                        f"the daemon at {self.endpoint} refused this client; check its key and the daemon's, "
                        "or that a balancer there has a daemon to offer"
                    )
                self._give_up(line, _error("no_daemon", message))
                raise SeamvoxError(message, "no_daemon")
            yield 0.0 if self._collect() else min(left_s, _MOVE_WAIT_S) if self._moving else left_s

    def _try_send(self, line: Line, frame: bytes) -> bool:
        if has_gone := line.send(frame):
            self.on_activity()
        return has_gone

    def _collect(self) -> bool:
        """Sort waiting events into their mailboxes, and return whether anything happened."""
        has_news = any([*map(self._sort_events, self._lines.copy()), self._watch(), self._move()])
        for line in self._lines[:-1]:
            if not any(mailbox.line is line and mailbox.op != "watch" for mailbox in self._pending.values()):
                self._give_up(line, _error("shutdown", "the daemon is stopping"))
                has_news = True
        if has_news:
            self.on_activity()
        return has_news

    def _sort_events(self, line: Line) -> bool:
        for n_events in range(_BATCH):
            if (event := line.take()) is None:
                return n_events > 0
            kind, number = event["event"], event.get("id")
            if event.get("retry"):
                self._turn_away(line, event)
            elif number is None:
                self._sort_other(line, kind, event)
            elif (mailbox := self._pending.get(number)) and mailbox.line is line:
                mailbox.frames.clear()
                if kind in FINAL_EVENTS:
                    del self._pending[number]
                mailbox.events.append(event)
        return True

    def _sort_other(self, line: Line, kind: str, event: Event) -> None:
        """Deal with an event that belongs to no utterance."""
        if kind == "watched":
            for number in self._on(line, "watch"):
                self._pending[number].events.append(event)
        elif kind != "error":
            for number in self._on(line, kind)[:1]:
                self._finish(number, event)
        elif event["code"] in ("ignored", "bad_message"):  # requests were lost, and there is no telling which
            self._give_up(line, event)
        elif event["code"] in ("device", "bad_request"):  # it has no device, or is too old to be watched
            for number in self._on(line, "watch"):
                self._finish(number, event)

    def _on(self, line: Line, op: str | None = None) -> list[int]:
        return [number for number, each in self._pending.items() if each.line is line and op in (None, each.op)]

    def _turn_away(self, line: Line, refusal: Event) -> None:
        """A draining daemon has refused one utterance, or with no id, all that it has not answered."""
        if line is self._lines[-1]:
            self._add_line()
        for number in self._on(line):
            mailbox = self._pending[number]
            if refusal["id"] in (None, number) and mailbox.frames and mailbox.op != "watch":
                if mailbox.n_moves:
                    self._move_s = time.monotonic() + _MOVE_WAIT_S
                else:
                    mailbox.give_up_s = time.monotonic() + self._timeout_s
                mailbox.line, mailbox.refusal, mailbox.n_frames_moved = None, refusal, 0
                mailbox.n_moves += 1
                self._moving.append(number)

    def _move(self) -> bool:
        """Send again what was turned away, and return whether any of it has gone or been given up."""
        n_moving = len(self._moving)
        while self._moving and time.monotonic() >= self._move_s:
            if mailbox := self._pending.get(number := self._moving[0]):
                line, frames = self._lines[-1], mailbox.frames
                if mailbox.n_moves <= _MAX_MOVES:
                    while mailbox.n_frames_moved < len(frames) and line.send(frames[mailbox.n_frames_moved]):
                        mailbox.n_frames_moved += 1
                if mailbox.n_frames_moved == len(frames):
                    mailbox.line = line
                elif mailbox.n_moves > _MAX_MOVES or time.monotonic() > mailbox.give_up_s:
                    self.abandon(number)
                    mailbox.events.append(mailbox.refusal)
                else:
                    break
            self._moving.popleft()
        return len(self._moving) < n_moving

    def _watch(self) -> bool:
        """Return whether a daemon has come or gone."""
        were_greeted = [line.is_greeted for line in self._lines]
        lost = [line for line in self._lines if line.was_lost()]
        for line in lost:
            while self._sort_events(line):  # what it said before it went
                pass
            self._give_up(line, _error("disconnected", f"the daemon at {self.endpoint} went away"))
        if has_changed := bool(lost) or were_greeted != [line.is_greeted for line in self._lines]:
            self.on_activity()
        return has_changed

    def _give_up(self, line: Line, error: Event) -> None:
        """Start afresh: the old socket might take a request and lose it, and hanging up frees the daemon too."""
        if line in self._lines:
            self.on_activity()
            for number in self._on(line):
                self._finish(number, error)
            if line is self._lines[-1]:
                self._add_line()
            self._lines.remove(line)
            line.close()

    def _add_line(self) -> None:
        self.on_activity()
        self._lines.append(Line(self.endpoint, self._curve))
        for number in self._moving:
            if mailbox := self._pending.get(number):
                mailbox.n_frames_moved = 0

    def _finish(self, number: int, event: Event) -> None:
        self._pending.pop(number).events.append(event)


def _up_to_date(event: Event) -> Event:
    """Take off the time that a watched event has waited. A socket file may be a tunnel to another machine's clock."""
    in_ms = 1000 * (event["clock_s"] - time.monotonic())
    is_same_clock = -1 < event["in_ms"] - in_ms < _MAX_STALE_MS
    return event | {"in_ms": max(in_ms, 0.0)} if is_same_clock else event


def _error(code: str, message: str) -> Event:
    return {"event": "error", "code": code, "message": message}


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
