"""Find a folder's recordings and what belongs to each, wherever they lie in it."""

import os
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from seamvox.files.textfile import decode
from seamvox_tools.corpus.audio import AUDIO_SUFFIXES
from seamvox_tools.corpus.labels import LABEL_SUFFIXES, Labels, read_plain_text
from seamvox_tools.corpus.tables import MAX_TABLE_BYTES, TABLE_SUFFIXES, Table, parse_table
from seamvox_tools.corpus.take import CorpusError, Rejection, TakeError

MAX_FILES = 500_000

_OTHER_AUDIO = (".m4a", ".aac", ".wma", ".webm", ".caf", ".amr", ".mp4", ".m4b")
_DOCUMENTS = dict.fromkeys((".xlsx", ".xls", ".ods", ".numbers"), "CSV") | dict.fromkeys(
    (".docx", ".doc", ".odt", ".rtf", ".pages", ".pdf", ".epub", ".html", ".htm"), "plain text (.txt)"
)
_PROSE = (".txt", ".md")
_ABOUT_THE_CORPUS = re.compile(r"read.?me|licen[cs]e|copying|notes?$|credits|changes|info$", re.IGNORECASE)
_WHOLE_NUMBER = re.compile(r"0*(0|[1-9][0-9]*+)(?:[.,]0++)?")
# File managers' litter, and Festvox's synthetic prompts, whose names are those of the real takes.
_LITTER = re.compile(r"[.~$].*|__macosx|@eadir|system volume information|lost\+found|prompt-(wav|lab|utt)", re.I | re.S)
_MAX_ABSENT_NAMED = 20
_USUAL_FOLDERS = {"wav", "wavs", "audio", "lab", "labels"}
_USUAL_TABLES = ("txt.done.data", "metadata.csv")


@dataclass(slots=True)
class Source:
    """A recording, its label and transcript files (best first), and its row of a table."""

    name: str
    audio_path: Path
    companions: list[Path] = field(default_factory=list)
    text: str | None = None
    text_origin: str = ""  # the table and column, in words for the user
    labels: Labels | None = None  # of a take that was cut from a long recording, and so has no files


class Layout(NamedTuple):
    """The recordings by name, the files and rows that cannot become takes, and texts that belong to no recording."""

    sources: list[Source]
    rejected: list[Rejection]
    loose_texts: list[Path]


def name_key(name: str) -> str:
    """The form in which names are compared: no audio suffix, and no regard for case or how accents are composed."""
    key = unicodedata.normalize("NFC", name).casefold().replace("\\", "/")
    stem, suffix = os.path.splitext(key)
    return stem if suffix in AUDIO_SUFFIXES else key


class _Names:
    """Finds the recording that a file or a table's cell names."""

    def __init__(self, sources: Sequence[Source]) -> None:
        self._by_stem = defaultdict(list)
        for source in sources:
            self._by_stem[name_key(_readable(source.audio_path.name))].append(source)
        self._beside = {(s.audio_path.parent, stem): s for stem, alike in self._by_stem.items() for s in alike}
        self._by_number = defaultdict(list)
        for stem in self._by_stem:
            if number := _WHOLE_NUMBER.fullmatch(stem):
                self._by_number[number[1]].append(stem)

    def sureness(self, cell: str) -> float:
        """0 for a cell that names no recording. It is highest with a suffix, and lowest for a number without zeros."""
        key = name_key(cell).rpartition("/")[2]
        if key in self._by_stem:
            return 1.1 if cell.lower().endswith(AUDIO_SUFFIXES) else 1.0
        return 0.9 if self._stem(key) else 0.0

    def owner(self, path: Path) -> Source | None:
        """The recording of that stem, or the nearest of several: day2/txt/01.txt belongs to day2/wav/01.wav."""
        if not (stem := self._stem(name_key(_readable(path.name)))):
            return None
        beside = self._beside.get((path.parent, stem))
        return beside or max(self._by_stem[stem], key=lambda other: _nearness(path, other.audio_path))

    def _stem(self, key: str) -> str | None:
        """A spreadsheet saves 0001 as 1 or 1.0, which will do if only one recording has that number."""
        if key in self._by_stem:
            return key
        number = _WHOLE_NUMBER.fullmatch(key)
        stems = self._by_number.get(number[1], []) if number else []
        return stems[0] if len(stems) == 1 else None


