"""Stop without losing speech: send new requests away, and let the others finish."""

import asyncio

from aiohttp import web
from aiohttp.typedefs import Handler

from seamvox.http.requests import ApiError

_LOOK_EVERY_S = 0.05


class Drain:
    """The server goes on listening meanwhile, so that a balancer or a client is told, and can try another."""

    def __init__(self) -> None:
        self.has_begun = False
        self._n_requests = 0

    @web.middleware
    async def count(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        if request.method != "POST":
            return await handler(request)
        if self.has_begun:
            message = "this server is stopping, and takes no new speech"
            response = ApiError(message, "shutdown", status=503).response(**{"Retry-After": "1"})
            response.force_close()
            return response
        self._n_requests += 1
        try:
            return await handler(request)
        finally:
            self._n_requests -= 1

    async def finish(self, server: web.Server) -> None:
        """Return once the last byte of every answer is with the operating system."""
        self.has_begun = True
        while True:
            was_busy = self._n_requests > 0  # an answer's last bytes are written just after its handler returns
            await asyncio.sleep(_LOOK_EVERY_S)
            transports = (connection.transport for connection in server.connections)
            if not (was_busy or any(each.get_write_buffer_size() for each in transports if each)):
                return
