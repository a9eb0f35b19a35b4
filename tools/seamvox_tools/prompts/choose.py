"""Choose few lines that hold the wanted diphones: whole sentences while they pay, then short phrases."""

import heapq
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise, product

from seamvox.engine.constants import SILENCE
from seamvox_tools.prompts.diphones import Diphone, common_words, diphones_of

_LINE_COST = 15  # in phones: the trouble of starting a take
_PHRASES_A_LINE = 3
_N_CHOICES = 12  # of words for each side of a phrase


def choose_sentences(
    sentences: Mapping[str, Counter[Diphone]], wanted: Counter[Diphone], shares: Mapping[Diphone, float], min_new: int
) -> list[str]:
    """Greedy cover, common diphones first, by sentences that add at least ``min_new``. Reduces ``wanted``."""

    def cost(text: str) -> float:
        new = sentences[text] & wanted
        gain = sum(n * shares[diphone] ** 0.25 for diphone, n in new.items()) if new.total() >= min_new else 0
        return -gain / (sentences[text].total() + _LINE_COST)

    heap = sorted((cost(text), text) for text in sentences)
    chosen = []
    while heap:
        _, text = heapq.heappop(heap)
        if not (now := cost(text)):
            continue
        if heap and now > heap[0][0]:  # gains only shrink, so the others' stale ones are bounds
            heapq.heappush(heap, (now, text))
        else:
            chosen.append(text)
            wanted -= sentences[text]
    return chosen


def compose_phrases(wanted: Counter[Diphone], shares: Mapping[Diphone, float], plain_text: str) -> list[str]:
    """Lines of English words and pairs of words for what sentences missed. Reduces ``wanted``.

    Pairs draw on the words of ``plain_text``; the dictionary serves only diphones that lie inside a word.
    """
    words = _Words(set(re.findall(r"\b[a-z]{3,}\b", plain_text)))
    phrases: dict[str, None] = {}
    for diphone in sorted(wanted, key=lambda diphone: (-shares[diphone], diphone)):
        if not wanted[diphone]:
            continue
        # Words run together are not always the sum of their phones, so each phrase is pronounced to check.
        for phrase in islice(words.phrases(diphone, wanted), 4 * _N_CHOICES):
            if phrase not in phrases and diphone in (found := diphones_of(phrase)):
                phrases[phrase] = None
                wanted -= found
                words.n_uses.update(phrase.split())
                if not wanted[diphone]:
                    break
    ordered = list(phrases)
    lines = (", ".join(ordered[at : at + _PHRASES_A_LINE]) for at in range(0, len(ordered), _PHRASES_A_LINE))
    return [f"{line.capitalize()}." for line in lines]


class _Words:
    """Common words, indexed by the diphones that they hold when said alone."""

    def __init__(self, plain: set[str]) -> None:
        self._plain = plain
        self.n_uses: Counter[str] = Counter()
        self._phones = {word: phones for word, (_, phones) in common_words().items() if len(word) > 2}
        self._holding = defaultdict(list)
        for word in sorted(self._phones, key=lambda word: word not in plain):
            for diphone in dict.fromkeys(pairwise([SILENCE, *self._phones[word], SILENCE])):
                self._holding[diphone].append(word)

    def phrases(self, diphone: Diphone, wanted: Counter[Diphone]) -> Iterator[str]:
        """Phrases that should hold the diphone, those with the most other wanted ones first."""
        left, right = diphone
        pairs = product(self._first(self._holding[left, SILENCE]), self._first(self._holding[SILENCE, right]))
        options = [*((word,) for word in self._first(self._holding[diphone])), *pairs]

        def merit(words: Sequence[str]) -> tuple[bool, int]:
            phones = [SILENCE, *(phone for word in words for phone in self._phones[word]), SILENCE]
            return self._plain.issuperset(words), sum(wanted[pair] > 0 for pair in set(pairwise(phones)))

        return (" ".join(words) for words in sorted(options, key=merit, reverse=True) if len(set(words)) == len(words))

    def _first(self, words: Sequence[str]) -> list[str]:
        plain = [word for word in words if word in self._plain]
        fresh = sorted(plain, key=lambda word: (self.n_uses[word], abs(len(word) - 5)))
        return [*fresh[:_N_CHOICES], *words[len(plain) :][:2]]
