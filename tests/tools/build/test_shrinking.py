import subprocess
import sys

import numpy as np
import pytest
from scipy import signal

from seamvox import Synthesizer, Voice
from seamvox.errors import SeamvoxError
from seamvox_tools.build.fitting import fit_units
from seamvox_tools.build.shrinking import least_voice_bytes, shrink_voice, units_of
from support.listening import level_db, median_pitch_hz

TEXT = "The kettle has boiled.\nMind the door."


def test_a_voice_of_any_format_shrinks_to_its_least_size_and_says_other_words(voice_path):
    voice = Voice.load(voice_path)
    small = Voice.from_bytes(shrink_voice(voice, least_voice_bytes(voice), TEXT))
    assert small.n_bytes <= least_voice_bytes(voice) < voice.n_bytes
    assert (small.name, small.licence, small.provenance) == (voice.name, voice.licence, voice.provenance)
    before, after = (Synthesizer(each).render(text="Few judges enjoy shaving.") for each in (voice, small))
    assert level_db(after) == pytest.approx(level_db(before), abs=4)
    assert median_pitch_hz(after) == pytest.approx(median_pitch_hz(before), rel=0.2)


def test_a_voice_that_fits_keeps_its_sound():
    voice = Voice.load("michael")
    small = Voice.from_bytes(data := shrink_voice(voice, 400_000, TEXT))
    again = Voice.from_bytes(fit_units(units_of(small), 5_000_000, text=TEXT).data)
    assert shrink_voice(small, 5_000_000, TEXT) == data
    before, after = (Synthesizer(each).render(text=TEXT).astype(float) for each in (small, again))
    assert np.array_equal(again.diphone_counts, small.diphone_counts)
    assert signal.correlate(before, after).max() / np.sqrt(before.dot(before) * after.dot(after)) > 0.99


def test_too_small_a_size_is_refused(tiny_voice):
    with pytest.raises(SeamvoxError, match="raise --size"):
        shrink_voice(tiny_voice, 100_000, TEXT)


def test_it_needs_only_the_base_install():
    code = "import sys, seamvox_tools.build.shrinking; assert not {'scipy', 'tqdm', 'soundfile'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
