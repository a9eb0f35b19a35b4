"""SSFL on synthetic vowels, whose true in-between spectra are known."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from seamvox_kernels.joins import blend_periods

SIZE, ONSET = 1024, 64
A = [(800, 100), (1200, 100), (2600, 140), (3600, 200)]
I = [(300, 80), (2300, 120), (3000, 140), (3700, 200)]  # noqa: E741
AWKWARD = {
    "missing": (A, [I[0], I[2], I[3]]),
    "none": (A, []),
    "merged": (A, [(1000, 100), (1000, 100), (2600, 140), (3600, 200)]),
    "crossing": ([(500, 80), (1700, 300), (2100, 80), (3500, 200)], [(500, 80), (1700, 80), (2100, 300), (3500, 200)]),
    "overtaking": ([(300, 80), (700, 80), (2400, 120)], [(900, 80), (2500, 100), (3400, 120)]),
}


def period(formants, source=(1.0,)):
    """A pulse through one resonator a formant, with unit energy."""
    samples = np.zeros(SIZE)
    samples[ONSET : ONSET + len(source)] = source
    for frequency_hz, bandwidth_hz in formants:
        pole = np.exp((-np.pi * bandwidth_hz + 2j * np.pi * frequency_hz) / 16000)
        samples = signal.lfilter([1], np.poly([pole, pole.conjugate()]).real, samples)
    return samples / np.linalg.norm(samples)


def spectrum_db(samples):
    return 20 * np.log10(np.abs(np.fft.rfft(samples, 16000))[100:4500] + 1e-9)


def peaks_hz(samples):
    return (100 + signal.find_peaks(spectrum_db(samples), prominence=2)[0]).tolist()


@pytest.mark.parametrize("weight", [0, 0.25, 0.5, 0.75, 1])
def test_the_blend_is_the_vowel_whose_formants_lie_between(weight):
    between = (1 - weight) * np.array(A) + weight * np.array(I)
    blend = blend_periods(period(A), period(I), A, I, weight)
    assert np.abs(spectrum_db(blend) - spectrum_db(period(between))).max() < 0.2


def test_one_peak_slides_where_overlap_add_has_two():
    low, high = [(500, 80), (1200, 100)], [(500, 80), (2000, 100)]
    slid, faded = (blend_periods(period(low), period(high), low, high, 0.5, cents) for cents in (2400, 0))
    assert peaks_hz(slid) == pytest.approx([500, 1600], abs=15)
    assert peaks_hz(faded) == pytest.approx([500, 1200, 2000], abs=25)


def test_the_micro_structure_is_interpolated_apart_and_does_not_slide():
    echo = np.zeros(17)
    echo[[0, 16]] = 1, 0.8  # a ripple every 1,000 Hz
    blend = blend_periods(period(A, echo), period(I, echo), A, I, 0.5)
    assert np.abs(spectrum_db(blend) - spectrum_db(period((np.array(A) + I) / 2, echo))).max() < 0.2


@pytest.mark.parametrize("slide_cents", [600, 2400])
@pytest.mark.parametrize("misreported", [False, True])
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_formants_give_no_click_and_no_burst(case, misreported, slide_cents):
    """Either the second vowel really is like that, or it is /i/ and only its analysis went wrong."""
    first_formants, second_formants = AWKWARD[case]
    first, second = period(first_formants), period(I if misreported else second_formants)
    blends = np.array(
        [blend_periods(first, second, first_formants, second_formants, w, slide_cents) for w in np.linspace(0, 1, 101)]
    )
    assert blends[0] == pytest.approx(first, abs=1e-3)
    assert blends[-1] == pytest.approx(second, abs=1e-3)
    assert np.linalg.norm(blends, axis=1) == pytest.approx(1, abs=0.01)
    assert np.abs(blends).max() < 1.5 * max(np.abs(first).max(), np.abs(second).max())
    assert np.linalg.norm(np.diff(blends, axis=0), axis=1).max() < 0.3  # unrelated periods differ by 1.4
    assert np.linalg.norm(blends[:, ONSET + 320 :], axis=1).max() < 0.05  # nothing rings on, or wraps round


formant_lists = st.lists(st.tuples(st.floats(0, 8000), st.floats(0, 2000)), max_size=6)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(formant_lists, formant_lists, st.floats(0, 1), st.sampled_from([0.0, 1.0]))
def test_any_formants_give_the_blended_level(first_formants, second_formants, weight, second_level):
    blend = blend_periods(period(A), second_level * period(I), first_formants, second_formants, weight)
    assert np.linalg.norm(blend) == pytest.approx(1 - weight + weight * second_level, abs=0.01)
