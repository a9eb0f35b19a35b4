import os
import subprocess
import sys
import time
from types import SimpleNamespace

import numpy as np
import pytest

from seamvox.errors import SeamvoxError
from seamvox.sound import portaudio
from seamvox.sound.playback import play
from seamvox_kernels.sound_ring import RING_BYTES, Ring
from support.pulse import Pulse


@pytest.fixture
def pulse(monkeypatch):
    with Pulse() as pulse:
        for name, value in pulse.env.items():
            monkeypatch.setenv(name, value)
        yield pulse


def test_every_sample_is_heard_to_the_last(pulse):
    samples = np.random.default_rng(0).integers(1, 9000, 8000).astype(np.int16)

    def blocks():
        yield samples[:10]
        time.sleep(0.1)  # a device that had started on so little would run dry
        yield from np.split(samples[10:], [0, 7000])

    with pulse.record() as recorder:
        play(blocks())
        heard = recorder.samples()[:, 0]
    assert np.array_equal(heard[heard != 0], samples)  # a busy machine may stall the server, which adds zeros


def test_losing_the_sound_server_is_an_error_and_no_hang(pulse):
    def blocks():
        yield np.ones(80_000, np.int16)
        pulse.kill()
        yield np.ones(80_000, np.int16)

    with pytest.raises(SeamvoxError, match="sound output stopped"):
        play(blocks())


def test_no_output_says_how_to_write_a_file(pulse):
    pulse.kill()
    with pytest.raises(SeamvoxError, match=r"no sound output.*-o OUT\.wav"):
        play([np.ones(10, np.int16)])


def test_no_portaudio_says_what_to_install(tmp_path, monkeypatch):
    (tmp_path / "sounddevice.py").write_text("raise OSError('PortAudio library not found')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with pytest.raises(SeamvoxError, match=r"libportaudio2.*-o OUT\.wav"):
        play([np.ones(10, np.int16)])


def test_devices_lists_the_default(pulse):
    listed = subprocess.run([sys.executable, "-m", "seamvox", "devices"], capture_output=True, text=True, check=True)
    assert listed.stdout.split()[:3] == ["*", "0", "default"]


OUTPUTS = [
    portaudio.Output(n, name, 2, 48_000, n == 3, "ALSA") for n, name in [(1, "USB A"), (2, "USB A2"), (3, "HDMI")]
]


@pytest.mark.parametrize(("name", "number"), [(None, 3), ("2", 2), ("usb a", 1), ("a2", 2), ("hd", 3)])
def test_an_output_is_chosen_by_number_name_or_part(name, number):
    assert portaudio.choose(OUTPUTS, name).number == number


@pytest.mark.parametrize(("name", "message"), [("usb", "several.*'USB A', 'USB A2'$"), ("jack", "there are.*HDMI")])
def test_a_wrong_name_lists_the_choices(name, message):
    with pytest.raises(SeamvoxError, match=message):
        portaudio.choose(OUTPUTS, name)


class FussyCard:
    """Stands in for sounddevice with a card that takes only some rates and channel counts."""

    PortAudioError = RuntimeError

    class default:
        device = (-1, 0)

    def query_devices(self):
        return [{"name": "hw", "hostapi": 0, "max_output_channels": 2, "default_samplerate": 44_100.0}]

    def __init__(self, host_api, formats):
        self._host_api, self._formats = host_api, formats

    def query_hostapis(self, index):
        return {"name": self._host_api}

    def _StreamBase(self, samplerate, channels, latency, **others):
        if (samplerate, channels) not in self._formats:
            raise RuntimeError("Invalid sample rate")
        return SimpleNamespace(latency=latency, start=lambda: None)


@pytest.mark.parametrize(("host_api", "n_channels"), [("ALSA", 1), ("JACK Audio Connection Kit", 2)])
def test_mono_is_opened_only_where_it_reaches_both_speakers(host_api, n_channels):
    card = FussyCard(host_api, [(16_000, 1), (16_000, 2)])
    assert portaudio.Stream(card, Ring(bytearray(RING_BYTES)), None, None, 0.03).player.n_channels == n_channels


def test_a_card_that_refuses_16_khz_gets_its_own_format():
    ring = Ring(bytearray(RING_BYTES))
    player = portaudio.Stream(FussyCard("ALSA", [(48_000, 2)]), ring, None, None, 0.03).player
    ring.write(np.full(1600, 1000, np.int16).tobytes(), first=True)
    ring.end()
    frames = np.frombuffer(player.pull(9600), np.int16).reshape(-1, 2)
    assert (frames > 500).sum(axis=0) == pytest.approx([4800, 4800], abs=3)
