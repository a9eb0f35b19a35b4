"""What packing knows of English in general. ``python -m seamvox_tools.pack.english`` compiles these files again."""

from pathlib import Path

from seamvox.text.english import Dictionary
from seamvox_tools.dictionary.packing import Sections

FOLDER = Path(__file__).parent
SENTENCES = FOLDER / "sentences.txt"  # in random order, so any first part is a fair sample
COMMON_WORDS = FOLDER / "common_words.txt"  # the commonest first
READER_WORDS = FOLDER / "reader_words.txt"  # all that the library can say for numbers, units, signs and short forms
LETTERS = FOLDER / "letters.svd"  # a small letter-to-sound network, and no words
NOTICE = FOLDER / "packing.NOTICE"


def lines_of(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8").splitlines()


def small_letter_to_sound() -> Sections:
    return Sections.of(Dictionary(LETTERS.read_bytes()))
