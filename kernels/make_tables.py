"""Write the library's constant tables as C: python kernels/make_tables.py

They are kept in the source so that a device holds them in ROM, a process has nothing to work out before it speaks,
and the library builds without Python. A test checks that they match this file.
"""

import math
import struct
import textwrap
from collections.abc import Iterable, Sequence
from itertools import accumulate
from pathlib import Path

SOURCES = Path(__file__).parent / "src"

N_PHASES = 128
FFT_MIN_SIZE, FFT_MAX_SIZE = 64, 1024
CODEC_HOP, N_STATES, N_STEPS = 256, 512, 128 + 22

# How many of the 512 states the symbols 0, +-1, +-2 and so on take, fitted to synthetic read English at 20 to
# 40 kbit/s. They are part of the voice format.
LEVEL_COUNTS = (124, 90, 50, 23, 10, 4, 2, *[1] * 15)
VALUE_COUNTS = (
    (452, 29, 1),
    (392, 58, 2),
    (322, 84, 10, 1),
    (258, 95, 26, 5, 1),
    (202, 91, 41, 16, 5, 1, 1),
    (182, 75, 41, 24, 13, 7, 3, 1, 1),
    (156, 64, 38, 26, 18, 12, 8, 5, 3, 2, 1, 1),
)


def single(value: float) -> float:
    """Round to a C float."""
    return float(struct.unpack("f", struct.pack("f", value))[0])


def braced(items: Iterable[object]) -> str:
    return "{\n" + textwrap.fill(",".join(f" {item}" for item in items), 120) + "\n}"


def literal(value: float) -> str:
    """Write a value with the fewest digits that give back the same float."""
    spellings = (f"{single(value):.{n_digits}g}" for n_digits in range(6, 10))
    return repr(next(float(text) for text in spellings if single(float(text)) == single(value))) + "f"


def floats(values: Iterable[float]) -> str:
    return braced(map(literal, values))


def bessel_i0(x: float) -> float:
    total = term = 1.0
    k = 0
    while term > 1e-10 * total:
        k += 1
        term *= x * x / (4.0 * k * k)
        total += term
    return total


def low_pass(length: int, cutoff: float, beta: float, gain: float = 1) -> list[float]:
    """A sinc under a Kaiser window, whose gain is half at ``cutoff`` cycles a tap."""
    half, scale = (length - 1) / 2, gain / bessel_i0(beta)
    taps = []
    for t in (abs(half - k) for k in range(length)):
        sinc = math.sin(2 * math.pi * cutoff * t) / (math.pi * t) if t else 2 * cutoff
        taps.append(single(scale * sinc * bessel_i0(beta * math.sqrt(1 - t * t / (half * half)))))
    return taps


def phases(n_taps: int, length: int, cutoff: float, beta: float) -> list[float]:
    """Deal a filter at N_PHASES times the input rate into N_PHASES + 1 rows."""
    taps = low_pass(length, cutoff / N_PHASES, beta, N_PHASES)

    def tap_at(k: int) -> float:
        # On average a chord lies a twelfth of the second difference off its curve. Allowing for that keeps linear
        # interpolation from dulling the top of the pass band.
        bend = taps[k - 1] - 2.0 * taps[k] + taps[k + 1] if 0 < k < length - 1 else 0
        return taps[k] - bend / 12 if 0 <= k < length else 0

    first = length // 2 + (n_taps // 2 - 1) * N_PHASES
    return [tap_at(first - tap * N_PHASES + phase) for phase in range(N_PHASES + 1) for tap in range(n_taps)]


def converter_tables() -> str:
    tripling = low_pass(3 * 64 - 1, 0.5 / 3, 13.0, 3)
    arrays = {
        "wide_rows": phases(72, 8790, (1 / 4 + 1 / 3) / 2, 9.0),
        "narrow_rows": phases(48, 48 * N_PHASES + 1, 0.5, 10.2),
        "short_rows": phases(16, 16 * N_PHASES + 1, 0.5, 13.0),
        "light_rows": phases(16, 16 * N_PHASES + 1, 0.5, 4.5),
        "midway_taps": low_pass(48, 0.5, 10.0),
        "first_doubling_taps": low_pass(64, 0.5, 13.0),
        "second_doubling_taps": low_pass(16, 0.5, 13.0),
        "tripling_taps": tripling[1::3] + tripling[0::3],
        "third_taps": low_pass(696, 7760 / 48000, 10.6),
        "half_taps": low_pass(96, 0.25, 10.2),
    }
    return "\n".join(f"_Alignas(64) const float {name}[{len(x)}] = {floats(x)};" for name, x in arrays.items())


