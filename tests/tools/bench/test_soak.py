import json
import random
from collections import Counter

import pytest

from seamvox.cli import main
from seamvox_tools.bench import soak_traffic
from support.pulse import Pulse


def test_a_short_soak_has_no_faults(tmp_path):
    options = "--utterances 1500 --long-minutes 1 --idle-seconds 0.1 --device none"
    assert main(["bench", "soak", *options.split(), "--json", str(tmp_path / "soak.json")]) == 0
    figures = json.loads((tmp_path / "soak.json").read_text())
    traffic = {name: row["value"] for name, row in figures["traffic"].items()}
    assert traffic["done"] + traffic["cancelled"] + traffic["abandoned"] == 1500
    assert all(traffic[name] > 0 for name in ("append", "set", "pause", "disconnects", "compared"))
    assert figures["long"]["speech_s"]["value"] == 60


def audio(at, pcm):
    return {"event": "audio", "at": at, "pcm": pcm}


MARK, DONE = {"event": "mark", "at": 0}, {"event": "done"}


@pytest.mark.parametrize(
    ("events", "faults"),
    [
        ([MARK, audio(0, b"ab"), audio(1, b"cd"), DONE], set()),
        ([MARK, audio(0, b"ab"), audio(2, b"cd"), DONE], {"missing_samples"}),
        ([MARK, audio(0, b"abcx"), DONE], {"wrong_samples"}),
        ([audio(0, b"abcd"), MARK, DONE], {"wrong_marks"}),
        ([MARK, audio(0, b"abcd"), DONE, DONE], {"event_after_final"}),
        ([{"event": "cancelled", "reason": "cancel", "at": 0}], {"wrong_ending"}),
        ([{"event": "cancelled", "reason": "interrupt", "at": 1}], {"wrong_notice"}),
        ([{"event": "resumed", "at": 0}], {"wrong_notice"}),
        ([MARK, {"event": "watched", "in_ms": 5}], {"wrong_watched"}),
    ],
)
def test_the_soak_notices_each_kind_of_fault(events, faults):
    counts = Counter()
    client = soak_traffic._Client(None, random.Random(0), counts)
    script = soak_traffic._Script([{"p": "_"}], b"abcd")
    client.live[1] = soak_traffic._Expected(script, [], False, 0, is_on_device=False, reasons={"interrupt"})
    for event in events:
        client.check({"id": 1, **event})
    assert {name for name in soak_traffic.FAULTS if counts[name]} == faults


def test_traffic_with_priorities_and_watchers_on_a_real_sound_server(tmp_path, monkeypatch):
    with Pulse() as pulse, pulse.record():
        for name, value in pulse.env.items():
            monkeypatch.setenv(name, value)
        options = "traffic --utterances 2500 --device default --json"
        assert main(["bench", "soak", *options.split(), str(tmp_path / "soak.json")]) == 0
    traffic = {name: row["value"] for name, row in json.loads((tmp_path / "soak.json").read_text())["traffic"].items()}
    assert traffic["done"] + traffic["cancelled"] + traffic["abandoned"] == 2500 and traffic["cancelled_by_expired"]
