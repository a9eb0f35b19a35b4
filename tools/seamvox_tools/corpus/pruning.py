"""Keep the cache within its limit.

The cache holds entries (see cache.py), and folders of audio: takes cut from long recordings, and a teacher's readings.
Only what has the form of one of these is counted or deleted, since the user may have named a folder with other files.
"""

import contextlib
import fcntl
import os
import re
import shutil
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from seamvox_tools.corpus.cache import cache_errors, cache_folder

DEFAULT_LIMIT_MB = 2000.0
READINGS = "readings"

_MARKER = ".seamvox-cache"  # locked while its folder is in use, and dated when it last was
_ENTRY = re.compile(r"[0-9a-f]{38}(?P<unfinished>\.\d+)?")
_UNMARKED_READINGS = re.compile(r"[0-9a-f]{16}")  # as version 0.1 named them
_UNFINISHED_KEPT_S = 3600
_READINGS_KEPT_S = 7 * 24 * 3600

_held: dict[Path, int] = {}  # each folder's open marker


class _Item(NamedTuple):
    """Items sort into the order in which they go. Readings go last, because they take hours to make again."""

    is_readings: bool
    used_at: float
    n_bytes: int
    path: Path


def hold_folder(cache_dir: str | Path | None, kind: str, name: str) -> Path:
    """Return the cache's folder KIND/NAME, made if need be. No other process prunes it while this one lives."""
    folder = cache_folder(cache_dir) / kind / name
    with cache_errors(cache_dir):
        while True:
            folder.mkdir(parents=True, exist_ok=True)
            # Another process may be deleting the folder at this moment; then it is made again.
            with contextlib.suppress(FileNotFoundError):
                marker = os.open(folder / _MARKER, os.O_RDWR | os.O_CREAT, 0o666)
                fcntl.flock(marker, fcntl.LOCK_SH)
                if os.fstat(marker).st_nlink:
                    break
                os.close(marker)
        os.utime(marker)
    if folder in _held:
        os.close(_held[folder])
    _held[folder] = marker
    return folder


def hold_if_cached(cache_dir: str | Path | None, corpus: Path) -> None:
    """Hold the folder of the cache that ``corpus`` is, or lies in, if there is one."""
    root, corpus = cache_folder(cache_dir).resolve(), corpus.resolve()
    for folder in (corpus, *corpus.parents):
        if folder.parent.parent == root and _is_audio_folder(folder):
            hold_folder(cache_dir, folder.parent.name, folder.name)


def prune(cache_dir: str | Path | None, limit_mb: float = DEFAULT_LIMIT_MB) -> None:
    """Delete what has gone longest unused until the cache fits. Call it last: this process's holds end here.

    Folders that other processes hold are spared, and so are readings used within a week, even past the limit.
    Neither counts towards it, or they would drive out all the analysis.
    """
    while _held:
        os.close(_held.popitem()[1])
    items = sorted(_items(cache_folder(cache_dir)))
    excess = sum(item.n_bytes for item in items) - limit_mb * 1e6
    for item in items:
        if excess <= 0:
            return
        with contextlib.suppress(OSError):
            if item.path.is_dir():
                with _locked(item.path):
                    shutil.rmtree(item.path)
            else:
                item.path.unlink()
            excess -= item.n_bytes


def _items(root: Path) -> Iterator[_Item]:
    now = time.time()
    for folder in root.glob("*/*/"):
        with contextlib.suppress(OSError):  # it is held, or another process has just pruned it
            if _is_audio_folder(folder):
                item = _folder_item(folder)
                if not (item.is_readings and now - item.used_at < _READINGS_KEPT_S):
                    yield item
            elif len(folder.name) == 2:
                for path in folder.iterdir():
                    if match := _ENTRY.fullmatch(path.name):
                        status = path.stat()
                        if not match["unfinished"]:
                            yield _Item(False, status.st_mtime, status.st_size, path)
                        elif now - status.st_mtime > _UNFINISHED_KEPT_S:
                            path.unlink()


def _is_audio_folder(folder: Path) -> bool:
    is_old_readings = folder.parent.name == READINGS and _UNMARKED_READINGS.fullmatch(folder.name)
    return folder.is_dir() and not folder.is_symlink() and bool(is_old_readings or (folder / _MARKER).exists())


def _folder_item(folder: Path) -> _Item:
    with _locked(folder):
        files = [path.lstat() for path in folder.rglob("*")]
    used_at = max((status.st_mtime for status in files), default=0)
    return _Item(folder.parent.name == READINGS, used_at, sum(status.st_size for status in files), folder)


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Raises BlockingIOError if a process holds the folder."""
    with contextlib.ExitStack() as stack:
        if (folder / _MARKER).exists():
            fcntl.flock(stack.enter_context(open(folder / _MARKER, "r+b")), fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield
