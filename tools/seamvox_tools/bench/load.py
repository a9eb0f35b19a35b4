"""Find how many real-time streams a daemon carries with no late block.

Each stream speaks sentence after sentence and asks for every block when a player would. The whole schedule is
fixed beforehand and delays count from it, so a stall in the daemon, or in this program, cannot hide itself.
Each daemon is kept to one core, and this program to the others where there are any.
"""

import argparse
import gc
import itertools
import math
import random
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import NamedTuple

import msgpack

from seamvox.commands.arguments import bounded
from seamvox.engine.constants import RATE_HZ
from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError
from seamvox_tools.bench.crowds import BareCrowd, Crowd, ZmqCrowd
from seamvox_tools.bench.report import Row, Table, Theft, add_output_arguments, publish, spread_ms
from seamvox_tools.bench.wire import Daemon, Wire, add_daemon_arguments, checked, chosen_daemon, on_cores, usable_cores
from seamvox_tools.bench.workload import Content, Sentence, add_workload_arguments, begin, load_rounds

_RAMP_S = 1.0  # streams begin at random within this
_PATIENCE_S = 2.0  # after the schedule ends; blocks still missing then are late
_MAX_BLOCKS = 3_000_000
_BROKEN_SHARE = 0.05
_ROUNDS = 10  # of different sentences


class Request(NamedTuple):
    due_s: float
    client: int
    frame: bytes


class Script(NamedTuple):
    """What to say. Its length is known in advance, and so is the time at which the next sentence begins."""

    content: Content
    n_blocks: int


class Schedule(NamedTuple):
    """``asked_s`` has the time of every block's request, by its utterance's id and its first sample."""

    requests: list[Request]
    asked_s: dict[tuple[int, int], float]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_workload_arguments(parser)
    steps = "stream counts to try, until 5%% of blocks are late (100 200 400 800 1200 1600)"
    add(
        "--streams",
        nargs="+",
        type=bounded(int, 1, 10_000),
        default=[100, 200, 400, 800, 1200, 1600],
        metavar="N",
        help=steps,
    )
    add("--seconds", type=bounded(float, 0.1, 3600), default=10, metavar="S", help="for each count (10)")
    add("--block-ms", type=bounded(int, 1, 1000), default=20, metavar="MS", help="the length of a block (20)")
    add("--late-ms", type=bounded(float, 0, 1000), metavar="MS", help="a longer delay is late (default: one block)")
    add(
        "--clients", type=_clients, default=8, metavar="N", help="connections to each daemon, or each: one a stream (8)"
    )
    add("--text", action="store_true", help="speak text instead of timed phones; the daemon needs the very same voice")
    add("--daemons", type=bounded(int, 1, 64), default=1, metavar="N", help="daemons that share the streams (1)")
    add_output_arguments(parser)
    add_daemon_arguments(parser)


def _clients(value: str) -> int | str:
    return value if value == "each" else int(bounded(int, 1, 256)(value))


def run(args: argparse.Namespace) -> int:
    if args.connect and args.daemons > 1:
        raise SeamvoxError("--connect measures one daemon; leave out --daemons")
    if max(args.streams) * args.seconds * 1000 / args.block_ms > _MAX_BLOCKS:
        raise SeamvoxError(f"a schedule has at most {_MAX_BLOCKS:,} blocks; give fewer --streams or --seconds")
    if args.clients == "each" and args.key:
        raise SeamvoxError("--clients each has no encryption; give a number of clients, or leave out --key")
    late_ms = args.block_ms if args.late_ms is None else args.late_ms
    voice = Voice.load(args.voice)
    sentences = itertools.chain(*load_rounds(args.sentences, voice, 1 if args.sentences else _ROUNDS))
    scripts = [(as_text if args.text else as_phones)(sentence, voice, args.block_ms) for sentence in sentences]
    title = f"Real-time streams of {args.block_ms} ms blocks: delay of a block, late above {late_ms:g} ms"
    table = Table("load", title, plotted=("p50_ms", "p99_ms", "max_ms"))
    cores = usable_cores()
    with ExitStack() as stack:
        daemons = [
            stack.enter_context(chosen_daemon(args, cores[index % len(cores)] if cores else None))
            for index in range(args.daemons)
        ]
        stack.enter_context(on_cores(None if args.connect else set(cores[args.daemons :])))
        for n_streams in sorted(set(args.streams)):
            n_clients = n_streams if args.clients == "each" else args.clients * args.daemons
            schedule = make_schedule(scripts, n_streams, n_clients, args.seconds, args.block_ms)
            with _connected(daemons, n_clients, is_bare=args.clients == "each") as crowd:
                row = table.rows[f"{n_streams} streams"] = _measure(daemons, crowd, schedule, late_ms)
            if (row["late"] or 0) > _BROKEN_SHARE * len(schedule.asked_s):
                break
    settings = {name: getattr(args, name) for name in ("seconds", "block_ms", "clients", "text", "daemons", "connect")}
    publish([table], args, voice=voice.name, late_ms=late_ms, **settings)
    return 0


