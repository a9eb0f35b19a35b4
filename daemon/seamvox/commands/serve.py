"""Run the daemon: speech for any number of programs, over ZeroMQ or through the sound card.

SIGHUP reads the voices, the lexicon, the sounds and the allowed keys again. SIGTERM stops it.
"""

import argparse
import contextlib
import gc
import logging
import math
import os
import resource
import threading
from collections.abc import Callable
from pathlib import Path

from seamvox.commands.arguments import bounded
from seamvox.errors import SeamvoxError

log = logging.getLogger("seamvox")

_MAX_FILES = 8192
_MAX_NAME_CHARS = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--bind", action="append", metavar="ENDPOINT", help="ipc://PATH or tcp://HOST:PORT (default: a private socket)")
    add("--voice", action="append", metavar="VOICE", help="a name or a .svx file; may be repeated (the bundled voices)")
    add("--lexicon", type=Path, metavar="FILE", help="pronunciations that override the usual ones")
    add("--sound", action="append", type=_sound, metavar="NAME=FILE", help="a chime for requests; may be repeated")
    add("--drain", type=bounded(float, 0, 86_400), default=0, metavar="S", help="on SIGTERM, let speech finish (0)")
    add("--append-timeout", type=bounded(float, 0.01, 86_400), default=30, metavar="S", help="wait for an append (30)")
    add("--log-text", action="store_true", help="log what is spoken, and why requests are refused")

    add = parser.add_argument_group("sound output").add_argument
    add("--device", metavar="NAME", help="an output from `seamvox devices`, or none (default: the system's)")
    add(
        "--device-rate", type=bounded(float, 8000, 384_000), metavar="HZ", help="convert to this rate (only if need be)"
    )
    add("--latency", type=bounded(float, 1, 1000), default=30, metavar="MS", help="its least buffer (30)")
    add("--lead", type=bounded(float, 40, 1500), default=120, metavar="MS", help="least speech rendered ahead (120)")
    add(
        "--keep-open",
        type=bounded(float, 0, math.inf),
        default=5,
        metavar="S",
        help="hold it after speech; may be inf (5)",
    )
    add("--wake", type=bounded(float, 0, 10_000), default=0, metavar="MS", help="silence after opening it (0)")

    add = parser.add_argument_group("other machines").add_argument
    add("--key", type=Path, metavar="FILE", help="the daemon's .key_secret, from `seamvox keys`")
    add("--allow", action="append", type=Path, metavar="PATH", help="a client's .key, or a folder of them")
    add("--open", action="store_true", help="let in anyone who can reach the endpoint, unencrypted")


def _sound(argument: str) -> tuple[str, str]:
    name, _, path = argument.partition("=")
    if not (path and 0 < len(name) <= _MAX_NAME_CHARS and name.isprintable()):
        raise argparse.ArgumentTypeError(f"{argument!r:.80} is not NAME=FILE, as in chime=chime.wav")
    return name, os.path.expanduser(path)  # a shell leaves a ~ after = as it is


def run(args: argparse.Namespace) -> int:
    if bool(args.key) != bool(args.allow):
        raise SeamvoxError("--key and --allow go together; see seamvox keys --help")
    if args.key and args.open:
        raise SeamvoxError("give --open or --key, not both")
    logging.basicConfig(format="seamvox serve: %(message)s", level=logging.DEBUG if args.log_text else logging.INFO)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy would start a thread a core, for nothing
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with contextlib.suppress(ValueError, OSError):  # each client takes a descriptor
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, _MAX_FILES if hard < 0 else min(hard, _MAX_FILES)), hard))
    with contextlib.ExitStack() as stack:
        _serve(args, stack)
    return 0


def _serve(args: argparse.Namespace, stack: contextlib.ExitStack) -> None:
    from seamvox.server.loop import notify, serve, signal_pipe

    signals = stack.enter_context(signal_pipe())

    from seamvox.client import keys
    from seamvox.client.endpoint import default_endpoint
    from seamvox.server.core import Core
    from seamvox.server.messages import Limits
    from seamvox.server.sounds import Sounds
    from seamvox.server.transport import Transport
    from seamvox.server.voices import load_voices, return_large_blocks, warm_up
    from seamvox.sound.speaker import SoundSettings, Speaker
    from seamvox.text.other_languages.espeak_process import keep_apart

    keep_apart()
    return_large_blocks()
    speaker = None
    if args.device != "none":
        speaker = Speaker(SoundSettings(args.device, args.device_rate, args.latency / 1000, args.wake / 1000))
        stack.callback(speaker.close)
    transport = stack.enter_context(Transport())
    core = Core(
        {},
        transport.send,
        speaker,
        limits=Limits(append_timeout_s=args.append_timeout),
        lead_s=args.lead / 1000,
        keep_open_s=args.keep_open,
        log_text=args.log_text,
        relay=transport.relay,
    )

    def read_keys() -> None:
        transport.allow({key for path in args.allow or () for key in keys.public_keys(path)})

    def read_voices() -> None:
        core.voices = load_voices(args.voice or (), args.lexicon)

    def read_sounds() -> None:
        core.sounds = Sounds(args.sound or ())

    def reload_files(has_keys: bool) -> None:
        with one_at_a_time:
            is_whole = all([has_keys, _or_keep(read_voices), _or_keep(read_sounds)])
            log.info("%s; voices: %s", "reloaded" if is_whole else "the reload failed", ", ".join(core.voices))

    def reload() -> None:
        # In a thread, since speech must go on while they load.
        threading.Thread(target=reload_files, args=(_or_keep(read_keys),), daemon=True).start()

    one_at_a_time = threading.Lock()
    read_keys()
    read_voices()
    read_sounds()
    warm_up(core.voices.values())
    endpoints = transport.bind(args.bind or [default_endpoint()], args.key and keys.secret_key(args.key), args.open)
    gc.freeze()  # so that no collection ever walks the imports
    log.info("listening on %s; voices: %s", " ".join(endpoints), ", ".join(core.voices))
    notify("READY=1")
    serve(core, transport, signals, reload, args.drain)


def _or_keep(read: Callable[[], None]) -> bool:
    """Return whether it could be read."""
    try:
        read()
    except (SeamvoxError, OSError) as error:
        log.error("%s; keeping what was loaded before", error)
        return False
    return True
