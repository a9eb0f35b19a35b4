"""What the teacher reads: WordNet's example sentences, ordered so that any prefix covers the diphones well.

A dictionary's examples are short statements. Questions, lists, long sentences, quantities and lone words are mixed in
at fixed shares, because a voice has only the melodies that its teacher read.
"""

import heapq
import random
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from pathlib import Path

from pocketsphinx import get_model_path

from seamvox.errors import SeamvoxError
from seamvox_tools.distill.quantities import quantity_lines

WORDNET = Path("/usr/share/wordnet")

_EXAMPLE = re.compile(r'"([A-Za-z][A-Za-z\' ,]+[.?!]?)"')
_NUMBERS = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "
    "seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety hundred thousand million"
)
_INTERFACE = (
    "button link heading menu list table row column blank selected checked pressed edit text image window dialog page "
    "enter escape shift control alt delete backspace home end up down left right back next open close save file "
    "help search settings start stop play pause on off comma period dash slash colon capital level item error done "
    "yes no hello okay space dot"
)
# Screen readers say these alone, far more often than prose would suggest.
_ALONE = f"{_NUMBERS} A B C D E F G H I J K L M N O P Q R S T U V W X Y Z {_INTERFACE}".split()

_SHARES = {"statement": 56, "pair": 8, "long": 8, "yes_or_no": 5, "open": 3, "list": 3, "word": 9, "quantity": 8}
_SHORT_WORDS, _LONG_WORDS = range(4, 14), range(14, 25)
_INVERTIBLE = re.compile(
    r"(He|She|They|We|You|It|There|(?:The|This|His|Her|My|Our|Your) \w+) "
    r"(is|are|was|were|will|can|could|should|would) (?!not)([^,]+)\."
)
_LIST_FRAMES = ("{}.", "We talked about {}.", "Choose between {}.", "The headings are {}.", "Next come {}.")
_N_COMMON_WORDS = 2500

Dictionary = dict[str, list[str]]


def _dictionary() -> Dictionary:
    lines = Path(get_model_path("en-us/cmudict-en-us.dict")).read_text(encoding="utf-8").splitlines()
    return {word: phones for word, *phones in map(str.split, lines)}


def _examples(wordnet: Path) -> list[str]:
    files = sorted(wordnet.glob("data.*"))
    if not files:
        raise SeamvoxError(f"no WordNet data in {wordnet}: install Debian's wordnet-base, or give --prompts FILE")
    found = {text for path in files for text in _EXAMPLE.findall(path.read_text(encoding="latin-1"))}
    return sorted(_capitalised(text) + ("" if text[-1] in ".?!" else ".") for text in found)


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]


def _uncapitalised(text: str) -> str:
    return text if re.match(r"I\b", text) else text[0].lower() + text[1:]


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z']+", text.lower())


def _common_words(examples: list[str], dictionary: Dictionary) -> list[str]:
    """The commonest words after an article or "to", which are nearly all nouns, adjectives and verbs."""
    counts = Counter(re.findall(r"\b(?:the|a|an|to) ([a-z]{3,})\b", " ".join(examples)))
    return [word for word, _ in counts.most_common(_N_COMMON_WORDS) if word in dictionary]


