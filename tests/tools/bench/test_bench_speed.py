"""The speed benchmarks, run small. No test here depends on how fast anything is."""

import ctypes.util
import json
import subprocess
import sys
import threading
from pathlib import Path

import msgpack
import numpy as np
import pytest
import zmq

from seamvox.cli import main
from seamvox_tools.bench import load, report
from seamvox_tools.bench.own_daemon import OwnDaemon
from seamvox_tools.bench.peers import Onset
from seamvox_tools.bench.report import spread_ms
from seamvox_tools.bench.workload import Sentence, load_rounds
from support import needs

PEERS = ["--peers", "flite-kal16", "flite-slt", "espeak-ng"]
SENTENCE = Sentence("Ah.", "ɑ _", [{"p": "ɑ", "ms": 95.5}, {"p": "_", "ms": 50}])


@pytest.fixture
def sentences(tmp_path):
    """As Notepad saves it."""
    path = tmp_path / "sentences.txt"
    path.write_bytes("Yes, it’s ready.\r\n\r\n...\r\nGo home.\r\n".encode("utf-16"))
    return ["--sentences", str(path)]


@pytest.fixture
def peers():
    if not all(map(ctypes.util.find_library, ["flite", "espeak-ng"])):
        needs.absent("libflite1 or libespeak-ng1 is not installed")
    return PEERS


