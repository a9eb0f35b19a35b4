"""Answer bytes that are not well-formed HTTP, which never reach the application.

aiohttp would quote the line at fault in its answer and in a logged traceback, and that line may hold the API key.
"""

import re
from typing import Any

from aiohttp import StreamReader, web
from aiohttp.http_exceptions import HttpProcessingError, InvalidURLError

from seamvox.http.requests import ApiError

# Patterns for the class and the message of aiohttp's error. The first that fits names the fault.
_FAULTS = {
    r"^LineTooLong": "its URL or one of its headers is too long",
    r"HTTPS traffic|PRI/": "this server speaks plain HTTP/1.1, not HTTPS or HTTP/2",
    r"^(BadStatusLine|BadHttpMethod|InvalidURL)|Expected HTTP": "its method, URL or version is malformed",
    r"(?i)content-length|transfer-?encoding|chunk|data after": "its body is not of the length or in the chunks stated",
    r"expected (CR|LF)|\\[rn]": "a header has a stray line end; if the API key comes from a file, trim it",
    r"Missing 'Host'": "it has no Host header",
}


class Connection(web.RequestHandler):
    """One client's connection. It takes the arguments of aiohttp's own."""

    def __init__(self, server: web.Server, **options: Any) -> None:
        super().__init__(server, **options)
        for name in ("_parser", "_request_parser"):  # it is private, and has been renamed once
            if parser := getattr(self, name, None):
                setattr(self, name, _WatchedParser(parser))

    def handle_error(
        self, request: web.BaseRequest, status: int = 500, exc: BaseException | None = None, message: str | None = None
    ) -> web.StreamResponse:
        if isinstance(exc, HttpProcessingError):
            failure = ApiError(f"the request is not valid HTTP: {_fault(exc)}", "invalid_http")
        else:
            super().handle_error(request, status, exc, message)  # the fault is ours, so it is logged
            failure = ApiError("the server failed; its log says why", "internal_error", status=status)
        response = failure.response()
        response.force_close()
        return response

    def log_exception(self, *arguments: Any, **options: Any) -> None:
        """aiohttp reads the rest of a body after the answer has gone, and complains if that is malformed."""
        if not isinstance(options.get("exc_info"), web.RequestPayloadError | HttpProcessingError):
            super().log_exception(*arguments, **options)


class _WatchedParser:
    """aiohttp's parser, with two gaps closed.

    A malformed URL raises ValueError, which would drop the connection with a traceback. A malformed chunk is not
    reported to the handler that is reading the body, which would wait for the rest.
    """

    def __init__(self, parser: Any) -> None:
        self._parser = parser
        self._body: StreamReader | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._parser, name)

    def feed_data(self, data: bytes) -> Any:
        try:
            parsed = self._parser.feed_data(data)
            for message, body in parsed[0]:
                _ = message.url.host, message.url.port  # these are checked only when they are first read
                self._body = body
        except ValueError:
            raise InvalidURLError("malformed URL") from None
        except HttpProcessingError:
            if self._body is not None and not self._body.is_eof():
                self._body.set_exception(web.RequestPayloadError())
            raise
        return parsed


def _fault(error: HttpProcessingError) -> str:
    """Name the fault without any of the client's bytes."""
    described = f"{type(error).__name__} {error.message}"
    known = (fault for pattern, fault in _FAULTS.items() if re.search(pattern, described))
    return next(known, "a header is malformed, or there are too many")
