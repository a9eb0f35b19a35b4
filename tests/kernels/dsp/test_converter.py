"""The converter against analytic tones and against soxr."""

import numpy as np
import pytest
import soxr
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox_kernels import lib
from seamvox_kernels.converter import Converter, read, resample
from seamvox_kernels.vector import pointer

FLOOR_DB = 90
EDGE = 400  # a tone that starts or stops is no longer pure
NARROW_TONES_HZ = [60, 1000, 3100, 5000, 6100, 6500, 6750, 6900]


def tone(hz, rate_hz, positions):
    return np.sin(2 * np.pi * hz / rate_hz * positions + 1)


def decibels_below_tone(error):
    return -10 * np.log10(2 * np.mean(error[EDGE:-EDGE] ** 2) + 1e-30)


def signal_to_noise_db(output, expected):
    """A constant gain is not noise, so it is checked apart."""
    gain = np.mean((output * expected)[EDGE:-EDGE]) / np.mean(expected[EDGE:-EDGE] ** 2)
    assert abs(20 * np.log10(gain)) < 0.001
    return decibels_below_tone(output - gain * expected)


def convert(converter, samples, speed=None):
    return np.concatenate([converter.process(samples, speed), converter.flush()])


def noise(n):
    return np.random.default_rng(n).standard_normal(n).astype(np.float32)


@pytest.mark.usefixtures("either_twin")
class TestAgainstTones:
    @pytest.mark.parametrize("from_hz", [22_050, 24_000, 32_000, 44_100, 48_000, 72_000, 96_000, 192_000])
    def test_down_to_16_khz(self, from_hz):
        positions = np.arange(from_hz // 8)
        for hz in [60, 1000, 4000, 6500, 7000, 7500, 8001, 8300, 0.4 * from_hz, 0.49 * from_hz]:
            output = resample(tone(hz, from_hz, positions), from_hz, 16_000)
            expected = tone(hz, 16_000, np.arange(2000)) if hz < 8000 else 0
            assert decibels_below_tone(output - expected) > FLOOR_DB, hz

    @pytest.mark.parametrize("to_hz", [16_001, 22_050, 24_000, 44_100, 48_000])
    def test_up_to_a_sound_card(self, to_hz):
        for hz in NARROW_TONES_HZ:
            output = resample(tone(hz, 16_000, np.arange(2000)), 16_000, to_hz)
            assert decibels_below_tone(output - tone(hz, to_hz, np.arange(len(output)))) > 115, hz

    @pytest.mark.parametrize(("from_hz", "to_hz"), [(48_000, 16_000), (16_000, 16_000), (16_000, 48_000)])
    def test_ratio_that_changes_at_every_sample(self, from_hz, to_hz):
        speeds = 2 ** (np.sin(np.arange(4000) / 400) / 3)  # 400 cents either way
        positions = (np.cumsum(speeds) - speeds) * from_hz / to_hz
        for hz in [100, 2000, 5800, *([10_300, 15_000] if from_hz == 48_000 else [])]:
            source = tone(hz, from_hz, np.arange(int(positions[-1])))
            output = convert(Converter(from_hz, to_hz, (0.75, 1.3)), source, speeds)
            expected = tone(hz, from_hz, positions[: len(output)]) if hz < 8000 else 0
            assert len(output) > 3990
            assert decibels_below_tone(output - expected) > FLOOR_DB, hz

    @pytest.mark.parametrize("step", [0.7, 0.97, 1, 1.03, 1.125, 1.13, 1.4])
    def test_random_access(self, step):
        for hz in np.array(NARROW_TONES_HZ) / max(step, 1):
            for position in [100.25, 100.3, 100.504]:
                output = read(tone(hz, 16_000, np.arange(3000)), position, step, 1500)
                assert signal_to_noise_db(output, tone(hz, 16_000, position + step * np.arange(1500))) > FLOOR_DB, hz

    @pytest.mark.parametrize("step", [0.96, 1, 1.011, 1.04])
    def test_the_light_read_is_flat_and_clean_and_keeps_within_its_reach(self, step):
        reach, output = lib.CONVERTER_LIGHT_REACH, np.empty(1501, np.float32)
        for hz in [60, 1000, 3100, 5000, 6100, 6500]:
            for fraction in [0.004, 0.3, 0.5, 0.9999]:
                positions = fraction + step * np.arange(len(output))
                source = tone(hz, 16_000, np.arange(-reach, int(positions[-1]) + reach + 1))
                fenced = np.pad(source, 50, constant_values=np.nan).astype(np.float32)
                lib.converter_read_light(pointer(fenced) + 50 + reach, fraction, step, pointer(output), len(output))
                assert decibels_below_tone(output - tone(hz, 16_000, positions)) > 40, hz

    def test_a_fast_read_folds_nothing_into_the_pass_band(self):
        assert decibels_below_tone(read(tone(6800, 16_000, np.arange(3000)), 100.3, 1.4, 1500)) > FLOOR_DB

    @pytest.mark.parametrize("step", [0.7, 1, 1.03, 1.4])
    def test_random_access_at_48_khz(self, step):
        for heard_hz in [100, 3000, 7500, 8001, 12_000]:
            hz = heard_hz / step
            output = read(tone(hz, 48_000, np.arange(8000)), 600.3, step, 1500, wide=True)
            expected = tone(hz, 48_000, 600.3 + 3 * step * np.arange(1500)) if heard_hz < 8000 else 0
            assert decibels_below_tone(output - expected) > FLOOR_DB, heard_hz


@pytest.mark.parametrize(("from_hz", "to_hz"), [(48_000, 16_000), (44_100, 16_000), (22_050, 16_000), (16_000, 44_100)])
@pytest.mark.parametrize(("top_hz", "floor_db"), [(2500, FLOOR_DB), (6800, 75)])  # soxr droops 0.005 dB at the top
def test_agrees_with_soxr_on_noise_in_the_pass_band(from_hz, to_hz, top_hz, floor_db):
    spectrum = np.fft.rfft(noise(from_hz).astype(float))
    spectrum[top_hz:] = 0
    source = np.fft.irfft(spectrum) * np.hanning(from_hz)
    source /= source.std() * np.sqrt(2)
    difference = resample(source, from_hz, to_hz) - soxr.resample(source, from_hz, to_hz, "VHQ")
    assert decibels_below_tone(difference) > floor_db


@pytest.mark.usefixtures("either_twin")
@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("step", [0.7, 1, 1.1, 1.4])
def test_reads_of_any_length_see_zeros_outside_and_keep_within_their_reach(step, wide):
    narrow_reach = lib.CONVERTER_NEAR_REACH if step <= 1.125 else lib.CONVERTER_REACH
    reach, factor = (lib.CONVERTER_WIDE_REACH, 3) if wide else (narrow_reach, 1)
    source = noise(300)
    for n in [1, 7, 31, 33, 65, 257, 600]:
        for position in [-400.5, -20.25, -3, 0, 150.75, 299, 330.5]:
            padded = np.pad(source, 3500)
            padded[: int(3500 + position) - reach] = np.nan
            padded[int(3500 + position + factor * step * (n - 1)) + reach + 1 :] = np.nan
            expected = read(padded, 3500 + position, step, n, wide=wide)
            np.testing.assert_allclose(read(source, position, step, n, wide=wide), expected, atol=2e-6)


def test_a_whole_position_at_step_one_is_a_copy():
    np.testing.assert_array_equal(read(noise(50), -5, 1, 60), np.pad(noise(50), 5))


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.floats(), st.floats(), st.integers(0, 40), st.booleans())
def test_any_position_and_step_are_safe(position, step, n_source, wide):
    assert np.isfinite(read(noise(n_source), position, step, 70, wide=wide)).all()


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.integers(0, 6000), max_size=8), st.sampled_from([(44_100, 16_000), (16_000, 44_100)]), st.booleans())
def test_output_does_not_depend_on_the_blocks(cuts, rates, gliding):
    source, speeds = noise(6000), np.linspace(0.9, 1.1, 3000)
    converter = Converter(*rates, (0.9, 1.1))
    whole = convert(converter, source, speeds if gliding else 1.05)
    blocks = zip(np.split(source, sorted(cuts)), np.array_split(speeds, len(cuts) + 1), strict=True)
    pieces = [converter.process(block, some if gliding else 1.05) for block, some in blocks]
    np.testing.assert_array_equal(np.concatenate([*pieces, converter.flush()]), whole)


