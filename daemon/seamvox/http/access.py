"""Who may use the server: the API key, and the rules that keep other sites' pages out."""

import hmac
import ipaddress
import re
from collections.abc import Collection

from aiohttp import web
from aiohttp.typedefs import Handler

from seamvox.http.requests import ApiError

# Nobody on the internet can point a name with one of these endings at this machine.
_PRIVATE_ENDINGS = (".localhost", ".local", ".internal", ".home.arpa")
# Open WebUI asks for these without the key that it was given.
_OPEN_LISTS = ("/v1/audio/voices", "/v1/audio/models")


class Access:
    """``origins`` are the sites whose pages may call the server. ``is_open`` lets programs use any name for it."""

    def __init__(self, api_key: str | None = None, origins: Collection[str] = (), is_open: bool = False) -> None:
        self._api_key = api_key
        self._origins = set(origins)
        self._hosts = {_host_name(origin.partition("://")[2]) for origin in origins}
        self._is_open = is_open

    @web.middleware
    async def guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        self._check_site(request)
        if request.method == "OPTIONS" and request.headers.get("Origin") in self._origins:
            asked = re.sub(r"[^ -~]", "", request.headers.get("Access-Control-Request-Headers", ""))
            headers = {"Access-Control-Allow-Methods": "GET, POST", "Access-Control-Allow-Headers": asked}
            return web.Response(status=204, headers=headers)
        if self._api_key and not _is_public(request):
            self._check_key(request, self._api_key)
        return await handler(request)

    async def add_headers(self, request: web.Request, response: web.StreamResponse) -> None:
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Content-Security-Policy"] = "default-src 'self'; base-uri 'none'; frame-ancestors 'none'"
        response.headers["Vary"] = "Origin"
        if (origin := request.headers.get("Origin")) in self._origins:
            response.headers["Access-Control-Allow-Origin"] = origin

    def _check_site(self, request: web.Request) -> None:
        """A browser names the calling page in Origin. A site can also point its own name at us, which Host shows."""
        host = request.headers.get("Host", "").lower()
        origin = request.headers.get("Origin")
        if origin is not None and origin not in self._origins and origin.partition("://")[2] != host:
            message = f"pages from {origin:.100} may not use this server; to let them, start it with --allow-origin"
            raise ApiError(message, "origin_not_allowed", status=403)
        name = _host_name(host)
        any_name_will_do = self._api_key or (self._is_open and origin is None)
        if not (any_name_will_do or _is_private(name) or name in self._hosts):
            message = f"this server is not called {name:.100}; use its address, or start it with an API key"
            raise ApiError(message, "host_not_allowed", status=403)

    @staticmethod
    def _check_key(request: web.Request, api_key: str) -> None:
        scheme, _, given = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            raise ApiError("this server needs its API key, as Authorization: Bearer KEY", "invalid_api_key", status=401)
        if not hmac.compare_digest(given.strip().encode(errors="replace"), api_key.encode()):
            raise ApiError("the API key is wrong", "invalid_api_key", status=401)


def _is_public(request: web.Request) -> bool:
    """The page, /health and two lists need no key. One that is sent for a list is checked, as clients test it so."""
    is_open_list = request.path in _OPEN_LISTS and "Authorization" not in request.headers
    return request.method in ("GET", "HEAD") and (is_open_list or not request.path.startswith("/v1/"))


def _host_name(host: str) -> str:
    """Return a Host header without its port, and an IPv6 address without its brackets."""
    return host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]


def _is_private(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return "." not in name or name.endswith(_PRIVATE_ENDINGS)
    return True
