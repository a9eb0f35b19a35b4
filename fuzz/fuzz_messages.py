"""Any frames, through the relay and the core: no fault of ours, one answer each, and nothing left behind.

Save any finding as fuzz/findings/messages-WHAT, and the tests replay it.
"""

from contextlib import closing
from unittest import mock

import msgpack

from seamvox.errors import RequestError
from seamvox.server import feeder
from seamvox.server.messages import Limits, decode
from support.rig import FINAL, WiredRig

MAX_BYTES = 1000
SEPARATOR = b"\xc1\xc1"  # no msgpack value starts with this byte

_LIMITS = {"phones": 60, "duration_s": 1.0, "utterances_per_client": 3, "message_bytes": 900}


def seeds():
    phone = {"p": "ˈɑ", "ms": 40.5, "f0": [[0, 200], [1.0, 99.5]], "db": -3, "scale": [[0.5, 40]], "mark": "m"}
    speak, credit = {"op": "speak", "id": 1}, {"op": "credit", "id": 1, "blocks": 1}
    controls = [{"op": op, "id": 1} for op in ("pause", "resume", "cancel")]
    scripts = [
        [{"op": "info"}, {"op": "stats"}],
        [{**speak, "phones": [phone, {"p": "n̩", "context": "01" * 16}], "prosody": "natural", "voice": "first"}],
        [{**speak, "phones": [phone, {"p": "s"}], "rate": 0.5, "pitch": 100, "volume": -1.5, "interrupt": True}],
        [{**speak, "phones": [phone] * 8}],  # long enough to be parsed while still packed
        [{**speak, "phones": "HH AH0", "alphabet": "arpabet", "more": True}, {"op": "append", "id": 1, "phones": "T"}],
        [{**speak, "phones": "h@ l", "alphabet": "sampa", "sink": "both", "block_ms": 20}, *controls],
        [{**speak, "phones": "m i", "window": 2}, {"op": "credit", "id": 1, "blocks": 2}, *controls],
        [{**speak, "phones": [phone] * 2, "window": 1, "block_ms": 30}, *[credit] * 4],
        [{**speak, "phones": "m i", "window": 1, "sample_rate": 44_100, "sample_format": "alaw"}, credit, *controls],
        [{**speak, "phones": "m i", "more": True, "paced": True, "window": 1}, credit, {"op": "append", "id": 1}],
        [{**speak, "phones": "m i", "sink": "device"}, {"op": "set", "id": 1, "rate": 6.0, "pitch": -2400.0}],
        [{**speak, "ssml": '<s>A<mark name="m"/><break time="9ms"/>b', "sentence_pause_ms": 5, "emoji": "skip"}],
        [
            {"op": "watch"},
            {**speak, "text": "A, b.", "sink": "both", "displaced": "resume"},
            {**speak, "id": 2, "phones": "s", "sink": "device", "priority": 9, "expires_ms": 20},
            *controls,
        ],
        [{**speak, "text": "Hi, 4", "more": True}, {"op": "append", "id": 1, "text": "2 é?"}],
    ]
    return [SEPARATOR.join(map(msgpack.packb, script)) for script in scripts]


@mock.patch.object(feeder, "_PIECE_LENGTH", 6)  # so that short inputs take the path of long ones
def check(data):
    with closing(WiredRig(**_LIMITS)) as rig:
        _check(rig, data)


def _check(rig, data):
    for frame in data.split(SEPARATOR)[:8]:
        rig.send_frame(frame)
        events = rig.read()
        try:
            decode(frame, Limits(**_LIMITS))
        except RequestError:
            assert [event["event"] in FINAL for event in events].count(True) >= 1, events
            assert [event["event"] for event in events].count("error") == 1, events
        rig.wait(0.01)
        assert not [event for event in events + rig.read() if event.get("code") == "internal"]
    rig.core.disconnect(b"a")
    assert rig.ask("stats")["utterances"] == 0
    assert not any(rig.transport.relay.struct.buckets)
