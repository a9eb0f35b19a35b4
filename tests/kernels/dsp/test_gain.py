import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from seamvox_kernels import ffi, lib
from seamvox_kernels.vector import pointer


def process(samples, start, target, n_block):
    stage, out = ffi.new("gain_stage *"), np.empty(len(samples), np.int16)
    lib.gain_init(stage, start)
    lib.gain_set(stage, target, lib.GAIN_RAMP_SAMPLES)
    for at in range(0, len(samples), n_block):
        block = samples[at : at + n_block]
        lib.gain_process(stage, pointer(block), pointer(out[at:]), len(block))
    return out


def test_a_ramp_is_straight_and_takes_five_milliseconds(either_twin):
    out = process(np.full(200, 0.25, np.float32), 1, 2, 200)
    assert np.allclose(out, 8192 * np.minimum(1 + np.arange(1, 201) / 80, 2), atol=0.51)


@given(st.floats(0, 30, width=32), st.floats(0, 30, width=32), st.integers(1, 700))
def test_peaks_are_held_down_alike_in_any_blocks(start, target, n_block):
    tone = (0.5 * np.sin(np.arange(1500) / 9)).astype(np.float32)
    out = process(tone, start, target, n_block)
    assert np.array_equal(out, process(tone, start, target, len(tone)))
    assert np.abs(out.astype(int)).max() <= 0.971 * 32768
    assert (out * tone >= 0).all()


def test_the_limiter_turns_a_tone_down_rather_than_clipping_it():
    tone = np.sin(2 * np.pi * np.arange(4000) / 80).astype(np.float32)
    power = np.abs(np.fft.rfft(process(tone, 4, 4, 160)[800:])) ** 2
    assert power[40] > 0.999 * power.sum()
