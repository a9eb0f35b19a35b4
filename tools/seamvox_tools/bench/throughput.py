"""Seconds of speech made in a second on one core, beside other synthesizers, and how that scales with length.

Every system is loaded and warm, and speaks whole sentences in process, taking turns in a shuffled order.
A figure is the median over rounds, in processor time. The peers take text; compare them with Seamvox's text row.
"""

import argparse
import itertools
import random
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from statistics import median

from seamvox.commands.arguments import bounded
from seamvox.engine.constants import RATE_HZ
from seamvox.engine.voice import Voice
from seamvox_tools.bench.peers import Peer, add_peer_arguments, load_peers
from seamvox_tools.bench.report import Table, add_output_arguments, publish
from seamvox_tools.bench.wire import Wire, add_daemon_arguments, chosen_daemon
from seamvox_tools.bench.workload import INPUTS, Sentence, add_workload_arguments, begin, load_rounds

_YARDSTICK = "Flite kal16"
_N_SENTENCES = (1, 10, 100)
_MAX_LENGTH_ROUNDS = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_workload_arguments(parser)
    parser.add_argument("--rounds", type=bounded(int, 1, 1000), default=10, metavar="N", help="of sentences (10)")
    add_peer_arguments(parser)
    add_output_arguments(parser)
    add_daemon_arguments(parser)


def run(args: argparse.Namespace) -> int:
    voice = Voice.load(args.voice)
    sentences, *rounds = load_rounds(args.sentences, voice, args.rounds + 1)
    lengths = _by_length(args, sentences)
    race = _race(voice, load_peers(args.peers, streaming=False), sentences[0], rounds)
    publish([race, lengths], args, voice=voice.name, sentences=len(sentences), rounds=args.rounds, connect=args.connect)
    return 0


def _speak(voice: Voice, kind: str, sentence: Sentence) -> float:
    speech = begin(voice, sentence.content(kind))
    while not speech.ended:
        speech.read(4 * RATE_HZ)
    return speech.position / RATE_HZ


def _peer_speaks(peer: Peer, sentence: Sentence) -> float:
    return peer.speak(sentence.text)


def _race(voice: Voice, peers: list[Peer], warm_up: Sentence, rounds: list[list[Sentence]]) -> Table:
    """A turn is every sentence once, as in a batch job, so each system works with its own data in the cache."""
    systems: dict[str, Callable[[Sentence], float]] = {
        **{f"Seamvox, {kind}": partial(_speak, voice, kind) for kind in INPUTS},
        **{peer.name: partial(_peer_speaks, peer) for peer in peers},
    }
    slow = {peer.name for peer in peers if peer.is_slow}
    for speak in systems.values():
        speak(warm_up)
    turns: dict[str, list[tuple[float, float]]] = {name: [] for name in systems}
    order = random.Random(0)
    for round_number, sentences in enumerate(rounds):
        names = [name for name in systems if round_number == 0 or name not in slow]
        for name in order.sample(names, len(names)):
            start_s = time.process_time()
            speech_s = sum(map(systems[name], sentences))
            turns[name].append((speech_s, time.process_time() - start_s))

    table = Table("throughput", "Whole sentences in process, on one core", plotted=("times_real_time",))
    speeds = {name: median(speech_s / time_s for speech_s, time_s in each) for name, each in turns.items()}
    for name, speed in speeds.items():
        table.rows[name] = {
            "times_real_time": speed,
            "times_flite_kal16": speed / speeds[_YARDSTICK] if speeds.get(_YARDSTICK) else None,
            "ms_a_sentence": 1000 * median(time_s for _, time_s in turns[name]) / len(rounds[0]),
        }
    return table


def _by_length(args: argparse.Namespace, sentences: list[Sentence]) -> Table:
    """Shorter utterances go first, so a rise in the daemon's peak memory is due to length."""
    table = Table(
        "length", "One utterance of phones through the daemon, in 100 ms blocks", plotted=("times_real_time",)
    )
    with chosen_daemon(args) as daemon, closing(Wire(daemon)) as wire:
        for n_sentences in _N_SENTENCES:
            endless = itertools.cycle(sentence.phones for sentence in sentences)
            n_utterances = min(args.rounds, _MAX_LENGTH_ROUNDS) * _N_SENTENCES[-1] // n_sentences
            n_bytes, start_s = 0, time.perf_counter()
            for _ in range(n_utterances):
                wire.speak(phones=" ".join(itertools.islice(endless, n_sentences)), block_ms=100)
                n_bytes += sum(map(len, wire.blocks()))
            time_s, speech_s = time.perf_counter() - start_s, n_bytes / 2 / RATE_HZ
            table.rows[f"{n_sentences} sentence{'s' * (n_sentences > 1)}"] = {
                "speech_s": speech_s / n_utterances,
                "time_ms": 1000 * time_s / n_utterances,
                "times_real_time": speech_s / time_s,
                "peak_resident_mb": daemon.peak_resident_mb(),
            }
    return table
