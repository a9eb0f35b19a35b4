import os
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support import needs
from support.listening import level_db, median_pitch_hz, read_audio, script

HELLO = "_ 50\nh 60\n@ 60 0 200\nl 80\n@U 300 100 200\n_ 50\n"
N_SAMPLES = 16 * 600


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments, pho=HELLO):
    return subprocess.run([script("seamvox-mbrola"), *arguments], input=pho.encode(), capture_output=True, timeout=60)


def raw(*options, pho=HELLO):
    result = run(*options, "us1", "-", "-", pho=pho)
    assert result.returncode == 0, result.stderr
    return np.frombuffer(result.stdout, np.int16)


@pytest.fixture(scope="module")
def plain():
    return raw()


def test_times_and_pitch_are_obeyed(plain):
    assert len(plain) == N_SAMPLES and median_pitch_hz(plain) == pytest.approx(200, rel=0.01)


@pytest.mark.parametrize("output", ["out.WAV", "out.au", "out.aif"])
def test_files_are_joined_and_a_files_ratio_ends_with_it(plain, output):
    Path("slow.pho").write_text(";; T=2\n" + HELLO)
    assert run("/usr/share/mbrola/us1/us1", "slow.pho", "-", output).returncode == 0
    samples, rate_hz = read_audio(output)
    assert rate_hz == 16_000 and np.array_equal(samples[2 * N_SAMPLES :], plain)


def test_ratios(plain):
    samples = raw("-t", "1.5", "-f1.2")
    assert len(samples) == 1.5 * N_SAMPLES and median_pitch_hz(samples) == pytest.approx(240, rel=0.01)
    assert level_db(raw("-v", "0.5")) - level_db(plain) == pytest.approx(-6, abs=0.3)


def test_another_rate_keeps_pitch_and_timing():
    run("-l", "18000", "us1", "-", "out.aiff")
    samples, rate_hz = read_audio("out.aiff")
    assert (rate_hz, len(samples)) == (18_000, 18 * 600)
    assert median_pitch_hz(samples, rate_hz) == pytest.approx(200, rel=0.01)


def test_smoothing_can_be_turned_off():
    pho = "".join(f"{vowel} 100\n" for vowel in ["A", "i", "u", "E", "O", "i", "{", "u", "A"])
    assert not np.array_equal(raw("-s", pho=pho), raw(pho=pho))


def test_other_names_and_symbols_by_flag_and_by_file(plain):
    pho = "! note\n" + HELLO.replace("_", "#").replace("@U", "ow") + "go\n"
    assert np.array_equal(raw("-R", "_ #", "-C", "@U ow", "-c", "!", "-F", "go", pho=pho), plain)
    Path("init").write_bytes(b";; RENAME _ #\r\nCLONE @U ow\r\nCOMMENT !\r\nFLUSH go\r\nTIME 2\r\nIGNORE\r\n")
    assert len(raw("-I", "init", pho=pho + "zz 100\n")) == 2 * (N_SAMPLES + 1600)


def test_an_unknown_phone_is_fatal_unless_ignored():
    result = run("us1", "-", "out.wav", pho=HELLO + "zz 100\n")
    assert result.returncode == 1 and b"line 7: unknown phone 'zz'" in result.stderr and not os.listdir()
    result = run("-e", "us1", "-", "-", pho=HELLO + "zz 100\n")
    assert len(result.stdout) == 2 * (N_SAMPLES + 1600) and b"warning: unknown phone 'zz'" in result.stderr


def test_the_symbols_that_us2_and_espeak_add_are_spoken():
    assert np.array_equal(raw(pho="Or 90\nA~ 90\nl# 90\n"), raw(pho="O 90\nA 90\nl 90\n"))


def test_voices():
    assert len(run("ljspeech", "-", "-").stdout) == 2 * N_SAMPLES
    assert b"Licence: " in run("-i", "en1").stdout
    assert b"give a .svx file, or us1" in run("fr1", "-", "-").stderr


def test_a_pipe_gets_each_flush_at_once_and_sigusr1_discards_to_the_next(plain):
    command = [script("seamvox-mbrola"), "us1", "-", "-.wav"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:

        def exchange(pho, n_bytes):
            process.stdin.write(pho.encode())
            process.stdin.flush()
            return process.stdout.read(n_bytes)

        assert exchange("#\n", 44).endswith(b"data\0\0\0\0")
        assert exchange(HELLO + "#\n", 2 * N_SAMPLES) == plain.tobytes()
        exchange(HELLO * 200, 1000)  # far more than the pipe holds
        process.send_signal(signal.SIGUSR1)
        exchange("half a li\n#\n" + HELLO, 0)
        process.stdin.close()
        rest = process.stdout.read()
    assert rest.endswith(plain.tobytes()) and len(rest) < 20 * 2 * N_SAMPLES and process.returncode == 0


@pytest.mark.parametrize(("voice", "n_repeats"), [("us1", 40), ("us2", 1), ("us3", 1), ("en1", 1)])
def test_espeak_speaks_through_us(tmp_path, voice, n_repeats):
    Path("mbrola").symlink_to(script("seamvox-mbrola"))
    text = "Bother the huge azure jaguar, who thought of our cheap poor toy bird near a little button. " * n_repeats
    command = [needs.program("espeak-ng"), "-v", f"mb-{voice}", text]
    environment = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    result = subprocess.run([*command, "-w", "out.wav"], env=environment, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0 and "mbrola:" not in result.stderr and "mbrowrap" not in result.stderr

    pho = subprocess.run([*command, "-q", "--pho"], env=environment, capture_output=True, text=True).stdout
    samples, rate_hz = read_audio("out.wav")
    asked_ms = sum(float(line.split()[1]) for line in pho.splitlines() if line.strip())
    assert rate_hz == 16_000 and len(samples) == pytest.approx(16 * asked_ms, rel=0.01)
    assert level_db(samples[-3 * 16_000 :]) > 50
