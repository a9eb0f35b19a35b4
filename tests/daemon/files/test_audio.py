import io

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox.files.audio import make_encoder, write_audio
from support.listening import level_db, median_pitch_hz, read_audio


class Pipe(io.BytesIO):
    def seekable(self):
        return False


def tone(rate_hz, seconds=1.0):
    return (8000 * np.sin(2 * np.pi * 220 * np.arange(round(rate_hz * seconds)) / rate_hz)).astype(np.int16)


def written(file, data, *arguments, block_bytes=1000, **options):
    write_audio(file, (data[at : at + block_bytes] for at in range(0, len(data), block_bytes)), *arguments, **options)
    return file.getvalue()


@settings(max_examples=60)
@given(
    st.sampled_from(["wav", "aiff", "au", "flac"]),
    st.integers(8000, 48_000),
    st.integers(1, 9000),
    st.sampled_from([io.BytesIO, Pipe]),
)
def test_lossless_formats_give_back_the_samples(audio_format, rate_hz, n_samples, kind):
    samples = np.random.default_rng(n_samples).integers(-32768, 32768, n_samples, np.int16)
    read, read_rate_hz = read_audio(written(kind(), samples.tobytes(), audio_format, rate_hz, hold_s=10))
    assert read_rate_hz == rate_hz and np.array_equal(read, samples)


@pytest.mark.parametrize("audio_format", ["wav", "aiff", "au"])
@pytest.mark.parametrize("sample_format", ["ulaw", "alaw"])
def test_telephone_samples_are_labelled_as_such(audio_format, sample_format):
    codes = bytes(range(256)) * 3
    raw = {"format": "RAW", "subtype": sample_format.upper(), "samplerate": 8000, "channels": 1}
    expected, _ = soundfile.read(io.BytesIO(codes), dtype="int16", **raw)
    read, rate_hz = read_audio(written(io.BytesIO(), codes, audio_format, 8000, sample_format))
    assert rate_hz == 8000 and np.array_equal(read, expected)


def test_au_in_a_pipe_has_the_formats_own_unknown_length():
    samples = tone(8000)
    au = written(Pipe(), samples.tobytes(), "au", 8000)
    assert au[8:12] == b"\xff" * 4 and np.array_equal(read_audio(au)[0], samples)


def test_an_odd_number_of_bytes_is_padded_and_not_counted():
    wav = written(io.BytesIO(), b"\x55" * 101, "wav", 8000, "ulaw")
    assert len(wav) % 2 == 0 and int.from_bytes(wav[4:8], "little") == len(wav) - 8
    assert len(read_audio(wav)[0]) == 101


@pytest.mark.parametrize("audio_format", ["mp3", "opus"])
@pytest.mark.parametrize("rate_hz", [8000, 16_000, 24_000, 48_000])
@pytest.mark.parametrize("kind", [io.BytesIO, Pipe])
def test_lossy_formats_keep_length_level_and_pitch(audio_format, rate_hz, kind):
    samples = tone(rate_hz)
    read, read_rate_hz = read_audio(written(kind(), samples.tobytes(), audio_format, rate_hz))
    assert read_rate_hz == rate_hz and 0 <= len(read) - len(samples) <= 3 * 1152  # an MP3 may gain three frames
    assert level_db(read) == pytest.approx(level_db(samples), abs=1.5)
    assert median_pitch_hz(read, rate_hz) == pytest.approx(220, rel=0.01)


@pytest.mark.parametrize("audio_format", ["wav", "flac", "mp3", "opus"])
def test_bytes_come_before_the_end(audio_format):
    encoder = make_encoder(audio_format, 24_000)
    early = encoder.encode(tone(24_000, 4).tobytes())
    assert len(early) > len(encoder.finish())
