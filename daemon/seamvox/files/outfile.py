"""Open an output so that a failure harms no older file, leaves nothing behind, and names the file."""

import contextlib
import io
import os
import signal
import stat
import sys
from collections.abc import Iterator
from typing import Any, BinaryIO

from seamvox.errors import SeamvoxError

_FATAL_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_ANYONE_WRITES = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH

# Each unfinished file, and the process that is writing it. A forked worker inherits this, and must leave them alone.
_unfinished: dict[str, int] = {}


@contextlib.contextmanager
def create(path: str) -> Iterator[BinaryIO]:
    """Open a file that replaces any older one only once it is complete. "-" is standard output.

    Raises SeamvoxError, naming the file, if it cannot be written.
    """
    if path == "-":
        with _standard_output() as file:
            yield file
    elif _is_device_or_pipe(path):
        with _open(path, path) as file:
            yield file
    else:
        target = os.path.realpath(path)
        old_mode = _mode_of_older_file(target, path)
        with _scratch_name(os.path.dirname(target)) as partial:
            with _open(partial, path) as file:
                yield file
            with _naming(path):
                if old_mode is not None:
                    os.chmod(partial, old_mode)
                os.replace(partial, target)


def refuse_to_empty(*paths: str | None) -> None:
    """For a command that found nothing to say: raise SeamvoxError if an older file would be lost for that."""
    for path in paths:
        if path and path != "-" and not _is_device_or_pipe(path) and os.path.exists(path) and os.path.getsize(path):
            raise SeamvoxError(f"there is nothing to say, so {path} was left as it was")


def _is_device_or_pipe(path: str) -> bool:
    # /dev/stdout and /proc/self/fd/1 may lead to a plain file, which the shell has open. /dev/shm is a plain folder.
    is_descriptor = path.startswith(("/dev/std", "/dev/fd/", "/proc/"))
    return is_descriptor or (os.path.exists(path) and not os.path.isfile(path))


def _mode_of_older_file(target: str, name: str) -> int | None:
    """Renaming would replace even a write-protected file, so that is refused here."""
    if not os.path.exists(target):
        return None
    mode = os.stat(target).st_mode & 0o777
    if not (mode & _ANYONE_WRITES and os.access(target, os.W_OK)):
        raise SeamvoxError(f"cannot write {name}: it is write-protected")
    return mode


@contextlib.contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise  # the reader has had enough, which needs no message
    except OSError as error:
        raise SeamvoxError(f"cannot write {name}: {error.strerror or error}") from None


class _NamedFile(io.FileIO):
    """A file whose errors give the name that the user knows it by."""

    def __init__(self, file: str | int, name: str) -> None:
        self._shown_name = name
        with _naming(name):
            super().__init__(file, "wb", closefd=isinstance(file, str))

    def write(self, data: Any) -> int:
        with _naming(self._shown_name):
            return super().write(data)

    def close(self) -> None:
        with _naming(self._shown_name):
            super().close()


def _open(file: str | int, name: str) -> BinaryIO:
    return io.BufferedWriter(_NamedFile(file, name))


def _standard_output() -> contextlib.AbstractContextManager[BinaryIO]:
    """With PYTHONUNBUFFERED, ``sys.stdout.buffer`` writes what fits and drops the rest, so open it afresh."""
    if sys.stdout is None:
        raise SeamvoxError("cannot write standard output: it is closed")
    sys.stdout.flush()
    try:
        return _open(sys.stdout.fileno(), "standard output")
    except io.UnsupportedOperation:  # a program that calls us has redirected it into memory
        return contextlib.nullcontext(sys.stdout.buffer)


@contextlib.contextmanager
def _scratch_name(folder: str) -> Iterator[str]:
    """Give a name for a hidden file, and remove that file at the end, even if a signal ends the process."""
    path = os.path.join(folder, f".seamvox-{os.urandom(6).hex()}.part")
    _unfinished[path] = os.getpid()
    caught = []
    with contextlib.suppress(ValueError):  # only the main thread may catch signals
        for number in _FATAL_SIGNALS:
            if signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, _clean_up_and_die)
                caught.append(number)
    try:
        yield path
    finally:
        with contextlib.suppress(OSError):
            os.unlink(path)
        del _unfinished[path]
        for number in caught:
            signal.signal(number, signal.SIG_DFL)


def _clean_up_and_die(number: int, _frame: object) -> None:
    for path, pid in list(_unfinished.items()):
        if pid == os.getpid():
            with contextlib.suppress(OSError):
                os.unlink(path)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
