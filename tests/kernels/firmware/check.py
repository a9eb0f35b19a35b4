"""The second half of .ci/firmware: runs measure.elf in the current folder, prints its figures, and holds them."""

import subprocess
import sys
from pathlib import Path

import numpy as np

from support.compare_speech import MOST_ERROR_DB, error_db, samples_of
from support.library import Speaker, open_dictionary, open_voice

HERE = Path(__file__).parent
DEVICE_LINES = [
    row.split("\t")[1] for row in (HERE.parent / "english/device.tsv").read_text("utf-8").splitlines()[1::5]
]
HARD_LINES = (HERE / "hard.txt").read_text("utf-8").splitlines()  # unknown names, long numbers and homographs
READ_MS, RING_MS, INSTRUCTIONS_A_MS = 5, 40, 64_000
QEMU = "qemu-system-arm -M mps2-an386 -display none -semihosting -icount shift=0 -kernel measure.elf"


def expected_samples(text, rate_hz):
    speaker = Speaker(VOICE, sample_rate_hz=rate_hz)
    speaker.feed_words(DICTIONARY, text.encode())
    return np.frombuffer(speaker.finish(), np.int16).astype(int)


class Run:
    def __init__(self, lines, rate_hz):
        Path("lines.txt").write_text("".join(f"{rate_hz} {line}\n" for line in lines), "utf-8")
        done = subprocess.run(QEMU.split(), capture_output=True, text=True, timeout=300)
        if done.returncode:
            sys.exit(done.stderr)
        self.report = {name: int(value) for name, value in map(str.split, done.stderr.splitlines())}
        counts = np.fromfile("counts.raw", "<u4").astype(int)
        self.reads = [line[:-1] for line in np.split(counts, np.flatnonzero(counts == 0) + 1)[:-1]]
        samples = samples_of("speech.raw")
        self.millions_a_second = counts.sum() / 1e6 / (len(samples) / rate_hz)
        self.error_db = error_db(np.concatenate([expected_samples(line, rate_hz) for line in lines]), samples)


def ring_ms_needed(reads):
    """Sound starts once the ring is full. From then on each read starts as soon as there is room for it."""
    late_ms = worst_ms = 0
    for count in reads[RING_MS // READ_MS :]:
        late_ms = max(late_ms - READ_MS, 0) + count / INSTRUCTIONS_A_MS
        worst_ms = max(worst_ms, late_ms)
    return READ_MS + worst_ms


def check_the_thermostat():
    """The board played each reading whole, but for the one that the button cut short."""
    heard = samples_of("speech.wav")
    lines = Path("thermostat.log").read_text("utf-8").splitlines()
    first, _, last = (expected_samples(line, 16_000) for line in lines if line.startswith("It is"))
    assert error_db(first, heard[: len(first)]) < MOST_ERROR_DB
    starts = range(len(first) // 320 * 320 + 19_200, len(first) + 19_200 + 8 * 320, 320)  # the button comes at 1.2 s
    assert min(error_db(last, heard[start : start + len(last)]) for start in starts) < MOST_ERROR_DB


VOICE, DICTIONARY = open_voice("voice.svx"), open_dictionary("english.svd")
check_the_thermostat()
usual, hard, wide = Run(DEVICE_LINES, 16_000), Run(HARD_LINES, 16_000), Run(DEVICE_LINES + HARD_LINES[:2], 48_000)
runs = (usual, hard, wide)
stack = max(run.report["stack"] for run in runs)
objects = sum(usual.report[name] for name in ("voice", "dictionary", "utterance"))
first_ms = [reads[: RING_MS // READ_MS].sum() / INSTRUCTIONS_A_MS for reads in usual.reads]
later = [reads for run in (usual, hard) for reads in run.reads]
program = int(subprocess.check_output(["arm-none-eabi-size", "measure.elf"]).split()[6])
FIGURES = [
    ("KB of RAM in all", (objects + stack + usual.report["variables"]) / 1024, 96),
    ("KB of that for the voice, the dictionary and an utterance", objects / 1024, None),
    ("KB of that for the stack", stack / 1024, 16),
    ("KB of flash for the program", program / 1024, None),
    ("million instructions to open the voice and the dictionary", usual.report["opening"] / 1e6, None),
    ("million instructions for a second of speech", usual.millions_a_second, 8),
    ("times as many at 48 kHz", wide.millions_a_second / usual.millions_a_second, 2),
    ("million in the longest read of 5 ms, after the first", max(reads[1:].max() for reads in later) / 1e6, 1),
    ("ms of ring needed at 64 million a second", max(map(ring_ms_needed, later)), RING_MS),
    ("ms of ring needed at 48 kHz", max(map(ring_ms_needed, wide.reads)), RING_MS),
    ("ms to the first sound, with a full ring: the median", np.median(first_ms), None),
    ("ms to the first sound: the longest", max(first_ms), 50),
    ("dB of difference from this machine's samples", max(run.error_db for run in runs), MOST_ERROR_DB),
]
for name, value, most in FIGURES:
    print(f"{value:8.2f}  {name}" + (f": OVER THE LIMIT OF {most}" if most and value > most else ""))
sys.exit(any(most and value > most for _, value, most in FIGURES))
