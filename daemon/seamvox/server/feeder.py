"""Take long input in pieces, so that no message, whatever is in it, keeps the daemon from its other clients."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

from seamvox.engine.pieces import CheckedPhones
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError
from seamvox.phones.parsing import check_packed_phones, check_phones, renumbered
from seamvox.server.events import packer
from seamvox.server.messages import Limits, array_header, over_limit
from seamvox.speech import Speech
from seamvox_kernels import ffi, lib

_PIECE_LENGTH = 2048  # phones or characters
_PIECE_BYTES = 96 << 10
# A refill reads text for about a millisecond at most, and a sentence takes two or three. Text that needs more is making
# little sound, and then gets one a turn.
_TURN_REFILLS = 4
_MAX_PHONE_BYTES = 16 << 10  # twice the largest that can be valid

Content = str | bytes | list[Any]  # text or phones, as `decode` gives them
Piece = CheckedPhones | str


class _Markup(str):
    """A piece of SSML, as against one of plain text."""


def count_phones(phones: Content, most: int) -> int:
    """Counting may stop once past ``most``."""
    if isinstance(phones, bytes):
        return array_header(phones)[0]
    return len(phones.split(maxsplit=most) if isinstance(phones, str) else phones)


class Feeder:
    """Stands before a Speech. Short input goes straight through; of long input, each call does a bounded part.

    Call ``check`` until ``unchecked`` is empty.
    """

    def __init__(self, speech: Speech, voice: Voice, alphabet: str, limits: Limits) -> None:
        self.speech = speech
        self.unchecked: deque[tuple[Iterator[Piece], int]] = deque()  # each message's pieces, and its length
        self.is_complete = False
        self._voice = voice
        self._alphabet = alphabet
        self._limits = limits
        self._checked: deque[Piece] = deque()
        self._n_fed = 0  # in this turn
        self._n_refills_left = _TURN_REFILLS

    @property
    def n_waiting(self) -> int:
        return sum(length for _, length in self.unchecked) + sum(map(len, self._checked)) + self.speech.n_waiting

    @property
    def has_more(self) -> bool:
        """Whether a short read only means that there was too much to do at once."""
        return self._has_unfed or not self._n_refills_left

    @property
    def _has_unfed(self) -> bool:
        return bool(self._checked or self.unchecked)

    def add(self, content: Content, length: int, kind: str) -> None:
        """Raises RequestError for a fault in short input; ``check`` does for the rest."""
        is_short = length <= _PIECE_LENGTH and len(content) <= _PIECE_BYTES
        pieces: Iterator[Piece]
        if kind == "phones":
            pieces = self._parsed([content] if is_short else _split(content, length))
        else:
            parts = (content[at : at + _PIECE_LENGTH] for at in range(0, length, _PIECE_LENGTH))
            pieces = map(_Markup if kind == "ssml" else str, parts)
        if self.unchecked or not is_short:
            self.unchecked.append((pieces, length))
            return
        self._checked += pieces
        if self._checked and self.speech.n_waiting < _PIECE_LENGTH:
            self._feed()

    def finish(self) -> None:
        self.is_complete = True
        self._finish_if_fed()

    def check(self) -> None:
        piece = next(self.unchecked[0][0], None)
        if piece is None:
            self.unchecked.popleft()
            self._finish_if_fed()
        else:
            self._checked.append(piece)

    def begin_turn(self) -> None:
        self._n_fed, self._n_refills_left = 0, _TURN_REFILLS if self._n_refills_left else 1

    def refill(self) -> bool:
        """Tell the engine more, and return whether there was anything that this turn could tell it."""
        if self._is_waiting_for_checks() or not self._n_refills_left:
            return False
        while not self.speech.refill():
            if not self._feed_more():
                return False
        self._n_refills_left -= 1
        return True

    def read(self, n_samples: int) -> bytes:
        """Render in a turn of its own."""
        if self._is_waiting_for_checks():
            return b""
        self.begin_turn()
        read = self.speech.utterance.read
        pcm = read(n_samples)
        while len(pcm) < 2 * n_samples and self.refill():
            pcm += read(n_samples - len(pcm) // 2)
        return pcm

    def _is_waiting_for_checks(self) -> bool:
        """Faults are refused before any sound."""
        return bool(self.unchecked) and not self.speech.position

    def _feed_more(self) -> bool:
        if not self._checked or self._n_fed >= _PIECE_LENGTH:
            return False
        self._n_fed += self._feed() + 1
        return True

    def _feed(self) -> int:
        piece = self._checked.popleft()
        if isinstance(piece, _Markup):
            self.speech.feed_ssml(str(piece))
        elif isinstance(piece, str):
            self.speech.feed_text(piece)
        else:
            self.speech.feed_phones(piece)
        self._finish_if_fed()
        return len(piece)

    def _finish_if_fed(self) -> None:
        if self.is_complete and not self._has_unfed:
            self.speech.finish()

    def _parsed(self, parts: Iterable[Content]) -> Iterator[CheckedPhones]:
        n_before, left_ms = 0, 1000 * self._limits.duration_s
        for part in parts:
            try:
                if isinstance(part, bytes):
                    batch = check_packed_phones(self._voice, part, self._alphabet)
                else:
                    batch = check_phones(self._voice, part, self._alphabet)
            except RequestError as error:
                raise renumbered(error, n_before) from None
            left_ms -= batch.total_ms
            if left_ms < 0:
                raise over_limit("the phones' ms add up to too much", "duration_s", self._limits.duration_s)
            yield batch
            n_before += count_phones(part, _PIECE_LENGTH)


def _split(phones: Content, n_phones: int) -> Iterator[Content]:
    if not isinstance(phones, bytes):
        symbols = phones.split() if isinstance(phones, str) else phones
        for start in range(0, n_phones, _PIECE_LENGTH):
            part = symbols[start : start + _PIECE_LENGTH]
            yield " ".join(part) if isinstance(phones, str) else part
        return
    n_done, start, packed = 0, array_header(phones)[1], ffi.from_buffer("uint8_t[]", phones)
    while n_done < n_phones:
        span = lib.msgpack_span_find(packed + start, len(phones) - start, _PIECE_LENGTH, _PIECE_BYTES, _MAX_PHONE_BYTES)
        if not span.n_values:
            raise RequestError(f"phones[{n_done}] is not msgpack", "bad_message")
        n_done += span.n_values
        if span.n_last_bytes > _MAX_PHONE_BYTES:
            raise RequestError(f"phones[{n_done - 1}] takes {span.n_last_bytes} bytes, more than any phone can")
        yield packer.pack_array_header(span.n_values) + phones[start : start + span.n_bytes]
        start += span.n_bytes