def find_sources(folder: Path, text_column: str | None = None) -> Layout:
    """``folder`` may also be one recording, which is read with the files of its name that lie beside it.

    ``text_column`` is the heading or number of the tables' transcripts, where it should not be guessed.
    """
    if folder.is_dir():
        files = list(_walk(folder))
    elif folder.is_file() and folder.suffix.lower() in AUDIO_SUFFIXES + _OTHER_AUDIO:
        files = [folder, *_namesakes(folder)]
        folder = folder.parent
    else:
        problem = "is a file, but no recording" if folder.exists() else "does not exist"
        raise CorpusError(f"{folder} {problem}; give the folder that holds the recordings")
    sources, rejected = _recordings(folder, files)
    names = _Names(sources)
    unpaired, homes = [], set()
    for path in sorted(files, key=lambda path: (_rank(path, LABEL_SUFFIXES), path.parent.name not in _USUAL_FOLDERS)):
        if path.suffix.lower() in LABEL_SUFFIXES and (match := _companion_of(path, names)):
            match.companions.append(path)
            homes.add((path.parent, path.suffix.lower()))
        elif path.suffix.lower() in TABLE_SUFFIXES + LABEL_SUFFIXES + _PROSE:
            unpaired.append(path)

    tables, loose_texts, unread = {}, [], []
    for path in unpaired:
        suffix, stem = path.suffix.lower(), _readable(path.stem)
        try:
            text = read_plain_text(path, MAX_TABLE_BYTES) if suffix in TABLE_SUFFIXES else ""
        except TakeError as error:
            rejected.append(Rejection(_readable(path.name), str(error)))
            continue
        if (table := parse_table(text, names.sureness, text_column)).rows:
            tables[path] = table
        elif (path.parent, suffix) in homes and any(map(str.isdigit, stem)):  # not a README
            rejected.append(Rejection(stem, f"there is no recording for {_readable(path.name)}"))
        elif suffix in _PROSE:
            loose_texts += [] if _ABOUT_THE_CORPUS.match(stem) else [path]
        elif suffix in TABLE_SUFFIXES:
            unread.append(path)
    if text_column is not None:
        tables = {path: table for path, table in tables.items() if table.has_asked_column}
        if not tables:
            raise CorpusError(f"no table in {folder} has the column {text_column!r}; give its heading or its number")
    # A table of speakers or of durations names the same recordings as the one with the transcripts.
    for path in sorted(tables, key=lambda path: (path.name.lower() not in _USUAL_TABLES, -tables[path].wordiness)):
        rejected += _hand_out(tables[path], path, _readable(path.relative_to(folder).as_posix()), names)
    if not all(source.companions or source.text for source in sources):
        rejected += [
            Rejection(_readable(path.name), f"it cannot be read; save it as {_DOCUMENTS[path.suffix.lower()]}")
            for path in files
            if path.suffix.lower() in _DOCUMENTS
        ]
        if not tables:
            reason = "no row of it has both a recording's name and a text"
            rejected += [Rejection(_readable(path.name), reason) for path in unread[:1]]
    first_reasons = {rejection.name: rejection for rejection in reversed(rejected)}
    return Layout(sources, sorted(first_reasons.values()), loose_texts)


