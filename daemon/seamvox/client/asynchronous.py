"""Client, for asyncio."""

import asyncio
from collections.abc import AsyncIterator, Generator
from typing import TYPE_CHECKING, Any, Self

from seamvox.client.blocking import MAX_WAIT_S, RemoteUtterance, to_samples
from seamvox.client.connection import Connection, Event, FilePath, Mailbox, Steps, T

if TYPE_CHECKING:
    from seamvox.client.blocking import Samples
    from seamvox.phones.parsing import Phones


class _AsyncDriver:
    """Runs a connection's steps for any number of tasks. ZeroMQ's descriptors fire once, so all are woken together."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._waiters: list[asyncio.Future[None]] = []
        connection.on_activity = self._wake

    async def run(self, steps: Steps[T]) -> T:
        loop = asyncio.get_running_loop()
        while True:
            try:
                wait_s = next(steps)
            except StopIteration as stop:
                return stop.value
            if not self._waiters:
                for descriptor in self.connection.descriptors:
                    loop.add_reader(descriptor, self._wake)
            self._waiters.append(waiter := loop.create_future())
            timer = loop.call_later(min(wait_s, MAX_WAIT_S), self._wake)
            try:
                await waiter
            finally:
                timer.cancel()

    def _wake(self) -> None:
        waiters, self._waiters = self._waiters, []
        if waiters and not (loop := waiters[0].get_loop()).is_closed():
            for descriptor in self.connection.descriptors:
                loop.remove_reader(descriptor)
            for waiter in waiters:
                if not waiter.done():
                    waiter.set_result(None)


class AsyncUtterance(RemoteUtterance):
    """Utterance for asyncio: use ``async for``, and await its methods."""

    def __init__(self, driver: _AsyncDriver, number: int, mailbox: Mailbox, has_window: bool) -> None:
        super().__init__(driver.connection, number, mailbox, has_window)
        self._run = driver.run

    async def __aiter__(self) -> AsyncIterator[Event]:
        while event := await self._run(self._next()):
            yield event

    async def wait(self) -> bool:
        async for _ in self:
            pass
        return self._outcome == "done"

    async def append(
        self, phones: "Phones | None" = None, *, text: str | None = None, ssml: str | None = None, more: bool = False
    ) -> None:
        await self._control("append", phones=phones, text=text, ssml=ssml, more=more)

    async def set(self, *, rate: float | None = None, pitch: float | None = None, volume: float | None = None) -> None:
        await self._control("set", rate=rate, pitch=pitch, volume=volume)

    async def pause(self) -> None:
        await self._control("pause")

    async def resume(self) -> None:
        await self._control("resume")

    async def cancel(self) -> None:
        await self._control("cancel")

    async def _control(self, op: str, **fields: Any) -> None:
        await self._run(self._connection.control(op, self.id, **fields))


class AsyncWatch:
    """Watch for asyncio: use ``async for``. Await it first to be sure that the daemon has begun to tell."""

    def __init__(self, driver: _AsyncDriver) -> None:
        self._driver = driver
        self._mailbox: Mailbox | None = None

    def __await__(self) -> Generator[Any, None, Self]:
        yield from self._begin().__await__()
        return self

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Event:
        return await self._driver.run(self._driver.connection.receive(await self._begin()))

    async def _begin(self) -> Mailbox:
        if self._mailbox is None:
            self._mailbox = await self._driver.run(self._driver.connection.watch())
        return self._mailbox


class AsyncClient:
    """Client for asyncio. Tasks may share one, and cancelling a task cancels its ``say``, ``stream`` or ``render``."""

    def __init__(
        self,
        endpoint: str | None = None,
        *,
        timeout_s: float = 3.0,
        key: FilePath | None = None,
        daemon_key: FilePath | None = None,
    ) -> None:
        self._connection = Connection(endpoint, timeout_s, key, daemon_key)
        self._driver = _AsyncDriver(self._connection)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    async def info(self) -> Event:
        return await self._driver.run(self._connection.ask("info"))

    async def stats(self) -> Event:
        return await self._driver.run(self._connection.ask("stats"))

    def watch(self) -> AsyncWatch:
        return AsyncWatch(self._driver)

    async def speak(self, phones: "Phones | None" = None, **fields: Any) -> AsyncUtterance:
        begun = await self._driver.run(self._connection.begin("speak", phones=phones, **fields))
        return AsyncUtterance(self._driver, *begun, bool(fields.get("window")))

    async def say(self, phones: "Phones | None" = None, **fields: Any) -> bool:
        utterance = await self.speak(phones, **{"sink": "device", **fields})
        try:
            return await utterance.wait()
        finally:
            self._connection.abandon(utterance.id)

    async def stream(self, phones: "Phones | None" = None, **fields: Any) -> AsyncIterator["Samples"]:
        utterance = await self.speak(phones, **fields)
        try:
            async for event in utterance:
                if event["event"] == "audio":
                    yield to_samples([event["pcm"]], fields)
        finally:
            self._connection.abandon(utterance.id)

    async def render(self, phones: "Phones | None" = None, **fields: Any) -> "Samples":
        return to_samples([block async for block in self.stream(phones, **{"block_ms": 200, **fields})], fields)
