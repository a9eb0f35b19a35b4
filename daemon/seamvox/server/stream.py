"""What an utterance has in the daemon, whatever its sink."""

from abc import ABC, abstractmethod
from typing import Any

from seamvox.errors import RequestError
from seamvox.server.feeder import Feeder
from seamvox.server.messages import Limits, Request
from seamvox.server.peer import Peer

_READY_BELOW = 4096  # phones or characters that wait, which is minutes of speech


class Stream(ABC):
    """What the sinks share. Offsets count samples from the start of the utterance."""

    credit: float
    max_samples: float
    paused: bool
    n_sent: int

    def __init__(self, peer: "Peer[Stream]", request: Request, feeder: Feeder, limits: Limits) -> None:
        self.peer = peer
        self.id: int = request["id"]
        self.feeder = feeder
        self.speech = feeder.speech
        self.rate_hz: int = feeder.speech.utterance.sample_rate
        self.block_samples: int = round(request.get("block_ms", 10) * self.rate_hz / 1000)
        self.starved = False  # nothing more can be rendered until an append comes
        self.priority: float = request.get("priority", 0)
        self.is_displaced = False  # from when a higher priority takes the device until this is heard again
        self._is_halted = False  # as far as its client has been told
        self.is_paced: bool = request.get("paced", False)
        self.is_owed_ready = self.is_paced
        self.max_samples = limits.duration_s * self.rate_hz
        self._duration_s = limits.duration_s

    @property
    def n_rendered(self) -> int:
        return self.speech.position

    @property
    @abstractmethod
    def finished(self) -> bool:
        """Whether all that remains is to say so."""

    @abstractmethod
    def pump(self, n_blocks: int) -> bool:
        """Send the client up to ``n_blocks``, and return whether more could follow at once."""

    @abstractmethod
    def fade_out(self) -> None:
        """Bring the client's audio to silence with its next 5 ms, even if it has no credit left."""

    @abstractmethod
    def heard(self) -> tuple[int, int]:
        """The offset at which its sound has stopped, and where in the text the last word before that ends."""

    def stop_event(self, event: str, reason: str) -> dict[str, Any]:
        at, end = self.heard()
        return {"event": event, "id": self.id, "reason": reason, "at": at, "end": end}

    def tell_halted(self, reason: str) -> None:
        """The events ``paused`` and ``resumed`` alternate, however many reasons there are to wait."""
        if not self._is_halted:
            self._is_halted = True
            self.peer.tell(self.stop_event("paused", reason))

    def tell_going_on(self, at: int) -> None:
        if self._is_halted:
            self._is_halted = False
            self.peer.tell({"event": "resumed", "id": self.id, "at": at})

    def note_append(self) -> None:
        """A paced utterance goes on for as long as its client feeds it."""
        if self.is_paced:
            self.is_owed_ready = True
            self.max_samples = self.n_rendered + self._duration_s * self.rate_hz

    def send_ready_if_due(self) -> None:
        if self.feeder.is_complete:
            self.is_owed_ready = False
        elif not self.feeder.unchecked and (self.starved or self.feeder.n_waiting < _READY_BELOW):
            self.is_owed_ready = False
            self.peer.tell({"event": "ready", "id": self.id})

    def _too_long(self) -> RequestError:
        return RequestError(f"the utterance passed duration_s, {self._duration_s:g} s", "limit")
