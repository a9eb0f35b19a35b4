import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import parselmouth
import pytest
from praatio import textgrid

from seamvox import Client, Synthesizer
from seamvox.cli import main
from support.listening import SEAMVOX, median_pitch_hz, read_audio
from support.pulse import Pulse, wait_for

TEXT = "Hello there, café."


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def expected():
    return Synthesizer().render(text=TEXT)


def say(*arguments, output="out.wav"):
    assert main(["say", *arguments, "-o", output]) == 0
    return read_audio(output)[0]


@pytest.mark.parametrize("output", ["out.wav", "OUT.AIFF", "out.au", "out.flac"])
def test_each_format_holds_the_same_speech(expected, output):
    assert np.array_equal(say(*TEXT.split(), output=output), expected)
    assert read_audio(output)[1] == 16_000


def test_a_text_file(expected):
    Path("in.txt").write_bytes(TEXT.encode("cp1252") + b"\r\n")
    assert np.array_equal(say("-f", "in.txt"), expected)


def test_with_no_output_file_it_is_heard(expected):
    with Pulse() as pulse, pulse.record() as recorder:
        subprocess.run([*SEAMVOX, "say", TEXT], env=os.environ | pulse.env, check=True)
        heard = recorder.samples().ravel()
    assert np.sum(heard.astype(float) ** 2) == pytest.approx(np.sum(expected.astype(float) ** 2), rel=0.05)


def test_a_pipe_is_told_the_true_length(expected):
    wav = subprocess.run([*SEAMVOX, "say", TEXT, "-o", "-"], capture_output=True, check=True).stdout
    assert int.from_bytes(wav[40:44], "little") == len(wav) - 44 and np.array_equal(read_audio(wav)[0], expected)


