"""An utterance on its way to its client."""

import math
from abc import ABC, abstractmethod
from itertools import pairwise
from typing import Any

from seamvox.engine.constants import RATE_HZ
from seamvox.errors import RequestError
from seamvox.server.feeder import Feeder
from seamvox.server.marks import script_of
from seamvox.server.messages import Limits, Request
from seamvox.server.peer import Peer, pack
from seamvox_kernels import ffi, lib
from seamvox_kernels.sound_ring import FADE_SAMPLES

_OPENING_SAMPLES = RATE_HZ // 50  # the first turn reaches the first audible sample, and outlasts the rest after it


class Stream(ABC):
    """What the sinks share. Offsets count samples from the start of the utterance."""

    credit: float
    paused: bool
    n_sent: int

    def __init__(self, peer: Peer, request: Request, feeder: Feeder, limits: Limits) -> None:
        self.peer = peer
        self.id: int = request["id"]
        self.feeder = feeder
        self.speech = feeder.speech
        self.block_samples: int = round(request.get("block_ms", 10) * RATE_HZ / 1000)
        self.starved = False  # nothing more can be rendered until an append comes
        self._max_samples = limits.duration_s * RATE_HZ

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

    def _too_long(self) -> RequestError:
        return RequestError(f"the utterance passed duration_s, {self._max_samples / RATE_HZ:g} s", "limit")


def _outlet_field(name: str) -> Any:
    return property(lambda self: getattr(self.outlet, name), lambda self, value: setattr(self.outlet, name, value))


class ClientStream(Stream):
    """Renders only what it may send, so that ``set`` acts on the very next block. Its ``outlet`` does that in C.

    ``unsent`` is a ``frame_list *``, which streams may share.
    """

    credit = _outlet_field("credit")
    paused = _outlet_field("is_paused")
    n_sent = _outlet_field("n_sent")

    def __init__(self, peer: Peer, request: Request, feeder: Feeder, limits: Limits, unsent: Any = None) -> None:
        super().__init__(peer, request, feeder, limits)
        self._unsent = unsent or ffi.new("frame_list *")
        self._held = ffi.new("int16_t[]", max(self.block_samples, FADE_SAMPLES))
        self._script: Any = None
        utterance, packed_id = self.speech.utterance, pack(self.id)
        fields = {
            "engine": utterance.state,
            "log": utterance.log,
            "line": peer.line,
            "unsent": self._unsent,
            "packed_id": packed_id,
            "n_packed_id": len(packed_id),
            "block_samples": self.block_samples,
            "max_samples": self._max_samples,
            "held": self._held,
            "credit": request.get("window", math.inf),
            "level": FADE_SAMPLES,
        }
        self.outlet = ffi.new("outlet *", fields)

    @property
    def finished(self) -> bool:
        return bool(self.outlet.is_finished)

    def pump(self, n_blocks: int) -> bool:
        outlet = self.outlet
        if outlet.is_paused or outlet.credit <= 0:
            return False
        if not outlet.n_sent:
            n_blocks = max(n_blocks, math.ceil(_OPENING_SAMPLES / self.block_samples))
        self._take_turn(int(min(n_blocks, outlet.credit)), is_fading=False)
        self.starved = bool(outlet.is_dry) and not self.feeder.has_more
        return not self.starved and outlet.credit > 0

    def fade_out(self) -> None:
        if self.outlet.n_sent and self.outlet.level:
            self._take_turn(1, is_fading=True)

    def post_unsent(self) -> None:
        """Hand the peer the frames that the outlet could not send."""
        unsent = self._unsent
        if n_frames := unsent.n_frames:
            unsent.n_frames = 0
            packed = ffi.buffer(unsent.bytes)
            self.peer.post([packed[start:end] for start, end in pairwise(ffi.unpack(unsent.bounds, n_frames + 1))])

    def _take_turn(self, n_blocks: int, is_fading: bool) -> None:
        outlet = self.outlet
        outlet.n_due, outlet.is_fading, outlet.is_dry = n_blocks, is_fading, False
        self.feeder.begin_turn()
        while True:
            status = lib.outlet_run(outlet)
            self.post_unsent()
            if status == lib.OUTLET_DONE:
                return
            if status == lib.OUTLET_HUNGRY:
                outlet.is_dry = not self.feeder.refill()
                self._extend_script()
            elif status == lib.OUTLET_TOO_LONG:
                raise self._too_long()
            elif status == lib.OUTLET_BROKEN:
                raise ValueError("the outlet's script of marks does not match its phones")

    def _extend_script(self) -> None:
        outlet, utterance = self.outlet, self.speech.utterance
        if scripts := [script_of(batch, utterance.voice.phones) for batch in utterance.take_batches()]:
            script = b"".join([ffi.buffer(outlet.script, outlet.n_script), *scripts] if outlet.n_script else scripts)
            outlet.script = self._script = ffi.from_buffer("uint8_t[]", script)
            outlet.n_script = len(script)


def faded_out(pcm: bytes, level: int = FADE_SAMPLES) -> bytes:
    samples = bytearray(pcm)
    lib.outlet_fade_out(ffi.from_buffer("int16_t[]", samples), len(pcm) // 2, level)
    return bytes(samples)
