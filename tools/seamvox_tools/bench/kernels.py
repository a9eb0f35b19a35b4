"""Time each C routine against its plain twin, and the converter against soxr's variable-rate mode.

The plain twins are ordinary C at -O3, which the compiler vectorises where it can for the oldest processors.
A figure is the best of many short turns, taken alternately, less the cost of an empty call from Python.
"""

import argparse
import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seamvox.commands.arguments import bounded
from seamvox_kernels import codec, lib
from seamvox_kernels.converter import Converter
from seamvox_kernels.vector import plain_twins, pointer
from seamvox_tools.bench.report import Table, add_output_arguments, publish

Call = Callable[[], Any]
Samples = NDArray[np.float32]

_TURN_S = 0.002
_BLOCK_S = 0.1
_FASTEST = 1.03  # about 50 cents
_TONES_HZ = (200, 1000, 3000, 5000, 6600)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rounds", type=bounded(int, 1, 10_000), default=30, metavar="N", help="turns of each (30)")
    add_output_arguments(parser)


def run(args: argparse.Namespace) -> int:
    publish([_against_plain(args.rounds), _against_soxr(args.rounds)], args, rounds=args.rounds)
    return 0


def _turn_s(call: Call) -> float:
    """Return the mean time of a call over one short turn."""
    start_s = time.perf_counter()
    call()
    n_calls = math.ceil(_TURN_S / (time.perf_counter() - start_s + 1e-6))
    start_s = time.perf_counter()
    for _ in range(n_calls):
        call()
    return (time.perf_counter() - start_s) / n_calls


def _cases() -> Iterator[tuple[str, int, Call, Call]]:
    """Yield a name, the items in a call, the call, and the same call with nothing to do."""
    rng, n = np.random.default_rng(0), 2048
    noise = rng.standard_normal(16 * n).astype(np.float32)
    x, weights = pointer(noise), pointer(np.maximum(noise, 0))
    out, re, im = (pointer(np.zeros(16 * n, np.float32)) for _ in range(3))
    rows, pcm = pointer(rng.integers(-128, 128, 32 * n, dtype=np.int8)), pointer(np.zeros(16 * n, np.int16))
    data, sizes = codec.encode(np.convolve(noise, 0.9 ** np.arange(60))[: len(noise)] / 100, 3)

    def case(name: str, n_items: int, routine: Any, *arguments: Any) -> tuple[str, int, Call, Call]:
        """``...`` stands for the routine's count."""
        busy, idle = ([count if each is ... else each for each in arguments] for count in (n_items, 0))
        return name, n_items, partial(routine, *busy), partial(routine, *idle)

    yield case("converter, step 1 (sample)", n, lib.converter_read, x, 16 * n, 600.3, 1.0, out, ...)
    yield case("converter, step 1.02 (sample)", n, lib.converter_read, x, 16 * n, 600.3, 1.02, out, ...)
    yield case("light converter, step 1.02 (sample)", n, lib.converter_read_light, x + 600, 0.3, 1.02, out, ...)
    yield case("converter from 48 kHz (sample)", n, lib.converter_read_wide, x, 16 * n, 600.3, 1.02, out, ...)
    yield case("overlap-add (sample)", n, lib.vector_add_windowed, out, x, ..., n / 2, n / 2, n / 2, 1.0)
    yield case("FFT of 512 (point)", 512, lib.fft_forward, re, im, ...)
    yield case("join distances, 32 wide (row)", 1024, lib.vector_distances, rows, rows, 32, ..., out)
    yield case("model layer, 128 wide (row)", 256, lib.vector_add_rows, out, rows, weights, ..., 128)
    yield case("dot product (sample)", 2 * n, lib.vector_dot, x, weights, ...)
    yield case("to int16 (sample)", 2 * n, lib.vector_to_int16, x, 1000.0, pcm, ...)
    _, _, busy, idle = case("", len(sizes), lib.codec_decode_all, pointer(data), pointer(sizes), ..., out)
    yield "codec decode (sample)", len(sizes) * codec.HOP, busy, idle


