"""Talk to a running daemon. See docs/protocol.md for the fields of requests and events.

    with Client() as client:
        client.say(text="Hello there.")

A client survives its daemon: what was under way raises SeamvoxError, and the next call finds the new one.
"""

import math
import select
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, Self

from seamvox.client.connection import FINAL_EVENTS, Connection, Event, FilePath, Mailbox, Steps, T
from seamvox.errors import SeamvoxError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from seamvox.phones.parsing import Phones

    Samples = NDArray[np.int16 | np.uint8]

MAX_WAIT_S = 60.0


class RemoteUtterance:
    """One utterance at the daemon."""

    def __init__(self, connection: Connection, number: int, mailbox: Mailbox, has_window: bool) -> None:
        self.id = number
        self._connection = connection
        self._mailbox = mailbox
        self._has_window = has_window
        self._owes_credit = False
        self._outcome: str | SeamvoxError | None = None

    def _next(self, wait: bool = True) -> Steps[Event | None]:
        if isinstance(self._outcome, SeamvoxError):
            raise self._outcome
        if self._outcome:
            return None
        if self._owes_credit:  # only now, so that a `set` made on the last block comes before the next
            self._owes_credit = False
            yield from self._connection.control("credit", self.id, blocks=1)
        if not (wait or self._connection.has_event(self._mailbox)):
            return None
        try:
            event = yield from self._connection.receive(self._mailbox)
        except SeamvoxError as error:
            self._outcome = error
            raise
        self._owes_credit = self._has_window and event["event"] == "audio"
        if event["event"] in FINAL_EVENTS:
            self._outcome = event["event"]
        return event


class Utterance(RemoteUtterance):
    """Iterate for its events, up to and including ``done`` or ``cancelled``; an ``error`` is raised instead.

    With a ``window``, each block is credited as the next event is asked for.
    """

    def __iter__(self) -> Iterator[Event]:
        while event := _block(self._connection, self._next()):
            yield event

    def poll(self) -> Iterator[Event]:
        """Yield the events that have already come, without waiting for more."""
        while event := _block(self._connection, self._next(wait=False)):
            yield event

    def wait(self) -> bool:
        """Skip to the end. Return True if it was all spoken, and False if it was cancelled."""
        for _ in self:
            pass
        return self._outcome == "done"

    def append(
        self, phones: "Phones | None" = None, *, text: str | None = None, ssml: str | None = None, more: bool = False
    ) -> None:
        self._control("append", phones=phones, text=text, ssml=ssml, more=more)

    def set(self, *, rate: float | None = None, pitch: float | None = None, volume: float | None = None) -> None:
        self._control("set", rate=rate, pitch=pitch, volume=volume)

    def pause(self) -> None:
        self._control("pause")

    def resume(self) -> None:
        self._control("resume")

    def cancel(self) -> None:
        self._control("cancel")

    def _control(self, op: str, **fields: Any) -> None:
        _block(self._connection, self._connection.control(op, self.id, **fields))


class Watch:
    """Iterate for the ``watched`` events of all that the device says. Only an error ends it."""

    def __init__(self, connection: Connection, mailbox: Mailbox) -> None:
        self._connection = connection
        self._mailbox = mailbox

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Event:
        return _block(self._connection, self._connection.receive(self._mailbox))

    def poll(self) -> Iterator[Event]:
        """Yield the events that have already come, without waiting for more."""
        while self._connection.has_event(self._mailbox):
            yield next(self)


class Client:
    """A blocking client, for one thread at a time. Closing it stops whatever it was saying.

    ``timeout_s`` bounds the wait for a daemon that is absent or hung, never the length of speech.
    For a daemon with CURVE, ``key`` is this client's .key_secret file and ``daemon_key`` the daemon's .key file.
    ``fields`` are those of the protocol's ``speak``.
    """

    def __init__(
        self,
        endpoint: str | None = None,
        *,
        timeout_s: float = 3.0,
        key: FilePath | None = None,
        daemon_key: FilePath | None = None,
    ) -> None:
        self._connection = Connection(endpoint, timeout_s, key, daemon_key)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def info(self) -> Event:
        return _block(self._connection, self._connection.ask("info"))

    def stats(self) -> Event:
        return _block(self._connection, self._connection.ask("stats"))

    def watch(self) -> Watch:
        """Follow the daemon's sound device from now on."""
        return Watch(self._connection, _block(self._connection, self._connection.watch()))

    def speak(self, phones: "Phones | None" = None, **fields: Any) -> Utterance:
        """Begin an utterance, and return at once."""
        begun = _block(self._connection, self._connection.begin("speak", phones=phones, **fields))
        return Utterance(self._connection, *begun, bool(fields.get("window")))

    def say(self, phones: "Phones | None" = None, **fields: Any) -> bool:
        """Speak on the daemon's sound device, and wait. Return False if it was interrupted, dropped or too late."""
        utterance = self.speak(phones, **{"sink": "device", **fields})
        try:
            return utterance.wait()
        finally:
            self._connection.abandon(utterance.id)

    def stream(self, phones: "Phones | None" = None, **fields: Any) -> Iterator["Samples"]:
        """Yield blocks of samples: int16, or uint8 for "ulaw" and "alaw". Closing the generator cancels the rest."""
        utterance = self.speak(phones, **fields)
        try:
            yield from (to_samples([event["pcm"]], fields) for event in utterance if event["event"] == "audio")
        finally:
            self._connection.abandon(utterance.id)

    def render(self, phones: "Phones | None" = None, **fields: Any) -> "Samples":
        """Return all the samples."""
        return to_samples(self.stream(phones, **{"block_ms": 200, **fields}), fields)


def _block(connection: Connection, steps: Steps[T]) -> T:
    try:
        while True:
            if wait_s := next(steps):
                poller = select.poll()
                for descriptor in connection.descriptors:
                    poller.register(descriptor, select.POLLIN)
                poller.poll(math.ceil(1000 * min(wait_s, MAX_WAIT_S)))
    except StopIteration as stop:
        return stop.value


def to_samples(pieces: Iterable[Any], fields: dict[str, Any]) -> "Samples":
    import numpy as np

    return np.frombuffer(bytearray().join(pieces), "u1" if fields.get("sample_format") in ("ulaw", "alaw") else "<i2")
