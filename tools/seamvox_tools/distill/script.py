"""What the teacher reads: WordNet's example sentences, ordered so that any prefix covers the diphones well."""

import heapq
import random
import re
from collections import Counter
from itertools import pairwise
from pathlib import Path

from pocketsphinx import get_model_path

from seamvox.errors import SeamvoxError

WORDNET = Path("/usr/share/wordnet")

_EXAMPLE = re.compile(r'"([A-Za-z][A-Za-z\' ,]+[.?!]?)"')
_NUMBERS = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "
    "seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety hundred thousand million"
)
# Screen readers say these alone, far more often than prose would suggest.
_ALONE = f"{_NUMBERS} B C D E F G H I J K L M N O P Q R S T U V W X Y yes no hello okay space dot".split()
_PAIRED_SHARE = 0.15  # lines joined by a comma, for the melody of a clause that goes on
_QUESTION_BONUS = 1.25  # questions are rare in a dictionary


def _dictionary() -> dict[str, list[str]]:
    lines = Path(get_model_path("en-us/cmudict-en-us.dict")).read_text(encoding="utf-8").splitlines()
    return {word: phones for word, *phones in map(str.split, lines)}


def _examples(wordnet: Path) -> list[str]:
    files = sorted(wordnet.glob("data.*"))
    if not files:
        raise SeamvoxError(f"no WordNet data in {wordnet}: install Debian's wordnet-base, or give --prompts FILE")
    found = {text for path in files for text in _EXAMPLE.findall(path.read_text(encoding="latin-1"))}
    return sorted(text[0].upper() + text[1:] + ("" if text[-1] in ".?!" else ".") for text in found)


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z']+", text.lower())


def _by_coverage(texts: list[str], n_wanted: int) -> list[str]:
    """Greedy choice: a diphone or triphone is worth less each time it is covered."""
    dictionary = _dictionary()
    texts = [text for text in texts if 3 <= len(_words(text)) <= 14 and all(w in dictionary for w in _words(text))]
    sounds = []
    for text in texts:
        phones = ["_", *(phone for word in _words(text) for phone in dictionary[word]), "_"]
        sounds.append([*pairwise(phones), *zip(phones, phones[1:], phones[2:], strict=False)])
    covered: Counter[tuple[str, ...]] = Counter()

    def worth(index: int) -> float:
        gain = sum(
            (1 + covered[sound]) ** (-0.5 if len(sound) == 2 else -1.5) * (3 if len(sound) == 2 else 1)
            for sound in sounds[index]
        )
        # The constant stands for the pauses around a line, which favours whole sentences over fragments.
        return gain / (len(sounds[index]) + 16) * (_QUESTION_BONUS if texts[index].endswith("?") else 1)

    heap = [(-worth(index), index) for index in range(len(texts))]
    heapq.heapify(heap)
    chosen: list[str] = []
    while heap and len(chosen) < n_wanted:
        _, index = heapq.heappop(heap)
        now = -worth(index)
        if heap and now > heap[0][0]:
            heapq.heappush(heap, (now, index))
        else:
            chosen.append(texts[index])
            covered.update(sounds[index])
    return chosen


def dictionary_script(n_lines: int, wordnet: Path = WORDNET) -> list[str]:
    """Return up to ``n_lines`` prompts. A longer script starts with the shorter one."""
    texts = iter(_by_coverage(_examples(wordnet), 2 * n_lines))
    lines = [f"{word.capitalize()}." for word in _ALONE]
    dice = random.Random(0)
    for text in texts:
        if dice.random() < _PAIRED_SHARE and text.endswith("."):
            text = f"{text[:-1]}, {next(texts, 'and so on.')}"
        lines.append(text)
    return lines[:n_lines]


def typical_text(wordnet: Path = WORDNET) -> str:
    """Everyday English at its natural frequencies, for SSN to choose units by."""
    examples = _examples(wordnet)
    random.Random(0).shuffle(examples)
    return "\n".join([f"{word.capitalize()}." for word in 3 * _ALONE] + examples)
