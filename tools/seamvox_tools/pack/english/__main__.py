"""Compile this folder's files again, or only those that are named.

It needs a clone of the repository, the 'build' extra, and Debian's wordnet-base. letters.svd takes a minute.
"""

import argparse
import math
import random
import re
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import chain
from pathlib import Path

from pocketsphinx import NGramModel, get_model_path

from seamvox.text.english import bundled_dictionary, is_known
from seamvox_tools.dictionary import examples, letter_to_sound, network, sources
from seamvox_tools.pack import english
from seamvox_tools.pack.english.reader_words import find_reader_words
from seamvox_tools.pack.reading import sounds_alone

_WORDNET = Path("/usr/share/wordnet")
_READER_SOURCES = Path(__file__).parents[4] / "kernels" / "src" / "english"
_N_SENTENCES, _N_EVERYDAY_SENTENCES, _N_COMMON_WORDS = 2400, 400, 30_000
_SENTENCE = re.compile(r"[A-Za-z][a-z']*(?:,? [A-Za-z][a-z']*){4,15}[.?!]?")
_SPHINX_LOG_BASE = 1.0001
# Widths of 48 and 96 get 83% of the common words right and not 77%, but take as many more bytes as that saves.
_PLAN = network.Plan(widths=(32, 64), n_epochs=20, row_dropout=0, weight_decay=0.05)
_N_CHOICES = 100  # of sounds for a letter. Each takes 200 bytes, and the rarer ones serve a few words only.


def _illustrations() -> list[str]:
    return sorted({each.text for each in sources.wordnet_illustrations(_WORDNET)})


def _sentences() -> list[str]:
    """A dictionary's examples are nearly all statements, so everyday commands and questions are mixed in."""
    dice = random.Random(0)
    everyday = [re.sub(r"/\w+", "", line) for line in examples.everyday_lines()]
    lines = dice.sample(list(filter(_SENTENCE.fullmatch, _illustrations())), _N_SENTENCES)
    lines += dice.sample(everyday, _N_EVERYDAY_SENTENCES)
    dice.shuffle(lines)
    return [line[0].upper() + line[1:] + "." * line[-1].isalpha() for line in lines]


def _ranked_words() -> list[str]:
    """PocketSphinx's model knows talk, news and names. WordNet's examples add the plain words for things."""
    model = NGramModel.readfile(get_model_path("en-us/en-us.lm.bin"))
    counts = Counter(sources.KEY.findall(" ".join(_illustrations()).lower()))
    spellings = (line.split()[0] for line in english.lines_of(Path(get_model_path("en-us/cmudict-en-us.dict"))))
    n_counted = counts.total()
    shares = {
        word: math.pow(_SPHINX_LOG_BASE, model.prob([word])) + counts[word] / n_counted / 2
        for word in {*spellings, *counts}
        if sources.KEY.fullmatch(word) and "-" not in word and is_known(word)
    }
    return sorted(filter(shares.get, shares), key=lambda word: (-shares[word], word))


def _letters() -> bytes:
    """It learns only the common words, since each of those that it gets right need not be listed."""
    ranked = [word for word in _ranked_words() if word.isalpha()]
    words = {word: sounds_alone(bundled_dictionary(), word) for word in ranked[:_N_COMMON_WORDS]}
    aligned = letter_to_sound.align(words)
    usual = {choice for choice, _ in Counter(chain.from_iterable(aligned.values())).most_common(_N_CHOICES)}
    regular = {word: words[word] for word, choices in aligned.items() if usual.issuperset(choices)}
    return letter_to_sound.train(regular, _PLAN).file()


def _text(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


_RECIPES: dict[str, Callable[[], bytes]] = {
    english.SENTENCES.name: lambda: _text(_sentences()),
    english.COMMON_WORDS.name: lambda: _text(_ranked_words()[:_N_COMMON_WORDS]),
    english.READER_WORDS.name: lambda: _text(find_reader_words(_READER_SOURCES)),
    english.LETTERS.name: _letters,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m seamvox_tools.pack.english", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="FILE", help=", ".join(_RECIPES))
    names = parser.parse_args().names or list(_RECIPES)
    if unknown := set(names) - _RECIPES.keys():
        parser.error(f"there is no file called {min(unknown)}")
    for name in names:
        print(f"{name}: {(english.FOLDER / name).write_bytes(_RECIPES[name]()):,} bytes")
