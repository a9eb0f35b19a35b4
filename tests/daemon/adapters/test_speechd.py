import re
import string
import subprocess
import time

import numpy as np
import pytest

from seamvox import Synthesizer
from seamvox.adapters.speechd.messages import CAPITAL_BEEP, Settings
from seamvox.adapters.speechd.messages import script as message_script
from support.dispatcher import Dispatcher, Ssip
from support.listening import level_db, median_pitch_hz, script
from support.pulse import Pulse

SENTENCE = "We were away all year."


@pytest.fixture(scope="module")
def pulse():
    with Pulse() as pulse:
        yield pulse


@pytest.fixture(scope="module")
def dispatcher(pulse):
    dispatcher = Dispatcher(pulse)
    dispatcher.seamvox("speechd", "install")
    with dispatcher:
        yield dispatcher


def audible(samples):
    loud = np.flatnonzero(abs(samples.ravel().astype(int)) > 100)
    return samples.ravel()[loud[0] : loud[-1] + 1] if len(loud) else samples.ravel()[:0]


def heard(pulse, dispatcher, *arguments):
    with pulse.record() as recorder:
        dispatcher.spd_say("-w", "-o", "seamvox", *arguments)
        return audible(recorder.samples(after_s=0.3))


def test_spd_say_is_heard_sample_for_sample(pulse, dispatcher):
    recorded, expected = heard(pulse, dispatcher, "-i", "100", SENTENCE), audible(Synthesizer().render(text=SENTENCE))
    assert np.array_equal(recorded[recorded != 0], expected[expected != 0])  # a busy machine may leave gaps


def test_the_voice_is_listed_beside_the_others(dispatcher):
    assert {"seamvox", "espeak-ng"} <= set(dispatcher.spd_say("-O").split())
    assert re.search(rf"{re.escape(Synthesizer().voice.name)}\s+en-US", dispatcher.spd_say("-o", "seamvox", "-L"))


def test_marks_reach_the_client_in_order(dispatcher):
    with Ssip(dispatcher, "seamvox") as client:
        client.send("SET self SSML_MODE on")
        client.wait(client.speak('<speak><mark name="a"/>One <mark name="b"/>two.</speak>'), "end")
    assert [event[-1] for event in client.events] == ["begin", "a", "b", "end"]


def test_pause_and_resume(pulse, dispatcher):
    with Ssip(dispatcher, "seamvox") as client, pulse.record() as recorder:
        client.send("SET self RATE 60")
        message = client.speak(f"{SENTENCE} " * 8)
        client.wait(message, "begin")
        client.send("PAUSE self")
        client.wait(message, "pause")
        assert not len(audible(recorder.samples(after_s=0.6)[-3200:]))
        paused_at = recorder.n_frames
        client.send("RESUME self")
        client.wait(message, "end")
        assert len(audible(recorder.samples()[paused_at:])) > 8000


def test_a_burst_of_key_echoes_leaves_only_the_last(pulse, dispatcher):
    with Ssip(dispatcher, "seamvox") as client, pulse.record() as recorder:
        for index in range(199):
            client.send("CANCEL self")
            client.send(f"KEY {string.ascii_lowercase[index % 22]}")
            time.sleep(0.004 * (index % 5))
        client.send("CANCEL self")
        last = client.send("KEY w")[0]
        client.wait(last, "end")
        recorded, expected = audible(recorder.samples(after_s=1)), audible(Synthesizer().render(text="w"))
    expected = expected[expected != 0]
    assert np.array_equal(recorded[recorded != 0][-len(expected) :], expected)
    assert client.events[-1] == (last, "end")


