"""Chimes: files as programs save them, and their place in speech. The chime is a tone whose samples are known."""

import re
import sys

import numpy as np
import pytest
import soundfile

from seamvox import SeamvoxError
from seamvox.server.sounds import Sounds
from support.rig import Rig, audio_of, endings, rendered, vowels

CHIME_S = 0.3


def chime(rate_hz):
    times_s = np.arange(round(CHIME_S * rate_hz)) / rate_hz
    return 0.5 * np.sin(2 * np.pi * 880 * times_s) * np.sin(np.pi * times_s / CHIME_S) ** 2


def assert_chime(samples, rate_hz=16_000, gain=1.0, tolerance=0.005):
    expected = gain * chime(rate_hz)
    assert np.abs(samples[: len(expected)] / 32768 - expected).max() < tolerance


def rig_with(path):
    rig = Rig()
    rig.core.sounds = Sounds([("bell", str(path))])
    return rig


@pytest.fixture
def path(tmp_path):
    soundfile.write(tmp_path / "bell.wav", chime(44_100), 44_100)
    return tmp_path / "bell.wav"


@pytest.fixture
def rig(path):
    return rig_with(path)


@pytest.mark.parametrize(
    ("kind", "subtype", "rate_hz", "n_channels"),
    [
        ("WAV", "PCM_U8", 8000, 1),
        ("WAV", "PCM_16", 16_000, 1),
        ("WAV", "PCM_16", 22_050, 2),
        ("WAV", "FLOAT", 48_000, 2),
        ("WAV", "DOUBLE", 11_025, 1),
        ("WAVEX", "PCM_24", 96_000, 6),
        ("WAVEX", "PCM_32", 192_000, 1),
        ("WAV", "ULAW", 8000, 1),
        ("FLAC", "PCM_16", 44_100, 2),
        ("OGG", "VORBIS", 48_000, 2),
    ],
)
def test_any_common_file_is_played_at_its_own_pitch(tmp_path, monkeypatch, kind, subtype, rate_hz, n_channels):
    soundfile.write(tmp_path / "bell", np.tile(chime(rate_hz), (n_channels, 1)).T, rate_hz, subtype, format=kind)
    if kind.startswith("WAV") and subtype != "ULAW":
        monkeypatch.setitem(sys.modules, "soundfile", None)  # the base install has none
    rig = rig_with(tmp_path / "bell")
    rig.send("speak", 1, sound="bell", sink="device")
    rig.wait(0.5)
    assert_chime(rig.card.heard, tolerance=0.03 if subtype in ("PCM_U8", "ULAW", "VORBIS") else 0.005)
    assert endings(rig.read()) == [(1, "done")]


@pytest.mark.parametrize("length", [b"\0\0\0\0", b"\xff\xff\xff\xff"])
def test_a_file_that_was_written_to_a_pipe_is_whole(path, length):
    path.write_bytes(re.sub(rb"(?s)data....", b"data" + length, path.read_bytes(), count=1))
    assert Sounds([("bell", str(path))]).lengths_ms == {"bell": 300}


@pytest.mark.parametrize("rate_hz", [8000, 11_025, 12_000, 16_000, 44_100, 48_000])
@pytest.mark.parametrize("block_ms", [3, 1000])
def test_a_client_gets_the_sound_first_at_its_own_rate(rig, rate_hz, block_ms):
    rig.send("speak", 1, sound="bell", text="Hello.", sample_rate=rate_hz, block_ms=block_ms, rate=2, volume=-6)
    events = rig.read()
    assert_chime(audio_of(events)[: round(CHIME_S * rate_hz)], rate_hz, gain=10 ** (-6 / 20), tolerance=0.01)
    (word,) = (event for event in events if "word" in event)
    assert (word["at"], word["start"]) == (pytest.approx(CHIME_S * rate_hz, abs=2), 0)
    assert not any("mark" in event for event in events)


@pytest.mark.parametrize("sink", ["client", "both"])
def test_ssml_plays_a_sound_by_name_and_never_a_file(rig, path, sink):
    ssml = f'One <mark name="m"/><audio src="bell">unsaid</audio> two <audio src="{path}">three</audio>'
    rig.send("speak", 1, ssml=ssml, sink=sink)
    rig.wait(4)
    events = rig.read()
    assert [event["word"] for event in events if "word" in event] == ["One", "two", "three"]
    assert [event["mark"] for event in events if "mark" in event] == ["m"]
    samples = audio_of(events)
    assert_chime(samples[np.correlate(samples / 32768, chime(16_000)).argmax() :], tolerance=0.03)


def test_a_sound_fades_when_it_is_displaced_and_is_then_played_whole(rig):
    rig.send("speak", 1, sound="bell", sink="device")
    rig.wait(0.15)
    rig.send("speak", 2, phones=vowels(1), sink="device", priority=1)
    rig.wait(1)
    heard = rig.card.heard
    assert np.abs(heard[2400:2480] / 32768 - chime(16_000)[2400:2480] * np.linspace(1, 0, 81)[1:]).max() < 0.005
    assert np.array_equal(heard[2480:4080], rendered(vowels(1)))
    assert_chime(heard[4080:])


def test_a_change_of_rate_does_not_cut_a_sound_short(rig):
    rig.send("speak", 1, sound="bell", window=1)
    rig.send("set", 1, rate=6)
    rig.send("credit", 1, blocks=99)
    assert_chime(audio_of(rig.read()))


def test_info_and_errors_name_the_sounds(rig, path):
    assert rig.ask("info")["sounds"] == ["bell"]
    rig.send("speak", 1, sound=str(path))
    assert rig.read()[0]["message"].endswith("this daemon has bell")


@pytest.mark.parametrize(
    ("damage", "problem"),
    [
        (lambda path: path.unlink(), "No such file"),
        (lambda path: path.write_bytes(b""), "damaged"),
        (lambda path: path.write_text("ding"), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:30]), "cut short"),
        (lambda path: soundfile.write(path, np.zeros(0), 8000), "no samples"),
        (lambda path: soundfile.write(path, np.zeros(61 * 8000), 8000), "over 60 s"),
        (lambda path: soundfile.write(path, np.zeros(10), 10), "at 10 Hz"),
        (lambda path: soundfile.write(path, [np.nan], 8000, "FLOAT"), "not numbers"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(path, damage, problem):
    damage(path)
    with pytest.raises(SeamvoxError, match=f"bell.wav: .*{problem}"):
        Sounds([("bell", str(path))])
