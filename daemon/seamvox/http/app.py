"""Put the server's parts together."""

from aiohttp import web

from seamvox.adapters.voices import Voices
from seamvox.http.access import Access
from seamvox.http.editor import Editor
from seamvox.http.openai_api import SpeechApi
from seamvox.http.requests import answer_errors
from seamvox.http.streaming import RATE_HZ, Streamer

_IDLE_TIMEOUT_S = 75
_SHUTDOWN_TIMEOUT_S = 1


def make_runner(voices: Voices, access: Access) -> web.AppRunner:
    streamer = Streamer()

    async def health(_request: web.Request) -> web.Response:
        rendered_s = streamer.n_samples / RATE_HZ
        return web.json_response({"status": "ok", "streams": streamer.n_streams, "rendered_s": round(rendered_s, 3)})

    app = web.Application(middlewares=[answer_errors, access.guard])
    app.on_response_prepare.append(access.add_headers)
    app.add_routes([*SpeechApi(voices, streamer).routes(), *Editor(voices, streamer).routes()])
    app.add_routes([web.get("/health", health)])
    return web.AppRunner(
        app,
        handler_cancellation=True,  # speech stops when its client leaves
        auto_decompress=False,  # a small compressed body can hide a huge one
        access_log=None,
        keepalive_timeout=_IDLE_TIMEOUT_S,
        shutdown_timeout=_SHUTDOWN_TIMEOUT_S,
    )