@pytest.mark.parametrize("listed", [b"", b'# caf\xe9\r\nAddModule "espeak-ng" "sd_espeak-ng" "espeak-ng.conf"\n'])
def test_installing_and_removing_keep_other_voices_and_the_configuration(listed):
    with Pulse() as pulse:
        dispatcher = Dispatcher(pulse, home='my "${X}" home')
        configuration = dispatcher.home / ".config/speech-dispatcher/speechd.conf"
        configuration.parent.mkdir(parents=True)
        configuration.write_bytes(b"DefaultRate 10\n" + listed)
        for actions, expected in ((["install"] * 2, {"espeak-ng", "seamvox"}), (["remove"], {"espeak-ng"})):
            for action in actions:
                dispatcher.seamvox("speechd", action)
            with dispatcher:
                assert set(dispatcher.spd_say("-O").split()) & {"espeak-ng", "seamvox"} == expected
        assert configuration.read_bytes() == b"DefaultRate 10\n" + listed


def module_audio(*settings):
    """Speak the sentence once for each line of settings, straight from the module."""
    with subprocess.Popen([script("sd_seamvox")], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as module:
        module.stdin.write(b"INIT\n")
        for setting in settings:
            lines = ["SET", "rate=0", "pitch=0", "volume=100", setting, ".", "SPEAK", SENTENCE, ".", ""]
            module.stdin.write("\n".join(lines).encode())
            module.stdin.flush()
            lines = iter(module.stdout.readline, b"702 END\n")
            escaped = b"".join(line[10:-1] for line in lines if line.startswith(b"705-AUDIO\0"))
            yield np.frombuffer(re.sub(b"}(.)", lambda pair: bytes([pair[1][0] ^ 32]), escaped), np.int16)


def test_rate_pitch_and_volume():
    usual, fast, high, soft = module_audio("rate=0", "rate=100", "pitch=50", "volume=0")
    assert len(usual) / len(fast) == pytest.approx(5, rel=0.02)
    assert median_pitch_hz(high) / median_pitch_hz(usual) == pytest.approx(2 ** (400 / 1200), rel=0.03)
    assert level_db(soft) - level_db(usual) == pytest.approx(-6, abs=0.3)


def test_wrong_commands_and_a_wrong_configuration(tmp_path):
    commands = b"INIT\nSTOP\nPAUSE\nDANCE\nSET\nrate=101\n.\nSET\nrate\n.\nCHAR\n.\nDEBUG OFF \nQUIT\n"
    replies = subprocess.run([script("sd_seamvox"), tmp_path / "absent.conf"], input=commands, capture_output=True)
    assert [int(line[:3]) for line in replies.stdout.splitlines()] == [
        299,
        299,
        300,
        203,
        303,
        203,
        302,
        202,
        301,
        200,
        210,
    ]
    (tmp_path / "seamvox.conf").write_text('# mine\nVoice "gone.svx"\n')
    replies = subprocess.run([script("sd_seamvox"), tmp_path / "seamvox.conf"], input=commands, capture_output=True)
    assert re.fullmatch(rb"399-.*gone\.svx.*\n399 ERR CANT INIT MODULE\n", replies.stdout)


@pytest.mark.parametrize(
    ("kind", "body", "settings", "words"),
    [
        ("CHAR", "?", {}, "question mark"),
        ("CHAR", "É", {"cap_let_recogn": "spell"}, "capital e with acute"),
        ("CHAR", "B", {"cap_let_recogn": "icon"}, "BEEP b"),
        ("KEY", "control_alt_kp-enter", {}, "control alt keypad enter"),
        ("KEY", "shift_-", {}, "shift dash"),
        ("KEY", "f12", {}, "f 12"),
        ("SPEAK", "Hi 2", {"spelling_mode": "on"}, "h, i, space, 2,"),
        ("SPEAK", "Go to Rome", {"cap_let_recogn": "spell"}, "capital Go to capital Rome"),
        ("SPEAK", "it's (x_y).", {"punctuation_mode": "some"}, "it's (x underscore y)."),
        ("SPEAK", "it's (x).", {"punctuation_mode": "most"}, "it's left paren x right paren ."),
        ("SPEAK", "it's x.", {"punctuation_mode": "all"}, "it's x dot."),
    ],
)
def test_what_each_mode_says(kind, body, settings, words):
    items = message_script(kind, body, Settings(**settings), 200)
    assert "".join("BEEP " if item == CAPITAL_BEEP else item for item in items).split() == words.split()
