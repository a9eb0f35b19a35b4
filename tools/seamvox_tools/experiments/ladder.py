"""Where quality is lost, step by step from the speaker's recordings to new text. It needs --judge or --audio."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.tuning import Tuning
from seamvox_tools.build.builder import MAX_SIZE_MB, assemble
from seamvox_tools.build.cleaning import load_take
from seamvox_tools.corpus import load_audio
from seamvox_tools.experiments.study import Outcome, Study, column
from seamvox_tools.rendering import render_traced


def conduct(study: Study) -> Outcome:
    analysis = study.inventory.analysis
    numbers = np.linspace(0, len(analysis.takes) - 1, len(study.held_out.takes)).astype(int)
    takes, phones = [analysis.takes[number] for number in numbers], analysis.requests.copy()
    phones["ms"] = -1
    whole = assemble(study.inventory, replace(study.options, size_mb=MAX_SIZE_MB)).voice
    own = (PhoneBatch(phones[analysis.take_index == number]) for number in numbers)
    steps = {
        "own-recorded": [load_audio(take.audio_path).clip(-1, 1) for take in takes],
        "own-cleaned": [load_take(take, analysis.echo_db).clip(-1, 1) for take in takes],
        "own-spoken": [render_traced(whole, [batch], prosody="natural").samples for batch in own],
    }
    rows = [{"step": name, **study.hear_samples(name, sentences, takes)} for name, sentences in steps.items()]
    recorded = [load_audio(take.audio_path).clip(-1, 1) for take in study.held_out.takes]
    rows.append({"step": "new-recorded", **study.hear_samples("new-recorded", recorded, study.held_out.takes)})
    for name, voice in (("new-every-unit", whole), ("new-within-size", assemble(study.inventory, study.options).voice)):
        rows.append({"step": name, **study.hear(name, study.say(Tuning(), voice))})

    def draw(figure: Figure) -> None:
        for axes, score in zip(figure.subplots(1, 3, sharey=True), ("mos", "pq", "ce"), strict=True):
            axes.plot([row.get(score, np.nan) for row in rows], column(rows, "step"), "o")
            axes.set(title=score.upper())

    return Outcome({"steps": rows}, draw)