def bench(*arguments):
    """In a process of its own, as the peers' libraries keep global state."""
    command = [sys.executable, "-m", "seamvox", "bench", *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def test_latency_prints_writes_and_draws(sentences, peers, tmp_path):
    printed = bench(
        "latency", *sentences, *peers, "--rounds=1", "--json", tmp_path / "a.json", "--plot", tmp_path / "a.png"
    )
    results = json.loads((tmp_path / "a.json").read_text())
    assert results["hardware"]["processor"] in printed
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    for name in ["Seamvox daemon, text", "Seamvox daemon, 2,000 timed phones", "Flite kal16", "Flite slt", "eSpeak NG"]:
        first, audible = results["first_block"][name], results["first_audible"][name]
        assert name in printed
        assert first["n"] == audible["n"] == 2
        assert 0 < first["p50_ms"] <= audible["p50_ms"]
    assert results["first_block"]["ZeroMQ echo"]["n"] == 2
    assert results["memory"]["daemon"]["peak_resident_mb"] > 1
    assert all(row["n"] for key in ["speaking", "stages", "cold_start"] for row in results[key].values())


def test_throughput_counts_each_systems_real_speech(sentences, peers):
    results = json.loads(bench("throughput", *sentences, *peers, "--rounds=1", "--json"))
    assert len(results["throughput"]) == 6
    assert results["throughput"]["Flite kal16"]["times_flite_kal16"] == 1
    for row in results["throughput"].values():
        assert 0.5 < row["times_real_time"] * row["ms_a_sentence"] / 1000 < 3  # the seconds in a sentence
    short, _, long = (row["speech_s"] for row in results["length"].values())
    assert long / short == pytest.approx(100, rel=0.2)


def test_process_times_whole_commands_that_write_real_speech(sentences):
    for program in ("flite", "espeak-ng", "time"):
        needs.program(program)
    results = json.loads(bench("process", *sentences, "--rounds=1", "--json"))
    assert {"seamvox say", "Flite kal16", "eSpeak NG"} <= results["sentence"].keys() and len(results["long"]) == 4
    for row in [*results["sentence"].values(), *results["long"].values()]:
        assert 0.5 < row["times_real_time"] * row["ms"] / 1000 < 6  # the seconds of speech
    assert 1 < results["long"]["Flite kal16"]["peak_resident_mb"] < results["long"]["seamvox say"]["peak_resident_mb"]


def test_no_built_in_sentence_comes_twice(bundled):
    rounds = load_rounds(None, bundled.voice, 10)
    assert len({sentence.text for each in rounds for sentence in each}) == 200 == 10 * len(rounds[-1])


def test_kernels_measures_the_quality_of_both_converters(capsys):
    assert main(["bench", "kernels", "--rounds=1", "--json"]) == 0
    results = json.loads(capsys.readouterr().out)
    assert len(results["kernels"]) == 11
    assert [row["least_snr_db"] > 90 for row in results["converter"].values()] == [True] * 4


def test_load_gets_every_block_from_a_users_daemon_and_leaves_it_running(sentences, capsys):
    with OwnDaemon("--device", "none") as daemon:
        options = ["--streams=3", "--seconds=2", "--clients=2", "--connect", daemon.endpoint, "--json"]
        assert main(["bench", "load", *sentences, *options]) == 0
        assert daemon.process.poll() is None
    row = json.loads(capsys.readouterr().out)["load"]["3 streams"]
    assert (row["n"], row["peak_resident_mb"]) == (300, None)


def test_load_gets_every_block_of_text_on_a_connection_for_each_stream(sentences):
    results = json.loads(bench("load", *sentences, "--streams=5", "--seconds=2", "--clients=each", "--text", "--json"))
    assert results["load"]["5 streams"]["n"] == 500


def test_load_shares_streams_among_its_own_daemons(sentences):
    results = json.loads(
        bench("load", *sentences, "--streams=4", "--seconds=0.2", "--daemons=2", "--late-ms=0", "--json")
    )
    assert results["load"]["4 streams"]["late"] == results["load"]["4 streams"]["n"] == 40


def test_a_schedule_asks_for_one_block_of_each_stream_in_every_block_time():
    schedule = load.make_schedule(
        [load.as_phones(SENTENCE, None, 20)], n_streams=2, n_clients=2, seconds=1, block_ms=20
    )
    for client in range(2):
        times_s = [request.due_s for request in schedule.requests if request.client == client]
        np.testing.assert_allclose(np.diff(times_s), [0.02] * 49)


def test_a_stall_is_charged_to_every_block_that_it_holds_up():
    """This daemon answers nothing until it has had every request, which a client that waited would never send."""
    schedule = load.make_schedule(
        [load.as_phones(SENTENCE, None, 20)], n_streams=1, n_clients=1, seconds=0.2, block_ms=20
    )
    with zmq.Context() as context, context.socket(zmq.PAIR) as near, context.socket(zmq.PAIR) as far:
        far.bind("inproc://stalled")
        near.connect("inproc://stalled")
        far.rcvtimeo = 10_000

        def stalled_daemon():
            for _ in schedule.requests:
                far.recv()
            for number, at in schedule.asked_s:
                far.send(msgpack.packb({"event": "audio", "id": number, "at": at}))

        thread = threading.Thread(target=stalled_daemon)
        thread.start()
        delays_s = load.play(load.ZmqCrowd([near]), schedule)
        thread.join()
    assert len(delays_s) == 10
    assert (delays_s >= np.arange(9, -1, -1) * 0.02).all()


def test_leading_silence_does_not_count_as_sound():
    onset = Onset()
    assert not onset.hear(np.full(1600, 100, np.int16).tobytes(), 16_000)
    assert onset.hear(np.repeat(np.int16([0, -32768]), 80).tobytes(), 16_000)
    assert onset.silence_s == pytest.approx(0.105) and onset.first_100_ms_s < onset.audible_s


def test_stolen_time_is_a_share_of_the_run(tmp_path, monkeypatch):
    stat = tmp_path / "stat"
    monkeypatch.setattr(report, "_PROC_STAT", stat)
    assert report.Theft().percent() is None
    stat.write_text("cpu  100 0 0 100 0 0 0 500 0 0\ncpu0 1 2 3")
    theft = report.Theft()
    stat.write_text("cpu  150 0 10 130 0 0 0 510 40 0\ncpu0 1 2 3")
    assert theft.percent() == 10


def test_percentiles_are_values_that_occurred():
    assert spread_ms(np.arange(1, 202)) == {"p50_ms": 101_000, "p99_ms": 199_000, "max_ms": 201_000, "n": 201}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["speed"], "invalid choice"),
        (["kernels", "--rounds=0"], "0 is not from 1"),
        (["kernels", "--plot=a.txt"], "must end in"),
        (["kernels", "--json=missing/a.json"], "cannot write"),
        (["latency", "--sentences=absent.txt"], "cannot read absent.txt"),
        (["latency", "--sentences=empty.txt"], "holds no sentence"),
        (["latency", "--connect=nonsense"], "need ipc://"),
        (["load", "--connect=ipc://socket", "--daemons=2"], "one daemon"),
        (["load", "--seconds=3600"], "at most"),
    ],
)
def test_a_mistake_is_one_line(arguments, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("empty.txt").write_text("\n\n")
    try:
        status = main(["bench", *arguments])
    except SystemExit as exit:
        status = exit.code
    (line,) = capsys.readouterr().err.splitlines()
    assert status
    assert message in line
