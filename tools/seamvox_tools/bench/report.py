"""A benchmark's results as printed tables, JSON and a plot, with the hardware that gave them."""

import argparse
import json
import math
import os
import platform
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from seamvox.errors import SeamvoxError
from seamvox_kernels.vector import instruction_set
from seamvox_tools.printing import format_table

Row = dict[str, float | None]

_PLOT_FORMATS = (".png", ".svg", ".pdf")
_PROC_STAT = Path("/proc/stat")


@dataclass
class Table:
    """``key`` names it in the JSON. ``plotted`` are the columns to draw, which share a unit."""

    key: str
    title: str
    rows: dict[str, Row] = field(default_factory=dict)
    plotted: tuple[str, ...] = ()


class Theft:
    """Processor time that a virtual machine's host withholds. It comes in stalls of milliseconds, at each wake."""

    def __init__(self) -> None:
        self._start = self._ticks()

    def percent(self) -> float | None:
        """Of all the cores' time since this was made; None where the system does not say."""
        ticks = [now - start for now, start in zip(self._ticks(), self._start, strict=True)]
        return 100 * ticks[-1] / sum(ticks) if sum(ticks) else None

    @staticmethod
    def _ticks() -> list[int]:
        """User, nice, system, idle, iowait, irq, softirq and steal."""
        return [int(field) for field in _PROC_STAT.read_text().split()[1:9]] if _PROC_STAT.exists() else []


def spread_ms(times_s: Sequence[float]) -> Row:
    """Percentiles are values that occurred, rounded upwards in rank. No times give no figures."""
    shares = {"p50_ms": 0.5, "p99_ms": 0.99, "max_ms": 1.0}
    row: Row = {
        name: 1000 * float(np.quantile(times_s, share, method="higher")) if len(times_s) else None
        for name, share in shares.items()
    }
    return row | {"n": len(times_s)}


def add_output_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--json", nargs="?", const="-", type=_writable, metavar="FILE", help="write JSON; with no FILE, print only that"
    )
    add("--plot", type=_plot_file, metavar="FILE", help=f"draw the results ({', '.join(_PLOT_FORMATS)})")
    parser.set_defaults(theft=Theft())


def publish(tables: Sequence[Table], args: argparse.Namespace, **settings: Any) -> None:
    tables = [table for table in tables if table.rows]
    machine = hardware() | {"stolen_percent": args.theft.percent() if "theft" in args else None}
    caption = "{processor}, {cores} cores, {instruction_set}; {system}, Python {python}".format(**machine)
    if round(machine["stolen_percent"] or 0, 1):
        caption += f"; its host withheld {machine['stolen_percent']:.1f}% of the time"
    if args.json != "-":
        print(caption, *map(_format_table, tables), sep="\n\n")
    if args.json:
        results = {table.key: table.rows for table in tables}
        text = json.dumps({"hardware": machine, "settings": settings, **results}, indent=2, allow_nan=False)
        if args.json == "-":
            print(text)
        else:
            Path(args.json).write_text(text + "\n", encoding="utf-8")
    if args.plot:
        _plot([table for table in tables if table.plotted], caption, args.plot)


def hardware() -> dict[str, Any]:
    """Describe the machine. A load average near the number of cores means that timings were disturbed."""
    cpuinfo = Path("/proc/cpuinfo")
    named = re.search(r"^(?:model name|Model)\s*: (.+)", cpuinfo.read_text() if cpuinfo.exists() else "", re.MULTILINE)
    return {
        "processor": named[1] if named else platform.processor() or platform.machine(),
        "cores": os.cpu_count(),
        "instruction_set": instruction_set(),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        "seamvox": version("seamvox"),
        "load_average": round(os.getloadavg()[0], 2),
    }


def _writable(name: str) -> str:
    """Checked before the run, so that a slip does not lose its results."""
    path = Path(name)
    if name != "-" and (path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK)):
        raise argparse.ArgumentTypeError(f"cannot write {name}")
    return name


def _plot_file(name: str) -> str:
    if Path(name).suffix.lower() not in _PLOT_FORMATS:
        raise argparse.ArgumentTypeError(f"{name} must end in one of {', '.join(_PLOT_FORMATS)}")
    return _writable(name)


def _format_table(table: Table) -> str:
    return format_table(table.title, [{"": name, **row} for name, row in table.rows.items()])


def _plot(tables: Sequence[Table], caption: str, path: str) -> None:
    """Dots on a logarithmic axis, as the systems differ by orders of magnitude."""
    from matplotlib.figure import Figure

    if not tables:
        raise SeamvoxError("this run has nothing to plot")
    heights = [0.28 * len(table.rows) + 0.9 for table in tables]
    figure = Figure(figsize=(9, sum(heights) + 0.3), layout="constrained")
    figure.supxlabel(caption, fontsize="small")
    panels = figure.subplots(len(tables), squeeze=False, height_ratios=heights).flat
    for axes, table in zip(panels, tables, strict=True):
        for column, marker in zip(table.plotted, "oD|", strict=False):
            values = [row.get(column) or math.nan for row in table.rows.values()]
            axes.plot(values, range(len(values)), marker, label=column.replace("_", " "))
        axes.set_yticks(range(len(table.rows)), list(table.rows))
        axes.set(xscale="log", ylim=(len(table.rows) - 0.5, -0.5))
        axes.xaxis.set_major_formatter("{x:,g}")
        axes.set_title(table.title, loc="left", fontsize="medium")
        axes.grid(alpha=0.3, which="both")
        axes.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(path)
