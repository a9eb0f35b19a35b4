"""Read a request's JSON within limits, and answer a mistake in the shape of OpenAI's errors."""

import asyncio
import json
from collections.abc import Awaitable, Callable
from typing import Any

from aiohttp import web
from aiohttp.http_exceptions import HttpProcessingError

from seamvox.errors import RequestError, SeamvoxError

MAX_BODY_BYTES = 256 << 10
_BODY_TIMEOUT_S = 30


class ApiError(SeamvoxError):
    """``param`` names the field at fault."""

    def __init__(self, message: str, code: str, param: str | None = None, status: int = 400) -> None:
        super().__init__(message, code)
        self.param = param
        self.status = status

    def response(self, **headers: str) -> web.Response:
        kind = "server_error" if self.status >= 500 else "invalid_request_error"
        error = {"message": str(self), "type": kind, "param": self.param, "code": self.code}
        return web.json_response({"error": error}, status=self.status, headers=headers)


async def answer_errors(
    request: web.BaseRequest, handler: Callable[[web.BaseRequest], Awaitable[web.StreamResponse]]
) -> web.StreamResponse:
    headers = {}
    try:
        if request.headers.get("Expect", "").lower() not in ("", "100-continue"):
            raise ApiError("the Expect header can only be 100-continue", "invalid_http", status=417)
        return await handler(request)
    except ApiError as error:
        failure = error
    except SeamvoxError as error:
        failure = ApiError(str(error), error.code, status=400 if isinstance(error, RequestError) else 500)
    except web.HTTPNotFound:
        message = f"there is nothing at {request.path:.100}; speech is at /v1/audio/speech"
        failure = ApiError(message, "unknown_url", status=404)
    except web.HTTPMethodNotAllowed as error:
        headers["Allow"] = error.headers["Allow"]
        failure = ApiError(f"{request.path:.100} takes {headers['Allow']} only", "method_not_allowed", status=405)
    if failure.status == 401:
        headers["WWW-Authenticate"] = "Bearer"
    return failure.response(**headers)


async def read_fields(request: web.Request) -> dict[str, Any]:
    """Return the body's JSON object, without its nulls: a client sends those for what it leaves to the default."""
    if request.content_type == "text/plain":  # the one way in which a web page's form can send JSON
        raise ApiError("send JSON, with Content-Type: application/json", "unsupported_media_type", status=415)
    try:
        fields = json.loads(await _read_body(request))
    except json.JSONDecodeError as error:
        raise ApiError(f"the body is not valid JSON: {error}", "invalid_json") from None
    except UnicodeDecodeError:
        raise ApiError("the body is not valid JSON: it must be UTF-8, and not compressed", "invalid_json") from None
    except (ValueError, RecursionError):
        raise ApiError("the body holds a number too long or a list too deep", "invalid_json") from None
    if not isinstance(fields, dict):
        raise ApiError("the body must be a JSON object", "invalid_json")
    return {name: value for name, value in fields.items() if value is not None}


def text_field(fields: dict[str, Any], name: str, max_chars: int) -> str:
    text = fields.get(name)
    if text is None:
        raise ApiError(f"{name} is missing; it is the text to speak", "missing_required_parameter", name)
    if not isinstance(text, str):
        raise ApiError(f"{name} must be a string", "invalid_type", name)
    if not text:
        raise ApiError(f"{name} is empty", "empty_string", name)
    if len(text) > max_chars:
        message = f"{name} has {len(text):,} characters and the limit is {max_chars:,}"
        raise ApiError(message, "string_above_max_length", name)
    return text


async def _read_body(request: web.Request) -> bytes:
    too_large = ApiError(f"the body is over the limit of {MAX_BODY_BYTES:,} bytes", "request_too_large", status=413)
    if (request.content_length or 0) > MAX_BODY_BYTES:
        raise too_large
    body = bytearray()
    try:
        async with asyncio.timeout(_BODY_TIMEOUT_S):
            async for chunk in request.content.iter_any():
                body += chunk
                if len(body) > MAX_BODY_BYTES:
                    raise too_large
    except TimeoutError:
        raise ApiError(f"the body did not come within {_BODY_TIMEOUT_S} s", "request_timeout", status=408) from None
    except (web.RequestPayloadError, HttpProcessingError):
        raise ApiError("the body's chunks are malformed", "invalid_body") from None
    return bytes(body)
