"""Each inner loop, in both its forms, against numpy, at every length around the vector width."""

import numpy as np
import pytest

from seamvox_kernels import lib
from seamvox_kernels.vector import instruction_set, plain_twins, pointer

pytestmark = pytest.mark.usefixtures("either_twin")
LENGTHS = [*range(42), 255, 256, 257, 800]


def noise(n, seed=0):
    return np.random.default_rng([n, seed]).standard_normal(n).astype(np.float32)


def random_bytes(*shape):
    return np.random.default_rng(shape).integers(-128, 128, shape, dtype=np.int8)


def test_plain_twins_are_chosen_and_given_back():
    before = instruction_set()
    with plain_twins():
        assert instruction_set() == "plain"
    assert instruction_set() == before


@pytest.mark.parametrize("shares", [(0.5, 0.5, 0.5), (0.4, 0.3, 0.7), (-0.2, 0.1, 2), (0.8, np.inf, 0.1)])
def test_add_windowed_is_a_hann_window(shares):
    for n in LENGTHS:
        x, total, (centre, left, right) = noise(n), noise(n, 1), (n + 1) * np.array(shares)
        u = np.maximum((centre - np.arange(n)) / left, (np.arange(n) - centre) / right)
        expected = total + 0.7 * x * np.where(u < 1, (1 + np.cos(np.pi * u)) / 2, 0)
        lib.vector_add_windowed(pointer(total), pointer(x), n, centre, left, right, 0.7)
        np.testing.assert_allclose(total, expected, atol=5e-6)


def test_overlapping_windows_sum_to_one_and_end_in_exact_silence():
    ones, total = np.ones(300, np.float32), np.zeros(300, np.float32)
    lib.vector_add_windowed(pointer(total), pointer(ones), 300, 0, 50, 123, 1)
    assert not total[124:].any()
    lib.vector_add_windowed(pointer(total), pointer(ones), 300, 123, 123, 70, 1)
    np.testing.assert_allclose(total[:123], 1, atol=4e-7)


@pytest.mark.parametrize("width", [16, 32])
def test_distances_are_exact(width):
    for n in LENGTHS:
        query, rows, out = random_bytes(width), random_bytes(n, width), np.empty(n, np.float32)
        if n % 2:
            query[:], rows[-1] = -128, 127
        lib.vector_distances(pointer(query), pointer(rows), width, n, pointer(out))
        np.testing.assert_array_equal(out, ((rows.astype(int) - query) ** 2).sum(axis=1))


@pytest.mark.parametrize("width", [32, 64, 96, 256])
def test_add_rows_is_a_matrix_product(width):
    for n in LENGTHS:
        rows, total = random_bytes(n, width), noise(width)
        weights = noise(n) if n == 256 else noise(n) * (noise(n, 1) > 0)
        weights, total = np.rint(100 * weights), np.rint(100 * total)
        expected = total + weights.astype(float) @ rows
        lib.vector_add_rows(pointer(total), pointer(rows), pointer(weights), n, width)
        np.testing.assert_array_equal(total, expected)


def test_dot():
    for n in LENGTHS:
        a, b = noise(n), noise(n, 1)
        assert lib.vector_dot(pointer(a), pointer(b), n) == pytest.approx(a.astype(float) @ b, abs=1e-4)


def test_a_ramp_reaches_its_gain_and_finds_the_peak_anywhere_past_a_nan():
    for n in range(2, 30):
        for at in range(n):
            x, out, gains = noise(n), np.empty(n, np.int16), 128 - 4 * np.maximum(11 - np.arange(n), 0)
            x[at], x[at - 1] = -9, np.nan
            assert lib.vector_ramp_to_int16(pointer(x), 128, 4, 11, pointer(out), n) == 9 * gains[at]
            np.testing.assert_array_equal(out, np.rint(np.nan_to_num(x) * gains))


def test_to_int16_rounds_and_saturates_wherever_a_sample_lies():
    values = np.array([0.25, 0.75, -1.25, 16383.7, 16384, -16384.3, 1e30, -1e30, np.inf, -np.inf, np.nan], np.float32)
    expected = [0, 2, -2, 32767, 32767, -32768, 32767, -32768, 32767, -32768, 0]
    for n in LENGTHS:
        out = np.empty(n, np.int16)
        lib.vector_to_int16(pointer(np.resize(values, n).copy()), 2, pointer(out), n)
        np.testing.assert_array_equal(out, np.resize(expected, n))


@pytest.mark.parametrize("n", [64, 128, 256, 512, 1024])
def test_fft_matches_numpy(n):
    for routine, reference in [(lib.fft_forward, np.fft.fft), (lib.fft_inverse, lambda x: n * np.fft.ifft(x))]:
        re, im = noise(n), noise(n, 1)
        expected = reference(re.astype(float) + 1j * im)
        routine(pointer(re), pointer(im), n)
        np.testing.assert_allclose(re + 1j * im, expected, atol=1e-6 * n**0.5)


@pytest.mark.parametrize("n", [0, 32, 100, 2048])
def test_fft_of_another_size_touches_nothing(n):
    re, im = noise(n), noise(n, 1)
    lib.fft_forward(pointer(re), pointer(im), n)
    np.testing.assert_array_equal(re, noise(n))
