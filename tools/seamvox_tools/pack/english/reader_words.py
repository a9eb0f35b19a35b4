"""Find every word that the library's reader can say for a number, a unit, a sign or a short form."""

import re
from pathlib import Path

from seamvox.text.english import bundled_dictionary, is_known
from seamvox_tools.pack.reading import read_line

_COMMENT_OR_STRING = re.compile(r"""/\*.*?\*/|#include[^\n]*|'(?:\\.|[^'\\])+'|"((?:\\.|[^"\\])*)\"""", re.DOTALL)
_WORD = re.compile(r"o'clock|[a-z]+")
_UNIT_PREFIXES = ("", *"pnumcdhkMGTPE")


def find_reader_words(sources: Path) -> list[str]:
    """``sources`` is kernels/src/english.

    Most of the words stand in its strings. The reader puts others together, such as "kilowatts" and "twentieths",
    so it is also made to read each symbol of those strings with numbers.
    """
    paths = [*(sources / "numbers").glob("*.c"), *(sources / "text").glob("*.c")]
    strings = " ".join(" ".join(_COMMENT_OR_STRING.findall(path.read_text(encoding="utf-8"))) for path in paths)
    words = {word for word in _WORD.findall(re.sub(r"\b\w*[A-Z]{2}\w*", "", strings).lower()) if is_known(word)}

    symbols = set(re.findall(r"[^\s|,>_#:/*\\]+", strings))
    numbers = [*range(101), *(10**power for power in range(3, 21, 3))]
    lines = [f"the {n}th, {n}, the {n}s, 1/{n} of it, 3/{n} of it" for n in numbers]
    lines += [f"{each}, {each}. x, {each}1, {each}2.02, {each}1.01" for each in symbols]
    units = [each for each in symbols if _new_words(f"2 {each}, 2 k{each}, 2 m{each}") - {"two"}]
    lines += [f"1 {prefix}{each}, 2 {prefix}{each}/s" for each in units for prefix in _UNIT_PREFIXES]
    return sorted(words.union(*map(_new_words, lines)))


def _new_words(line: str) -> set[str]:
    """The words that are said for the line, but neither written in it nor spelled."""
    said = re.sub("\x01[A-Za-z]+", "", read_line(bundled_dictionary(), line).spoken.decode(errors="replace"))
    return {word for word in _WORD.findall(said.lower()) if word not in line.lower()}
