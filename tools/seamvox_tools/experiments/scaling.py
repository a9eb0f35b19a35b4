"""Time-axis scaling: sub-costs and pitch error against the range allowed (Nishizawa and Kawai, figures 3 to 5)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from seamvox.engine.tuning import Tuning
from seamvox_tools.experiments.study import Outcome, Row, Study, all_halves, column, mean
from seamvox_tools.rendering import Rendering

RANGES_CENTS = (0, 25, 50, 75, 100, 150, 200)
HEARD_RANGES_CENTS = (0, 50, 100, 200)
TARGET_COSTS = ("f0", "duration", "centre")
JOIN_COSTS = ("environment", "spectral_gap", "f0_gap")


def sub_costs(renderings: Sequence[Rendering]) -> Row:
    """Each weighted sub-cost's mean for a diphone."""
    diphones = all_halves(renderings)[all_halves(renderings)["side"] == 0]
    return {name: mean(diphones[f"{name}_cost"]) for name in (*TARGET_COSTS, *JOIN_COSTS)}


def pitch_error_cents(renderings: Sequence[Rendering]) -> float:
    """The mean over phones of the RMS pitch error that scaling leaves. In the product, PSOLA then removes it."""
    errors = []
    for rendering in renderings:
        grains = rendering.grains[(rendering.grains["source_hz"] > 0) & (rendering.grains["phone"] >= 0)]
        error = 1200 * np.log2(grains["target_hz"] / grains["source_hz"]) - grains["scale_cents"]
        counts = np.bincount(grains["phone"])
        errors += list(np.sqrt(np.bincount(grains["phone"], error**2)[counts > 2] / counts[counts > 2]))
    return mean(errors)


def _mean_ratio_cents(renderings: Sequence[Rendering]) -> float:
    return mean(np.abs(all_halves(renderings)["scale_cents"]))


def conduct(study: Study) -> Outcome:
    costs, errors, heard = [], [], []
    for cents in RANGES_CENTS:
        as_paper = Tuning(scaling_cents=cents, vary_scaling=False, harm_weight=0)
        fixed, varying = study.copy(as_paper), study.copy(replace(as_paper, vary_scaling=True))
        wary = study.copy(Tuning(scaling_cents=cents, vary_scaling=False))
        costs.append({"range_cents": cents, **sub_costs(fixed)})
        errors.append(
            {
                "range_cents": cents,
                "fixed_error_cents": pitch_error_cents(fixed),
                "varying_error_cents": pitch_error_cents(varying),
                "ratio_cents": _mean_ratio_cents(fixed),
                "ratio_with_harm_cents": _mean_ratio_cents(wary),
            }
        )
    # Every condition has the same pitch; only the share of it that scaling makes, and PSOLA need not, differs.
    for cents in HEARD_RANGES_CENTS:
        renderings = study.copy(Tuning(scaling_cents=cents, vary_scaling=True, harm_weight=0))
        if scores := study.hear(f"scaling-{cents}", renderings):
            heard.append({"range_cents": cents, **scores})

    def draw(figure: Figure) -> None:
        panels = figure.subplots(1, 4 if heard else 3)
        for axes, title, names in zip(panels, ("Target", "Join"), (TARGET_COSTS, JOIN_COSTS), strict=False):
            for name in names:
                axes.plot(RANGES_CENTS, column(costs, name), "o-", label=name.replace("_", " "))
            axes.set(title=f"{title} sub-costs")
        for name in ("fixed", "varying"):
            panels[2].plot(RANGES_CENTS, column(errors, f"{name}_error_cents"), "o-", label=f"{name} ratio")
        panels[2].set(title="RMS pitch error (cents)")
        for axes in panels[:3]:
            axes.set_ylim(0, 1.35 * axes.get_ylim()[1])
            axes.legend()
        if heard:
            panels[3].plot(HEARD_RANGES_CENTS, column(heard, "mos"), "o-")
            panels[3].set(title="Predicted MOS")
        figure.supxlabel("scaling range (± cents)", size="medium")

    return Outcome({"sub_costs": costs, "pitch_error": errors, "judge": heard}, draw)
