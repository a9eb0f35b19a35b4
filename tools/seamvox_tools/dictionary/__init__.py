"""Compile the English data that the library reads. docs/dictionary.md describes its parts and their sources."""

from collections.abc import Iterator
from importlib import resources


def table_lines(name: str) -> Iterator[str]:
    """Yield the lines of one of this package's tables, without comments and empty lines."""
    for line in resources.files(__name__).joinpath(name).read_text(encoding="utf-8").splitlines():
        if line.strip() and not line.startswith("#"):
            yield line