@pytest.mark.parametrize("from_hz", [8000, 11_025, 16_000, 22_050, 44_100, 48_000, 176_400])
def test_length_is_the_duration_rounded_up(from_hz):
    for n in [0, 1, 2, 3, 100, 441, 4801]:
        expected = -(-n * 16_000 // from_hz)
        assert len(resample(noise(n), from_hz, 16_000)) == expected
        if from_hz < 100_000:
            assert len(convert(Converter(from_hz, 16_000), noise(n))) == expected


@pytest.mark.parametrize("block", [1, 7, 33, 1000])
def test_tripling_does_not_depend_on_the_blocks(block):
    source, converter = noise(1500), Converter(16_000, 48_000)
    pieces = [converter.process(source[i : i + block]) for i in range(0, len(source), block)]
    np.testing.assert_array_equal(np.concatenate([*pieces, converter.flush()]), resample(source, 16_000, 48_000))


def test_reset_leaves_no_residue():
    converter = Converter(48_000, 16_000)
    converter.process(noise(1000))
    converter.reset()
    assert not convert(converter, np.zeros(900)).any()


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: resample([0], 0, 16_000), "sample rate is 0 Hz"),
        (lambda: resample(np.zeros((9, 2)), 48_000, 16_000), "one channel"),
        (lambda: Converter(16_000, 1000), "cannot take 16 to 16"),
        (lambda: Converter(16_000, 48_000).process([0], 2), "speed 2 is outside"),
        (lambda: Converter(16_000, 48_000).process([0], [np.nan]), "speed nan is outside"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()
