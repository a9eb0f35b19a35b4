"""One connection: its utterances, and the events that it has not yet had room for."""

from collections import deque
from collections.abc import Callable
from itertools import islice
from typing import Any, Generic, TypeVar

from seamvox.server.events import pack
from seamvox_kernels import ffi, lib

StreamT = TypeVar("StreamT")

# Sends frames in order without waiting, and returns how many went. Raises ConnectionError if the peer has gone.
Send = Callable[[bytes, list[bytes]], int]

_RETRY_S = (0.001, 0.1)
_FLUSH_FRAMES = 128

# Large messages are the only requests that take long, so each client has an allowance for them.
LARGE_BYTES = 128 << 10
_LARGE_BURST_BYTES = 16 << 20
_LARGE_BYTES_PER_S = 1 << 20


class Peer(Generic[StreamT]):
    """``stalled`` is the scheduler's list. A peer enters it when it has no room, or has gone.

    With a ``relay *``, block senders send by the ``line`` whenever the outbox is empty.
    """

    def __init__(self, identity: bytes, send: Send, stalled: dict["Peer[StreamT]", None], relay: Any = None) -> None:
        self.identity = identity
        self._identity = ffi.from_buffer("uint8_t[]", identity)
        self.line = ffi.new("client_line *", {"identity": self._identity, "n_identity": len(identity)})
        if relay:
            lib.relay_connect(relay, self.line)
        self.streams: dict[int, StreamT] = {}
        self.runnable: dict[StreamT, None] = {}  # a queue with no repeats
        self.outbox: deque[bytes] = deque()
        self.n_unread_bytes = 0
        self.n_ignored = 0
        self.n_waiting = 0  # at least the phones that it has sent and are not yet spoken
        self.gone = False
        self.retry_s = 0.0
        self._send = send
        self._stalled = stalled
        self._wait_s = 0.0
        self._large_until_s = float("-inf")
        self._update_line()

    def post(self, frames: list[bytes]) -> None:
        """Send what there is room for, and keep the rest."""
        n_sent = 0 if self.outbox else self._try(frames)
        if n_sent < len(frames):
            self.outbox.extend(frames[n_sent:])
            self.n_unread_bytes += sum(map(len, frames[n_sent:]))
            self._stalled[self] = None
        self._update_line()

    def tell(self, event: dict[str, Any]) -> None:
        self.post([pack(event)])

    def flush(self, now_s: float) -> None:
        """Try the outbox again. ZeroMQ cannot say when one peer has room, so the tries back off."""
        outbox = self.outbox
        n_sent = self._try(list(islice(outbox, _FLUSH_FRAMES)))
        for _ in range(n_sent):
            self.n_unread_bytes -= len(outbox.popleft())
        self._wait_s = 0.0 if n_sent else min(max(1.5 * self._wait_s, _RETRY_S[0]), _RETRY_S[1])
        self.retry_s = now_s + self._wait_s
        self._update_line()

    def admit_large(self, n_bytes: int, now_s: float) -> bool:
        until_s = max(self._large_until_s, now_s) + n_bytes / _LARGE_BYTES_PER_S
        if (until_s - now_s) * _LARGE_BYTES_PER_S > _LARGE_BURST_BYTES:
            return False
        self._large_until_s = until_s
        return True

    def _update_line(self) -> None:
        self.line.is_open = bool(self.line.send) and not (self.outbox or self.gone)

    def _try(self, frames: list[bytes]) -> int:
        if not self.gone:
            try:
                return self._send(self.identity, frames)
            except ConnectionError:
                self.gone, self.retry_s = True, 0.0
                self._stalled[self] = None
        return len(frames)
