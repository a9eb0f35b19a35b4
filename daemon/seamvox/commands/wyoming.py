"""Serve text to speech for Home Assistant, over the Wyoming protocol.

Wyoming has no passwords or encryption, so by default only this machine can connect.
"""

import argparse
import asyncio
import contextlib
import signal
import sys
from urllib.parse import urlsplit

from seamvox.commands.arguments import add_prosody_arguments
from seamvox.commands.say_input import add_reading_arguments
from seamvox.errors import SeamvoxError
from seamvox.text.options import TextOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--uri",
        default="tcp://127.0.0.1:10200",
        metavar="tcp://HOST:PORT",
        help="where to listen (%(default)s); tcp://0.0.0.0:10200 lets in anyone on the network",
    )
    parser.add_argument(
        "--voice",
        action="append",
        default=[],
        help="a name from seamvox voices, or a .svx file; may be repeated, the default first (the bundled voices)",
    )
    parser.add_argument("--lexicon", metavar="FILE", help="your own pronunciations, in the first voice's language")
    add_prosody_arguments(parser)
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    asyncio.run(_serve(args, *_address(args.uri)))
    return 0


def _address(uri: str) -> tuple[str, int]:
    with contextlib.suppress(ValueError):
        parts = urlsplit(uri)
        if parts.scheme == "tcp" and parts.hostname and parts.port is not None:
            return parts.hostname, parts.port
    raise SeamvoxError(f"--uri must be tcp://HOST:PORT, not {uri!r}")


async def _serve(args: argparse.Namespace, host: str, port: int) -> None:
    from seamvox.adapters.voices import Voices
    from seamvox.adapters.wyoming_server import MAX_EVENT_BYTES, Server
    from seamvox.speech import Speech
    from seamvox.text.other_languages.espeak_process import keep_apart

    keep_apart()
    voices = Voices(args.voice, args.lexicon)
    names = ("rate", "pitch", "volume", *TextOptions._fields)
    settings = {name: value for name in names if (value := getattr(args, name)) is not None}
    Speech(voices.choose().voice, **settings)  # refuses a wrong setting now, not at every request
    try:
        listener = await asyncio.start_server(Server(voices, settings).serve, host, port, limit=MAX_EVENT_BYTES)
    except OSError as error:
        raise SeamvoxError(f"cannot listen on {args.uri}: {error.strerror}; choose another with --uri") from None
    stopped = asyncio.Event()
    asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, stopped.set)
    port = listener.sockets[0].getsockname()[1]
    print(f"Listening on tcp://{f'[{host}]' if ':' in host else host}:{port}", file=sys.stderr, flush=True)
    with contextlib.closing(listener):
        await stopped.wait()
