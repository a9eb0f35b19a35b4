"""Share the processor between requests, so that a long one delays nobody."""

import asyncio
import contextlib
import heapq
import itertools
import time
from collections.abc import AsyncIterator


async def give_way() -> None:
    """Rest after work that gave no sound. A new request needs several rounds of the loop, each behind such work."""
    await asyncio.sleep(0.001)


class Turns:
    """Lets ``n_at_once`` tasks do a short piece of work each. The one whose listener would run out first goes first.

    The event loop attends to its sockets between any two turns, so a new request waits for a few pieces at most,
    however many are queued.
    """

    def __init__(self, n_at_once: int) -> None:
        self._n_free = n_at_once
        self._waiting: list[tuple[float, int, asyncio.Future[None]]] = []
        self._arrivals = itertools.count()

    @contextlib.asynccontextmanager
    async def take(self, due_s: float) -> AsyncIterator[None]:
        """``due_s`` is when the result is needed, on the monotonic clock."""
        loop = asyncio.get_running_loop()
        granted = loop.create_future()
        due_s = max(due_s, time.monotonic())  # or one that had stalled would shut out the rest until it caught up
        heapq.heappush(self._waiting, (due_s, next(self._arrivals), granted))
        loop.call_soon(self._grant)
        try:
            await granted
            yield
        finally:
            if granted.done() and not granted.cancelled():
                self._n_free += 1
                loop.call_soon(self._grant)

    def _grant(self) -> None:
        while self._n_free and self._waiting:
            *_, granted = heapq.heappop(self._waiting)
            if not granted.cancelled():
                granted.set_result(None)
                self._n_free -= 1
