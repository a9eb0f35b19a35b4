"""Shifting units' pitch so that they meet: the jump at joins before and after (Bozkurt, Dutoit and Pagel)."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from seamvox.engine.constants import RATE_HZ
from seamvox.engine.tuning import Tuning
from seamvox_tools.experiments.study import Outcome, Row, Study, all_halves, mean
from seamvox_tools.rendering import Rendering

CONDITIONS = {
    "unshifted": Tuning(shift_limit_cents=0, spread_gaps=False, melody_pull=0),
    "shift-only": Tuning(shift_guide=0, spread_gaps=False, melody_pull=0),  # what the paper's listeners heard
    "no-preference": Tuning(closable_cents=0),
    "default": Tuning(),
}
_REACH = 120  # samples either side of a join at which Praat's pitch is compared


def _voiced_joins(halves: NDArray[np.void]) -> NDArray[np.void]:
    return halves[(halves["gap_before_cents"] != 0) | (halves["gap_after_cents"] != 0)]


def _heard_jumps(renderings: Sequence[Rendering]) -> Row:
    """Pitch change in the output across voiced joins, and across the centres of phones that were left whole."""
    at_joins, elsewhere = [], []
    for rendering in renderings:
        halves = rendering.halves
        before, after = rendering.pitch_hz(halves["start"] + [[-_REACH], [_REACH]])
        jumps = np.abs(1200 * np.log2(after / before))
        at_joins += list(jumps[np.isfinite(jumps) & rendering.joins])
        elsewhere += list(jumps[np.isfinite(jumps) & (halves["joined"] == 0) & (halves["side"] == 0)])
    return {"praat_join_cents": mean(at_joins), "praat_whole_cents": mean(elsewhere)}


def conduct(study: Study) -> Outcome:
    spoken = {name: study.say(tuning) for name, tuning in CONDITIONS.items()}
    rows = {}
    for name, renderings in spoken.items():
        halves = all_halves(renderings)
        joins, shifts = _voiced_joins(halves), np.abs(halves["shift_cents"])
        rows[name] = {
            "condition": name,
            "voiced_joins": len(joins),
            "gap_before_cents": mean(np.abs(joins["gap_before_cents"])),
            "gap_after_cents": mean(np.abs(joins["gap_after_cents"])),
            "mean_shift_cents": mean(shifts),
            "p95_shift_cents": np.percentile(shifts, 95),
            **_heard_jumps(renderings),
            **study.hear(f"f0-{name}", renderings),
        }
    imposed = study.say(Tuning(), prosody="exact")
    rows["exact"] = {"condition": "exact", **_heard_jumps(imposed), **study.hear("f0-exact", imposed)}

    def draw(figure: Figure) -> None:
        contours, gaps = figure.subplots(1, 2, width_ratios=(5, 2))
        example = np.argsort([np.abs(each.halves["gap_before_cents"]).sum() for each in spoken["default"]])
        example = example[len(example) * 3 // 4]
        for name, label in (("unshifted", "as recorded"), ("default", "shifted")):
            grains = spoken[name][example].grains
            hz = np.where(grains["output_hz"] > 0, grains["output_hz"], np.nan)
            contours.plot(grains["at"] / RATE_HZ, hz, label=label)
        for start in _voiced_joins(spoken["default"][example].halves)["start"]:
            contours.axvline(start / RATE_HZ, color="0.85", zorder=0)
        contours.set(title="One sentence, with its voiced joins", xlabel="s", ylabel="Hz")
        contours.legend()
        joins = _voiced_joins(all_halves(spoken["default"]))
        for when in ("before", "after"):
            cents = np.sort(np.abs(joins[f"gap_{when}_cents"]))
            gaps.plot(cents, np.linspace(0, 100, len(cents)), label=f"{when} the shift")
        gaps.set(title="Joins with a smaller gap (%)", xlabel="cents", xlim=(-5, 250))
        gaps.legend()

    reduction = 1 - rows["default"]["gap_after_cents"] / rows["default"]["gap_before_cents"]
    return Outcome({"jump_reduction": reduction, "conditions": list(rows.values())}, draw)
