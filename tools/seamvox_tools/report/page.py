"""The report's sections, in the order in which a user needs them."""

from collections.abc import Sequence

import numpy as np

from seamvox.engine.constants import PHONE_CLASSES, RATE_HZ
from seamvox.phones.alphabets import is_english
from seamvox_kernels import lib
from seamvox_tools.build.builder import BuildResult
from seamvox_tools.corpus import load_audio
from seamvox_tools.report import charts
from seamvox_tools.report.listening import Trial, speak, try_out, worst_joins
from seamvox_tools.report.markup import Markup, element, player, table

_N_SENTENCES, _N_REBUILT, _N_JOINS = 6, 3, 12
_SHADES = (1, 2, 5, 20)  # the least count of each shade of the coverage map
_POLICY = "default-src 'none'; img-src data:; media-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 62rem; margin: 2rem auto;
       padding: 0 1rem }
h1, td { overflow-wrap: anywhere }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccd3dc }
table { border-collapse: collapse }
th, td { text-align: left; padding: .25rem 1rem .25rem 0; border-bottom: 1px solid #e6eaef; min-width: 3rem }
td:first-child { min-width: 9rem }
code { white-space: nowrap }
pre { margin: 0 }
.wide + .wide { margin-top: 1rem }
audio { height: 2rem; width: 15rem; vertical-align: middle }
img { max-width: 100% }
figure { display: inline-block; margin: 0 1rem 1rem 0; max-width: 400px; vertical-align: top }
.wide { overflow-x: auto }
.map th, .map td { font-size: 11px; text-align: center; padding: 0 1px; min-width: 19px; height: 20px;
                   border: 1px solid #fff; overflow-wrap: normal }
.key span { padding: .1rem .5rem; margin-right: .3rem; white-space: nowrap }
.n0 { background: #f7dcd2 } .n1 { background: #e4eef7 } .n2 { background: #bcd6ec } .n3 { background: #82b2dc }
.n4 { background: #1f5f99; color: #fff }
"""


def render_report(result: BuildResult) -> str:
    """Return the page for a finished build."""
    trials = try_out(result)
    title = f"Voice report: {result.voice.name}"
    sections = {
        "Listen": _listen(result, trials),
        "Takes left out": _rejected(result),
        "Worst joins": _joins(result, trials),
        "Diphone coverage": _coverage(result),
        "Choice of units": _search(result),
        "Pitch and power": _fits(result),
    }
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", title),
        element("style", Markup(_STYLE)),
    )
    parts = (element("section", element("h2", name), *content) for name, content in sections.items())
    body = element("body", element("h1", title), _summary(result), *parts)
    return "<!doctype html>\n" + element("html", head, body, lang="en")


def _summary(result: BuildResult) -> Markup:
    voice, analysis = result.voice, result.inventory.analysis
    minutes = sum(take.ends_s[-1] for take in analysis.takes) / 60
    cents = analysis.measured["pitch_cents"]
    low_hz, high_hz = 2 ** (np.percentile(cents[cents > 0], [2, 98]) / 1200)
    spread_db = np.ptp(20 * np.log10(np.abs(analysis.gains)))
    facts = {
        "Voice": f"{voice.n_bytes / 1e6:.2f} MB, language {voice.language}, {len(voice.phones)} phones",
        "Takes": f"{len(analysis.takes)} used ({minutes:.1f} minutes), {len(analysis.rejected)} left out",
        "Units": f"{result.choice.keep.sum()} kept of {len(result.network)}",
        "Pitch": f"{voice.median_f0_hz:.0f} Hz, mostly {low_hz:.0f} to {high_hz:.0f}",
        "Level": f"takes were up to {spread_db:.1f} dB apart, and have been evened out",
    }
    rows = (element("tr", element("th", name, scope="row"), element("td", fact)) for name, fact in facts.items())
    return element("table", *rows)


def _listen(result: BuildResult, trials: Sequence[Trial]) -> list[Markup]:
    analysis, rows = result.inventory.analysis, []
    for index in np.unique(np.linspace(0, len(analysis.takes) - 1, _N_REBUILT).astype(int)).tolist():
        take = analysis.takes[index]
        recorded = np.clip(load_audio(take.audio_path) * np.float32(analysis.gains[index]), -1, 1)
        rebuilt = speak(result.voice, "", [analysis.as_spoken(index)], "exact").samples
        clips = player(recorded[: 15 * RATE_HZ], "recorded"), player(rebuilt[: 15 * RATE_HZ], "rebuilt")
        rows.append((take.text or take.name, *clips))
    new = "Sentence" if is_english(result.voice.language) else "Nonsense from the corpus's diphones"
    return [
        table([new, "Spoken"], ((trial.text, player(trial.samples, trial.text)) for trial in trials[:_N_SENTENCES])),
        element("p", "Takes rebuilt from their labels, timing and pitch. The voice may hold some of their own units."),
        table(["Take", "Recorded", "Rebuilt"], rows),
    ]


def _rejected(result: BuildResult) -> list[Markup]:
    rejected = result.inventory.analysis.rejected
    return [table(["Take", "Reason"], rejected) if rejected else element("p", "None.")]


def _joins(result: BuildResult, trials: Sequence[Trial]) -> list[Markup]:
    joins = worst_joins(result, trials, _N_JOINS)
    rows = (
        (j.text, j.phone, f"{j.cost:.2f}", element("pre", "\n".join(j.units)), player(j.samples, j.text)) for j in joins
    )
    advice = (
        f"The widest gaps in spectrum and pitch among {len(trials)} trial utterances. Each clip has the join at its "
        "middle. To drop a unit that sounds wrong, build again with "
    )
    return [
        element("p", advice, element("code", "--exclude UNIT"), "."),
        table(["Utterance", "Phone", "Cost", "Units before and after", "Clip"], rows),
    ]


def _coverage(result: BuildResult) -> list[Markup]:
    voice, network = result.voice, result.network
    phones, kept = voice.phones, voice.diphone_counts
    recorded = np.zeros_like(kept)
    np.add.at(recorded, (network.left_phone, network.right_phone), 1)
    order = np.argsort([PHONE_CLASSES.index(name) for name in voice.phone_classes], kind="stable")

    def heading(phone: int, scope: str) -> Markup:
        return element("th", phones[phone], scope=scope, title=voice.phone_classes[phone])

    def cell(left: int, right: int) -> Markup:
        n_kept = kept[left, right]
        title = f"{phones[left]} {phones[right]}: {n_kept} kept of {recorded[left, right]} recorded"
        return element("td", n_kept or "", class_=f"n{np.searchsorted(_SHADES, n_kept, 'right')}", title=title)

    top = element("tr", element("th"), *(heading(right, "col") for right in order))
    rows = (element("tr", heading(left, "row"), *(cell(left, right) for right in order)) for left in order)
    key = (element("span", f"{least}+" if least else "none", class_=f"n{k}") for k, least in enumerate((0, *_SHADES)))
    advice = (
        f"The voice has {np.count_nonzero(kept)} of the {kept.size} pairs of phones, from row to column. Many pairs "
        "never occur in speech; a missing one is made from two half-phones. For lines that fill the gaps, run "
    )
    classes = [
        (name, [p for p, c in zip(phones, voice.phone_classes, strict=True) if c == name]) for name in PHONE_CLASSES
    ]
    return [
        element("p", advice, element("code", "seamvox prompts --voice VOICE.svx"), "."),
        element("p", "Units: ", *key, class_="key"),
        element("div", element("table", top, *rows, class_="map"), class_="wide"),
        table(["Class", "Phones"], ((name, " ".join(members)) for name, members in classes if members)),
    ]


def _search(result: BuildResult) -> list[Markup]:
    if not result.choice.history:
        return [element("p", "There was no search: every usable unit fits, or the method needs none.")]
    advice = "The cost of the speech segment network (SSN), step by step. It also rises where units are shed to fit."
    return [element("p", advice), charts.convergence(result.choice.history)]


def _fits(result: BuildResult) -> list[Markup]:
    analysis, figures = result.inventory.analysis, []
    measured_cents = analysis.measured["pitch_cents"]
    predicted_cents = result.inventory.predicted[:, lib.MODEL_PITCH_CENTS : lib.MODEL_CENTRE]
    rows = (measured_cents > 0).all(axis=1) & (analysis.classes == "vowel")
    if not rows.any():
        return [element("p", "The corpus has no voiced vowels to fit.")]
    cents = measured_cents[rows].mean(axis=1), predicted_cents[rows].mean(axis=1)
    powers_db = analysis.measured["power_db"][rows], result.voice.power_model.predict(analysis.power_queries()[rows])
    for name, (measured, predicted), unit, chart in (
        ("Pitch", cents, "cents", charts.fit(2 ** (cents[0] / 1200), 2 ** (cents[1] / 1200), "pitch (Hz)")),
        ("Power", powers_db, "dB", charts.fit(*powers_db, "power (dB)")),
    ):
        error = np.sqrt(np.mean((measured - predicted) ** 2))
        caption = f"{name}: {error:.1f} {unit} RMS error, against {measured.std():.1f} for a constant."
        figures.append(element("figure", chart, element("figcaption", caption)))
    return [element("p", "The voice's models, on the vowels that they were trained on."), *figures]
