"""Measure `seamvox http` on this machine: the time to the first byte of audio, and many clients at once.

Each request opens a new connection, and its time counts from before that.
"""

import argparse
import http.client
import io
import itertools
import json
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import NamedTuple

import numpy as np
import soundfile

from seamvox.commands.arguments import bounded
from seamvox.errors import SeamvoxError
from seamvox.http.openai_api import MAX_INPUT_CHARS
from seamvox.http.streaming import RATE_HZ
from seamvox.synthesizer import Synthesizer
from seamvox_tools.bench.http_server import OwnHttpServer
from seamvox_tools.bench.report import Row, Table, add_output_arguments, publish, spread_ms
from seamvox_tools.bench.workload import add_workload_arguments, load_sentences

_FORMATS = ("pcm", "wav", "flac", "mp3", "opus")
_SENTENCES_A_CLIENT = 4
_MAX_PADDING_SAMPLES = 2400  # that an MP3 gains
_REST_S = 0.005


class Reply(NamedTuple):
    first_byte_s: float
    content: bytes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_workload_arguments(parser)
    parser.add_argument("--requests", type=bounded(int, 1, 10_000), default=100, metavar="N", help="for each row (100)")
    parser.add_argument("--clients", type=bounded(int, 1, 500), default=100, metavar="N", help="at once (100)")
    add_output_arguments(parser)


def run(args: argparse.Namespace) -> int:
    synthesizer = Synthesizer(args.voice)
    sentences = [sentence.text for sentence in load_sentences(args.sentences, synthesizer.voice)]
    texts = itertools.cycle(sentences)
    first_bytes = Table("first_byte", "From connecting to the first byte of audio", plotted=("p50_ms", "p99_ms"))
    crowds = Table("clients", f"{args.clients} clients at once, {_SENTENCES_A_CLIENT} sentences each")
    with OwnHttpServer(*(["--voice", args.voice] if args.voice else [])) as server:
        for name in _FORMATS:
            first_bytes.rows[name] = _one_by_one(server, name, texts, args.requests)
        longest = " ".join(itertools.islice(itertools.cycle(sentences), MAX_INPUT_CHARS))[:MAX_INPUT_CHARS]
        for name in ("pcm", "mp3"):
            row = _beside_long_request(server, name, longest, texts, args.requests)
            first_bytes.rows[f"pcm, beside the longest {name} request"] = row
        for name in _FORMATS:
            paragraphs = [" ".join(itertools.islice(texts, _SENTENCES_A_CLIENT)) for _ in range(args.clients)]
            crowds.rows[name] = _all_at_once(server, name, paragraphs, synthesizer)
    publish([first_bytes, crowds], args, requests=args.requests, clients=args.clients)
    return 0 if all(row["whole"] == args.clients for row in crowds.rows.values()) else 1


def _ask(server: OwnHttpServer, response_format: str, text: str, leave: threading.Event | None = None) -> Reply:
    body = json.dumps({"input": text, "response_format": response_format}).encode()
    start_s = time.perf_counter()
    with closing(http.client.HTTPConnection("127.0.0.1", server.port)) as connection:
        connection.request("POST", "/v1/audio/speech", body, {"Content-Type": "application/json"})
        response = connection.getresponse()
        chunks = [response.read(1)]
        first_byte_s = time.perf_counter() - start_s
        while chunks[-1] and not (leave and leave.is_set()):
            chunks.append(response.read(1 << 14))
    if response.status != 200:
        raise SeamvoxError(f"the server answered {response.status}: {b''.join(chunks).decode()}")
    return Reply(first_byte_s, b"".join(chunks))


def _one_by_one(server: OwnHttpServer, response_format: str, texts: Iterator[str], n_requests: int) -> Row:
    times_s = []
    for text in itertools.islice(texts, n_requests):
        time.sleep(_REST_S)
        times_s.append(_ask(server, response_format, text).first_byte_s)
    return spread_ms(times_s)


def _beside_long_request(
    server: OwnHttpServer, long_format: str, long_text: str, texts: Iterator[str], n_requests: int
) -> Row:
    leave = threading.Event()

    def keep_busy() -> None:
        while not leave.is_set():
            _ask(server, long_format, long_text, leave)

    with ThreadPoolExecutor(1) as pool:
        busy = pool.submit(keep_busy)
        try:
            return _one_by_one(server, "pcm", texts, n_requests)
        finally:
            leave.set()
            busy.result()


def _all_at_once(server: OwnHttpServer, response_format: str, texts: list[str], synthesizer: Synthesizer) -> Row:
    ready = threading.Barrier(len(texts) + 1)

    def ask(text: str) -> Reply:
        ready.wait()
        return _ask(server, response_format, text)

    with ThreadPoolExecutor(len(texts)) as pool:
        results = pool.map(ask, texts)
        ready.wait()
        start_s = time.perf_counter()
        replies = list(results)
        elapsed_s = time.perf_counter() - start_s
    n_whole = n_samples = 0
    for text, reply in zip(texts, replies, strict=True):
        expected = synthesizer.render(text=text, sample_rate=RATE_HZ)
        n_whole += _is_whole(reply.content, response_format, expected)
        n_samples += len(expected)
    waits = spread_ms([reply.first_byte_s for reply in replies])
    return {
        "whole": n_whole,
        "first_byte_p50_ms": waits["p50_ms"],
        "first_byte_max_ms": waits["max_ms"],
        "all_done_s": elapsed_s,
        "times_real_time": n_samples / RATE_HZ / elapsed_s,
    }


def _is_whole(content: bytes, response_format: str, expected: np.ndarray) -> bool:
    """A lossless format must have the very samples, and a lossy one their number."""
    if response_format == "pcm":
        return np.array_equal(np.frombuffer(content, "<i2"), expected)
    samples, _ = soundfile.read(io.BytesIO(content), dtype="int16")
    if response_format in ("wav", "flac"):
        return np.array_equal(samples, expected)
    return 0 <= len(samples) - len(expected) < _MAX_PADDING_SAMPLES