def _against_plain(n_rounds: int) -> Table:
    table = Table("kernels", "Time for one item", plotted=("fastest_ns", "plain_ns"))
    for name, n_items, busy, idle in _cases():
        turns_s = []
        for _ in range(n_rounds):
            with plain_twins():
                plain_s = _turn_s(busy)
            turns_s.append((_turn_s(busy), plain_s, _turn_s(idle)))
        fastest_s, plain_s, idle_s = np.min(turns_s, axis=0).tolist()
        fastest_ns, plain_ns = (1e9 * (each_s - idle_s) / n_items for each_s in (fastest_s, plain_s))
        table.rows[name] = {"fastest_ns": fastest_ns, "plain_ns": plain_ns, "speed_up": plain_ns / fastest_ns}
    return table


def _ours(blocks: list[Samples], speeds: list[float], from_hz: int, to_hz: int) -> Samples:
    converter = Converter(from_hz, to_hz, (1, _FASTEST))
    ramp = np.linspace(0, 1, round(_BLOCK_S * to_hz))
    glides = zip(blocks, [speeds[0], *speeds], speeds, strict=False)
    return np.concatenate([converter.process(block, old + (new - old) * ramp) for block, old, new in glides])


def _soxr(blocks: list[Samples], speeds: list[float], from_hz: int, to_hz: int) -> Samples:
    import soxr

    stream = soxr.ResampleStream(from_hz * _FASTEST, to_hz, 1, quality="HQ", vr=True)
    stream.set_io_ratio(from_hz * speeds[0], to_hz)
    pieces = []
    for block, speed in zip(blocks, speeds, strict=True):
        stream.set_io_ratio(from_hz * speed, to_hz, round(_BLOCK_S * to_hz))
        pieces.append(stream.resample_chunk(block))
    return np.concatenate(pieces)


def _tone_db(convert: Callable[..., Samples], hz: float, from_hz: int, to_hz: int) -> tuple[float, float]:
    """Return a tone's gain, and the level of all else below it. Fitting the phase forgives any delay."""
    speed = 1.0213
    tone = np.sin(2 * np.pi * hz / from_hz * np.arange(from_hz // 2)).astype(np.float32)
    output = convert(np.split(tone, 5), [speed] * 5, from_hz, to_hz)[to_hz // 10 : to_hz // 3]
    angles = 2 * np.pi * hz * speed / to_hz * np.arange(len(output))
    basis = np.stack([np.sin(angles), np.cos(angles)], axis=1)
    parts = np.linalg.lstsq(basis, output, rcond=None)[0] if hz < to_hz / 2 else np.zeros(2)
    return 10 * math.log10(parts @ parts + 1e-30), -10 * math.log10(2 * np.mean((output - basis @ parts) ** 2))


def _against_soxr(n_rounds: int) -> Table:
    table = Table("converter", "Converters with a gliding ratio, for one output sample", plotted=("ns",))
    speeds = np.linspace(1, _FASTEST, 20).tolist()
    for from_hz, to_hz in [(48_000, 16_000), (16_000, 48_000)]:
        blocks = list(np.random.default_rng(0).standard_normal((len(speeds), round(_BLOCK_S * from_hz)), np.float32))
        systems = {"Seamvox": _ours, "soxr": _soxr}
        calls = [partial(convert, blocks, speeds, from_hz, to_hz) for convert in systems.values()]
        best_s = np.min([[_turn_s(call) for call in calls] for _ in range(n_rounds)], axis=0).tolist()
        for (name, convert), call, time_s in zip(systems.items(), calls, best_s, strict=True):
            tones = [_tone_db(convert, hz, from_hz, to_hz) for hz in _TONES_HZ]
            aliases = [_tone_db(convert, hz, from_hz, to_hz)[1] for hz in (8100, 9000, 15_000) if hz < from_hz / 2]
            table.rows[f"{name}, {from_hz // 1000} to {to_hz // 1000} kHz"] = {
                "ns": 1e9 * time_s / len(call()),
                "least_snr_db": min(snr_db for _, snr_db in tones),
                "most_droop_db": max(abs(gain_db) for gain_db, _ in tones),
                "least_alias_rejection_db": min(aliases, default=None),
            }
    return table
