"""Time from a request to its first sound, beside other synthesizers and a bare ZeroMQ echo.

Every system is loaded and warm. For each sentence they take turns in a shuffled order, one request at a time.
The peers run in this process and take text; compare them with Seamvox's text rows.
"""

import argparse
import random
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial
from itertools import compress
from statistics import median

from seamvox.commands.arguments import bounded
from seamvox.engine.constants import RATE_HZ
from seamvox.engine.voice import Voice
from seamvox_tools.bench.peers import Onset, Peer, add_peer_arguments, load_peers
from seamvox_tools.bench.report import Table, add_output_arguments, publish, spread_ms
from seamvox_tools.bench.stages import BLOCK_SAMPLES, time_stages
from seamvox_tools.bench.wire import Wire, add_daemon_arguments, chosen_daemon, echo_server
from seamvox_tools.bench.workload import INPUTS, Content, Sentence, add_workload_arguments, begin, load_rounds

Trial = Callable[[Sentence], Onset]

_LONG_PHONES = 2000
_MAX_COLD_STARTS = 10
_SPREAD = ("p50_ms", "p99_ms", "max_ms")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_workload_arguments(parser)
    parser.add_argument("--rounds", type=bounded(int, 1, 1000), default=10, metavar="N", help="of sentences (10)")
    add_peer_arguments(parser)
    add_output_arguments(parser)
    add_daemon_arguments(parser)


def run(args: argparse.Namespace) -> int:
    voice = Voice.load(args.voice)
    sentences, *rounds = load_rounds(args.sentences, voice, args.rounds + 1)
    spoken = [sentence for each in rounds for sentence in each]
    with ExitStack() as stack:
        daemon = stack.enter_context(chosen_daemon(args))
        wire = stack.enter_context(closing(Wire(daemon)))
        echo = stack.enter_context(closing(Wire(stack.enter_context(echo_server()))))
        peers = load_peers(args.peers, streaming=True)
        trials = _trials(voice, wire, echo, peers)
        tables = _race(trials, {peer.name for peer in peers if peer.is_slow}, sentences[0], rounds)
        tables.append(_while_speaking(voice, wire, spoken))
        memory = {"daemon": {"peak_resident_mb": daemon.peak_resident_mb()}} if daemon.own else {}
    tables.append(time_stages(voice, spoken))
    tables.append(Table("memory", "Memory after all of the above", memory))
    if not args.connect:
        tables.append(_cold_start(args, sentences[0]))
    publish(tables, args, voice=voice.name, sentences=len(sentences), rounds=args.rounds, connect=args.connect)
    return 0


