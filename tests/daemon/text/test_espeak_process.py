"""A daemon whose eSpeak NG crashes or hangs."""

import os
import signal
import time
from pathlib import Path

import numpy as np
import pytest

from seamvox import Client, RequestError, SeamvoxError, Synthesizer
from seamvox.voices import DEFAULT
from seamvox_tools.bench.own_daemon import OwnDaemon
from support.rig import audio_of, rendered, vowels, write_voice


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    folder = tmp_path_factory.mktemp("voices")
    voices = [write_voice(folder, name, language=name) for name in ("sw", "xx")]
    with OwnDaemon("--device", "none", "--voice", DEFAULT.name, *(f"--voice={path}" for path in voices)) as daemon:
        daemon.swahili = Synthesizer(voices[0])
        yield daemon


def child_of(daemon):
    pid = daemon.process.pid
    (child,) = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return int(child)


@pytest.mark.parametrize(("fate", "word"), [("crashes", "mimi"), ("hangs", "sisi")])
def test_one_utterance_ends_and_the_daemon_goes_on(daemon, fate, word):
    with Client(daemon.endpoint, timeout_s=30) as client:
        client.render(text="nini", voice="sw")
        bystander = client.speak(vowels(5), window=1)
        os.kill(child := child_of(daemon), signal.SIGSTOP)
        victim = client.speak(text=word, voice="sw")
        if fate == "crashes":
            time.sleep(0.5)  # for the daemon to ask it
            os.kill(child, signal.SIGSEGV)
            os.kill(child, signal.SIGCONT)
        with pytest.raises(SeamvoxError, match="eSpeak NG crashed or hung"):
            victim.wait()
        assert np.array_equal(audio_of(list(bystander)), rendered(vowels(5)))
        assert np.array_equal(client.render(text=word, voice="sw"), daemon.swahili.render(text=word))


def test_the_childs_refusal_reaches_the_client(daemon):
    with Client(daemon.endpoint, timeout_s=30) as client, pytest.raises(RequestError, match="language 'xx'"):
        client.render(text="mimi", voice="xx")
