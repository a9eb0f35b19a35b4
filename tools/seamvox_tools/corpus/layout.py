"""Find a folder's recordings and what belongs to each, wherever they lie in it."""

import os
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from seamvox.errors import SeamvoxError
from seamvox.files.textfile import decode, read_text
from seamvox_tools.corpus.audio import AUDIO_SUFFIXES
from seamvox_tools.corpus.labels import LABEL_SUFFIXES
from seamvox_tools.corpus.tables import MAX_TABLE_BYTES, TABLE_SUFFIXES, parse_table
from seamvox_tools.corpus.take import CorpusError, Rejection

MAX_FILES = 500_000

_OTHER_AUDIO = (".m4a", ".aac", ".wma", ".webm", ".caf", ".amr", ".mp4")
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


def name_key(name: str) -> str:
    """The form in which names are compared: no audio suffix, and no regard for case or how accents are composed."""
    key = unicodedata.normalize("NFC", name).casefold().replace("\\", "/")
    stem, suffix = os.path.splitext(key)
    return stem if suffix in AUDIO_SUFFIXES else key


def find_sources(folder: Path) -> tuple[list[Source], list[Rejection]]:
    """Return the recordings, sorted by name, and the files and rows that cannot become takes."""
    if not folder.is_dir():
        problem = "is a file" if folder.exists() else "does not exist"
        raise CorpusError(f"{folder} {problem}; give the folder that holds the recordings")
    files = list(_walk(folder))
    sources, rejected = _recordings(folder, files)
    by_stem = defaultdict(list)
    for source in sources:
        by_stem[name_key(_readable(source.audio_path.name))].append(source)

    beside = {(source.audio_path.parent, stem): source for stem, alike in by_stem.items() for source in alike}

    def owner(path: Path) -> Source | None:
        """The recording of that stem, or the nearest of several: day2/txt/01.txt belongs to day2/wav/01.wav."""
        stem = name_key(_readable(path.name))
        candidates = by_stem.get(stem, [])
        if len(candidates) < 2:
            return next(iter(candidates), None)
        return beside.get((path.parent, stem)) or max(candidates, key=lambda other: _nearness(path, other.audio_path))

    unpaired, homes = [], set()
    for path in sorted(files, key=lambda path: (_rank(path, LABEL_SUFFIXES), path.parent.name not in _USUAL_FOLDERS)):
        if path.suffix.lower() in LABEL_SUFFIXES and (match := owner(path.with_suffix(""))):
            match.companions.append(path)
            homes.add((path.parent, path.suffix.lower()))
        elif path.suffix.lower() in TABLE_SUFFIXES + LABEL_SUFFIXES:
            unpaired.append(path)

    def is_take(cell: str) -> bool:
        return name_key(cell).rpartition("/")[2] in by_stem

    missing = {name: Rejection(name, reason) for name, reason in rejected}
    for path in sorted(unpaired, key=lambda path: path.name.lower() not in _USUAL_TABLES):
        file_name, stem = _readable(path.name), _readable(path.stem)
        try:
            rows = (
                parse_table(read_text(path, MAX_TABLE_BYTES), is_take) if path.suffix.lower() in TABLE_SUFFIXES else []
            )
        except SeamvoxError as error:
            missing[file_name] = Rejection(file_name, str(error))
            continue
        if not rows and (path.parent, path.suffix.lower()) in homes and any(map(str.isdigit, stem)):  # not a README
            missing.setdefault(stem, Rejection(stem, f"there is no recording for {file_name}"))
        texts: dict[str, str] = {}
        absent = []
        for name, text in rows:
            if not (match := owner(path.parent / PurePosixPath(name.replace("\\", "/")))):
                absent.append(name)
            elif match.text in (None, texts.get(match.name)):
                match.text = texts[match.name] = text  # of two rows, the later is the retake
        reason = f"{file_name} lists it, but there is no such recording"
        if len(absent) > _MAX_ABSENT_NAMED:  # a script in progress must not drown the real problems
            absent, reason = absent[:1], f"{reason}, nor any for {len(absent) - 1} later rows"
        for name in absent:
            missing.setdefault(name, Rejection(name, reason))
    return sources, list(missing.values())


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


def _rank(path: Path, suffixes: Sequence[str]) -> int:
    return suffixes.index(path.suffix.lower()) if path.suffix.lower() in suffixes else len(suffixes)


def _nearness(path: Path, audio_path: Path) -> tuple[int, bool]:
    shared = Counter(path.parent.parts) & Counter(audio_path.parent.parts)
    return shared.total(), audio_path.parent.name.lower() in _USUAL_FOLDERS


def _readable(name: str) -> str:
    """A file's name as text, even if an old archive left it in a legacy encoding."""
    return name if name.isascii() else decode(os.fsencode(name))
