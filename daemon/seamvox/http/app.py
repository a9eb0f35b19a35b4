"""Put the server's parts together."""

import asyncio
import contextlib
import socket
from collections.abc import AsyncIterator
from functools import partial

from aiohttp import web

from seamvox.adapters.voices import Voices
from seamvox.http.access import Access
from seamvox.http.connection import Connection
from seamvox.http.editor import Editor
from seamvox.http.openai_api import SpeechApi, add_request_id
from seamvox.http.requests import answer_errors
from seamvox.http.streaming import RATE_HZ, Streamer

_IDLE_TIMEOUT_S = 75
_SHUTDOWN_TIMEOUT_S = 1


@contextlib.asynccontextmanager
async def serving(voices: Voices, access: Access, listener: socket.socket, backlog: int) -> AsyncIterator[None]:
    """Answer the clients of a bound socket until the block is left."""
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
            yield
    finally:
        await runner.cleanup()


def _make_app(voices: Voices, access: Access) -> web.Application:
    streamer = Streamer()

    async def health(_request: web.Request) -> web.Response:
        rendered_s = streamer.n_samples / RATE_HZ
        return web.json_response({"status": "ok", "streams": streamer.n_streams, "rendered_s": round(rendered_s, 3)})

    app = web.Application(middlewares=[access.guard])
    app.on_response_prepare.extend([access.add_headers, add_request_id])
    app.add_routes([*SpeechApi(voices, streamer).routes(), *Editor(voices, streamer).routes()])
    app.add_routes([web.get("/health", health)])
    return app
