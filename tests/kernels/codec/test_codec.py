"""The codec: round trips, any bytes, and a second decoder written from the description in codec.h."""

import numpy as np
import pytest
from scipy.signal import lfilter

from seamvox_kernels import codec, lib
from seamvox_kernels.vector import pointer

WIDTHS = [8] * 8 + [16] * 6 + [24] * 4
# Voice files depend on these numbers for ever, so they stand here a second time.
LEVEL_COUNTS = [124, 90, 50, 23, 10, 4, 2] + [1] * 15
VALUE_COUNTS = [
    [452, 29, 1],
    [392, 58, 2],
    [322, 84, 10, 1],
    [258, 95, 26, 5, 1],
    [202, 91, 41, 16, 5, 1, 1],
    [182, 75, 41, 24, 13, 7, 3, 1, 1],
    [156, 64, 38, 26, 18, 12, 8, 5, 3, 2, 1, 1],
]


class ReferenceDecoder:
    def __init__(self):
        self.level_table, *self.value_tables = map(self.table, [LEVEL_COUNTS, *VALUE_COUNTS])
        random = 1
        self.signs = np.array([1 - 2 * ((random := (1664525 * random + 1013904223) % 2**32) >> 31) for _ in range(768)])
        n, k = np.ogrid[:512, :256]
        self.basis = np.sin(np.pi * (n + 0.5) / 512) * np.cos(np.pi * (n + 128.5) * (k + 0.5) / 256) * np.sqrt(2 / 256)

    @staticmethod
    def table(counts):
        dealt = [symbol for symbol in range(1 - len(counts), len(counts)) for _ in range(counts[abs(symbol)])]
        symbols = [symbol for _, symbol in sorted((323 * i % 512, symbol) for i, symbol in enumerate(dealt))]
        return [(symbol, counts[abs(symbol)] + symbols[:state].count(symbol)) for state, symbol in enumerate(symbols)]

    def bits(self, n):
        self.rest, bits = divmod(self.rest, 2**n)
        return bits

    def symbol(self, table):
        symbol, rank = table[self.states.pop(0)]
        n_bits = 10 - rank.bit_length()
        self.states.append(rank * 2**n_bits - 512 + self.bits(n_bits))
        return symbol

    def value(self, level):
        shift = max(0, (level - 10) // 2)
        return self.symbol(self.value_tables[level - 5 - 2 * shift]) * 2**shift + self.bits(shift) - 2**shift // 2

    def decode(self, frame):
        self.rest = int.from_bytes(frame, "little")
        self.states = [self.bits(9), self.bits(9)]
        levels = np.repeat((12 + np.cumsum([self.symbol(self.level_table) for _ in WIDTHS])) % 22, WIDTHS)
        values = [self.value(level) if level >= 5 else 0 for level in levels.tolist()]
        gain, seed = self.states[0] % 128, self.states[1]
        noise = (levels > 0) * 2 ** (levels / 2 - 5.5) * self.signs[seed : seed + 256]
        return self.basis @ (2 ** ((gain + levels) / 4 - 26) * np.where(levels >= 5, values, noise))


def vowel(n=8000):
    """A gliding pulse train and some breath, through three formants, at -22 dB."""
    sound = np.diff(np.floor(np.cumsum(np.linspace(150, 220, n + 1)) / 16_000))
    sound += 0.01 * np.random.default_rng(0).standard_normal(n)
    for hz in [600, 1700, 2900]:
        sound = lfilter([1], [1, -1.92 * np.cos(2 * np.pi * hz / 16_000), 0.96**2], sound)
    return (sound * 0.08 / sound.std()).astype(np.float32)


def round_trip_db(samples, quality):
    error = codec.decode(*codec.encode(samples, quality))[: len(samples)] - samples
    return 10 * np.log10(np.sum(samples**2) / np.sum(error**2))


@pytest.mark.usefixtures("either_twin")
def test_real_and_random_frames_decode_as_the_header_describes():
    rng, reference, out = np.random.default_rng(1), ReferenceDecoder(), np.empty(512, np.float32)
    data, sizes = codec.encode(vowel(2000), 5)
    frames = [frame.tobytes() for frame in np.split(data, np.cumsum(sizes)[:-1])]
    frames += [rng.bytes(n) for n in range(1, 256, 2)] + [bytes([byte]) * 255 for byte in range(0, 256, 5)]
    for frame in frames:
        overlap = np.zeros(lib.CODEC_OVERLAP, np.float32)
        lib.codec_decode(frame, len(frame), pointer(overlap), pointer(out))
        lib.codec_decode(b"", 0, pointer(overlap), pointer(out[codec.HOP :]))
        expected = reference.decode(frame)
        np.testing.assert_allclose(out, expected, rtol=0, atol=2e-6 * abs(expected).max())


def test_any_bytes_give_finite_samples():
    rng = np.random.default_rng(2)
    sizes = rng.integers(0, 256, 20_000, dtype=np.uint8)
    assert np.isfinite(codec.decode(rng.integers(0, 256, int(sizes.sum()), dtype=np.uint8), sizes)).all()


def test_size_and_fidelity_rise_with_quality():
    qualities = np.arange(0, 10.1, 0.5)
    assert (np.diff([len(codec.encode(vowel(), quality)[0]) for quality in qualities]) > 0).all()
    assert (np.diff([round_trip_db(vowel(), quality) for quality in qualities]) > 0).all()


def test_a_vowel_is_clean_at_32_kbit():
    assert len(codec.encode(vowel(), 5.8)[0]) * 16 < 32_000
    assert round_trip_db(vowel(), 5.8) > 24


@pytest.mark.parametrize(
    "samples",
    [
        np.random.default_rng(3).uniform(-16, 16, 3000),
        np.sin(np.arange(3000) * 0.3),
        np.sign(np.sin(np.arange(3000) * 0.05)),
        np.ones(3000),
        np.eye(1, 3000, 1500)[0],
        vowel() / 100,
    ],
    ids=["loud noise", "tone", "square", "offset", "click", "whisper"],
)
def test_hard_signals_fit_their_frames(samples):
    assert round_trip_db(samples, 10) > 18


def test_silence_takes_no_bytes():
    data, sizes = codec.encode(np.zeros(1000), 5)
    assert (len(data), len(sizes)) == (0, 5)
    np.testing.assert_array_equal(codec.decode(data, sizes), np.zeros(1024))
    assert len(codec.decode(*codec.encode([], 5))) == 0


def test_any_run_of_frames_decodes_alone():
    data, sizes = codec.encode(vowel(), 5)
    part = codec.decode(data[int(sizes[:7].sum()) : int(sizes[:12].sum())], sizes[7:12])
    np.testing.assert_array_equal(part, codec.decode(data, sizes)[7 * codec.HOP : 11 * codec.HOP])


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: codec.encode([0, np.nan], 5), "samples reach nan"),
        (lambda: codec.encode([-32768], 5), "full scale at 1"),
        (lambda: codec.encode([0], 11), "quality is 11"),
        (lambda: codec.decode(np.zeros(3, np.uint8), np.array([2, 2], np.uint8)), "total 4 bytes, but the data has 3"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()
