"""Speak text or phones, or write them to a file. No daemon is needed.

examples:
  seamvox say "Hello there."
  seamvox say --phones "h ə l ˈoʊ" -o hello.wav
  seamvox say "Hello there." --print-phones > hello.json    then edit it, and
  seamvox say --phones hello.json
"""

import argparse
import contextlib
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from seamvox.commands.arguments import add_prosody_arguments
from seamvox.commands.say_input import is_live, read_request
from seamvox.engine.batch import PhoneBatch
from seamvox.engine.constants import RATE_HZ
from seamvox.engine.marks import Mark, WordSpan
from seamvox.engine.prediction import predict
from seamvox.errors import SeamvoxError
from seamvox.files import outfile, timings
from seamvox.phones.alphabets import ALPHABETS, ENGLISH
from seamvox.phones.parsing import parse_phones
from seamvox.phones.pho import format_pho
from seamvox.phones.printing import to_maps
from seamvox.synthesizer import Synthesizer

Blocks = Iterator[NDArray[np.int16]]

_EXACT_HEADER_SAMPLES = 120 * RATE_HZ  # this much is rendered before a pipe is told the length
_TIMING_FORMATS = {".textgrid": timings.format_textgrid, ".json": timings.format_json}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = parser.add_argument_group("what to say (- is standard input)")
    what.add_argument("text", nargs="*", metavar="TEXT", help="without it, standard input is spoken as it arrives")
    what.add_argument("-f", "--file", metavar="FILE", help="a text file")
    what.add_argument("--phones", help="phones with spaces between them, or a message: JSON, or a .json file")
    what.add_argument("--pho", metavar="FILE", help="an MBROLA .pho file")
    what.add_argument(
        "--alphabet", type=str.lower, choices=ALPHABETS, metavar="NAME", help="%(choices)s (ipa; sampa for --pho)"
    )
    what.add_argument("--lexicon", metavar="FILE", help="your own pronunciations: a word and its phones on each line")

    how = parser.add_argument_group("how")
    how.add_argument("--voice", metavar="FILE", help="a .svx file; with --connect, the name of one of the daemon's")
    add_prosody_arguments(how)
    how.set_defaults(rate=None, pitch=None, volume=None)  # so that a message's own values can stand
    how.add_argument(
        "--prosody",
        choices=("exact", "natural"),
        help="obey times and pitch, or change the recordings least (natural for text, exact for phones)",
    )

    where = parser.add_argument_group("where")
    where.add_argument("-o", "--output", metavar="FILE", help="write .wav, .aiff, .au, .raw or .pho; - pipes WAV")
    where.add_argument("--timings", metavar="FILE", help="also write word and phone times, as .TextGrid or .json")
    where.add_argument("--print-phones", action="store_true", help="print the phones and prosody instead of speaking")
    where.add_argument("--device", metavar="NAME", help="the sound output; see seamvox devices")
    where.add_argument("--connect", nargs="?", const="", metavar="ENDPOINT", help="speak through a running daemon")
    where.add_argument("--key", metavar="FILE", help="for an encrypted daemon: your .key_secret file")
    where.add_argument("--daemon-key", metavar="FILE", help="for an encrypted daemon: its .key file")


def run(args: argparse.Namespace) -> int:
    _check(args)
    marks: list[Mark] = []
    on_mark = marks.append if args.timings else None
    with contextlib.ExitStack() as stack:
        if args.connect is not None:
            blocks = _through_daemon(args, read_request(args, None), on_mark)
        else:
            synthesizer = Synthesizer(args.voice, lexicon=args.lexicon)
            request = read_request(args, synthesizer.voice)
            if _wants_phones(args):
                _write_phones(args, synthesizer, request)
                return 0
            blocks = synthesizer.stream(**request, block_ms=500 if args.output else 50, on_mark=on_mark)
        timings_file = stack.enter_context(outfile.create(args.timings)) if args.timings else None

        n_samples = 0

        def counted() -> Blocks:
            nonlocal n_samples
            for block in blocks:
                n_samples += len(block)
                yield block

        if args.output:
            _write_audio(stack.enter_context(outfile.create(args.output)), counted(), args)
        elif args.connect is not None:
            for _ in counted():  # the daemon plays them
                pass
        else:
            from seamvox.sound.playback import play

            play(counted(), args.device)
        if timings_file:
            write = _TIMING_FORMATS.get(_suffix(args.timings), timings.format_json)
            timings_file.write(write(timings.collect(marks, n_samples)).encode(errors="replace"))
    return 0


def _suffix(path: str | None) -> str:
    name = os.path.basename(path or "").lower()
    return name[name.rfind(".") :] if "." in name else ""


def _wants_phones(args: argparse.Namespace) -> bool:
    return bool(args.print_phones or _suffix(args.output) == ".pho")


