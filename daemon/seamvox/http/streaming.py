"""Render and encode speech a piece at a time, for many requests at once."""

import asyncio
import os
import sys
import time
from collections.abc import AsyncGenerator, AsyncIterator, Callable

from seamvox.files.audio import COMPRESSED_FORMATS, make_encoder
from seamvox.files.uncompressed import swap_bytes
from seamvox.http.turns import Turns, give_way
from seamvox.speech import Speech

RATE_HZ = 24_000  # OpenAI's

_FIRST_BLOCK_SAMPLES = RATE_HZ // 10
_BLOCK_SAMPLES = RATE_HZ // 2
# Text that says nothing gives no block, so these are what bounds a turn.
_PIECE_CHARS = 256
_SILENT_REFILLS = 1
_MAX_HELD_BYTES = 16 << 20


class Streamer:
    """Rendering is done on the event loop. Compression takes many times longer, and is done on a thread a core."""

    def __init__(self) -> None:
        self.rendering = Turns(1)
        self._compressing = Turns(os.cpu_count() or 1)
        self.n_streams = 0
        self.n_samples = 0

    async def stream(
        self, speech: Speech, text: str, audio_format: str, hold: bool = False
    ) -> AsyncGenerator[bytes, None]:
        """Yield a file's bytes. ``speech`` is at RATE_HZ, and is fed ``text`` and finished here.

        ``hold`` keeps the bytes back until the end, so that the header can state the length.
        """
        encoder = make_encoder(audio_format, RATE_HZ)
        swaps = audio_format == "raw" and sys.byteorder == "big"
        due_s = time.monotonic()
        pending = bytearray()

        async def encoded(step: Callable[..., bytes], *arguments: bytes) -> bytes:
            if audio_format not in COMPRESSED_FORMATS.values():
                return step(*arguments)
            async with self._compressing.take(due_s):
                return await asyncio.to_thread(step, *arguments)

        self.n_streams += 1
        try:
            async for block in self._blocks(speech, text):
                pending += await encoded(encoder.encode, swap_bytes(block) if swaps else block)
                due_s += len(block) / 2 / RATE_HZ
                hold &= len(pending) < _MAX_HELD_BYTES
                if pending and not hold:
                    yield bytes(pending)
                    pending.clear()
            pending += await encoded(encoder.finish)
            if hold:
                header = encoder.final_header()
                pending[: len(header)] = header
            if pending:
                yield bytes(pending)
        finally:
            self.n_streams -= 1

    async def _blocks(self, speech: Speech, text: str) -> AsyncIterator[bytes]:
        start_s = time.monotonic()
        n_fed = n_samples = 0
        is_starved = True
        while True:
            n_wanted = _BLOCK_SAMPLES if n_samples else _FIRST_BLOCK_SAMPLES
            # Text that gives no sound counts against its request too, or it would be first in line until it ended.
            async with self.rendering.take(start_s + max(n_samples / RATE_HZ, n_fed / _PIECE_CHARS - 1)):
                if is_starved:
                    if text:
                        speech.feed_text(text[n_fed : n_fed + _PIECE_CHARS])
                    n_fed += _PIECE_CHARS
                    if n_fed >= len(text):
                        speech.finish()
                block = speech.read(n_wanted, _SILENT_REFILLS)
            n_samples += len(block) // 2
            self.n_samples += len(block) // 2
            is_starved = len(block) < 2 * n_wanted and not speech.has_more
            if block:
                yield block
            if is_starved and n_fed >= len(text):
                break
            if not block:
                await give_way()
        if not n_samples:
            yield bytes(2 * _FIRST_BLOCK_SAMPLES)  # players take a file with no sound in it for a broken one
