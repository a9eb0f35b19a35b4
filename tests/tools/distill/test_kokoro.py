import numpy as np
import pytest
from scipy import ndimage

from seamvox.errors import SeamvoxError
from seamvox.text import pronounce
from seamvox_tools.distill.kokoro_phones import spell
from seamvox_tools.distill.kokoro_vocoder import Convolution
from seamvox_tools.distill.teacher import find_teacher, read_aloud


@pytest.mark.parametrize(("n_taps", "dilation", "length"), [(3, 1, 5), (7, 3, 200), (11, 5, 333)])
def test_the_fast_convolution_is_a_convolution(n_taps, dilation, length):
    dice = np.random.default_rng(0)
    weight, signal = dice.normal(size=(2, 3, n_taps)).astype("f4"), dice.normal(size=(length, 3)).astype("f4")
    spread = np.zeros((2, 3, (n_taps - 1) * dilation + 1))
    spread[..., ::dilation] = weight
    plain = [sum(ndimage.correlate1d(signal[:, i], taps[i], mode="constant") for i in range(3)) for taps in spread]
    np.testing.assert_allclose(Convolution(weight, dilation)(signal), np.transpose(plain), atol=1e-4)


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
