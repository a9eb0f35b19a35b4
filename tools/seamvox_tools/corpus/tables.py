"""Read a file that holds many transcripts: Festvox's txt.done.data, LJSpeech's metadata.csv, and their kin."""

import csv
import io
import json
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from seamvox_tools.corpus.columns import text_columns, wordiness
from seamvox_tools.corpus.take import CorpusError

TABLE_SUFFIXES = (".data", ".csv", ".tsv", ".psv", ".txt", ".jsonl", ".json")
MAX_TABLE_BYTES = 32 << 20

_FESTVOX = re.compile(r'\(\s*+([^"]++)"(.*)"\s*\)')
_JSON_HEAD_CHARACTERS = 200
_MAX_JSON_KEYS = 100
_SEPARATORS = "|\t;,"
_NAME_HEADING = re.compile("file|path|audio|wav|clip|take|name|^id$", re.IGNORECASE)
_SPREADSHEET_PADDING = re.compile(r"(?<=[.?!])[,;]+$|(?<![,;])[,;]{2,}$")

# How surely a cell names a recording: 0 if it names none.
Matcher = Callable[[str], float]
Grid = list[list[str]]


class Table(NamedTuple):
    """Each row's name and transcript. ``column`` says where the transcripts were, if there was a choice."""

    rows: list[tuple[str, str]]
    column: str = ""
    has_asked_column: bool = False

    @property
    def wordiness(self) -> float:
        return wordiness([text for _, text in self.rows])


def parse_table(text: str, matches: Matcher, text_column: str | None = None) -> Table:
    """Return a table with no rows if no row names a recording, since it is then some other file.

    The separator and the column of names are those that name the most recordings. ``text_column`` is a heading, or a
    number from 1; it is used if the table has it.
    """
    lines = [line.strip() for line in text.split("\n")]
    festvox = [(m[1].strip(), re.sub(r"\\(.)", r"\1", m[2])) for m in map(_FESTVOX.fullmatch, lines) if m]
    grids = [(_json_grid(text, matches), ""), *((_split(text, mark), mark) for mark in _SEPARATORS if mark in text)]
    readings = [_from_grid(grid, separator, matches, text_column) for grid, separator in grids]
    tables = [Table(festvox), *readings, _from_spaced(lines, matches)]
    counts = [sum(bool(matches(name)) for name, transcript in table.rows if transcript) for table in tables]
    if not max(counts):
        return Table([])
    best = tables[counts.index(max(counts))]
    return best._replace(rows=[(name, " ".join(transcript.split())) for name, transcript in best.rows if transcript])


def _from_spaced(lines: Sequence[str], matches: Matcher) -> Table:
    """A name, a blank and a text on each line. A book with numbered headings or verses must not pass for that."""
    cells = [line.partition(" ")[::2] for line in lines if line]
    rows = [(name, rest) for name, rest in cells if matches(name) >= 1]  # a number without its zeros will not do
    names = {name for name, _ in cells if any(map(str.isdigit, name))} | {name for name, _ in rows}
    return Table(rows if 2 * len(names) >= len(cells) else [])


def _from_grid(grid: Grid, separator: str, matches: Matcher, text_column: str | None) -> Table:
    rows = [row for row in grid if any(map(str.strip, row))]
    if (name_column := _name_column(rows, matches)) is None:
        return Table([])
    rows = [row for row in rows if len(row) > name_column and row[name_column].strip()]
    # Headings and titles come before the first take; unlike the names of missing takes, they hold no digit.
    first = next(k for k, row in enumerate(rows) if _starts_the_takes(row, row[name_column].strip(), matches))
    headings = max(reversed(rows[:first]), key=lambda row: sum(map(bool, row)), default=[])
    rows = [row for row in rows[first:] if row != headings]
    if separator in (",", ";"):
        rows = _rejoined(rows, headings, name_column, separator)

    columns = [[_tidy(cell) for cell in column] for column in zip_longest(*rows, fillvalue="")]
    headings = [heading.strip() for heading in headings]
    asked = _asked_column(text_column, headings, len(columns))
    if asked == name_column:
        raise CorpusError(f"--text-column {text_column} holds the names of the recordings, not their transcripts")
    if not (chosen := text_columns(columns, headings, name_column) if asked is None else [asked]):
        return Table([])
    texts = [next(filter(None, cells), "") for cells in zip(*(columns[k] for k in chosen), strict=True)]
    heading = f' ("{headings[chosen[0]]}")' if chosen[0] < len(headings) and headings[chosen[0]] else ""
    named = list(zip(columns[name_column], texts, strict=True))
    return Table(named, f"column {chosen[0] + 1}{heading}", asked is not None)