def fft_tables() -> str:
    angles = [-2 * math.pi * k / FFT_MAX_SIZE for k in range(FFT_MAX_SIZE)]
    lane_angles = [0.0] * 2 * FFT_MAX_SIZE
    n = FFT_MIN_SIZE
    while n <= FFT_MAX_SIZE:
        lane_angles[n : 2 * n] = [angles[(i // 8) * (i % 8) * (FFT_MAX_SIZE // n)] for i in range(n)]
        n *= 2
    fields = {
        "cos": floats(map(math.cos, angles)),
        "sin": floats(map(math.sin, angles)),
        "reversed": braced(int(f"{k:010b}"[::-1], 2) for k in range(FFT_MAX_SIZE)),
    }
    lanes = (
        f"_Alignas(32) const float fft_lane_{part.__name__}[{len(lane_angles)}] = {floats(map(part, lane_angles))};"
        for part in (math.cos, math.sin)
    )
    return "\n".join([f"const fft_tables fft_constants = {structure(fields)};", *lanes])


def ssfl_tables() -> str:
    sizes = [2 ** (i.bit_length() - 1) for i in range(1, FFT_MAX_SIZE + 1)]
    angles = [0, *(single(single(math.pi) * (i - n_bins)) / n_bins for i, n_bins in enumerate(sizes, 1))]
    arrays = {
        "delay_re": [math.cos(angle) for angle in angles],
        "delay_im": [-math.sin(angle) for angle in angles],
        "step_cents": [1200 * math.log2(max(step, 1)) for step in range(256)],
    }
    return "\n".join(f"const float {name}[{len(x)}] = {floats(x)};" for name, x in arrays.items())


def structure(fields: dict[str, str]) -> str:
    return "{\n" + "".join(f".{name} = {value},\n" for name, value in fields.items()) + "}"


def symbol_table(counts_from_0: Sequence[int]) -> str:
    """codec.h describes how states are dealt to symbols."""
    reach = len(counts_from_0) - 1
    counts = {symbol: counts_from_0[abs(symbol)] for symbol in range(-reach, reach + 1)}
    firsts = list(accumulate(counts.values(), initial=0))
    transitions, states = {}, []
    for (symbol, count), first in zip(counts.items(), firsts, strict=False):
        for rank, state in enumerate(sorted(323 * k % N_STATES for k in range(first, first + count))):
            n_bits = N_STATES.bit_length() - (count + rank).bit_length()
            transitions[state] = f"{{{((count + rank) << n_bits) - N_STATES},{n_bits},{symbol}}}"
            states.append(state)
    moves = braced(transitions[state] for state in range(N_STATES))
    return structure({"from": moves, "range": str(reach), "first": braced(firsts), "states": braced(states)})


def codec_tables() -> str:
    def step(random: int, _: int) -> int:
        return (1664525 * random + 1013904223) % 2**32

    _, *randoms = accumulate(range(N_STATES + CODEC_HOP), step, initial=1)
    angles, scale = [-math.pi * (i + 0.125) / CODEC_HOP for i in range(CODEC_HOP // 2)], (2 / CODEC_HOP) ** 0.25
    fields = {
        "levels": symbol_table(LEVEL_COUNTS),
        "values": "{" + ", ".join(map(symbol_table, VALUE_COUNTS)) + "}",
        "steps": floats(2 ** (i / 4 - 26) for i in range(N_STEPS)),
        "signs": braced(-1 if random >> 31 else 1 for random in randoms),
        "window": floats(math.sin(math.pi * (i + 0.5) / (2 * CODEC_HOP)) for i in range(2 * CODEC_HOP)),
        "turn_cos": floats(scale * math.cos(angle) for angle in angles),
        "turn_sin": floats(scale * math.sin(angle) for angle in angles),
    }
    return f"const codec_tables codec = {structure(fields)};"


def crc32_table() -> str:
    """Row k gives the remainder of a byte with k zero bytes after it."""

    def remainder(value: int, n_bits: int) -> int:
        for _ in range(n_bits):
            value = value >> 1 ^ (0xEDB88320 if value & 1 else 0)
        return value

    rows = (braced(f"{remainder(byte, 8 + 8 * k):#010x}" for byte in range(256)) for k in range(4))
    return "const uint32_t crc32_table[4][256] = {" + ", ".join(rows) + "};"


def files() -> dict[Path, str]:
    """Return the text of each file."""
    parts = {
        "dsp/generated/converter_tables.c": ("dsp/internal/converter_tables.h", converter_tables()),
        "dsp/generated/fft_tables.c": ("dsp/internal/routines.h", fft_tables()),
        "dsp/generated/ssfl_tables.c": ("dsp/internal/ssfl_tables.h", ssfl_tables()),
        "codec/generated/codec_tables.c": ("codec/internal/codec_format.h", codec_tables()),
        "dsp/generated/crc32_table.c": ("dsp/internal/crc32_table.h", crc32_table()),
    }
    notice = "/* Written by kernels/make_tables.py. Change that file instead of this one. */\n/* clang-format off */"
    return {SOURCES / name: f'{notice}\n#include "{header}"\n\n{text}\n' for name, (header, text) in parts.items()}


if __name__ == "__main__":
    for path, text in files().items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="ascii")
