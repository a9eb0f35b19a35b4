"""Read a file that holds many transcripts: Festvox's txt.done.data, LJSpeech's metadata.csv, and their kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import zip_longest

TABLE_SUFFIXES = (".data", ".csv", ".tsv", ".psv", ".txt")
MAX_TABLE_BYTES = 32 << 20

_FESTVOX = re.compile(r'\(\s*+([^"]++)"(.*)"\s*\)')
_SEPARATORS = "|\t;,"
_TEXT_HEADING = re.compile("text|transcri|sentence|prompt", re.IGNORECASE)


def parse_table(text: str, is_take: Callable[[str], bool]) -> list[tuple[str, str]]:
    """Return (name, transcript) for each row; nothing if no row names a take, since it is then some other file.

    The separator and the column of names are those that name the most takes.
    """
    lines = [line.strip() for line in text.split("\n")]
    festvox = [(m[1].strip(), re.sub(r"\\(.)", r"\1", m[2])) for m in map(_FESTVOX.fullmatch, lines) if m]
    readings = [festvox, *(_separated(text, separator, is_take) for separator in _SEPARATORS if separator in text)]
    readings.append([(name, rest) for name, _, rest in (line.partition(" ") for line in lines) if is_take(name)])
    counts = [sum(is_take(name) for name, transcript in rows if transcript) for rows in readings]
    rows = readings[counts.index(max(counts))] if max(counts) else []
    return [(name, " ".join(transcript.split())) for name, transcript in rows if transcript]


def _separated(text: str, separator: str, is_take: Callable[[str], bool]) -> list[tuple[str, str]]:
    rows = [row for row in _split(text, separator) if any(map(str.strip, row))]
    hits = Counter(column for row in rows for column, cell in enumerate(row) if is_take(cell.strip()))
    if not hits:
        return []
    name_column = hits.most_common(1)[0][0]
    rows = [row for row in rows if len(row) > name_column and row[name_column].strip()]
    # Headings and titles come before the first take; unlike the names of missing takes, they hold no digit.
    headings: list[str] = []
    first = next(
        k for k, row in enumerate(rows) if is_take(name := row[name_column].strip()) or _is_numbered(row, name)
    )
    if first:
        headings, rows = rows[first - 1], rows[first:]
    rows = [row for row in rows if row != headings]

    if separator in ",;" and _has_bare_separators(rows, headings):
        width = max(len(headings), name_column + 2)
        rows = [[*row[: width - 1], separator.join(row[width - 1 :]).rstrip(separator)] for row in rows]
    # A file may hold the text as written and as spoken; the latter comes last.
    n_words = [_typical_words(column) for column in zip_longest(*rows, fillvalue="")]
    n_words[name_column] = 0
    headed = [k for k, heading in enumerate(headings[: len(n_words)]) if _TEXT_HEADING.search(heading)]
    columns = [k for k in reversed(headed or range(len(n_words))) if headed or n_words[k] > 0.6 * max(n_words)]
    return [
        (row[name_column].strip(), next((row[k] for k in columns if k < len(row) and row[k].strip()), ""))
        for row in rows
    ]


def _typical_words(column: Sequence[str]) -> float:
    counts = [len(cell.split()) if re.search(r"[^\W\d]", cell) else 0 for cell in column if cell.strip()]
    return sum(counts) / max(len(counts), 1)


def _is_numbered(row: Sequence[str], name: str) -> bool:
    return sum(map(bool, row)) > 1 and " " not in name and any(map(str.isdigit, name))


def _has_bare_separators(rows: Sequence[Sequence[str]], headings: Sequence[str]) -> bool:
    """Whether transcripts were typed with no quotes round their commas, which makes rows of uneven width."""
    widths = {len(row) for row in rows}
    return max(widths) > len(headings) if headings else len(widths) > 1 or all(row[-1][:1] == " " for row in rows)


def _split(text: str, separator: str) -> list[list[str]]:
    """Quotes are CSV's if the whole file obeys its rules. In LJSpeech they are just text, and often unbalanced."""
    try:
        rows = list(csv.reader(io.StringIO(text), delimiter=separator, strict=True, skipinitialspace=', "' in text))
        if not any("\n" in cell and separator in cell for row in rows for cell in row) or separator in ",;":
            return rows
    except csv.Error:
        pass
    return [line.split(separator) for line in text.split("\n")]
