"""What ``seamvox say`` is asked to say, from wherever its flags point, as the fields of a ``speak`` request."""

# Readers of files and phones are imported where they are used, since a sentence on the command line needs none.

import argparse
import os
import re
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from seamvox.commands.arguments import bounded
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError, SeamvoxError
from seamvox.text.options import EMOJI_CHOICES, MAX_PAUSE_MS, TextOptions

_MAX_FILE_BYTES = 256 << 20
_KEEP_ALIVE_S = 0.2  # a daemon gives up on an utterance whose sender has gone quiet
_LINE_WAIT_S = 0.03  # for the next line of a wrapped paragraph, from a program that writes a line at a time
_SETTINGS = ("alphabet", "prosody", "rate", "pitch", "volume")
_DAEMON_FIELDS = "op id more sink block_ms window interrupt paced priority displaced expires_ms sound".split()
_JSON_START = r"""\s*(?:\[|\{\s*(?:\}|"[^"\s]*"\s*:))"""  # a lone { is SAMPA's æ


def add_text_arguments(group: "argparse._ArgumentGroup") -> None:
    add = group.add_argument
    add("--ssml", action="store_true", help="the text or file is SSML")
    add("--text-encoding", metavar="NAME", help="of the file or standard input, such as cp1252 or shift_jis")
    add_reading_arguments(group)
    add("--print-words", action="store_true", help="print the words that would be said instead of speaking")


def add_reading_arguments(group: "argparse._ActionsContainer") -> None:
    add = group.add_argument
    pause = bounded(float, 0, MAX_PAUSE_MS)
    add("--sentence-pause", dest="sentence_pause_ms", type=pause, metavar="MS", help="after each sentence")
    add("--paragraph-pause", dest="paragraph_pause_ms", type=pause, metavar="MS", help="between paragraphs")
    add("--emoji", type=str.lower, choices=EMOJI_CHOICES, help="say their names, or pass over them (name)")


def is_live(args: argparse.Namespace) -> bool:
    """Whether text comes from standard input, and may still be being written."""
    return args.text == ["-"] or args.file == "-" or (not args.text and args.file is args.phones is args.pho is None)


def read_request(args: argparse.Namespace, voice: Voice | None, keeps_voice: bool = False) -> dict[str, Any]:
    """``text`` or ``ssml`` is an iterator of pieces if it is live. ``voice`` is None if a daemon will speak.

    With ``keeps_voice``, the result has the ``voice`` that a message names, unless --voice overrules it.
    """
    if sum(source is not None for source in (args.text or None, args.file, args.phones, args.pho)) > 1:
        raise SeamvoxError("give only one of TEXT, --file, --phones and --pho; put quotes around phones")
    flags = vars(args)  # seamvox plot has only some of them
    settings = {name: flags[name] for name in _SETTINGS if flags[name] is not None}
    options = {name: flags[name] for name in TextOptions._fields if flags.get(name) is not None}
    is_ssml = flags.get("ssml", False) or (args.file or "").lower().endswith(".ssml")
    encoding = flags.get("text_encoding")
    if args.phones is None and args.pho is None:
        return {"ssml" if is_ssml else "text": _text(args, encoding, is_ssml, voice is None)} | settings | options
    if options or is_ssml or encoding or flags.get("print_words"):
        raise SeamvoxError("--ssml, --text-encoding, --emoji, --print-words and the pauses go with text, not phones")
    phones = _phones(args.phones) if args.phones is not None else _pho(args.pho, voice, args.alphabet or "sampa")
    named = phones.pop("voice", None)
    if keeps_voice and args.voice is None and named is not None:
        if not isinstance(named, str):
            raise RequestError(f"the voice in the message given to --phones must be a name, not {named!r:.40}")
        phones["voice"] = named
    return phones | settings


def note_ignored(request: dict[str, Any], voice: Voice | None) -> list[str]:
    """Return a list that names what Seamvox cannot follow in the request's SSML, once that has been spoken.

    With no ``voice`` a daemon speaks, which has voices and sounds of its own.
    """
    from seamvox.text.documents.source import ScriptSource

    source, ignored = ScriptSource(voice or Voice.load(), None, "skip"), list[str]()

    def noted(pieces: Iterable[str]) -> Iterator[str]:
        for piece in pieces:
            source.feed(piece)
            source.skim()
            yield piece
        source.finish()
        ignored.extend(what for what in source.skim() if voice or not what.startswith(("the voice", "<audio")))

    markup = request["ssml"]
    request["ssml"] = "".join(noted([markup])) if isinstance(markup, str) else noted(markup)
    return ignored


def _text(args: argparse.Namespace, encoding: str | None, is_ssml: bool, keeps_alive: bool) -> str | Iterator[str]:
    if is_live(args):
        return _live_text(encoding, is_ssml, _KEEP_ALIVE_S if keeps_alive else None)
    if args.file is None:
        return _argument(" ".join(args.text), encoding)
    from seamvox.files.textfile import read_text

    return read_text(args.file, _MAX_FILE_BYTES, encoding, option="--text-encoding")


def _argument(text: str, encoding: str | None = None) -> str:
    """Mend an argument whose bytes were not in the locale's encoding."""
    if text.isascii() or not any("\ud800" <= character <= "\udfff" for character in text):
        return text
    from seamvox.files.textfile import decode_stream

    return "".join(decode_stream([os.fsencode(text)], encoding, option="--text-encoding"))


def _live_text(encoding: str | None, is_ssml: bool, tick_s: float | None) -> Iterator[str]:
    """A line after which nothing is waiting is no wrapped prose, so it gets the line end that ends a sentence."""
    from seamvox.files.textfile import decode_stream, read_chunks

    if sys.stdin is not None and sys.stdin.isatty():
        print("Type text to speak; Ctrl-D ends.", file=sys.stderr)
    for piece in decode_stream(read_chunks("-", tick_s), encoding, option="--text-encoding"):
        if piece.endswith("\n") and not is_ssml and not _is_more_waiting():
            piece = piece[:-1] + "\v"
        yield piece


def _is_more_waiting() -> bool:
    if sys.platform == "win32":  # its select takes only sockets
        return not os.isatty(0)
    import select

    return bool(select.select([0], [], [], _LINE_WAIT_S)[0])


def _phones(argument: str) -> dict[str, Any]:
    import json

    from seamvox.files.textfile import decode, read_chunks, read_text

    if argument == "-":
        written = decode(b"".join(read_chunks("-")))
    elif argument.lower().endswith((".json", ".txt")):
        written = read_text(argument, _MAX_FILE_BYTES)
    else:
        written = _argument(argument)
    if not (re.match(_JSON_START, written) or argument.lower().endswith(".json")):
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
        if name not in ("phones", "voice", *_SETTINGS, *_DAEMON_FIELDS):
            raise RequestError(f"the message given to --phones has the unknown field {name!r:.40}")
    return {name: value for name, value in message.items() if name not in _DAEMON_FIELDS}


def _pho(path: str, voice: Voice | None, alphabet: str) -> dict[str, Any]:
    from seamvox.files.textfile import read_chunks
    from seamvox.phones.parsing import check_symbol
    from seamvox.phones.pho import PhoReader

    source = "standard input" if path == "-" else path
    if voice is None:
        reader = PhoReader(source)
    else:
        reader = PhoReader(source, partial(check_symbol, voice, alphabet=alphabet), voice.median_f0_hz)
    return {"phones": reader.read_all(read_chunks(path)), "alphabet": alphabet}
