"""Power from pitch and a triphone table: its error, and whether the output follows it (Itoh, Hirokawa and Sato)."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from seamvox.engine.tuning import Tuning
from seamvox_kernels.power_model import PowerModel
from seamvox_tools.build.power import FITS, VOICED, fit_power
from seamvox_tools.experiments.study import Outcome, Row, Study, mean, rms
from seamvox_tools.rendering import Rendering

PERMISSIBLE_DB = 4.1  # the change in a phone's power that the paper's listeners put up with
CONDITIONS = {"off": Tuning(power_strength=0), "default": Tuning(), "full": Tuning(power_strength=1, power_limit_db=20)}
RAISED_CENTS = 300


def _errors(error_db: NDArray[np.floating], classes: NDArray[np.str_]) -> Row:
    row: Row = {}
    for name, kinds in (("vowel", VOICED[:1]), ("voiced_consonant", VOICED[1:])):
        errors = error_db[np.isin(classes, kinds) & np.isfinite(error_db)]
        row |= {f"{name}_rms_db": rms(errors), f"{name}_within": mean(np.abs(errors) <= PERMISSIBLE_DB)}
    return row


def _levels(renderings: Sequence[Rendering]) -> NDArray[np.float64]:
    """Shape (2, phones): predicted, and measured in the output."""
    return np.hstack([(rendering.predicted_db(), rendering.power_db()) for rendering in renderings])


def conduct(study: Study) -> Outcome:
    built, classes = study.inventory.analysis, study.held_out.classes
    built_db = np.where(built.classes == "silence", np.nan, built.measured["power_db"])
    real_db, queries = study.held_out.measured["power_db"], study.held_out.power_queries()
    models = {fit: PowerModel(fit_power(built.power_queries(), built_db, built.phone_classes, fit)) for fit in FITS}
    predicted_db = {fit: model.predict(queries) for fit, model in models.items()}
    fits = [{"fit": fit, **_errors(predicted_db[fit] - real_db, classes)} for fit in FITS]

    output, levels = [], {}
    for name, tuning in CONDITIONS.items():
        levels[name] = _levels(study.copy(tuning))
        rise_db = (_levels(study.copy(tuning, RAISED_CENTS)) - levels[name])[:, classes == "vowel"]
        output.append(
            {
                "control": name,
                **_errors(levels[name][1] - levels[name][0], classes),
                "predicted_rise_db": mean(rise_db[0]),
                "measured_rise_db": mean(rise_db[1]),
                **study.hear(f"power-{name}", study.say(tuning)),
            }
        )

    def draw(figure: Figure) -> None:
        panels = {
            "Speaker's vowels": (predicted_db["joint"], real_db, VOICED[:1]),
            "Speaker's voiced consonants": (predicted_db["joint"], real_db, VOICED[1:]),
            "Output, control off": (*levels["off"], VOICED),
            "Output, full control": (*levels["full"], VOICED),
        }
        span = np.array([-50.0, -10.0])
        all_axes = figure.subplots(1, len(panels), sharey=True)
        for axes, (title, (x, y, kinds)) in zip(all_axes, panels.items(), strict=True):
            axes.fill_between(span, span - PERMISSIBLE_DB, span + PERMISSIBLE_DB, color="0.9", linewidth=0)
            axes.plot(x[np.isin(classes, kinds)], y[np.isin(classes, kinds)], ".", markersize=1.5)
            axes.set(title=title, xlim=span, ylim=span)
        all_axes[0].set_ylabel("measured (dB)")
        figure.supxlabel(f"predicted (dB); the band is ±{PERMISSIBLE_DB} dB", size="medium")

    headline = {name: value for name, value in fits[FITS.index("joint")].items() if name != "fit"}
    return Outcome({**headline, "fits": fits, "output_against_prediction": output}, draw)
