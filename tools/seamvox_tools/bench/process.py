"""Time whole commands from start to exit, and their peak memory, beside flite and espeak-ng.

Each writes a WAV file: first of one sentence, and then of a long text. They take turns in a shuffled order with their
files in the page cache, and a time is the median by the clock. A program that is not on the PATH is left out.
Memory needs GNU time (on Debian: apt install time).
"""

import argparse
import random
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
import wave
from collections import defaultdict
from pathlib import Path
from statistics import median

from seamvox.commands.arguments import bounded
from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError
from seamvox.phones.alphabets import is_english
from seamvox.phones.pho import format_pho
from seamvox.voices import DEFAULT
from seamvox_tools.bench.report import Table, add_output_arguments, publish
from seamvox_tools.bench.workload import add_workload_arguments, load_rounds

Commands = dict[str, list[str]]

_YARDSTICK = "Flite kal16"
_MAX_LONG_TURNS = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_workload_arguments(parser)
    rounds = bounded(int, 1, 1000)
    parser.add_argument("--rounds", type=rounds, default=50, metavar="N", help="of sentences in the long text (50)")
    add_output_arguments(parser)


def run(args: argparse.Namespace) -> int:
    voice, voice_path = Voice.load(args.voice), str(args.voice or DEFAULT.path)
    rounds = load_rounds(args.sentences, voice, args.rounds)
    sentences = [sentence for each in rounds for sentence in each]
    seamvox = ["seamvox", "say", *(["--voice", voice_path] if args.voice else [])]
    with tempfile.TemporaryDirectory(prefix="seamvox-") as folder:
        text, pho, out = (str(Path(folder, name)) for name in ("long.txt", "long.pho", "out.wav"))
        Path(text).write_text(" ".join(sentence.text for sentence in sentences), encoding="utf-8")
        phones = (phone for sentence in sentences for phone in sentence.timed_phones)
        Path(pho).write_text(format_pho(phones, is_english(voice.language)), encoding="utf-8")
        short = [
            {
                "svx-say": ["svx-say", voice_path, first.text, "-o", out],
                "seamvox say": [*seamvox, "-o", out, "--", first.text],
                _YARDSTICK: ["flite", "-voice", "kal16", "-t", first.text, "-o", out],
                "eSpeak NG": ["espeak-ng", "-v", "en-us", "-w", out, "--", first.text],
            }
            for first, *_ in rounds
        ]
        long = {
            "seamvox-mbrola": ["seamvox-mbrola", voice_path if args.voice else DEFAULT.name, pho, out],
            "seamvox say": [*seamvox, "-f", text, "-o", out],
            _YARDSTICK: ["flite", "-voice", "kal16", "-f", text, "-o", out],
            "eSpeak NG": ["espeak-ng", "-v", "en-us", "-w", out, "-f", text],
        }
        tables = [
            _race(Table("sentence", "One sentence", plotted=("ms",)), short, Path(out)),
            _race(
                Table("long", f"{len(sentences):,} sentences"), [long] * min(args.rounds, _MAX_LONG_TURNS), Path(out)
            ),
        ]
    publish(tables, args, voice=voice.name, rounds=args.rounds)
    return 0


def _race(table: Table, turns: list[Commands], out: Path) -> Table:
    programs = {name: _find(command[0]) for name, command in turns[0].items()}
    present = {name: program for name, program in programs.items() if program}
    peaks_mb = {name: _peak_mb([program, *turns[0][name][1:]]) for name, program in present.items()}
    times_s, speeds, order = defaultdict(list), defaultdict(list), random.Random(0)
    for commands in turns:
        for name in order.sample(list(present), len(present)):
            out.unlink(missing_ok=True)
            start_s = time.perf_counter()
            _run([present[name], *commands[name][1:]])
            times_s[name].append(time.perf_counter() - start_s)
            with wave.open(str(out)) as speech:
                speeds[name].append(speech.getnframes() / speech.getframerate() / times_s[name][-1])
    for name in present:
        row = table.rows[name] = {"ms": 1000 * median(times_s[name]), "times_real_time": median(speeds[name])}
        if _YARDSTICK in present:
            row["time_over_flite_kal16"] = median(times_s[name]) / median(times_s[_YARDSTICK])
            row["speed_over_flite_kal16"] = median(speeds[name]) / median(speeds[_YARDSTICK])
        row["peak_resident_mb"] = peaks_mb[name]
    return table


def _find(program: str) -> str | None:
    found = shutil.which(program, path=sysconfig.get_path("scripts")) or shutil.which(program)
    if not found:
        print(f"leaving out {program}, which is not on the PATH", file=sys.stderr)
    return found


def _run(command: list[str]) -> str:
    """Return the last line of its standard error."""
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    last_line = done.stderr.strip().rpartition("\n")[2]
    if done.returncode:
        raise SeamvoxError(f"{command[0]} failed: {last_line}")
    return last_line


def _peak_mb(command: list[str]) -> float | None:
    """A child inherits its parent's peak, so a small program has to start it. This also fills the page cache."""
    timer = shutil.which("time") if sys.platform == "linux" else None
    last_line = _run([timer, "-f", "%M", *command] if timer else command)
    return int(last_line) * 1024 / 1e6 if timer else None