def test_standard_input_is_spoken_as_it_arrives(expected):
    with subprocess.Popen([*SEAMVOX, "say", "-o", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(TEXT.encode()[:-2])  # ends inside é
        process.stdin.flush()
        early = process.stdout.read(8000)
        process.stdin.write(TEXT.encode()[-2:])
        process.stdin.close()
        assert np.array_equal(read_audio(early + process.stdout.read())[0], expected)


def test_a_long_line_with_no_full_stop_is_spoken_when_no_more_is_waiting():
    line = b"Extraordinarily complicated international telecommunications failed"
    command = ["timeout", "60", *SEAMVOX, "say", "--print-words"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        process.stdin.write(line + b"\n")
        assert process.stdout.readline() == line + b".\n"


def test_printed_words(capsys):
    assert main(["say", "--print-words", "--emoji", "skip", "## Up 5% 🎉\nCall 911, Dr. Wu"]) == 0
    assert capsys.readouterr().out == "Up five percent.\nCall nine one one, doctor Wu.\n"


def test_ssml_and_pauses_are_those_of_python():
    markup = "<p>One. Two.</p><p><sub alias='three'>x</sub>.</p>"
    expected = Synthesizer().render(text="One. Two.\n\nthree.", sentence_pause_ms=50, paragraph_pause_ms=900)
    assert np.array_equal(say("--ssml", markup, "--sentence-pause", "50", "--paragraph-pause", "900"), expected)


def test_through_a_daemon_with_a_slow_writer(expected):
    endpoint = "ipc://daemon"
    serve = [*SEAMVOX, "serve", "--bind", endpoint, "--device", "none", "--append-timeout", "1"]
    with subprocess.Popen(serve, stderr=subprocess.DEVNULL) as daemon:
        try:
            wait_for(Path("daemon").exists)
            assert np.array_equal(say(TEXT, "--connect", endpoint, "--timings", "theirs.json"), expected)
            command = [*SEAMVOX, "say", "--connect", endpoint, "-o", "slow.wav"]
            with subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0) as process, Client(endpoint) as client:
                process.stdin.write(TEXT[:13].encode())
                wait_for(lambda: client.stats()["started"] == 2)
                time.sleep(1.5)
                process.stdin.write(TEXT[13:].encode())
        finally:
            daemon.terminate()
    assert np.array_equal(read_audio("slow.wav")[0], expected)
    say(TEXT, "--timings", "ours.json")
    assert Path("theirs.json").read_bytes() == Path("ours.json").read_bytes()


def test_printed_phones_can_be_edited_and_sent_back(capsys):
    assert main(["say", "Hello.", "--print-phones"]) == 0
    message = json.loads(capsys.readouterr().out)
    assert [phone["p"] for phone in message["phones"]] == ["h", "ə", "l", "ˈoʊ", "_"]
    message["phones"][3] |= {"ms": 600, "f0": [[0, 250], [1, 250]]}
    Path("edited.json").write_text(json.dumps(message), "utf-16")
    samples = say("--phones", "edited.json")
    assert len(samples) == round(16 * sum(phone["ms"] for phone in message["phones"]))
    assert median_pitch_hz(samples) == pytest.approx(250, rel=0.02)
    assert np.array_equal(say("--phones", json.dumps(message["phones"])), samples)


def test_a_written_pho_is_read_back():
    assert main(["say", "Go home.", "--rate", "2", "-o", "out.pho"]) == 0
    lines = [line.split() for line in Path("out.pho").read_text().splitlines()]
    assert [line[0] for line in lines] == ["g", "@U", "h", "@U", "m", "_"]
    assert len(say("--pho", "out.pho")) == round(16 * sum(float(line[1]) for line in lines))


def test_sampa_that_starts_with_a_brace_is_not_json():
    assert np.array_equal(
        say("--phones", '{ t "A', "--alphabet", "SAMPA"), say("--phones", "AE T AA1", "--alphabet=arpabet")
    )


def test_timings_in_both_formats():
    text = 'Say a"b, then stop.'
    n_samples = len(say(text, "--timings", "times.json"))
    say(text, "--timings", "times.TextGrid")
    times = json.loads(Path("times.json").read_text("utf-8"))
    assert [text[word["start_char"] : word["end_char"]] for word in times["words"]] == ["Say", 'a"b', "then", "stop"]
    assert times["words"][1]["end_s"] < times["words"][2]["start_s"]
    assert parselmouth.read("times.TextGrid").xmax == times["phones"][-1]["end_s"] == n_samples / 16_000
    grid = textgrid.openTextgrid("times.TextGrid", includeEmptyIntervals=False)
    for kind in ("word", "phone"):
        entries = [(item["start_s"], item["end_s"], item[kind]) for item in times[f"{kind}s"]]
        assert list(map(tuple, grid.getTier(f"{kind}s").entries)) == entries


def test_each_of_several_timings_is_written():
    names = ["a.srt", "a.json", "a.TextGrid"]
    say(TEXT, *(f"--timings={name}" for name in [*names, "./a.srt"]))
    for name in names:
        say(TEXT, "--timings", f"alone-{name}")
        assert Path(name).read_bytes() == Path(f"alone-{name}").read_bytes()


def test_a_file_that_a_later_flag_replaces_is_named(capsys, expected):
    Path("b.txt").write_text(TEXT, "utf-8")
    assert np.array_equal(say("-f", "a.txt", "-f", "b.txt", "-o", "a.wav"), expected)
    first, second = capsys.readouterr().err.splitlines()
    assert "'a.txt' was not used" in first and "'a.wav' was not used" in second


def test_a_messages_voice_speaks_unless_the_flag_names_another():
    Path("in.json").write_text(json.dumps({"voice": "michael", "phones": "h ˈaɪ"}))
    assert np.array_equal(say("--phones", "in.json"), Synthesizer("michael").render("h ˈaɪ"))
    assert np.array_equal(say("--phones", "in.json", "--voice", "ljspeech"), Synthesizer("ljspeech").render("h ˈaɪ"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--phones", "h zz"], "unknown phone 'zz'"),
        (["--phones", '[{"p": "h"},]'], "not valid JSON: line 1"),
        (["--phones", '{"voice": "ann", "phones": "h"}'], "the voice 'ann', which is not here"),
        (["--phones", '{"voice": 7, "phones": "h"}'], "must be a name"),
        (["--phones", "h", "ə"], "put quotes around phones"),
        (["--pho", "bad.pho"], "bad.pho, line 2: unknown phone 'zz'"),
        (["--pho", "gone.pho"], "cannot read gone.pho"),
        (["Hi", "--voice", "gone.svx"], "gone.svx"),
        (["Hi", "--rate", "9"], "rate"),
        (["Hi", "--lexicon", "gone.txt"], "cannot read gone.txt"),
        (["Hi", "--timings", "times.csv"], ".TextGrid or .json"),
        (["Hi", "--timings", "times.csv", "--timings", "times.srt"], ".TextGrid or .json"),
        (["Hi", "--timings", "times.srt", "--timings", "gone/times.vtt"], "cannot write gone/times.vtt"),
        (["Hi", "--timings", "a.srt", "--timings", "a.json", "-o", "a.json", "--format", "wav"], "the same file"),
        (["Hi", "-o", "out.aac"], "use one of"),
        (["Hi", "--format", "mp3"], "does not go with a name that ends in .wav"),
        (["Hi", "-o", "out.opus", "--sample-rate", "44100"], "use one of 8000, 12000"),
        (["Hi", "-o", "out.flac", "--sample-format", "ulaw"], "flac cannot hold ulaw"),
        (["Hi", "-o", "out.pho", "--sample-rate", "8000"], "describe an audio file"),
        (["--phones", "h", "--timings", "out.srt"], "subtitles need text"),
        ([" "], "nothing to say, so out.wav was left"),
        (["", "-o", "bad.pho"], "nothing to say, so bad.pho was left"),
        (["Hi", "-o", "gone/out.wav"], "cannot write gone/out.wav"),
        (["--pho", "bad.pho", "-o", "bad.pho"], "would replace an input"),
    ],
)
def test_a_mistake_gives_one_line_and_harms_no_file(capsys, arguments, message):
    files = {"out.wav": "old", "bad.pho": "_ 10\nzz 10\n"}
    for name, content in files.items():
        Path(name).write_text(content)
    assert main(["say", "-o", "out.wav", *arguments]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("seamvox say: ") and message in line
    assert {path.name: path.read_text() for path in Path().iterdir()} == files


@pytest.mark.parametrize(
    ("package", "arguments", "extra"),
    [
        ("soundfile", ["say", "Hi", "-o", "out.mp3"], "formats"),
        ("aiohttp", ["http"], "http"),
        ("wyoming", ["wyoming"], "wyoming"),
    ],
)
def test_a_missing_extra_is_named(package, arguments, extra):
    program = f"import sys; sys.modules[{package!r}] = None; from seamvox.cli import main; sys.exit(main({arguments}))"
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.returncode == 1 and result.stderr.count("\n") == 1 and f"[{extra}]" in result.stderr
