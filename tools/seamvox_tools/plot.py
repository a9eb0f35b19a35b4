"""Draw an utterance: waveform, spectrogram, phones, joins, requested and achieved pitch, power and scaling ratio.

examples:
  seamvox plot "Hello there." -o hello.png
  seamvox plot --phones "h ə l ˈoʊ" --pitch 300 -o hello.svg
"""

import argparse
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from seamvox.commands.arguments import add_prosody_arguments
from seamvox.commands.say_input import read_request
from seamvox.engine.batch import PhoneBatch
from seamvox.engine.constants import RATE_HZ
from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError
from seamvox.phones.alphabets import ALPHABETS
from seamvox.phones.parsing import parse_phones
from seamvox_tools.figures import draw_spectrogram, save_picture
from seamvox_tools.outputs import check_picture
from seamvox_tools.rendering import Rendering, render_traced

MAX_SECONDS = 60
_INCHES_PER_SECOND = 4
_MAX_CHARACTERS = 10_000  # more than the fastest rate says in MAX_SECONDS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("text", nargs="*", metavar="TEXT", help="without it, standard input")
    add("-f", "--file", metavar="FILE", help="a text file")
    add("--phones", help="as for seamvox say")
    add("--pho", metavar="FILE", help="an MBROLA .pho file")
    add("--alphabet", type=str.lower, choices=ALPHABETS, metavar="NAME", help="%(choices)s (ipa; sampa for --pho)")
    add("-o", "--output", type=Path, required=True, metavar="FILE", help="the picture: .png, .svg or .pdf")
    add("--voice", metavar="FILE", help="a .svx file")
    add("--lexicon", metavar="FILE", help="your own pronunciations")
    add_prosody_arguments(parser)
    parser.set_defaults(rate=None, pitch=None, volume=None)  # so that a message's own values can stand
    add("--prosody", choices=("exact", "natural"), help="natural for text, exact for phones")


def run(args: argparse.Namespace) -> int:
    check_picture(args.output)
    voice = Voice.load(args.voice)
    settings = read_request(args, voice)
    alphabet, is_text = settings.pop("alphabet", "ipa"), "text" in settings
    if is_text:
        batches = _pronounced(voice, settings.pop("text"), args.lexicon)
    else:
        batches = [parse_phones(voice, settings.pop("phones"), alphabet)]
    settings.setdefault("prosody", "natural" if is_text else "exact")
    rendering = render_traced(voice, batches, whole_clauses=is_text, max_seconds=MAX_SECONDS, **settings)
    if not len(rendering.samples):
        raise SeamvoxError("there is nothing to draw: this makes no sound")
    save_picture(args.output, partial(draw_utterance, rendering))
    return 0


def _pronounced(voice: Voice, text: str | Iterable[str], lexicon: str | None) -> list[PhoneBatch]:
    from seamvox.text import TextStream

    stream, n_characters = TextStream(voice, lexicon), 0
    for piece in [text] if isinstance(text, str) else text:
        if (n_characters := n_characters + len(piece)) > _MAX_CHARACTERS:
            raise SeamvoxError(f"a plot shows at most {_MAX_CHARACTERS:,} characters; give a shorter text")
        stream.feed(piece)
    stream.finish()
    return list(iter(stream.next_batch, None))


def draw_utterance(rendering: Rendering, figure: Figure) -> None:
    samples, grains, bounds_s = rendering.samples, rendering.grains, rendering.bounds / RATE_HZ
    seconds, grains_s = len(samples) / RATE_HZ, grains["at"] / RATE_HZ
    figure.set_size_inches(np.clip(_INCHES_PER_SECOND * seconds, 9, 120), 7)
    panels = figure.subplots(5, sharex=True, height_ratios=(2, 3, 2.5, 2, 1))
    wave, spectrum, pitch, power, scaling = panels

    wave.plot(np.arange(len(samples)) / RATE_HZ, samples / 32768, color="0.25", linewidth=0.4)
    wave.set(ylabel="waveform", xlim=(0, seconds))
    wave.secondary_xaxis("top").set_ticks((bounds_s[:-1] + bounds_s[1:]) / 2, rendering.phones)
    draw_spectrogram(spectrum, samples)

    def voiced(name: str) -> np.ndarray:
        return np.where(grains["output_hz"] > 0, grains[name], np.nan)

    pitch.plot(grains_s, voiced("source_hz"), color="0.7", label="as recorded")
    pitch.plot(grains_s, voiced("target_hz") * 2 ** (rendering.pitch_cents / 1200), label="requested")
    times_s = np.arange(0, seconds, 0.005)
    pitch.plot(times_s, rendering.pitch_hz(times_s * RATE_HZ), ".", markersize=2.5, label="achieved (Praat)")
    pitch.set_ylabel("pitch (Hz)")

    predicted_db = rendering.predicted_db()
    power.stairs(predicted_db, bounds_s, baseline=None, label="predicted")
    power.stairs(
        np.where(np.isnan(predicted_db), np.nan, rendering.power_db()), bounds_s, baseline=None, label="measured"
    )
    power.set_ylabel("power (dB)")
    scaling.plot(grains_s, grains["scale_cents"])
    scaling.set(ylabel="scaling (cents)", xlabel="s")

    joins_s = rendering.starts[rendering.joins] / RATE_HZ
    for axes in panels:
        lines = partial(axes.vlines, ymin=0, ymax=1, transform=axes.get_xaxis_transform(), linewidth=0.6)
        lines(joins_s, color="tab:red", linestyle="--", label="join" if axes is wave else None)
        if axes is not spectrum:
            lines(bounds_s, color="0.85", zorder=0)
    for axes in (wave, pitch, power):
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