def _name_column(rows: Grid, matches: Matcher) -> int | None:
    """The column that names the most recordings. Where row numbers do so too, a heading may tell them apart."""
    found: dict[int, dict[str, float]] = defaultdict(dict)
    for row in rows:
        for column, cell in enumerate(row):
            if sureness := matches(cell.strip()):
                found[column][cell.strip()] = sureness

    def merit(column: int) -> tuple[float, bool, int]:
        is_headed = any(_NAME_HEADING.search(cell) for cell in rows[0][column : column + 1])
        return sum(found[column].values()), is_headed, -column

    return max(found, key=merit, default=None)


def _starts_the_takes(row: Sequence[str], name: str, matches: Matcher) -> bool:
    return bool(matches(name)) or (sum(map(bool, row)) > 1 and " " not in name and any(map(str.isdigit, name)))


def _asked_column(wanted: str | None, headings: Sequence[str], n_columns: int) -> int | None:
    if wanted is None:
        return None
    names = {str(k + 1): k for k in range(n_columns)} | {h.casefold(): k for k, h in enumerate(headings[:n_columns])}
    return names.get(wanted.strip().casefold())


def _tidy(cell: str) -> str:
    return _SPREADSHEET_PADDING.sub("", cell.strip())


def _rejoined(rows: Grid, headings: Sequence[str], name_column: int, separator: str) -> Grid:
    """Put together transcripts that were typed with no quotes round their commas, and so were split."""
    widths = {len(row) for row in rows}
    if headings:
        width = len(headings)
    elif len(widths) > 1 or all(row[-1][:1] == " " for row in rows):
        width = max(name_column + 2, min(map(_width_without_clauses, rows)))
    else:
        return rows
    if max(widths) <= width:
        return rows
    # The rows that were not split show which column is the text; other columns may follow it.
    whole = [row for row in rows if len(row) == width] or [row[:width] for row in rows]
    columns = [[cell.strip() for cell in column] for column in zip_longest(*whole, fillvalue="")]
    at = max(text_columns(columns, headings, name_column) or [width - 1])
    if at < name_column:
        return rows
    joined = []
    for row in rows:
        while len(row) > width and not row[-1]:
            row = row[:-1]
        stop = at + 1 + max(len(row) - width, 0)
        joined.append([*row[:at], separator.join(row[at:stop]), *row[stop:]])
    return joined


def _width_without_clauses(row: Sequence[str]) -> int:
    """A cell that starts with a blank is taken for the rest of a sentence, and an empty one for padding."""
    return sum(bool(cell) and not cell.startswith(" ") for cell in row)


def _split(text: str, separator: str) -> Grid:
    """Quotes are CSV's if the whole file obeys its rules. In LJSpeech they are just text, and often unbalanced."""
    if separator not in ",;":
        text = "\n".join(_unquoted(line, separator) for line in text.split("\n"))
    try:
        rows = _csv_rows(text, separator)
        if separator in ",;":
            return [
                _csv_rows(row[0], separator)[0] if separator in row[0] and not any(row[1:]) else row for row in rows
            ]
        if not any("\n" in cell and separator in cell for row in rows for cell in row):
            return rows
    except csv.Error:
        pass
    return [_line_cells(line, separator) for line in text.split("\n")]


def _csv_rows(text: str, separator: str) -> Grid:
    padded = f'{separator} "' in text
    return [
        row for row in csv.reader(io.StringIO(text), delimiter=separator, strict=True, skipinitialspace=padded) if row
    ]


def _line_cells(line: str, separator: str) -> list[str]:
    """One row of a file that breaks CSV's rules somewhere. Its other rows may still keep them."""
    try:
        return _csv_rows(line, separator)[0] if separator in ",;" and line else line.split(separator)
    except csv.Error:
        return line.split(separator)


def _unquoted(line: str, separator: str) -> str:
    """A spreadsheet that does not know the separator takes a row for one cell, and may save it in quotes."""
    match = re.fullmatch(r'\s*+"((?:[^"]|"")*+)"[,;\s]*+', line)
    return match[1].replace('""', '"') if match and separator in match[1] else line


def _json_grid(text: str, matches: Matcher) -> Grid:
    """A list of objects, an object on each line, or one object of names and texts. Keys become the headings."""
    if "{" not in text[:_JSON_HEAD_CHARACTERS]:
        return []
    if isinstance(whole := _json_value(text), dict) and any(map(matches, whole)):
        whole = [
            {"name": name} | (value if isinstance(value, dict) else {"text": value}) for name, value in whole.items()
        ]
    values = whole if isinstance(whole, list) else (_json_value(line.rstrip(", ")) for line in text.split("\n"))
    records = [value for value in values if isinstance(value, dict)]
    keys = list(dict.fromkeys(key for record in records for key in record))[:_MAX_JSON_KEYS]
    rows = ([record.get(key) for key in keys] for record in records)
    return [keys, *([str(cell) if isinstance(cell, str | int) else "" for cell in row] for row in rows)]


def _json_value(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None