def _hand_out(table: Table, path: Path, table_name: str, names: _Names) -> list[Rejection]:
    """Give each row to its recording, unless an earlier table has. Return the rows that have no recording."""
    origin = f"{table_name}, {table.column}" if table.column else table_name
    absent = []
    for name, text in table.rows:
        if not (source := names.owner(path.parent / PurePosixPath(name.replace("\\", "/")))):
            absent.append(name)
        elif source.text_origin in ("", origin):  # of two rows, the later is the retake
            source.text = text
            source.text_origin = origin
    reason = f"{_readable(path.name)} lists it, but there is no such recording"
    if len(absent) > _MAX_ABSENT_NAMED:  # a script in progress must not drown the real problems
        return [Rejection(absent[0], f"{reason}, nor any for {len(absent) - 1} later rows")]
    return [Rejection(name, reason) for name in absent]


def _companion_of(path: Path, names: _Names) -> Source | None:
    """Windows hides suffixes, so people save a1.txt.txt. LibriTTS has a1.normalized.txt, and subtitles a1.en.srt."""
    bare = re.sub(r"(?i)(?<=.)\.(txt|normalized|[a-z]{2}(-[a-z]+)?)$", "", path.stem)
    return names.owner(path.parent / path.stem) or names.owner(path.parent / bare)


def _recordings(folder: Path, files: Sequence[Path]) -> tuple[list[Source], list[Rejection]]:
    best: dict[tuple[Path, str], Path] = {}  # one file where a take is there in several formats
    for path in sorted(files, key=lambda path: _rank(path, AUDIO_SUFFIXES)):
        if path.suffix.lower() in AUDIO_SUFFIXES + _OTHER_AUDIO:
            best.setdefault((path.parent, name_key(_readable(path.stem))), path)
    n_alike = Counter(stem for _, stem in best)
    sources, rejected = [], []
    for (_, stem), path in best.items():
        name = _readable(path.stem if n_alike[stem] == 1 else path.relative_to(folder).with_suffix("").as_posix())
        if path.suffix.lower() in AUDIO_SUFFIXES:
            sources.append(Source(name, path))
        else:
            rejected.append(Rejection(name, f"{path.suffix} audio cannot be read; convert it to WAV or FLAC"))
    if not sources:
        found = f" ({rejected[0].name}: {rejected[0].reason})" if rejected else ""
        raise CorpusError(f"no WAV, FLAC, Ogg or MP3 files in {folder}{found}")
    return sorted(sources, key=lambda source: source.name), rejected


def _walk(folder: Path) -> Iterator[Path]:
    seen, n_files = set(), 0
    for parent, folders, names in os.walk(folder, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            folders.clear()
            continue
        seen.add(real)
        if (n_files := n_files + len(names) + 1) > MAX_FILES:
            raise CorpusError(f"{folder} holds more than {MAX_FILES:,} files; give the folder of the recordings alone")
        folders[:] = sorted(name for name in folders if not _LITTER.fullmatch(name))
        paths = (Path(parent, name) for name in sorted(names) if not _LITTER.fullmatch(name))
        yield from (path for path in paths if path.is_file() or not path.exists())  # a broken link is reported later


def _namesakes(recording: Path) -> list[Path]:
    start = f"{name_key(recording.stem)}."
    beside = (path for path in recording.parent.iterdir() if path.suffix.lower() not in AUDIO_SUFFIXES + _OTHER_AUDIO)
    return sorted(path for path in beside if name_key(path.name).startswith(start) and path.is_file())


def _rank(path: Path, suffixes: Sequence[str]) -> int:
    return suffixes.index(path.suffix.lower()) if path.suffix.lower() in suffixes else len(suffixes)


def _nearness(path: Path, audio_path: Path) -> tuple[int, bool]:
    shared = Counter(path.parent.parts) & Counter(audio_path.parent.parts)
    return shared.total(), audio_path.parent.name.lower() in _USUAL_FOLDERS


def _readable(name: str) -> str:
    """A file's name as text, even if an old archive left it in a legacy encoding."""
    return name if name.isascii() else decode(os.fsencode(name))
