"""Figures as tables, and users' text made safe, for the terminal."""

import math
import re
import sys
from collections.abc import Mapping, Sequence
from numbers import Integral, Real

_MAX_DECIMALS = 4
# Control characters, line separators, what reverses the direction of text, and a file name's undecodable bytes.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(line: str) -> str:
    """Write as escapes, such as \\x1b, the characters that a terminal would obey."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], line)


def print_note(line: str) -> None:
    """Print one line on standard error. It may hold names and text from the user's files."""
    print(printable(line), file=sys.stderr)


def format_cell(value: object) -> str:
    """A fraction gets three significant digits, and a figure that could not be measured gets a dash.

    >>> [format_cell(value) for value in (12345.6, 0.01234, 7, None, "kal16")]
    ['12,346', '0.0123', '7', '-', 'kal16']
    """
    if isinstance(value, bool) or not isinstance(value, Real):
        return "-" if value is None else str(value)
    number = float(value)
    if not math.isfinite(number):
        return "-"
    decimals = 0 if isinstance(value, Integral) or not number else 2 - math.floor(math.log10(abs(number)))
    return f"{number:,.{min(max(decimals, 0), _MAX_DECIMALS)}f}"


def format_table(title: str, rows: Sequence[Mapping[str, object]]) -> str:
    """The title, then a column for each key that any row has. Text is set to the left, and numbers to the right."""
    columns = []
    for key in dict.fromkeys(key for row in rows for key in row):
        values = [row.get(key) for row in rows]
        cells = [key.replace("_", " "), *map(format_cell, values)]
        pad = str.ljust if any(isinstance(value, str) for value in values) else str.rjust
        columns.append([pad(cell, max(map(len, cells))) for cell in cells])
    return "\n".join([title, *("  ".join(["", *line]).rstrip() for line in zip(*columns, strict=True))])
