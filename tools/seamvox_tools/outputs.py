"""Checks of where a result will go. They are made before the work, so that a slip in a name does not lose it."""

import os
from pathlib import Path

from seamvox.errors import SeamvoxError

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def check_output(path: Path) -> None:
    """Raise SeamvoxError unless a file can be written at ``path``."""
    folder = path.resolve().parent
    if path.exists() and not path.is_file():
        raise SeamvoxError(f"cannot write {path}: it is not a file")
    if path.exists() and not os.access(path, os.W_OK):
        raise SeamvoxError(f"cannot write {path}: it is write-protected")
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise SeamvoxError(f"cannot write {path}: {folder} is not a folder that you may write to")


def check_picture(path: Path) -> None:
    """Raise SeamvoxError unless ``figures.save_picture`` can write to ``path``."""
    if path.suffix.lower() not in PICTURE_SUFFIXES:
        raise SeamvoxError(f"cannot draw to {path}: the name must end in one of {', '.join(PICTURE_SUFFIXES)}")
    check_output(path)
