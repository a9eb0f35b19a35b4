"""Word errors and predicted quality from text, beside other synthesizers on the same sentences.

The scores come from models, not listeners. Scoring needs the `judge` extra and about 1.5 s a sentence; results are
cached. Peers are Debian's flite, espeak-ng, festival with festvox-us-slt-hts, and the bundled voices' teachers: Piper,
hibari and Kokoro. Kokoro is slow, so it is scored only if --peers names it.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import parselmouth
import soundfile
from tqdm import tqdm

from seamvox.commands.arguments import bounded
from seamvox.engine.constants import RATE_HZ
from seamvox.errors import SeamvoxError
from seamvox.synthesizer import Synthesizer
from seamvox.voices import BUNDLED
from seamvox_tools.bench.judge import RECOGNISERS, Judge
from seamvox_tools.bench.report import Table, add_output_arguments, publish
from seamvox_tools.bench.workload import load_sentences
from seamvox_tools.corpus.cache import Arrays, Cache, file_digest

Speaker = Callable[[Path, Path], object]  # says a text file into a WAV file

_ESPEAK_WORDS_A_MINUTE = 175
_COMMANDS = {
    **{f"flite-{name}": f"flite -voice {name} -f TEXT -o WAV" for name in ("kal16", "slt", "rms", "awb")},
    "espeak-ng": "espeak-ng -v en-us -f TEXT -w WAV",
    "festival-hts": "text2wave -eval (voice_cmu_us_slt_arctic_hts) TEXT -o WAV",
}
_USUAL_PEERS = (*_COMMANDS, "piper", "hibari")
_PEERS = (*_USUAL_PEERS, "kokoro")
_PITCH_RANGE_HZ = (60, 500)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--sentences", type=Path, metavar="FILE", help="one a line (default: 20 built in)")
    add("--count", type=bounded(int, 1, 10_000), default=200, metavar="N", help="use the first N (default: 200)")
    add("--voice", type=Path, action="append", default=[], metavar="FILE", help="score this voice too; may be repeated")
    add("--peers", nargs="*", choices=_PEERS, metavar="NAME", help=f"of {', '.join(_PEERS)} (default: those installed)")
    add("--styles", type=Path, metavar="FOLDER", help="holds Kokoro's am_michael.bin (default: fetch from the hub)")
    add("--brief", action="store_true", help="default settings only: leave out exact prosody, bare phones and rate 2")
    add("--recogniser", choices=RECOGNISERS, default="wav2vec2", help="default: %(default)s")
    add("--audio", type=Path, metavar="FOLDER", help="keep the speech here, one folder a system")
    add_output_arguments(parser)


def _seamvox(synthesizer: Synthesizer, phones: dict[str, str] | None = None, **settings: Any) -> Speaker:
    def say(text: Path, wav: Path) -> None:
        line = text.read_text(encoding="utf-8").strip()
        samples = synthesizer.render(phones[line]) if phones else synthesizer.render(text=line, **settings)
        soundfile.write(wav, samples, RATE_HZ)

    return say


def _program(command: str) -> Speaker:
    words = command.split()
    if not shutil.which(words[0]):
        raise SeamvoxError(f"{words[0]} is not installed")

    def say(text: Path, wav: Path) -> None:
        wav.unlink(missing_ok=True)
        done = subprocess.run([{"TEXT": text, "WAV": wav}.get(word, word) for word in words], capture_output=True)
        if done.returncode or not wav.exists() or not wav.stat().st_size:
            raise SeamvoxError(f"`{command}` failed: {done.stderr.decode(errors='replace').strip()[:200]}")

    return say


def _piper() -> Speaker:
    try:
        from seamvox_tools.distill.piper import fetch_piper, load_piper
    except ImportError:
        raise SeamvoxError("Piper is not installed; it comes with the 'bench' extra") from None
    teacher = load_piper(fetch_piper("en_US-ljspeech-medium"))

    def say(text: Path, wav: Path) -> None:
        with soundfile.SoundFile(wav, "w", teacher.config.sample_rate, 1) as file:
            for chunk in teacher.synthesize(text.read_text(encoding="utf-8")):
                file.write(chunk.audio_int16_array)

    return say


def _hibari() -> Speaker:
    try:
        from seamvox_tools.distill.hibari import load_hibari
    except ImportError:
        raise SeamvoxError("hibari is not installed; it comes with the 'bench' extra") from None
    model = load_hibari("heart")
    return lambda text, wav: soundfile.write(
        wav, model(text.read_text(encoding="utf-8").strip(), seed=0).clip(-1, 1), model.sample_rate
    )


def _kokoro(styles: Path | None) -> Speaker:
    try:
        from seamvox_tools.distill.kokoro import KokoroTeacher
    except ImportError:
        raise SeamvoxError("Kokoro is not installed; it comes with the 'bench' extra") from None
    teacher = KokoroTeacher("am_michael", styles)
    return lambda text, wav: soundfile.write(wav, teacher.say(text.read_text(encoding="utf-8")).clip(-1, 1), RATE_HZ)


def _kept(name: str, speaker: Speaker) -> Speaker:
    """A slow peer, or one that never reads the same twice, says each sentence once. Later runs hear that reading."""
    readings = Cache(None, f"peer-{name}")

    def say(text: Path, wav: Path) -> None:
        def read() -> Arrays:
            speaker(text, wav)
            return {"wav": np.frombuffer(wav.read_bytes(), np.uint8)}

        wav.write_bytes(readings.fetch(file_digest(text), read)["wav"].tobytes())

    return say


def _peers(names: list[str] | None, styles: Path | None) -> Iterator[tuple[str, Speaker]]:
    for name in _USUAL_PEERS if names is None else names:
        try:
            if name in _COMMANDS:
                yield name, _program(_COMMANDS[name])
            elif name == "hibari":
                yield name, _hibari()
            else:
                yield name, _kept(name, _piper() if name == "piper" else _kokoro(styles))
        except SeamvoxError as error:
            if names is not None:
                raise
            print(f"leaving out {name}: {error}", file=sys.stderr)


def _record(speaker: Speaker, lines: list[str], folder: Path) -> float:
    """Return the mean length of a sentence's speech in seconds, without the silence around it."""
    folder.mkdir(parents=True, exist_ok=True)
    if len(list(folder.glob("*.wav"))) > len(lines):
        raise SeamvoxError(f"{folder} holds more speech than this run makes; give --audio an empty folder")
    total_s = 0.0
    for index, line in enumerate(lines):
        text, wav = (folder / f"{index:03}{suffix}" for suffix in (".txt", ".wav"))
        text.write_text(line + "\n", encoding="utf-8")
        speaker(text, wav)
        samples, rate_hz = soundfile.read(wav)
        sounding = (abs(samples) >= 0.01 * abs(samples).max()).nonzero()[0]
        total_s += (sounding[-1] - sounding[0]) / rate_hz
    return float(total_s / len(lines))


