"""The diphones of a line of text, and how often English needs each."""

import re
from collections import Counter
from functools import cache
from itertools import filterfalse, pairwise, product
from pathlib import Path

from pocketsphinx import Config, LogMath, NGramModel, get_model_path

from seamvox.engine.constants import SILENCE
from seamvox.text import pronounce

Diphone = tuple[str, str]

_N_WORDS = 8000
_WORDS_A_CLAUSE = 7
_MIN_SHARE = 5e-6  # of running speech: about once in five hours
# The model was trained on conversation, grunts and swearing included.
_UNREADABLE = re.compile(
    r".*(fuck|shit|bitch|nigg|fag|cunt|puss|whor|slut|porn|sex).*|(ass|cock|dick|rap|penis|damn|crap|piss)(hole|e|ed|s)?"
    r"|.*[aeu]h+|yea|ya|[dl][ae]|que|whoa|[^aeiouy]+"
)


def phones_of(text: str, language: str = "en-us") -> list[str]:
    """The phones of a line as it would be read, with a pause around each clause."""
    phones = [SILENCE]
    for clause in pronounce(text, language):
        phones += [*(phone for word in clause.words for phone in word.phones), SILENCE]
    return phones


def diphones_of(text: str, language: str = "en-us") -> Counter[Diphone]:
    return Counter(pairwise(phones_of(text, language)))


@cache
def common_words() -> dict[str, tuple[float, list[str]]]:
    """The commonest words of pocketsphinx's model of English, in that order, each with its probability and phones."""
    logarithms = LogMath()
    model = NGramModel(Config(), logarithms, get_model_path("en-us/en-us.lm.bin"))
    entries = Path(get_model_path("en-us/cmudict-en-us.dict")).read_text(encoding="utf-8")
    scores = {word: model.prob([word]) for word in re.findall(r"^([a-z]+) ", entries, re.MULTILINE)}
    words = sorted(filterfalse(_UNREADABLE.fullmatch, scores), key=lambda word: -scores[word])[:_N_WORDS]
    phones = {word: phones_of(word)[1:-1] for word in words} | {"the": ["ð", "ə"]}  # alone, it would be stressed
    return {word: (logarithms.exp(scores[word]), phones[word]) for word in words}


def english_shares() -> dict[Diphone, float]:
    """Each diphone's share of running English, taking words to follow one another at random."""
    shares: dict[Diphone, float] = {}
    total = sum(probability for probability, _ in common_words().values())
    endings, starts = {SILENCE: total / _WORDS_A_CLAUSE}, {SILENCE: total / _WORDS_A_CLAUSE}
    for probability, phones in common_words().values():
        starts[phones[0]] = starts.get(phones[0], 0) + probability
        endings[phones[-1]] = endings.get(phones[-1], 0) + probability
        for diphone in pairwise(phones):
            shares[diphone] = shares.get(diphone, 0) + probability
    for left, right in product(endings, starts):
        shares[left, right] = shares.get((left, right), 0) + endings[left] * starts[right] / total
    del shares[SILENCE, SILENCE]
    whole = sum(shares.values())
    return {diphone: share / whole for diphone, share in shares.items() if share >= _MIN_SHARE * whole}
