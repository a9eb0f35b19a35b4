"""Speak text or phones, or write them to a file. No daemon is needed.

examples:
  seamvox say "Hello there."
  seamvox say -f chapter.txt -o chapter.mp3 --timings chapter.srt
  seamvox say "Please hold." -o hold.wav --sample-rate 8000 --sample-format ulaw
  seamvox say --phones "h ə l ˈoʊ" -o hello.wav
  seamvox say "Hello there." --print-phones > hello.json    then edit it, and
  seamvox say --phones hello.json
"""

# Whatever a sentence written to a file does not need is imported where it is used: imports are most of its time.

import argparse
import contextlib
import os
import sys
from collections.abc import Iterable, Iterator
from typing import Any

from seamvox.commands.arguments import add_prosody_arguments, bounded
from seamvox.commands.say_input import add_text_arguments, is_live, read_request
from seamvox.engine.constants import RATE_HZ
from seamvox.engine.marks import Mark
from seamvox.errors import SeamvoxError
from seamvox.files import audio, outfile
from seamvox.phones.alphabets import ALPHABETS
from seamvox.synthesizer import Synthesizer

_AUDIO_SUFFIXES = audio.AUDIO_FORMATS | audio.COMPRESSED_FORMATS
_SUBTITLE_SUFFIXES = (".srt", ".vtt")
_TIMING_SUFFIXES = (".json", ".textgrid", *_SUBTITLE_SUFFIXES)
_EXACT_HEADER_S = 120  # this much is rendered before a pipe is told the length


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

    add_text_arguments(parser.add_argument_group("how text is read"))

    how = parser.add_argument_group("how")
    how.add_argument("--voice", help="a name from seamvox voices, or a .svx file; with --connect, one of the daemon's")
    add_prosody_arguments(how)
    how.set_defaults(rate=None, pitch=None, volume=None)  # so that a message's own values can stand
    how.add_argument(
        "--prosody",
        choices=("exact", "natural"),
        help="obey times and pitch, or change the recordings least (natural for text, exact for phones)",
    )

    add = parser.add_argument_group("where").add_argument
    add("-o", "--output", metavar="FILE", help="write .wav, .flac, .opus, .mp3, .aiff, .au, .raw or .pho; - is a pipe")
    formats = tuple(dict.fromkeys(_AUDIO_SUFFIXES.values()))
    add("--format", type=str.lower, choices=formats, metavar="NAME", help="for a pipe or any name: %(choices)s (wav)")
    add("--sample-rate", type=bounded(int, 8000, 48_000), metavar="HZ", help="of the output, 8000 to 48000 (16000)")
    add("--sample-format", type=str.lower, choices=audio.SAMPLE_BYTES, help="16-bit, mu-law or A-law (s16)")
    add(
        "--timings", metavar="FILE", help="also write subtitles (.srt, .vtt) or word and phone times (.TextGrid, .json)"
    )
    add("--print-phones", action="store_true", help="print the phones and prosody instead of speaking")
    add("--device", metavar="NAME", help="the sound output; see seamvox devices")
    add("--connect", nargs="?", const="", metavar="ENDPOINT", help="speak through a running daemon")
    add("--key", metavar="FILE", help="for an encrypted daemon: your .key_secret file")
    add("--daemon-key", metavar="FILE", help="for an encrypted daemon: its .key file")


def run(args: argparse.Namespace) -> int:
    _check(args)
    synthesizer = Synthesizer(args.voice, lexicon=args.lexicon) if args.connect is None else None
    request = read_request(args, synthesizer.voice if synthesizer else None)
    if synthesizer and args.print_words:
        from seamvox.commands.say_phones import print_words

        print_words(synthesizer, request)
    elif synthesizer and _wants_phones(args):
        from seamvox.commands.say_phones import write_phones

        write_phones(synthesizer, request, args.output or "-", as_pho=not args.print_phones)
    else:
        _speak(args, synthesizer, request)
    return 0


def _speak(args: argparse.Namespace, synthesizer: Synthesizer | None, request: dict[str, Any]) -> None:
    """With no synthesizer, a daemon speaks."""
    request |= {name: getattr(args, name) for name in ("sample_rate", "sample_format") if getattr(args, name)}
    written = _keep_text(request) if _suffix(args.timings) in _SUBTITLE_SUFFIXES else []
    marks: list[Mark] = []
    on_mark = marks.append if args.timings else None
    if synthesizer:
        source = synthesizer.stream_bytes(**request, block_ms=500 if args.output else 50, on_mark=on_mark)
    else:
        from seamvox.commands.say_daemon import speak_through_daemon

        source = speak_through_daemon(args, request, on_mark)
    rate_hz = args.sample_rate or RATE_HZ
    sample_format = args.sample_format or "s16"
    n_samples = 0

    def blocks() -> Iterator[bytes]:
        nonlocal n_samples
        for block in source:
            n_samples += len(block) // audio.SAMPLE_BYTES[sample_format]
            yield block

    with contextlib.ExitStack() as outputs:
        timings_file = outputs.enter_context(outfile.create(args.timings)) if args.timings else None
        if args.output:
            file = outputs.enter_context(outfile.create(args.output))
            hold_s = 0 if is_live(args) else _EXACT_HEADER_S
            audio.write_audio(file, blocks(), _audio_format(args), rate_hz, sample_format, hold_s=hold_s)
        elif synthesizer:
            from seamvox.sound.playback import play

            play(blocks(), args.device)
        else:
            for _ in blocks():  # the daemon plays them
                pass
        if not n_samples:
            outfile.refuse_to_empty(args.output, args.timings)
        if timings_file:
            from seamvox.files import timings

            times = timings.collect(marks, n_samples, rate_hz)
            content = _format_timings(times, _suffix(args.timings), "".join(written), "ssml" in request)
            timings_file.write(content.encode(errors="replace"))
            timings_file.flush()  # a full disk must show before the older audio is replaced