def pitch_range_semitones(folder: Path) -> float:
    """The median, over a folder's sentences, of the span from the 10th to the 90th percentile of Praat's pitch."""
    spans = []
    for path in folder.glob("*.wav"):
        pitch = parselmouth.Sound(str(path)).to_pitch(0.01, *_PITCH_RANGE_HZ).selected_array["frequency"]
        spans.append(np.ptp(12 * np.log2(np.percentile(pitch[pitch > 0], [10, 90]))) if pitch.any() else 0)
    return float(np.median(spans))


def _espeak_at(length_s: float, lines: list[str], folder: Path) -> Speaker:
    """eSpeak NG at the speed that makes its sentences last ``length_s``."""
    speed = 2.0 * _ESPEAK_WORDS_A_MINUTE
    for _ in range(2):
        speed *= _record(_program(f"{_COMMANDS['espeak-ng']} -s {speed:.0f}"), lines, folder) / length_s
    return _program(f"{_COMMANDS['espeak-ng']} -s {speed:.0f}")


def run(args: argparse.Namespace) -> int:
    judge, bundled = Judge(args.recogniser), Synthesizer()
    sentences = load_sentences(args.sentences, bundled.voice)[: args.count]
    lines = [sentence.text for sentence in sentences]
    systems = {"seamvox": _seamvox(bundled)}
    if not args.brief:
        systems["seamvox-exact"] = _seamvox(bundled, prosody="exact")
        systems["seamvox-phones"] = _seamvox(bundled, {sentence.text: sentence.phones for sentence in sentences})
        systems["seamvox-rate-2"] = _seamvox(bundled, rate=2)
    systems |= {f"seamvox-{name}": _seamvox(Synthesizer(name)) for name, *_ in BUNDLED[1:]}
    systems |= {f"seamvox-{path.stem}": _seamvox(Synthesizer(path)) for path in args.voice}
    systems |= dict(_peers(args.peers, args.styles))

    table = Table(
        "quality", f"Quality on {len(lines)} sentences, by {args.recogniser}", plotted=("word_errors_percent",)
    )
    with tempfile.TemporaryDirectory() as scratch:
        root = args.audio or Path(scratch)
        lengths_s = {name: _record(speaker, lines, root / name) for name, speaker in systems.items()}
        if {"seamvox-rate-2", "espeak-ng"} <= systems.keys():
            folder = root / "espeak-ng-rate-2"
            lengths_s[folder.name] = _record(_espeak_at(lengths_s["seamvox-rate-2"], lines, folder), lines, folder)
        for name, length_s in tqdm(lengths_s.items(), "scoring", disable=None, leave=False):
            table.rows[name] = {
                **judge.score(root / name)._asdict(),
                "range_semitones": pitch_range_semitones(root / name),
                "speech_s": length_s,
            }
    publish([table], args, recogniser=RECOGNISERS[args.recogniser], n_sentences=len(lines))
    return 0