def _candidates(examples: list[str], dictionary: Dictionary) -> dict[str, list[str]]:
    """Texts of each kind in _SHARES. No example is used for two kinds."""
    dice = random.Random(0)
    known = [text for text in examples if all(word in dictionary for word in _words(text))]
    dice.shuffle(known)
    kinds: dict[str, list[str]] = {kind: [] for kind in _SHARES}
    for text in known:
        n_words = len(_words(text))
        if n_words in _LONG_WORDS:
            kinds["long"].append(text)
        elif n_words not in _SHORT_WORDS:
            continue
        elif text.endswith("?"):
            kinds["open" if re.match(r"Wh|How", text) else "yes_or_no"].append(text)
        elif (parts := _INVERTIBLE.fullmatch(text)) and dice.random() < 0.5:
            question = f"{parts[2]} {parts[1].lower()} {parts[3]}?"
            if dice.random() < 0.3:
                kinds["open"].append(f"{dice.choice(('Why', 'When', 'How', 'Where'))} {question}")
            else:
                kinds["yes_or_no"].append(_capitalised(question))
        elif dice.random() < 0.2 and kinds["statement"] and kinds["statement"][-1].endswith("."):
            link = dice.choice(("and ", "but ", "so ", ""))
            kinds["pair"].append(f"{kinds['statement'].pop()[:-1]}, {link}{_uncapitalised(text)}")
        else:
            kinds["statement"].append(text)
    words = _common_words(examples, dictionary)
    kinds["word"] = [f"{word.capitalize()}." for word in words]
    for _ in range(len(words) // 4):
        *items, last = dice.sample(words, dice.choice((3, 3, 4)))
        listed = f"{', '.join(items)}, {dice.choice(('and', 'or'))} {last}"
        kinds["list"].append(_capitalised(dice.choice(_LIST_FRAMES).format(listed)))
    return kinds


def _by_coverage(texts: list[str], dictionary: Dictionary, covered: Counter[tuple[str, ...]]) -> Iterator[str]:
    """Greedy choice: a diphone or triphone is worth less each time it is ``covered``, which others may add to."""
    sounds = []
    for text in texts:
        phones = ["_", *(phone for word in _words(text) for phone in dictionary.get(word, ())), "_"]
        sounds.append([*pairwise(phones), *zip(phones, phones[1:], phones[2:], strict=False)])

    def worth(index: int) -> float:
        gain = sum(
            (1 + covered[sound]) ** (-0.5 if len(sound) == 2 else -1.5) * (3 if len(sound) == 2 else 1)
            for sound in sounds[index]
        )
        # The constant stands for the pauses around a line, which favours whole sentences over fragments.
        return gain / (len(sounds[index]) + 16)

    heap = [(-worth(index), index) for index in range(len(texts))]
    heapq.heapify(heap)
    while heap:
        _, index = heapq.heappop(heap)
        now = -worth(index)
        if heap and now > heap[0][0]:
            heapq.heappush(heap, (now, index))
        else:
            covered.update(sounds[index])
            yield texts[index]


def _mixed(sources: dict[str, Iterator[str]]) -> Iterator[str]:
    """Take each line from the kind that is furthest behind its share, until all have run out."""
    n_taken = dict.fromkeys(sources, 0)
    while n_taken:
        kind = min(n_taken, key=lambda kind: (n_taken[kind] + 0.5) / _SHARES[kind])
        n_taken[kind] += 1
        if (line := next(sources[kind], None)) is None:
            del n_taken[kind]
        else:
            yield line


def _lone_words(common: Iterable[str]) -> Iterator[str]:
    fixed = [f"{word.capitalize()}." for word in _ALONE]
    yield from fixed
    yield from (line for line in common if line not in fixed)


def dictionary_script(n_lines: int, wordnet: Path = WORDNET) -> list[str]:
    """Return up to ``n_lines`` prompts. A longer script starts with the shorter one."""
    dictionary = _dictionary()
    covered: Counter[tuple[str, ...]] = Counter()
    kinds = _candidates(_examples(wordnet), dictionary)
    sources = {kind: _by_coverage(texts, dictionary, covered) for kind, texts in kinds.items() if kind != "word"}
    # Lone words are slow and fall in pitch, so sentences do not stand in for them: they are counted apart.
    sources["word"] = _lone_words(_by_coverage(kinds["word"], dictionary, Counter()))
    sources["quantity"] = quantity_lines(0)
    return list(islice(_mixed(sources), n_lines))


def typical_text(wordnet: Path = WORDNET) -> str:
    """Everyday English at its natural frequencies, for SSN to choose units by."""
    examples = _examples(wordnet)
    examples += islice(quantity_lines(1), len(examples) // 20)
    random.Random(0).shuffle(examples)
    return "\n".join([f"{word.capitalize()}." for word in 3 * _ALONE] + examples)
