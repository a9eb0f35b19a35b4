import re
import string
import subprocess
import time

import numpy as np
import pytest
import soundfile

from seamvox import SeamvoxError, Synthesizer
from seamvox.adapters.speechd.configuration import read_configuration
from seamvox.adapters.speechd.messages import CAPITAL_BEEP, Settings
from seamvox.adapters.speechd.messages import script as message_script
from seamvox.adapters.voices import Voices
from seamvox.voices import BUNDLED
from support.dispatcher import Dispatcher, Ssip
from support.listening import level_db, median_pitch_hz, script
from support.pulse import Pulse
from support.rig import write_voice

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


def usual_voice(gender="male"):
    """The server asks for a male voice unless a client chooses."""
    return next((voice.name for voice in BUNDLED if voice.gender == gender), None)


def audible(samples):
    loud = np.flatnonzero(abs(samples.ravel().astype(int)) > 100)
    return samples.ravel()[loud[0] : loud[-1] + 1] if len(loud) else samples.ravel()[:0]


def heard(pulse, dispatcher, *arguments):
    with pulse.record() as recorder:
        dispatcher.spd_say("-w", "-o", "seamvox", *arguments)
        return audible(recorder.samples(after_s=0.3))


def test_spd_say_is_heard_sample_for_sample(pulse, dispatcher):
    recorded, expected = (
        heard(pulse, dispatcher, "-i", "100", SENTENCE),
        audible(Synthesizer(usual_voice()).render(text=SENTENCE)),
    )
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
        recorded, expected = audible(recorder.samples(after_s=1)), audible(Synthesizer(usual_voice()).render(text="w"))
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
    """Speak a paragraph for each line of settings, straight from the module. A rate counts the pauses within it."""
    with subprocess.Popen([script("sd_seamvox")], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as module:
        module.stdin.write(b"INIT\n")
        for setting in settings:
            lines = ["SET", "rate=0", "pitch=0", "volume=100", setting, ".", "SPEAK", f"{SENTENCE} " * 12, ".", ""]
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
        ("SPEAK", "<speak>É </speak>", {"cap_let_recogn": "icon"}, "BEEP e with acute"),
        ("SPEAK", "<speak>— </speak>", {}, "em dash"),
        ("SPEAK", "<speak>$1,234 .50 for v1 .2 .3, or .5</speak>", {}, "$1,234.50 for v1.2.3, or .5"),
        ("SPEAK", "Hi 2", {"spelling_mode": "on"}, "h, i, space, 2,"),
        ("SPEAK", "Go to Rome", {"cap_let_recogn": "spell"}, "capital Go to capital Rome"),
        ("SPEAK", "it's (x_y).", {"punctuation_mode": "some"}, "it's (x underscore y)."),
        ("SPEAK", "it's (x).", {"punctuation_mode": "most"}, "it's left paren x right paren ."),
        ("SPEAK", "it's x.", {"punctuation_mode": "all"}, "it's x dot."),
        ("SPEAK", "**Acme™** 5 °C", {"punctuation_mode": "all"}, "star star Acme trade mark sign star star 5 °C"),
    ],
)
def test_what_each_mode_says(kind, body, settings, words):
    items = message_script(kind, body, Settings(**settings), 200)
    assert "".join("BEEP " if item == CAPITAL_BEEP else item for item in items).split() == words.split()


def test_an_icon_is_played_from_its_file_or_else_named():
    tone = (8000 * np.sin(np.arange(1, 3200) / 5)).astype(np.int16)
    with Pulse() as pulse:
        dispatcher = Dispatcher(pulse)
        dispatcher.seamvox("speechd", "install")
        folder = dispatcher.home / ".config/speech-dispatcher/modules"
        (folder / "my icons").mkdir(parents=True)
        soundfile.write(folder / "my icons/new-mail.wav", tone, 16_000)
        (folder / "seamvox.conf").write_text('Debug 0\r\nEspeakIndexing 1\r\nsoundiconfolder "my icons" # mine\r\n')
        recordings = []
        with dispatcher, Ssip(dispatcher, "seamvox") as client:
            for name in ("new-mail", "no-mail"):
                with pulse.record() as recorder:
                    client.wait(client.send(f"SOUND_ICON {name}")[0], "end")
                    recordings.append(audible(recorder.samples(after_s=0.3)))
    played, named = recordings
    assert np.array_equal(played[played != 0], audible(tone)[audible(tone) != 0])
    expected = audible(Synthesizer(usual_voice()).render(text="no mail"))
    assert np.array_equal(named[named != 0], expected[expected != 0])


def test_voice_types_choose_a_man_or_a_woman(tmp_path):
    for name, hz in (("ann", 210), ("bob", 100), ("carl", 120)):
        write_voice(tmp_path, name, median_f0_hz=hz)
    configuration = tmp_path / "seamvox.conf"
    configuration.write_text("Voice ann.svx\nVoice LJSpeech\nVoice bob.svx\nVoice 'carl.svx'\n")
    voices = Voices(read_configuration(str(configuration)).voices, with_bundled=True)

    def chosen(voice_type, name=None, language="en"):
        settings = Settings()
        assert settings.change("voice", voice_type)
        return voices.choose(name, language, *settings.gender_and_variant()).voice.name

    types = ("male1", "male2", "female1", "FEMALE2", "child_male", "NULL")
    assert list(map(chosen, types)) == ["bob", "carl", "ann", "ljspeech", "bob", "ann"]
    assert (chosen("male1", "LJSPEECH"), chosen("male1", language="de")) == ("ljspeech", "bob")


@pytest.mark.parametrize("gender", ["male", "female"])
def test_voice_types_reach_the_bundled_voices(pulse, dispatcher, gender):
    expected = audible(Synthesizer(usual_voice(gender)).render(text="Yes."))
    recorded = heard(pulse, dispatcher, "-t", f"{gender}1", "Yes.")
    assert np.array_equal(recorded[recorded != 0], expected[expected != 0])


def test_the_configuration_sets_pauses_and_names_a_wrong_line(tmp_path):
    path = tmp_path / "seamvox.conf"
    path.write_text('SentencePause 150\nEmoji "Skip"\n', "utf-16")
    assert read_configuration(str(path)).options == (150, None, "skip")
    for line in ("ParagraphPause long", "Voice my voice.svx"):
        path.write_text(f"\n{line}\n")
        with pytest.raises(SeamvoxError, match="line 2"):
            read_configuration(str(path))
