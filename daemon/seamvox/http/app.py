"""Put the server's parts together."""

import asyncio
import contextlib
import socket
from collections.abc import AsyncIterator, Callable, Coroutine
from functools import partial
from typing import Any

from aiohttp import web

from seamvox.adapters.voices import Voices
from seamvox.http.access import Access
from seamvox.http.connection import Connection
from seamvox.http.draining import Drain
from seamvox.http.editor import Editor
from seamvox.http.openai_api import SpeechApi, add_request_id
from seamvox.http.requests import answer_errors
from seamvox.http.streaming import RATE_HZ, Streamer

Finish = Callable[[], Coroutine[Any, Any, None]]

_DRAIN = web.AppKey("drain", Drain)
_IDLE_TIMEOUT_S = 75
_SHUTDOWN_TIMEOUT_S = 1


@contextlib.asynccontextmanager
async def serving(voices: Voices, access: Access, listener: socket.socket, backlog: int) -> AsyncIterator[Finish]:
    """Answer the clients of a bound socket until the block is left. Awaiting what it gives drains the server."""
    runner = web.AppRunner(
        _make_app(voices, access),
        handler_cancellation=True,  # speech stops when its client leaves
        shutdown_timeout=_SHUTDOWN_TIMEOUT_S,
    )
    await runner.setup()
    server, loop = runner.server, asyncio.get_running_loop()
    assert server is not None
    # This is no middleware, because aiohttp answers a wrong Expect header before any of those runs.
    server.request_handler = partial(answer_errors, handler=server.request_handler)
    connect = partial(
        Connection,
        server,
        loop=loop,
        auto_decompress=False,  # a small compressed body can hide a huge one
        access_log=None,
        keepalive_timeout=_IDLE_TIMEOUT_S,
    )
    try:
        with contextlib.closing(await loop.create_server(connect, sock=listener, backlog=backlog)):
            yield partial(runner.app[_DRAIN].finish, server)
    finally:
        await runner.cleanup()


def _make_app(voices: Voices, access: Access) -> web.Application:
    streamer, drain = Streamer(), Drain()

    async def health(_request: web.Request) -> web.Response:
        rendered_s = streamer.n_samples / RATE_HZ
        status, code = ("draining", 503) if drain.has_begun else ("ok", 200)
        report = {"status": status, "streams": streamer.n_streams, "rendered_s": round(rendered_s, 3)}
        return web.json_response(report, status=code)

    app = web.Application(middlewares=[access.guard, drain.count])
    app[_DRAIN] = drain
    app.on_response_prepare.extend([access.add_headers, add_request_id])
    app.add_routes([*SpeechApi(voices, streamer).routes(), *Editor(voices, streamer).routes()])
    app.add_routes([web.get("/health", health)])
    return app
