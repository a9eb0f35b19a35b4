import numpy as np
import pytest
from scipy.signal.windows import tukey

from seamvox_kernels import codec
from seamvox_tools.build.run_order import order_by_likeness
from seamvox_tools.clicks import find_clicks


def hum(f0_hz, n_samples, top_hz=7000):
    turns = np.arange(n_samples) * f0_hz / 16_000
    return 0.05 * sum(np.cos(2 * np.pi * k * turns) / k**1.5 for k in range(1, int(top_hz / f0_hz)))


@pytest.mark.parametrize("f0_hz", [70, 120, 300])
def test_a_burst_is_a_click_but_pitch_pulses_and_a_lasting_hiss_are_not(f0_hz):
    dice = np.random.default_rng(0)
    samples = hum(f0_hz, 16_000) * tukey(16_000, 0.2)
    samples[10_000:12_000] += dice.normal(0, 0.03, 2000)
    assert not len(find_clicks(samples))
    samples[4000:4080] += dice.normal(0, 0.03, 80)
    assert find_clicks(samples).tolist() == pytest.approx([4040], abs=64)


def test_silence_has_no_clicks():
    assert not len(find_clicks(np.zeros(100, np.int16)))


def test_the_order_of_runs_keeps_a_hiss_from_leaking_into_a_vowel():
    dice = np.random.default_rng(0)
    runs = [
        (np.diff(dice.normal(0, 0.05, length + 1)) if index % 2 else hum(150, length, 2000)).astype(np.float32)
        for index, length in enumerate(dice.integers(1000, 2000, 30))
    ]

    def leaked(order):
        audio = np.concatenate([runs[index] for index in order])
        noise = codec.decode(*codec.encode(audio, 3))[: len(audio)] - audio
        in_vowel = np.repeat(order % 2 == 0, [len(runs[index]) for index in order])
        return np.sum(np.diff(noise, prepend=0)[in_vowel] ** 2)

    order = order_by_likeness(runs)
    assert sorted(order) == list(range(30))
    assert leaked(order) < leaked(np.arange(30)) / 4
