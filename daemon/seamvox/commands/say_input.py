"""What ``seamvox say`` is asked to say, from wherever its flags point, as the fields of a ``speak`` request."""

import argparse
import json
import os
import re
import sys
from collections.abc import Iterator
from functools import partial
from typing import Any

from seamvox.engine.voice import Voice
from seamvox.errors import RequestError, SeamvoxError
from seamvox.files.textfile import decode, decode_stream, read_chunks, read_text
from seamvox.phones.parsing import check_symbol
from seamvox.phones.pho import PhoReader

_MAX_FILE_BYTES = 256 << 20
_KEEP_ALIVE_S = 0.2  # a daemon gives up on an utterance whose sender has gone quiet
_SETTINGS = ("alphabet", "prosody", "rate", "pitch", "volume")
_DAEMON_FIELDS = ("op", "id", "more", "voice", "sink", "block_ms", "window", "interrupt")
_JSON_START = re.compile(r"""\s*(?:\[|\{\s*(?:\}|"[^"\s]*"\s*:))""")  # a lone { is SAMPA's æ


def is_live(args: argparse.Namespace) -> bool:
    """Whether text comes from standard input, and may still be being written."""
    return args.text == ["-"] or args.file == "-" or (not args.text and args.file is args.phones is args.pho is None)


def read_request(args: argparse.Namespace, voice: Voice | None) -> dict[str, Any]:
    """``text`` is an iterator of pieces if it is live. ``voice`` is None if a daemon will speak."""
    if sum(source is not None for source in (args.text or None, args.file, args.phones, args.pho)) > 1:
        raise SeamvoxError("give only one of TEXT, --file, --phones and --pho; put quotes around phones")
    request: dict[str, Any]
    if args.phones is not None:
        request = _phones(args.phones)
    elif args.pho is not None:
        request = _pho(args.pho, voice, args.alphabet or "sampa")
    elif is_live(args):
        request = {"text": _live_text(None if voice else _KEEP_ALIVE_S)}
    elif args.file is not None:
        request = {"text": read_text(args.file, _MAX_FILE_BYTES)}
    else:
        request = {"text": _argument(" ".join(args.text))}
    return request | {name: getattr(args, name) for name in _SETTINGS if getattr(args, name) is not None}


def _argument(text: str) -> str:
    """Mend an argument whose bytes were not in the locale's encoding."""
    return decode(os.fsencode(text)) if re.search("[\ud800-\udfff]", text) else text


def _live_text(tick_s: float | None) -> Iterator[str]:
    is_typed = sys.stdin is not None and sys.stdin.isatty()
    if is_typed:
        print("Type text to speak; Ctrl-D ends.", file=sys.stderr)
    for piece in decode_stream(read_chunks("-", tick_s)):
        yield piece.replace("\n", "\f") if is_typed else piece  # a typed line is never wrapped prose


def _phones(argument: str) -> dict[str, Any]:
    if argument == "-":
        written = decode(b"".join(read_chunks("-")))
    elif argument.lower().endswith((".json", ".txt")):
        written = read_text(argument, _MAX_FILE_BYTES)
    else:
        written = _argument(argument)
    if not (_JSON_START.match(written) or argument.lower().endswith(".json")):
        return {"phones": written}
    try:
        message = json.loads(written)
    except json.JSONDecodeError as error:
        raise RequestError(f"--phones is not valid JSON: line {error.lineno}: {error.msg}") from None
    except (ValueError, RecursionError):
        raise RequestError("--phones holds a number too long or a list too deep to be a message") from None
    if not isinstance(message, dict):
        return {"phones": message}
    if "phones" not in message:
        raise RequestError("the message given to --phones has no field phones")
    for name in message:
        if name not in ("phones", *_SETTINGS, *_DAEMON_FIELDS):
            raise RequestError(f"the message given to --phones has the unknown field {name!r:.40}")
    return {name: value for name, value in message.items() if name not in _DAEMON_FIELDS}


def _pho(path: str, voice: Voice | None, alphabet: str) -> dict[str, Any]:
    source = "standard input" if path == "-" else path
    if voice is None:
        reader = PhoReader(source)
    else:
        reader = PhoReader(source, partial(check_symbol, voice, alphabet=alphabet), voice.median_f0_hz)
    return {"phones": reader.read_all(read_chunks(path)), "alphabet": alphabet}
