"""An utterance's phone, word and mark times, as JSON or as a Praat TextGrid."""

import json
from collections.abc import Iterable
from typing import Any

from seamvox.engine.constants import RATE_HZ, SILENCE
from seamvox.engine.marks import WordSpan

Timings = dict[str, Any]


def collect(marks: Iterable[tuple[int, str, str | WordSpan]], n_samples: int, rate_hz: int = RATE_HZ) -> Timings:
    """Turn (sample, kind, value) marks, in order, into intervals. A word lasts until the next word or silence."""
    duration_s = n_samples / rate_hz
    phones: list[dict[str, Any]] = []
    words: list[dict[str, Any]] = []
    points = []
    for at, kind, value in marks:
        at_s = at / rate_hz
        if words and (kind == "word" or (kind, value) == ("phone", SILENCE)):
            words[-1]["end_s"] = min(words[-1]["end_s"], at_s)
        interval = {"start_s": at_s, "end_s": duration_s}
        if isinstance(value, WordSpan):
            words.append({"word": value.text, **interval, "start_char": value.start, "end_char": value.end})
        elif kind == "phone":
            if phones:
                phones[-1]["end_s"] = at_s
            phones.append({"phone": value, **interval})
        else:
            points.append({"mark": value, "at_s": at_s})
    return {"duration_s": duration_s, "words": words, "phones": phones, "marks": points}


def format_json(document: dict[str, Any]) -> str:
    """Write a map with each item of its lists on a line of its own."""

    def write(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"    {json.dumps(item, ensure_ascii=False)}" for item in value) + "\n  ]"
        return json.dumps(value, ensure_ascii=False)

    return "{\n" + ",\n".join(f"  {json.dumps(key)}: {write(value)}" for key, value in document.items()) + "\n}\n"


def format_textgrid(timings: Timings) -> str:
    """Write Praat's long text format, with the tiers words, phones and, if there are any, marks."""
    duration_s = timings["duration_s"]
    tiers = [("IntervalTier", f"{kind}s", "intervals", _intervals(timings, kind)) for kind in ("word", "phone")]
    if timings["marks"]:
        points = [{"number": mark["at_s"], "mark": mark["mark"]} for mark in timings["marks"]]
        tiers.append(("TextTier", "marks", "points", points))

    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', ""]
    lines += [*_fields({"xmin": 0, "xmax": duration_s}, 0), "tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, (tier_class, name, plural, entries) in enumerate(tiers, 1):
        lines.append(f"    item [{number}]:")
        lines += _fields({"class": tier_class, "name": name, "xmin": 0, "xmax": duration_s}, 8)
        lines.append(f"        {plural}: size = {len(entries)}")
        for index, entry in enumerate(entries, 1):
            lines += [f"        {plural} [{index}]:", *_fields(entry, 12)]
    return "\n".join(lines) + "\n"


def _intervals(timings: Timings, kind: str) -> list[dict[str, Any]]:
    """Praat wants a tier covered from end to end, by intervals that all have some length."""
    intervals = []
    covered_s = 0.0
    for item in timings[f"{kind}s"]:
        intervals += [(covered_s, item["start_s"], ""), (item["start_s"], item["end_s"], item[kind])]
        covered_s = item["end_s"]
    intervals.append((covered_s, timings["duration_s"], ""))
    return [{"xmin": start, "xmax": end, "text": text} for start, end, text in intervals if end > start]


def _fields(fields: dict[str, Any], indent: int) -> list[str]:
    def write(value: str | float) -> str:
        return (
            '"' + value.replace('"', '""') + '"' if isinstance(value, str) else f"{value:.7f}".rstrip("0").rstrip(".")
        )

    return [f"{' ' * indent}{name} = {write(value)}" for name, value in fields.items()]