def _check(args: argparse.Namespace) -> None:
    """Refuse flags that would otherwise be ignored."""
    local_only = args.lexicon or args.device or _wants_phones(args)
    outputs = [os.path.realpath(path) for path in (args.output, args.timings) if path and path != "-"]
    inputs = [os.path.realpath(path) for path in (args.file, args.pho, args.phones, args.lexicon) if path]
    known_suffixes = ("", ".json") if args.print_phones else ("", ".pho", *outfile.AUDIO_FORMATS)
    problems = {
        f"cannot write {args.output}; use one of {' '.join(known_suffixes[1:])}": (
            _suffix(args.output) not in known_suffixes
        ),
        "--timings needs a file that ends in .TextGrid or .json, or -": (
            args.timings not in (None, "-") and _suffix(args.timings) not in _TIMING_FORMATS
        ),
        "--timings needs speech, so it cannot go with --print-phones or a .pho output": (
            args.timings and _wants_phones(args)
        ),
        "-o and --timings cannot both be standard output": args.output == args.timings == "-",
        "an output would replace an input; choose another name": set(outputs) & set(inputs),
        "--lexicon, --device, --print-phones and .pho output work only without --connect": (
            args.connect is not None and local_only
        ),
        "--connect takes an endpoint such as tcp://HOST:PORT; for the default one, put it after the text": (
            args.connect and "://" not in args.connect
        ),
        "--key and --daemon-key need --connect": args.connect is None and (args.key or args.daemon_key),
        "--device plays the speech, so it cannot go with -o": args.device and args.output,
        "-o - would print sound on the terminal; pipe it to a player, or name a file": (
            args.output == "-" and not args.print_phones and sys.stdout.isatty()
        ),
    }
    for message, is_wrong in problems.items():
        if is_wrong:
            raise SeamvoxError(message)


def _write_audio(file: BinaryIO, blocks: Blocks, args: argparse.Namespace) -> None:
    ahead: list[NDArray[np.int16]] = []
    n_declared = outfile.UNKNOWN_LENGTH
    if not (file.seekable() or is_live(args)):
        n_ahead = 0
        for block in blocks:
            ahead.append(block)
            if (n_ahead := n_ahead + len(block)) >= _EXACT_HEADER_SAMPLES:
                break
        else:
            n_declared = n_ahead
    audio_format = outfile.AUDIO_FORMATS.get(_suffix(args.output), "wav")
    outfile.write_audio(file, (block.tobytes() for block in chain(ahead, blocks)), audio_format, RATE_HZ, n_declared)


def _write_phones(args: argparse.Namespace, synthesizer: Synthesizer, request: dict[str, Any]) -> None:
    voice = synthesizer.voice
    settings = {name: value for name, value in request.items() if name not in ("text", "phones", "alphabet")}
    synthesizer.render("", **settings)  # checks them
    if "text" in request:
        batches = _pronounced(synthesizer, request["text"])
    else:
        batches = [parse_phones(voice, request["phones"], request.get("alphabet", "ipa"))]
    phones = [phone for batch in batches for phone in to_maps(voice, predict(voice, batch))]
    if args.print_phones:
        content = timings.format_json({"op": "speak", "id": 1, **settings, "phones": phones})
    else:
        english = ENGLISH.keys() <= set(voice.phones)
        content = format_pho(phones, english, settings.get("rate", 1.0), settings.get("pitch", 0.0))
    with outfile.create(args.output or "-") as file:
        file.write(content.encode(errors="replace"))


def _pronounced(synthesizer: Synthesizer, text: str | Iterable[str]) -> list[PhoneBatch]:
    from seamvox.text import TextStream

    stream = TextStream(synthesizer.voice, synthesizer.lexicon)
    stream.feed(text if isinstance(text, str) else "".join(text))
    stream.finish()
    return list(iter(stream.next_batch, None))


def _through_daemon(
    args: argparse.Namespace, request: dict[str, Any], on_mark: Callable[[Mark], object] | None
) -> Blocks:
    from seamvox.client.blocking import Client

    request["sink"] = "client" if args.output else "both" if on_mark else "device"
    if args.voice:
        request["voice"] = args.voice
    pieces = None if isinstance(request.get("text", ""), str) else request.pop("text")
    with Client(args.connect or None, key=args.key, daemon_key=args.daemon_key) as client:

        def events() -> Iterator[dict[str, Any]]:
            if pieces is None:
                utterance = client.speak(**request, block_ms=200)
            else:
                utterance = client.speak(**request, block_ms=200, text=next(pieces, ""), more=True)
                for piece in pieces:
                    utterance.append(text=piece, more=True)
                    yield from utterance.poll()
                utterance.append(text="")
            yield from utterance

        for event in events():
            if event["event"] == "audio":
                yield np.frombuffer(event["pcm"], "<i2").astype(np.int16, copy=False)
            elif event["event"] == "cancelled":
                raise SeamvoxError("the daemon cancelled the speech before its end")
            elif event["event"] == "mark" and on_mark:
                kind = next(kind for kind in ("word", "phone", "mark") if kind in event)
                value = WordSpan(event[kind], event["start"], event["end"]) if kind == "word" else event[kind]
                on_mark(Mark(event["at"], kind, value))
