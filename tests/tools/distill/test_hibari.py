import pytest

from seamvox.errors import SeamvoxError
from seamvox_tools.distill.teacher import find_teacher
from support.listening import median_pitch_hz


def test_it_reads_our_phones_in_a_womans_voice_and_its_key_follows_them():
    teacher = find_teacher("hibari")
    samples = teacher.say("The kettle has boiled.")
    assert 1 < len(samples) / 16_000 < 3
    assert 160 < median_pitch_hz((32767 * samples).astype("i2")) < 260
    assert teacher.key("Two.") == teacher.key("2.") != teacher.key("Three.")


def test_a_speaker_that_is_not_offered_is_refused():
    with pytest.raises(SeamvoxError, match="heart"):
        find_teacher("hibari:onyx")
