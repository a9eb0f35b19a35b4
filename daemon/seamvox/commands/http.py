"""Serve OpenAI's speech API at /v1/audio/speech, and a page to try the voices at /.

By default only this machine can connect. Any other address needs an API key, or --open.
"""

import argparse
import asyncio
import contextlib
import gc
import ipaddress
import os
import re
import signal
import socket
import sys
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from seamvox.commands.arguments import bounded
from seamvox.errors import SeamvoxError

if TYPE_CHECKING:
    from seamvox.http.app import Finish

_KEY_VARIABLE = "SEAMVOX_API_KEY"
_BACKLOG = 1024
_WANTED_OPEN_FILES = 65_536


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--bind", default="127.0.0.1:8770", metavar="HOST:PORT", help="where to listen (%(default)s)")
    add("--api-key", metavar="KEY", help=f"clients must send this; {_KEY_VARIABLE} keeps it out of the process list")
    add("--open", action="store_true", help="let anyone who can reach the address use it, with no key")
    add(
        "--allow-origin",
        action="append",
        default=[],
        type=_origin,
        metavar="URL",
        help="let the pages of this site call the server, as in http://localhost:3000; may be repeated",
    )
    add(
        "--voice",
        action="append",
        default=[],
        help="a name from seamvox voices, or a .svx file; may be repeated, the default first (the bundled voices)",
    )
    add("--lexicon", metavar="FILE", help="your own pronunciations, in the first voice's language")
    add("--drain", type=bounded(float, 0, 86_400), default=0, metavar="S", help="on SIGTERM, let speech finish (0)")


def run(args: argparse.Namespace) -> int:
    from seamvox.adapters.voices import Voices
    from seamvox.http.access import Access
    from seamvox.http.app import serving
    from seamvox.text.other_languages.espeak_process import keep_apart

    keep_apart()
    api_key = _api_key(args.api_key)
    with _bound_socket(args.bind, loopback_only=not (api_key or args.open)) as listener:
        voices = Voices(args.voice, args.lexicon)
        _warm_up()
        _allow_many_connections()
        access = Access(api_key, args.allow_origin, args.open)
        asyncio.run(_serve(serving(voices, access, listener, _BACKLOG), listener, args.drain))
    return 0


async def _serve(
    server: "contextlib.AbstractAsyncContextManager[Finish]", listener: socket.socket, drain_s: float
) -> None:
    stopped = asyncio.Event()
    with contextlib.suppress(NotImplementedError):  # on Windows
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, stopped.set)
    async with server as finish:
        host, port = listener.getsockname()[:2]
        print(f"Listening on http://{f'[{host}]' if ':' in host else host}:{port}", file=sys.stderr, flush=True)
        await stopped.wait()
        if drain_s:
            stopped.clear()  # a second SIGTERM ends the wait
            ends = [asyncio.create_task(finish()), asyncio.create_task(stopped.wait())]
            await asyncio.wait(ends, timeout=drain_s, return_when=asyncio.FIRST_COMPLETED)


def _api_key(argument: str | None) -> str | None:
    """An empty --api-key is more likely a shell variable that was not set than a wish for no key."""
    key = os.environ.get(_KEY_VARIABLE) or None if argument is None else argument
    if key is not None and not re.fullmatch(r"[!-~]+", key.strip()):
        raise SeamvoxError("the API key must be one or more ASCII letters, digits and signs, with no space")
    return key and key.strip()


def _origin(url: str) -> str:
    """Return a site as a browser would write it in an Origin header."""
    found = re.fullmatch(r"([a-z][a-z0-9+.-]*)://([a-z0-9._:\[\]-]+)/?", url.lower())
    if not found:
        raise argparse.ArgumentTypeError(f"{url!r} is not one site, such as https://chat.example.org")
    scheme, host = found.groups()
    return f"{scheme}://{host.removesuffix({'http': ':80', 'https': ':443'}.get(scheme, ''))}"


def _bound_socket(bind: str, loopback_only: bool) -> socket.socket:
    try:
        parts = urlsplit(bind if "://" in bind else f"http://{bind}")
        host, port = parts.hostname, parts.port
    except ValueError:
        host = port = None
    if not host or port is None or parts.scheme != "http":
        raise SeamvoxError(f"--bind must be HOST:PORT, as in 127.0.0.1:8770 or [::1]:8770, not {bind!r}")
    try:
        # A name such as localhost may stand for both families, and more clients can reach IPv4.
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM), key=lambda found: found[0])
        if loopback_only and not ipaddress.ip_address(address[0]).is_loopback:
            raise SeamvoxError(f"other machines can reach {bind}; give --api-key, or --open to let anyone use it")
        listener = socket.create_server(address, family=family, backlog=_BACKLOG)
    except (OSError, UnicodeError) as error:
        reason = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise SeamvoxError(f"cannot listen on {bind}: {reason}; choose another with --bind") from None
    # asyncio turns Nagle's delay off only where a socket names its protocol, which create_server's does not.
    return socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP, listener.detach())


def _warm_up() -> None:
    """Load what the first request would wait for, and tell of a missing encoder now."""
    from seamvox.files.audio import make_encoder

    make_encoder("mp3").finish()
    gc.freeze()  # a collection that went through every module's objects would stall all the streams


def _allow_many_connections() -> None:
    """The usual limit of 1,024 open files would let a few idle clients shut the others out."""
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < _WANTED_OPEN_FILES:
            allowed = _WANTED_OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, _WANTED_OPEN_FILES)
            resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