def make_schedule(scripts: list[Script], n_streams: int, n_clients: int, seconds: float, block_ms: int) -> Schedule:
    chance, ids, schedule = random.Random(0), itertools.count(1), Schedule([], {})
    for stream in range(n_streams):
        start_s, client = chance.uniform(0, min(_RAMP_S, seconds)), stream % n_clients
        n_left = math.ceil(seconds * 1000 / block_ms)
        while n_left > 0:
            number, (content, n_blocks) = next(ids), chance.choice(scripts)
            speak = msgpack.packb({"op": "speak", "id": number, **content, "block_ms": block_ms, "window": 1})
            credit = msgpack.packb({"op": "credit", "id": number, "blocks": 1})
            for block in range(min(n_blocks, n_left)):
                due_s = start_s + block * block_ms / 1000
                schedule.requests.append(Request(due_s, client, credit if block else speak))
                schedule.asked_s[number, block * block_ms * RATE_HZ // 1000] = due_s
            start_s += n_blocks * block_ms / 1000
            n_left -= n_blocks
    schedule.requests.sort()
    return schedule


def as_text(sentence: Sentence, voice: Voice, block_ms: int) -> Script:
    speech = begin(voice, sentence.content("text"))
    while speech.read(RATE_HZ):
        pass
    return Script(sentence.content("text"), math.ceil(speech.position / (block_ms * RATE_HZ // 1000)))


def as_phones(sentence: Sentence, _voice: Voice, block_ms: int) -> Script:
    """Stretch the final pause to just short of a block's end, so that the daemon finishes with that block."""
    *spoken, pause = sentence.timed_phones
    total_ms = sum(phone["ms"] for phone in sentence.timed_phones)
    n_blocks = math.floor(total_ms / block_ms) + 2
    stretched = pause | {"ms": pause["ms"] + n_blocks * block_ms - total_ms - 0.5}
    return Script({"phones": [*spoken, stretched]}, n_blocks)


@contextmanager
def _connected(daemons: list[Daemon], n_clients: int, is_bare: bool) -> Iterator[Crowd]:
    chosen = itertools.islice(itertools.cycle(daemons), n_clients)
    with ExitStack() as stack:
        if is_bare:
            crowd = stack.enter_context(BareCrowd())
            for daemon in chosen:
                crowd.connect(daemon.endpoint)
            yield crowd
        else:
            yield ZmqCrowd([stack.enter_context(closing(Wire(daemon))).socket for daemon in chosen])


def _measure(daemons: list[Daemon], crowd: Crowd, schedule: Schedule, late_ms: float) -> Row:
    with ExitStack() as stack:
        gc.disable()  # a collection over the schedule would be a stall of our own
        stack.callback(gc.enable)
        cpu_before_s = [daemon.cpu_s() for daemon in daemons]
        start_s, own_before_s, theft = time.perf_counter(), time.process_time(), Theft()
        delays_s = play(crowd, schedule)
        wall_s, own_s = time.perf_counter() - start_s, time.process_time() - own_before_s
        cpu_s = [
            (daemon.cpu_s() or 0) - before_s for daemon, before_s in zip(daemons, cpu_before_s, strict=True) if before_s
        ]
    n_on_time = sum(delay_s <= late_ms / 1000 for delay_s in delays_s)
    return spread_ms(delays_s) | {
        "late": len(schedule.asked_s) - n_on_time,
        "daemon_cpu_percent": 100 * max(cpu_s) / wall_s if cpu_s else None,
        "daemon_us_a_block": 1e6 * sum(cpu_s) / len(delays_s) if cpu_s and delays_s else None,
        "own_cpu_percent": 100 * own_s / wall_s,
        "stolen_percent": theft.percent(),
        "peak_resident_mb": daemons[0].peak_resident_mb(),
    }


def play(crowd: Crowd, schedule: Schedule) -> list[float]:
    """Send each request at its time whatever has come back, and return the delay of every block that arrives."""
    requests, asked_s = schedule
    delays_s: list[float] = []
    n_sent, start_s, clock = 0, time.perf_counter(), time.perf_counter
    while len(delays_s) < len(asked_s) and (now_s := clock() - start_s) < requests[-1].due_s + _PATIENCE_S:
        while n_sent < len(requests) and requests[n_sent].due_s <= now_s:
            _, client, frame = requests[n_sent]
            crowd.send(client, frame)
            n_sent += 1
        for frame in crowd.receive():
            if (event := checked(frame))["event"] == "audio":
                delays_s.append(clock() - start_s - asked_s[event["id"], event["at"]])
    return delays_s
