"""Run a daemon hard and long, and check that it loses nothing and does not grow. Exits with 1 on any fault.

Parts:
  traffic  many short utterances from many clients, with random appends, sets, pauses, cancels and disconnects;
           with --device, also priorities and watchers on that output
  long     one very long utterance, appended as it goes
  idle     processor time while nothing is asked
  device   continuous speech on the sound device, counting underruns (only when named: it is audible)
"""

import argparse
import os
import random
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from seamvox import Client, Voice
from seamvox.commands.arguments import bounded
from seamvox.engine.constants import RATE_HZ
from seamvox.errors import SeamvoxError
from seamvox_tools.bench.own_daemon import OwnDaemon
from seamvox_tools.bench.report import Table, add_output_arguments, publish
from seamvox_tools.bench.soak_traffic import FAULTS, run_traffic

Figures = dict[str, float]

_WARM_UP_SHARE = 0.1
_PHONE_MS = 80
_PIECE_PHONES = 125


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help="(default: traffic long idle)")
    add("--utterances", type=bounded(int, 1, 1e9), default=100_000, metavar="N", help="for traffic (100000)")
    add("--clients", type=bounded(int, 1, 256), default=16, metavar="N", help="for traffic (16)")
    add(
        "--long-minutes",
        type=bounded(float, 0.1, 360),
        default=60,
        metavar="M",
        help="speech in the long utterance (60)",
    )
    add("--idle-seconds", type=bounded(float, 0.01, 1e6), default=30, metavar="S", help="(30)")
    add("--device-minutes", type=bounded(float, 0.1, 360), default=10, metavar="M", help="(10)")
    add("--device", metavar="NAME", help="an output from `seamvox devices`")
    add("--voice", type=Path, metavar="FILE")
    add("--seed", type=int, default=0)
    add_output_arguments(parser)


def run(args: argparse.Namespace) -> int:
    parts = {"traffic": _traffic, "long": _long, "idle": _idle, "device": _device}
    for name in args.parts:
        if name not in parts:
            raise SeamvoxError(f"no part is called {name!r}; there are {', '.join(parts)}")
    voice = Voice.load(args.voice)
    options = [f"--{name}={value}" for name in ("voice", "device") if (value := getattr(args, name))]
    tables = []
    for name in args.parts or ("traffic", "long", "idle"):
        with OwnDaemon(*options) as daemon, Client(daemon.endpoint, timeout_s=30) as client:
            start_s = time.monotonic()
            figures = parts[name](args, daemon, client, voice) | {"took_s": time.monotonic() - start_s}
        tables.append(Table(name, name, {field: {"value": value} for field, value in figures.items()}, ("value",)))
    publish(tables, args, voice=voice.name, clients=args.clients, seed=args.seed)
    return int(any(table.rows["faults"]["value"] for table in tables))


def _growth(resident_mb: list[float]) -> Figures:
    warm = resident_mb[int(_WARM_UP_SHARE * len(resident_mb)) :]
    return {"resident_mb": max(warm), "growth_mb": max(warm) - warm[0]}


def _traffic(args: argparse.Namespace, daemon: OwnDaemon, client: Client, voice: Voice) -> Figures:
    resident_mb = []

    def sample(n_utterances: int) -> None:
        if n_utterances % max(args.utterances // 200, 1) == 0:
            resident_mb.append(daemon.resident_mb())

    has_device = args.device not in (None, "none")
    counts = run_traffic(daemon.endpoint, voice, args.utterances, args.clients, args.seed, sample, has_device)
    until_s = time.monotonic() + 5
    while (left := (stats := client.stats())["utterances"] + stats["clients"] - 1) and time.monotonic() < until_s:
        time.sleep(0.05)
    faults = left + sum(counts[name] for name in FAULTS)
    return {**dict(sorted(counts.items())), "left_behind": left, **_growth(resident_mb), "faults": faults}


def random_piece(voice: Voice, rng: random.Random) -> list[dict[str, Any]]:
    """Ten seconds of phones."""
    return [{"p": rng.choice(voice.phones), "ms": _PHONE_MS} for _ in range(_PIECE_PHONES)]


def _speak_for(
    minutes: float, client: Client, voice: Voice, seed: int, on_piece: Callable[[], None], **fields: Any
) -> Figures:
    """One utterance, kept two pieces ahead of its audio."""
    rng = random.Random(seed)
    piece_samples = _PIECE_PHONES * _PHONE_MS * RATE_HZ // 1000
    n_pieces = max(round(minutes * 60 * RATE_HZ / piece_samples), 1)
    utterance = client.speak(random_piece(voice, rng), more=n_pieces > 1, block_ms=20, **fields)
    n_sent, n_samples, n_gaps = 1, 0, 0
    for event in utterance:
        if event["event"] == "audio":
            n_gaps += event["at"] != n_samples
            n_samples += len(event["pcm"]) // 2
            if n_sent < n_pieces and n_samples > (n_sent - 2) * piece_samples:
                n_sent += 1
                utterance.append(random_piece(voice, rng), more=n_sent < n_pieces)
                on_piece()
    on_piece()
    return {"speech_s": n_samples / RATE_HZ, "faults": n_gaps + (n_samples != n_pieces * piece_samples)}


def _long(args: argparse.Namespace, daemon: OwnDaemon, client: Client, voice: Voice) -> Figures:
    resident_mb: list[float] = []
    figures = _speak_for(args.long_minutes, client, voice, args.seed, lambda: resident_mb.append(daemon.resident_mb()))
    return _growth(resident_mb) | figures


def _idle(args: argparse.Namespace, daemon: OwnDaemon, client: Client, voice: Voice) -> Figures:
    client.render(" ".join(voice.phones))
    time.sleep(0.1)
    before_s = daemon.cpu_s()
    time.sleep(args.idle_seconds)
    return {"cpu_percent": 100 * (daemon.cpu_s() - before_s) / args.idle_seconds, "faults": 0}


def _device(args: argparse.Namespace, daemon: OwnDaemon, client: Client, voice: Voice) -> Figures:
    loads: list[float] = []
    start_s, before_s = time.monotonic(), daemon.cpu_s()
    figures = _speak_for(
        args.device_minutes, client, voice, args.seed, lambda: loads.append(os.getloadavg()[0]), sink="both"
    )
    stats = client.stats()
    return {
        "load_average": sum(loads) / len(loads),
        "least_load_average": min(loads),
        "cpu_percent": 100 * (daemon.cpu_s() - before_s) / (time.monotonic() - start_s),
        "underruns": stats["underruns"],
        "device_underflows": stats["device_underflows"],
        **figures,
        "faults": figures["faults"] + stats["underruns"],
    }
