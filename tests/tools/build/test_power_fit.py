"""The power model, fitted in Python and run in C, on speakers whose rule is known."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox_kernels.power_model import QUERY_DTYPE, PowerModel
from seamvox_tools.build.power import FITS, fit_power

CLASSES = ("silence", "vowel", "vowel", "vowel", "nasal", "stop", "fricative", "vowel")  # the last is never heard
LEVEL_DB = np.array([-60, -15, -20, -25, -28, -40, -35, -20])


def speak(seed, n_phones=6000):
    """Power with a part for pitch, one for the context, one for the triphone as a whole, and 1 dB of noise."""
    rng = np.random.default_rng(seed)
    queries = np.zeros(n_phones, QUERY_DTYPE)
    for name, n_values in {"previous": 7, "phone": 7, "next": 7, "stress": 2, "rising": 2, "place": 3}.items():
        queries[name] = rng.integers(n_values, size=n_phones)
    previous, phone, following = queries["previous"], queries["phone"], queries["next"]
    voiced = (phone >= 1) & (phone <= 4)
    queries["f0_hz"] = np.where(voiced, rng.uniform(150, 250, n_phones), 0)
    quirk = np.random.default_rng(0).normal(size=(7, 7, 7))[previous, phone, following]
    db = LEVEL_DB[phone] + 0.1 * LEVEL_DB[previous] + quirk + 3.0 * queries["stress"] - 4 * (queries["place"] == 2)
    return queries, db + voiced * 0.08 * (queries["f0_hz"] - 200) + rng.normal(size=n_phones)


@pytest.fixture(scope="module")
def arrays():
    return fit_power(*speak(1), CLASSES)


def ask(arrays, **fields):
    query = np.zeros(1, QUERY_DTYPE)
    for name, value in ({"previous": 4, "phone": 1, "next": 5, "f0_hz": 200} | fields).items():
        query[name] = value
    return PowerModel(arrays).predict(query)[0]


def test_pitch_and_table_together_beat_either_alone():
    queries, db = speak(2)
    errors = {fit: PowerModel(fit_power(*speak(1), CLASSES, fit)).predict(queries) - db for fit in FITS}
    rms = {fit: np.sqrt(np.mean(error**2)) for fit, error in errors.items()}
    assert rms["joint"] < 1.25  # the noise alone is 1
    assert rms["joint"] < rms["stepwise"] < min(rms["pitch"], rms["table"])


def test_power_follows_pitch_within_the_range_heard(arrays):
    assert ask(arrays, f0_hz=240) - ask(arrays, f0_hz=160) == pytest.approx(6.4, abs=0.8)
    assert ask(arrays, f0_hz=900) == ask(arrays, f0_hz=260)
    assert ask(arrays, f0_hz=0) == pytest.approx(ask(arrays, f0_hz=200), abs=1)
    assert ask(arrays, phone=5, f0_hz=240) == ask(arrays, phone=5, f0_hz=160)


def test_what_was_never_heard_backs_off(arrays):
    assert ask(arrays, stress=0) < ask(arrays, stress=3) < ask(arrays, stress=1)
    assert ask(arrays, previous=7) == pytest.approx(np.mean([ask(arrays, previous=p) for p in (1, 2, 3)]), abs=1.5)
    assert ask(arrays, phone=7) == pytest.approx(np.mean([ask(arrays, phone=p) for p in (1, 2, 3)]), abs=2.5)


@pytest.mark.parametrize("n_phones", [1, 3, 60])
@pytest.mark.parametrize("fit", FITS)
def test_a_tiny_corpus_gives_a_usable_model(n_phones, fit):
    queries, db = speak(3, n_phones)
    assert abs(PowerModel(fit_power(queries, db, CLASSES, fit)).predict(queries).mean() - db.mean()) < 3


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.binary(min_size=QUERY_DTYPE.itemsize, max_size=QUERY_DTYPE.itemsize))
def test_any_query_gets_a_level(arrays, data):
    assert -120 <= PowerModel(arrays).predict(np.frombuffer(data, QUERY_DTYPE))[0] <= 0


def test_damaged_arrays_are_refused(arrays):
    for name, array in arrays.items():
        damaged = [array[:-1], array.astype(np.float64)]
        if array.dtype == np.float32:
            damaged += [np.r_[array[:-1], np.float32(value)] for value in (np.nan, 1e30)]
        if name == "power_triphones":
            damaged.append(array[::-1])
        for replacement in damaged:
            with pytest.raises(ValueError, match="power model"):
                PowerModel(arrays | {name: replacement})
