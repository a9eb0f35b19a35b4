import json
import random
from collections import Counter

import pytest

from seamvox.cli import main
from seamvox_tools.bench import soak_traffic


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
        ([{"event": "cancelled"}], {"wrong_ending"}),
    ],
)
def test_the_soak_notices_each_kind_of_fault(events, faults):
    counts = Counter()
    client = soak_traffic._Client(None, random.Random(0), counts)
    client.live[1] = soak_traffic._Expected(soak_traffic._Script([{"p": "_"}], b"abcd"), [], has_window=False)
    for event in events:
        client.check({"id": 1, **event})
    assert {name for name in soak_traffic.FAULTS if counts[name]} == faults
