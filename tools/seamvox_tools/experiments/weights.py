"""What the builder's weights and bit rate are worth: each is lowered and raised in turn. Give --judge or --audio."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from seamvox.engine import voice_file
from seamvox.engine.tuning import Tuning
from seamvox.engine.voice import Voice
from seamvox_tools.build.builder import assemble
from seamvox_tools.build.weights import WEIGHTS_DTYPE
from seamvox_tools.experiments.study import Outcome, Study

_FACTORS = (0.5, 2.0)
_TRIED_FOR_ZERO = (0.3, 1.0)


def _with_weights(voice: Voice, weights: np.ndarray) -> Voice:
    arrays = {**voice.arrays, "weights": weights.view(np.float32)}
    return Voice.from_bytes(voice_file.pack(voice_file.description_of(voice), arrays))


def conduct(study: Study) -> Outcome:
    voice = assemble(study.inventory, study.options).voice
    own = voice.arrays["weights"].view(WEIGHTS_DTYPE)
    voices = {"as-built": voice}
    for name in WEIGHTS_DTYPE.names or ():
        for factor, instead in zip(_FACTORS, _TRIED_FOR_ZERO, strict=True):
            changed = own.copy()
            changed[name] = own[name] * factor if own[name].any() else instead
            voices[f"{name}-{changed[name].max():.3g}"] = _with_weights(voice, changed)
    if n_frames := len(voice.arrays["frame_sizes"]):
        kbps = 8 * len(voice.arrays["audio"]) / (16 * n_frames)
        for tried in (0.75 * kbps, 1.25 * kbps):
            voices[f"kbps-{tried:.0f}"] = assemble(study.inventory, replace(study.options, kbps=tried)).voice
    rows = [{"change": name, **study.hear(name, study.say(Tuning(), each))} for name, each in voices.items()]

    def draw(figure: Figure) -> None:
        figure.set_figheight(8)
        scores = ("word_errors_percent", "mos", "pq", "ce")
        for axes, score in zip(figure.subplots(1, len(scores), sharey=True), scores, strict=True):
            axes.plot([row.get(score, np.nan) for row in rows], list(voices), "o")
            axes.axvline(rows[0].get(score, np.nan), color="0.7")
            axes.set(title=score)

    return Outcome({"changes": rows}, draw)