def _keep_text(request: dict[str, Any]) -> list[str]:
    """Return a list that holds all the request's text once that has been spoken."""
    field = "ssml" if "ssml" in request else "text"
    if isinstance(request[field], str):
        return [request[field]]
    kept = []

    def passed_on(pieces: Iterable[str]) -> Iterator[str]:
        for piece in pieces:
            kept.append(piece)
            yield piece

    request[field] = passed_on(request[field])
    return kept


def _format_timings(times: dict[str, Any], suffix: str, written: str, is_ssml: bool) -> str:
    from seamvox.files import subtitles, timings

    if suffix in _SUBTITLE_SUFFIXES:
        cues = subtitles.make_cues(times, written, is_ssml)
        return subtitles.format_srt(cues) if suffix == ".srt" else subtitles.format_webvtt(cues)
    return timings.format_textgrid(times) if suffix == ".textgrid" else timings.format_json(times)


def _suffix(path: str | None) -> str:
    name = os.path.basename(path or "").lower()
    return name[name.rfind(".") :] if "." in name else ""


def _audio_format(args: argparse.Namespace) -> str:
    return args.format or _AUDIO_SUFFIXES.get(_suffix(args.output), "wav")


def _wants_phones(args: argparse.Namespace) -> bool:
    return bool(args.print_phones or _suffix(args.output) == ".pho")


def _check(args: argparse.Namespace) -> None:
    """Refuse flags that would otherwise be ignored, before anything is read or written."""
    local_only = args.lexicon or args.device or _wants_phones(args)
    outputs = [os.path.realpath(path) for path in (args.output, args.timings) if path and path != "-"]
    named_inputs = (args.file, args.pho, args.phones, args.lexicon)
    inputs = [os.path.realpath(path) for path in named_inputs if path] if outputs else []
    suffix = _suffix(args.output)
    known_suffixes = (".json",) if args.print_phones else (*_AUDIO_SUFFIXES, ".pho")
    problems = {
        f"cannot write {args.output}; use one of {' '.join(known_suffixes)}": (
            suffix and suffix not in known_suffixes and not args.format
        ),
        f"--format {args.format} does not go with a name that ends in {suffix}": (
            args.format and _AUDIO_SUFFIXES.get(suffix, args.format) != args.format
        ),
        "--format, --sample-rate and --sample-format describe an audio file, so they need one after -o": (
            (args.format or args.sample_rate or args.sample_format) and (not args.output or _wants_phones(args))
        ),
        "--timings needs a file that ends in .srt, .vtt, .TextGrid or .json, or -": (
            args.timings not in (None, "-") and _suffix(args.timings) not in _TIMING_SUFFIXES
        ),
        "--timings needs speech, so it cannot go with --print-phones or a .pho output": (
            args.timings and _wants_phones(args)
        ),
        "subtitles need text; for phones, give --timings a .TextGrid or .json file": (
            _suffix(args.timings) in _SUBTITLE_SUFFIXES and (args.phones is not None or args.pho is not None)
        ),
        "--print-words speaks nothing, so it cannot go with -o, --timings, --print-phones, --device or --connect": (
            args.print_words
            and (args.output or args.timings or args.print_phones or args.device or args.connect is not None)
        ),
        "-o and --timings cannot both be standard output": args.output == args.timings == "-",
        "-o and --timings name the same file": len(set(outputs)) < len(outputs),
        "an output would replace an input; choose another name": set(outputs) & set(inputs),
        "--lexicon, --device, --print-phones and .pho output work only without --connect": (
            args.connect is not None and local_only
        ),
        "--connect takes an endpoint such as tcp://HOST:PORT; for the default one, put it after the text": (
            args.connect and "://" not in args.connect
        ),
        "--key and --daemon-key need --connect": args.connect is None and (args.key or args.daemon_key),
        "on Windows, speech can only be written to a file: add -o OUT.wav, and leave out --connect": (
            sys.platform == "win32"
            and (args.connect is not None or not (args.output or args.print_phones or args.print_words))
        ),
        "--device plays the speech, so it cannot go with -o": args.device and args.output,
        "-o - would print sound on the terminal; pipe it to a player, or name a file": (
            args.output == "-" and not args.print_phones and sys.stdout is not None and sys.stdout.isatty()
        ),
    }
    for message, is_wrong in problems.items():
        if is_wrong:
            raise SeamvoxError(message)
    audio.check_format(_audio_format(args), args.sample_rate or RATE_HZ, args.sample_format or "s16")
