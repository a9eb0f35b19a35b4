"""The daemon against a real PulseAudio server, whose null sink is recorded.

A busy machine may stall the server, which then adds silence, so the comparisons leave zeros out.
"""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr
from scipy.signal import correlate

from seamvox import Client, SeamvoxError
from seamvox.cli import main
from seamvox_tools.bench.own_daemon import OwnDaemon
from support.pulse import Pulse, wait_for
from support.rig import rendered, vowels

SPEECH = vowels(5)


def sounding(samples):
    return samples[samples != 0]


def test_queued_speech_is_heard_whole_and_the_device_is_then_released():
    with (
        Pulse() as pulse,
        pulse.record() as recorder,
        OwnDaemon("--keep-open", "0", "--lead", "1500", env=pulse.env) as daemon,
        Client(daemon.endpoint, timeout_s=20) as client,
    ):
        utterances = [client.speak(SPEECH, sink="device", pitch=pitch) for pitch in (0, 300)]
        assert all(utterance.wait() for utterance in utterances)
        wait_for(lambda: pulse.n_streams() == 0)
        assert client.say(SPEECH)
        wait_for(lambda: pulse.n_streams() == 0)
        expected = np.concatenate([rendered(SPEECH), rendered(SPEECH, pitch=300), rendered(SPEECH)])
        assert np.array_equal(sounding(recorder.samples()), sounding(expected))


def test_48_khz_stereo_goes_through_our_converter():
    with (
        Pulse(48_000, 2) as pulse,
        pulse.record() as recorder,
        OwnDaemon("--device-rate", "48000", "--latency", "200", "--lead", "1500", env=pulse.env) as daemon,
        Client(daemon.endpoint, timeout_s=20) as client,
    ):
        client.say(SPEECH)
        assert "48000Hz" in pulse.pactl("list", "short", "sink-inputs")
        left, right = recorder.samples(after_s=0.5).T.astype(float)
    expected = soxr.resample(rendered(SPEECH).astype(float), 16_000, 48_000, "VHQ")
    start = correlate(left, expected, "valid").argmax()
    assert np.array_equal(left, right)
    assert (left[start : start + len(expected)] - expected).std() < 0.01 * expected.std()


def test_cancelled_speech_fades_and_what_was_rendered_ahead_is_never_heard():
    with (
        Pulse() as pulse,
        pulse.record() as recorder,
        OwnDaemon("--lead", "1500", env=pulse.env) as daemon,
        Client(daemon.endpoint, timeout_s=20) as client,
    ):
        utterance = client.speak(vowels(100), sink="device")
        next(event for event in utterance if event["at"] >= 3200)
        utterance.cancel()
        assert not utterance.wait()
        heard = sounding(recorder.samples(after_s=0.5))
    expected = sounding(rendered(vowels(100)))[: len(heard)]
    assert 3000 < len(heard) < 20_000
    assert np.array_equal(heard[:-80], expected[:-80])
    assert np.abs(heard[-4:]).max() < 0.1 * np.abs(heard).max()


def test_speech_returns_after_the_server_is_killed_and_restarted():
    with (
        Pulse() as pulse,
        OwnDaemon("--lead", "1500", "--keep-open", "inf", env=pulse.env) as daemon,
        Client(daemon.endpoint, timeout_s=20) as client,
    ):
        utterances = [client.speak(vowels(300), sink="device") for _ in range(2)]
        next(iter(utterances[0]))
        pulse.kill()
        for utterance in utterances:
            with pytest.raises(SeamvoxError, match="sound output stopped"):
                utterance.wait()
        with pytest.raises(SeamvoxError, match="no sound output"):
            client.say(SPEECH)
        assert np.array_equal(client.render(SPEECH), rendered(SPEECH))

        for _ in range(2):  # the second time, it goes and comes back between utterances
            pulse.start()
            with pulse.record() as recorder:
                assert client.say(SPEECH)
                assert np.array_equal(sounding(recorder.samples()), sounding(rendered(SPEECH)))
            pulse.kill()


def test_wake_holds_speech_back_until_a_sleeping_device_has_woken():
    with (
        Pulse() as pulse,
        OwnDaemon("--wake", "1500", env=pulse.env) as daemon,
        Client(daemon.endpoint, timeout_s=20) as client,
    ):
        start_s = time.monotonic()
        client.say(vowels(1))
        assert time.monotonic() - start_s > 1.6


def test_a_warning_with_a_chime_cuts_in_and_the_recording_stops_where_the_events_say(tmp_path):
    chatter, chime = rendered(vowels(100)), np.full(800, 1234, np.int16)
    soundfile.write(tmp_path / "chime.wav", chime, 16_000)
    with (
        Pulse() as pulse,
        pulse.record() as recorder,
        OwnDaemon("--lead", "1500", f"--sound=chime={tmp_path}/chime.wav", env=pulse.env) as daemon,
        Client(daemon.endpoint, timeout_s=20) as client,
    ):
        watch, utterance = client.watch(), client.speak(vowels(100), sink="device", displaced="drop")
        next(event for event in utterance if event["at"] >= 3200)
        command = ["say", "Fire!", "--priority", "9", "--sound", "chime", "--connect", daemon.endpoint]
        assert main(command) == 0
        *_, last = utterance
        heard = sounding(recorder.samples(after_s=0.5))
        assert [event["word"] for event in watch.poll() if event["kind"] == "word"] == ["Fire"]
    before = sounding(chatter[: last["at"]])
    assert last["reason"] == "displaced" and np.array_equal(heard[: len(before)], before)
    assert 70 < np.argmax(np.convolve(heard[len(before) :] == 1234, np.ones(9), "valid") == 9) < 90


def test_the_robot_example():
    with Pulse() as pulse, pulse.record(), OwnDaemon(env=pulse.env) as daemon:
        command = [sys.executable, Path(__file__).parents[3] / "examples" / "robot.py", daemon.endpoint]
        result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stderr) == (0, "")
    assert all(shown in result.stdout for shown in ("(O)", "Careful", "garden"))
