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
from functools import partial
from typing import Any

from seamvox.commands.arguments import add_prosody_arguments, bounded
from seamvox.commands.say_input import add_text_arguments, is_live, note_ignored, read_request
from seamvox.commands.say_sharing import add_sharing_arguments, uses_sharing
from seamvox.engine.constants import RATE_HZ
from seamvox.engine.marks import Mark
from seamvox.errors import SeamvoxError
from seamvox.files import audio, outfile
from seamvox.phones.alphabets import ALPHABETS
from seamvox.synthesizer import Synthesizer
from seamvox.voices import find_bundled

_AUDIO_SUFFIXES = audio.AUDIO_FORMATS | audio.COMPRESSED_FORMATS
_SUBTITLE_SUFFIXES = (".srt", ".vtt")
_TIMING_SUFFIXES = (".json", ".textgrid", *_SUBTITLE_SUFFIXES)
_EXACT_HEADER_S = 120  # this much is rendered before a pipe is told the length


class _OneFile(argparse.Action):
    """The last value stands, as for any flag. The earlier ones are kept in ``passed_over``, to tell the user."""

    def __call__(self, parser: Any, namespace: argparse.Namespace, value: Any, flag: str | None = None) -> None:
        if (earlier := getattr(namespace, self.dest)) not in (None, value):
            namespace.passed_over = (*namespace.passed_over, (flag, earlier))
        setattr(namespace, self.dest, value)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(passed_over=())
    what = parser.add_argument_group("what to say (- is standard input)")
    what.add_argument("text", nargs="*", metavar="TEXT", help="without it, standard input is spoken as it arrives")
    add_file = partial(what.add_argument, action=_OneFile)
    add_file("-f", "--file", metavar="FILE", help="text, Markdown, HTML, subtitles, or SSML if it is named .ssml")
    add_file("--phones", help="phones with spaces between them, or a message: JSON, or a .json file")
    add_file("--pho", metavar="FILE", help="an MBROLA .pho file")
    what.add_argument(
        "--alphabet", type=str.lower, choices=ALPHABETS, metavar="NAME", help="%(choices)s (ipa; sampa for --pho)"
    )
    add_file("--lexicon", metavar="FILE", help="your own pronunciations: a word and its phones on each line")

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
    add(
        "-o",
        "--output",
        action=_OneFile,
        metavar="FILE",
        help="write .wav, .flac, .opus, .mp3, .aiff, .au, .raw or .pho; - is a pipe",
    )
    formats = tuple(dict.fromkeys(_AUDIO_SUFFIXES.values()))
    add("--format", type=str.lower, choices=formats, metavar="NAME", help="for a pipe or any name: %(choices)s (wav)")
    add("--sample-rate", type=bounded(int, 8000, 48_000), metavar="HZ", help="of the output, 8000 to 48000 (16000)")
    add("--sample-format", type=str.lower, choices=audio.SAMPLE_BYTES, help="16-bit, mu-law or A-law (s16)")
    add(
        "--timings",
        action="append",
        default=[],
        metavar="FILE",
        help="also write subtitles (.srt, .vtt) or word and phone times (.TextGrid, .json); may be repeated",
    )
    add("--print-phones", action="store_true", help="print the phones and prosody instead of speaking")
    add("--device", metavar="NAME", help="the sound output; see seamvox devices")
    add("--connect", nargs="?", const="", metavar="ENDPOINT", help="speak through a running daemon")
    add("--key", metavar="FILE", help="for an encrypted daemon: your .key_secret file")
    add("--daemon-key", metavar="FILE", help="for an encrypted daemon: its .key file")
    add_sharing_arguments(parser)


