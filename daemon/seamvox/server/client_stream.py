"""An utterance whose audio goes to its client, block by block."""

import math
from itertools import pairwise
from typing import Any

from seamvox.engine.constants import RATE_HZ, SAMPLE_FORMATS
from seamvox.errors import RequestError
from seamvox.server.events import pack
from seamvox.server.feeder import Feeder
from seamvox.server.messages import Limits, Request
from seamvox.server.peer import Peer
from seamvox.server.stream import Stream
from seamvox_kernels import ffi, lib
from seamvox_kernels.sound_ring import FADE_SAMPLES

_OPENING_S = 0.02  # sent in the first turn: enough to play while the daemon then gives way to the client


def _sender_field(name: str) -> Any:
    return property(lambda self: getattr(self.sender, name), lambda self, value: setattr(self.sender, name, value))


class ClientStream(Stream):
    """Renders only what it may send, so that ``set`` acts on the very next block. Its ``sender`` does that in C.

    ``unsent`` is a ``frame_list *``, which streams may share.
    """

    credit = _sender_field("credit")
    max_samples = _sender_field("max_samples")
    paused = _sender_field("is_paused")
    n_sent = _sender_field("n_sent")

    def __init__(self, peer: Peer[Stream], request: Request, feeder: Feeder, limits: Limits, unsent: Any) -> None:
        self.sender = sender = ffi.new("block_sender *")
        super().__init__(peer, request, feeder, limits)
        fade_samples = FADE_SAMPLES * self.rate_hz // RATE_HZ
        self._unsent = unsent
        self._held = ffi.new("int16_t[]", max(self.block_samples, fade_samples))
        utterance, packed_id = self.speech.utterance, pack(self.id)
        assert utterance.written
        sender.source, sender.written = utterance.handle, utterance.written.struct
        sender.mixer = utterance.mixer
        sender.format = SAMPLE_FORMATS.index(request.get("sample_format", "s16"))
        sender.line, sender.unsent, sender.held = peer.line, unsent, self._held
        sender.packed_id, sender.n_packed_id = packed_id, len(packed_id)
        sender.block_samples, sender.credit = self.block_samples, request.get("window", math.inf)
        sender.level = sender.fade_samples = fade_samples

    @property
    def n_rendered(self) -> int:
        return int(self.sender.n_sent + self.sender.n_held)

    @property
    def finished(self) -> bool:
        return bool(self.sender.is_finished)

    def heard(self) -> tuple[int, int]:
        return self.sender.n_sent, self.sender.written.word_end

    def pump(self, n_blocks: int) -> bool:
        sender = self.sender
        if sender.is_paused or sender.credit <= 0:
            return False
        if not sender.n_sent:
            n_blocks = max(n_blocks, math.ceil(_OPENING_S * self.rate_hz / self.block_samples))
        self._take_turn(int(min(n_blocks, sender.credit)), is_fading=False)
        self.starved = bool(sender.is_dry) and not self.feeder.has_more
        return not self.starved and sender.credit > 0

    def fade_out(self) -> None:
        if self.sender.n_sent and self.sender.level:
            self._take_turn(1, is_fading=True)

    def post_unsent(self) -> None:
        """Hand the peer the frames that the sender could not send."""
        unsent = self._unsent
        if n_frames := unsent.n_frames:
            unsent.n_frames = 0
            packed = ffi.buffer(unsent.bytes)
            self.peer.post([packed[start:end] for start, end in pairwise(ffi.unpack(unsent.bounds, n_frames + 1))])

    def _take_turn(self, n_blocks: int, is_fading: bool) -> None:
        sender = self.sender
        sender.n_due, sender.is_fading, sender.is_dry = n_blocks, is_fading, False
        self.feeder.begin_turn()
        while True:
            status = lib.block_sender_run(sender)
            self.post_unsent()
            if status == lib.SENDER_DONE:
                return
            if status == lib.SENDER_HUNGRY:
                sender.is_dry = not self.feeder.refill()
                if sender.is_dry and self.feeder.has_more and not is_fading:
                    return  # the block waits for its next turn, rather than go short
            elif status == lib.SENDER_TOO_LONG:
                raise self._too_long()
            elif status == lib.SENDER_BROKEN:
                raise RequestError("a word or mark is too long to send", "limit")
