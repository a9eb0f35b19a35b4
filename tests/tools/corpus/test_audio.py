from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr
from scipy import ndimage

from seamvox_tools.corpus import TakeError, load_audio
from seamvox_tools.corpus.audio import open_audio
from seamvox_tools.corpus.clipping import MAX_CLIPPED_SHARE, clipped_share
from support.toy_speech import RATE_HZ, utter

SPEECH = soxr.resample(soxr.resample(utter(0)[0], RATE_HZ, 10_000), 10_000, RATE_HZ)  # well inside every pass band


def snr_db(samples):
    n = min(len(samples), len(SPEECH))
    return 10 * np.log10(np.sum(SPEECH**2) / np.sum((samples[:n] - SPEECH[:n]) ** 2))


@pytest.mark.parametrize(
    ("name", "subtype", "rate_hz", "floor_db"),
    [
        ("a.wav", "PCM_U8", 16_000, 20),
        ("a.WAV", "PCM_24", 22_050, 45),
        ("a.wav", "PCM_32", 96_000, 45),
        ("a.wav", "DOUBLE", 44_100, 45),
        ("é a.flac", "PCM_16", 48_000, 45),
        ("a.ogg", "VORBIS", 32_000, 12),
        ("a.mp3", "MPEG_LAYER_III", 44_100, 12),
    ],
)
def test_formats_read_alike_with_no_delay(tmp_path, name, subtype, rate_hz, floor_db):
    soundfile.write(tmp_path / name, soxr.resample(SPEECH, RATE_HZ, rate_hz), rate_hz, subtype)
    assert snr_db(load_audio(tmp_path / name)) > floor_db


@pytest.mark.parametrize("other", [SPEECH, 0 * SPEECH, -0.9 * SPEECH, 0.7 * np.roll(SPEECH, 40), SPEECH + 0.1])
def test_a_second_channel_does_no_harm(tmp_path, other):
    soundfile.write(tmp_path / "a.wav", np.stack([other, SPEECH], axis=1), RATE_HZ)
    assert snr_db(load_audio(tmp_path / "a.wav")) > 45


@pytest.mark.parametrize(
    ("samples", "rate_hz", "reason"),
    [
        (SPEECH[:0], RATE_HZ, "empty"),
        (0 * SPEECH, RATE_HZ, "silent"),
        (np.clip(10 * SPEECH, -1, 1), RATE_HZ, "clipped"),
        (np.clip(10 * SPEECH, -1, 1) / 5, RATE_HZ, "clipped"),
        (np.append(SPEECH, np.nan), RATE_HZ, "not numbers"),
        (SPEECH, 8000, "8000 Hz"),
        (np.zeros(61 * RATE_HZ), RATE_HZ, "at most 60 s"),
    ],
)
def test_bad_audio_says_what_is_wrong(tmp_path, samples, rate_hz, reason):
    soundfile.write(tmp_path / "a.wav", samples, rate_hz, "FLOAT")
    with pytest.raises(TakeError, match=reason):
        load_audio(tmp_path / "a.wav")


@pytest.mark.parametrize(
    ("name", "rate_hz"), [("a.wav", 22_050), ("a.flac", 48_000), ("a.ogg", 16_000), ("a.mp3", 44_100)]
)
def test_clipping_is_found_after_resampling_and_lossy_coding(tmp_path, name, rate_hz):
    speech, _ = soundfile.read(Path(__file__).parents[2] / "fixtures/speech.wav")
    speech /= np.abs(speech).max()
    limiter_gain = ndimage.uniform_filter1d(1 / ndimage.maximum_filter1d(np.abs(speech), 200).clip(0.25), 100)
    for clean in (speech, speech * limiter_gain):
        soundfile.write(tmp_path / name, soxr.resample(0.7 * clean, RATE_HZ, rate_hz), rate_hz)
        assert len(load_audio(tmp_path / name)) >= len(speech)
    soundfile.write(tmp_path / name, soxr.resample(0.7 * np.clip(4 * speech, -1, 1), RATE_HZ, rate_hz), rate_hz)
    with pytest.raises(TakeError, match="clipped"):
        load_audio(tmp_path / name)


def test_a_steady_synthetic_vowel_is_not_taken_for_clipping():
    assert max(clipped_share(utter(seed)[0], RATE_HZ) for seed in range(20)) < MAX_CLIPPED_SHARE


def test_an_mp3_reads_the_same_in_blocks(tmp_path):
    soundfile.write(tmp_path / "a.mp3", SPEECH, RATE_HZ)
    with open_audio(tmp_path / "a.mp3") as file:
        blocks = [file.read_channels(1000)[0] for _ in range(len(SPEECH) // 1000 + 2)]
    assert np.concatenate(blocks) == pytest.approx(soundfile.read(tmp_path / "a.mp3")[0], abs=1e-5)


def test_a_take_normalised_to_full_scale_is_not_clipped(tmp_path):
    soundfile.write(tmp_path / "a.wav", SPEECH / np.abs(SPEECH).max(), RATE_HZ)
    assert np.abs(load_audio(tmp_path / "a.wav")).max() == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("data", "reason"), [(b"", "empty"), (b"RIFF and then nothing", "unreadable"), (None, "No such")]
)
def test_bad_files_say_what_is_wrong(tmp_path, data, reason):
    if data is not None:
        (tmp_path / "a.wav").write_bytes(data)
    with pytest.raises(TakeError, match=reason):
        load_audio(tmp_path / "a.wav")