def run(args: argparse.Namespace) -> int:
    _check(args)
    synthesizer = Synthesizer(args.voice, lexicon=args.lexicon) if args.connect is None else None
    request = read_request(args, synthesizer.voice if synthesizer else None, keeps_voice=True)
    if synthesizer and "voice" in request:
        synthesizer = Synthesizer(_messages_voice(request.pop("voice")), lexicon=args.lexicon)
    ignored = note_ignored(request, synthesizer.voice if synthesizer else None) if "ssml" in request else []
    if synthesizer and args.print_words:
        from seamvox.commands.say_phones import print_words

        print_words(synthesizer, request)
    elif synthesizer and _wants_phones(args):
        from seamvox.commands.say_phones import write_phones

        write_phones(synthesizer, request, args.output or "-", as_pho=not args.print_phones)
    else:
        _speak(args, synthesizer, request)
    if ignored:
        print(f"seamvox say: ignored in the SSML: {repr(', '.join(ignored))[1:-1]}", file=sys.stderr)
    for flag, value in args.passed_over:
        print(f"seamvox say: only the last {flag} counts, so {value!r:.200} was not used", file=sys.stderr)
    return 0


def _messages_voice(name: str) -> str:
    """A message that was written for a server may name a voice that only the server has."""
    if not (find_bundled(name) or (name.isprintable() and os.path.isfile(name))):
        raise SeamvoxError(f"the message asks for the voice {name!r:.60}, which is not here; give one with --voice")
    return name


def _speak(args: argparse.Namespace, synthesizer: Synthesizer | None, request: dict[str, Any]) -> None:
    """With no synthesizer, a daemon speaks."""
    request |= {name: getattr(args, name) for name in ("sample_rate", "sample_format") if getattr(args, name)}
    written = _keep_text(request) if _wants_subtitles(args) else []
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
        timings_files = {path: outputs.enter_context(outfile.create(path)) for path in args.timings}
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
            outfile.refuse_to_empty(args.output, *args.timings)
        if timings_files:
            from seamvox.files import timings

            times = timings.collect(marks, n_samples, rate_hz)
            for path, file in timings_files.items():
                content = _format_timings(times, _suffix(path), "".join(written), "ssml" in request)
                file.write(content.encode(errors="replace"))
                file.flush()  # a full disk must show before the older audio is replaced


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


def _wants_subtitles(args: argparse.Namespace) -> bool:
    return any(_suffix(path) in _SUBTITLE_SUFFIXES for path in args.timings)


def _check(args: argparse.Namespace) -> None:
    """Refuse flags that would otherwise be ignored, before anything is read or written."""
    local_only = args.lexicon or args.device or _wants_phones(args)
    outputs = [os.path.realpath(path) for path in (args.output, *args.timings) if path and path != "-"]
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
            any(path != "-" and _suffix(path) not in _TIMING_SUFFIXES for path in args.timings)
        ),
        "--timings needs speech, so it cannot go with --print-phones or a .pho output": (
            args.timings and _wants_phones(args)
        ),
        "subtitles need text; for phones, give --timings a .TextGrid or .json file": (
            _wants_subtitles(args) and (args.phones is not None or args.pho is not None)
        ),
        "--print-words speaks nothing, so it cannot go with -o, --timings, --print-phones, --device or --connect": (
            args.print_words
            and (args.output or args.timings or args.print_phones or args.device or args.connect is not None)
        ),
        "-o and --timings cannot both be standard output": args.output == "-" and "-" in args.timings,
        "-o and --timings name the same file": args.output not in (None, "-")
        and os.path.realpath(args.output) in map(os.path.realpath, args.timings),
        "an output would replace an input; choose another name": set(outputs) & set(inputs),
        "--lexicon, --device, --print-phones and .pho output work only without --connect": (
            args.connect is not None and local_only
        ),
        "--connect takes an endpoint such as tcp://HOST:PORT; for the default one, put it after the text": (
            args.connect and "://" not in args.connect
        ),
        "--key and --daemon-key need --connect": args.connect is None and (args.key or args.daemon_key),
        "--priority, --displaced, --expires-ms and --sound need --connect": args.connect is None and uses_sharing(args),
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
