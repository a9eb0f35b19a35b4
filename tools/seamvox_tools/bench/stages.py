"""Where an utterance's time goes, stage by stage, in process."""

import time
from collections import defaultdict

import msgpack

from seamvox.engine.constants import RATE_HZ
from seamvox.engine.voice import Voice
from seamvox_tools.bench.report import Table, spread_ms
from seamvox_tools.bench.workload import INPUTS, Sentence, begin

BLOCK_SAMPLES = RATE_HZ // 100  # the protocol's default


class _Laps:
    def __init__(self) -> None:
        self.times_s: dict[str, list[float]] = defaultdict(list)
        self.start()

    def start(self) -> None:
        self._last_s = time.perf_counter()

    def end(self, stage: str) -> None:
        lap_s = time.perf_counter() - self._last_s
        self.times_s[stage].append(lap_s)
        self.start()


def time_stages(voice: Voice, sentences: list[Sentence]) -> Table:
    laps = _Laps()
    for kind in INPUTS:
        for sentence in sentences:
            _speak(voice, kind, msgpack.packb(sentence.content(kind)), laps)
    rows = {stage: spread_ms(times_s) for stage, times_s in laps.times_s.items()}
    return Table("stages", "Stages of one sentence, in process and back to back", rows, ("p50_ms", "p99_ms"))


def _speak(voice: Voice, kind: str, frame: bytes, laps: _Laps) -> None:
    laps.start()
    speech = begin(voice, msgpack.unpackb(frame), keeps_marks=True)
    laps.end(f"{kind}: unpack, parse and set up")
    speech.read(BLOCK_SAMPLES)
    laps.end(f"{kind}: first block")
    while not speech.ended:
        speech.read(4 * RATE_HZ)
    laps.end(f"{kind}: the rest, with marks")