def _trials(voice: Voice, wire: Wire, echo: Wire, peers: list[Peer]) -> dict[str, Trial]:
    def echoed(sentence: Sentence) -> Onset:
        onset = Onset()
        echo.speak(phones=sentence.phones)
        echo.receive()
        onset.hear(bytes(2), RATE_HZ)
        return onset

    def in_process(kind: str, sentence: Sentence) -> Onset:
        content, onset = sentence.content(kind), Onset()
        speech = begin(voice, content)
        while not onset.hear(speech.read(BLOCK_SAMPLES), RATE_HZ) and not speech.ended:
            pass
        return onset

    def remote(kind: str, sentence: Sentence) -> Onset:
        return _ask(wire, sentence.content(kind))

    def long(sentence: Sentence) -> Onset:
        phones = sentence.timed_phones * (_LONG_PHONES // len(sentence.timed_phones) + 1)
        return _ask(wire, {"phones": phones[:_LONG_PHONES]}, cut_short=True)

    def of_peer(peer: Peer, sentence: Sentence) -> Onset:
        onset = Onset()
        peer.speak(sentence.text, onset)
        return onset

    return {
        "ZeroMQ echo": echoed,
        **{f"Seamvox daemon, {kind}": partial(remote, kind) for kind in INPUTS},
        f"Seamvox daemon, {_LONG_PHONES:,} timed phones": long,
        **{f"Seamvox in process, {kind}": partial(in_process, kind) for kind in INPUTS},
        **{peer.name: partial(of_peer, peer) for peer in peers},
    }


def _ask(wire: Wire, content: Content, cut_short: bool = False) -> Onset:
    """The clock includes packing the request. The daemon is idle again on return."""
    onset = Onset()
    number = wire.speak(**content)
    for pcm in wire.blocks():
        if onset.hear(pcm, RATE_HZ) and cut_short:
            wire.send(op="cancel", id=number)
            cut_short = False
    return onset


def _race(trials: dict[str, Trial], slow: set[str], warm_up: Sentence, rounds: list[list[Sentence]]) -> list[Table]:
    onsets: dict[str, list[Onset]] = {name: [] for name in trials}
    for trial in trials.values():
        trial(warm_up)
    order = random.Random(0)
    for round_number, sentences in enumerate(rounds):
        names = [name for name in trials if round_number == 0 or name not in slow]
        for sentence in sentences:
            for name in order.sample(names, len(names)):
                onsets[name].append(trials[name](sentence))

    first = Table("first_block", "Request to first block", plotted=_SPREAD)
    tenth = Table("first_100_ms", "Request to the first 100 ms in hand", plotted=_SPREAD)
    audible = Table(
        "first_audible", "Request to first audible sample in hand, and the silence before it", plotted=_SPREAD
    )
    numbered = Table("first_100_ms_with_number", "The same, for the lines that have a number", plotted=_SPREAD)
    has_number = [any(map(str.isdigit, sentence.text)) for sentences in rounds for sentence in sentences]
    for name, results in onsets.items():
        if times_s := [onset.first_100_ms_s for onset in compress(results, has_number) if onset.first_100_ms_s]:
            numbered.rows[name] = spread_ms(times_s)
        first.rows[name] = spread_ms([onset.first_block_s for onset in results if onset.first_block_s])
        if times_s := [onset.first_100_ms_s for onset in results if onset.first_100_ms_s]:
            tenth.rows[name] = spread_ms(times_s)
        if times_s := [onset.audible_s for onset in results if onset.audible_s]:
            silence_ms = 1000 * median(onset.silence_s for onset in results)
            audible.rows[name] = spread_ms(times_s) | {"silence_ms": silence_ms}
    return [first, tenth, *([numbered] if numbered.rows else []), audible]


def _while_speaking(voice: Voice, wire: Wire, sentences: list[Sentence]) -> Table:
    """The client is a player with one block in hand, so nothing lies queued between it and the daemon."""
    times_s = defaultdict(list)
    for sentence in sentences:
        speech = begin(voice, sentence.content("phones"))
        speech.read(BLOCK_SAMPLES)
        while not speech.ended:
            start_s = time.perf_counter()
            speech.read(BLOCK_SAMPLES)
            speech.take_marks()
            times_s["a 10 ms block, in process"].append(time.perf_counter() - start_s)

        number = wire.speak(phones=" ".join([sentence.phones] * 10), window=1)
        blocks = wire.blocks()
        next(blocks)
        for _ in range(20):
            start_s = time.perf_counter()
            wire.send(op="credit", id=number, blocks=1)
            next(blocks)
            times_s["a 10 ms block, from credit to client"].append(time.perf_counter() - start_s)
        start_s = time.perf_counter()
        wire.send(op="cancel", id=number)
        list(blocks)
        times_s["cancel, to the fade and `cancelled` in hand"].append(time.perf_counter() - start_s)
    return Table("speaking", "While speaking", {name: spread_ms(each) for name, each in times_s.items()}, _SPREAD)


def _cold_start(args: argparse.Namespace, sentence: Sentence) -> Table:
    ready_s, spoken_s = [], []
    for _ in range(min(args.rounds, _MAX_COLD_STARTS)):
        start_s = time.perf_counter()
        with chosen_daemon(args) as daemon, closing(Wire(daemon)) as wire:
            ready_s.append(time.perf_counter() - start_s)
            wire.speak(text=sentence.text)
            next(wire.blocks())
            spoken_s.append(time.perf_counter() - start_s)
    rows = {"answers `info`": spread_ms(ready_s), "first block from text": spread_ms(spoken_s)}
    return Table("cold_start", "From starting a daemon, with its files in the page cache", rows)
