import numpy as np
import pytest

from seamvox.errors import SeamvoxError
from seamvox.text import pronounce
from seamvox_tools.distill.kokoro_phones import spell
from seamvox_tools.distill.teacher import find_teacher, read_aloud


def test_our_phones_are_spelt_as_kokoro_knows_them():
    assert spell(pronounce("Later, change?"), english=True) == "lˈATəɹ, ʧˈAnʤ?"


@pytest.mark.parametrize(
    ("name", "reason"),
    [("am_onyx", "commercial"), ("zf_xiaoni", "language"), ("af_none", "no Kokoro style"), ("af_cut", "510 by 256")],
)
def test_a_speaker_that_cannot_teach_is_refused_before_any_download(tmp_path, name, reason):
    (tmp_path / "af_cut.bin").write_bytes(bytes(1024))
    with pytest.raises(SeamvoxError, match=reason):
        find_teacher(name, tmp_path)


def test_a_line_is_read_again_only_if_it_has_changed(tmp_path):
    said = []

    class Mute:
        def say(self, text):
            said.append(text)
            return np.zeros(160, np.float32)

    for text in ("One.", "One.", "Two."):
        read_aloud(Mute(), text, tmp_path / "0.flac")
    assert said == ["One.", "Two."]
