"""Decide whether labels are English or a phone set of their own, and rewrite them in the voice's symbols."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from seamvox.engine.clause import Clause
from seamvox.engine.constants import SILENCE, STRESS_UNKNOWN, UNSTRESSED
from seamvox.errors import RequestError
from seamvox.phones.alphabets import Phones, split_ipa_stress, to_english
from seamvox_tools.corpus.expected import Script
from seamvox_tools.corpus.labels import Labels
from seamvox_tools.corpus.take import TakeError

_MIN_KNOWN_SHARE = 0.98
_MIN_ENGLISH_PHONES = 32
_TOKENS_A_NEW_PHONE = 50


class Spelling(NamedTuple):
    """How a corpus writes its phones: in an English alphabet, or (None) in its own."""

    alphabet: str | None
    marks_stress: bool = False
    own_symbols: frozenset[str] = frozenset()

    @classmethod
    def detect(cls, counts: Mapping[str, int], english: bool) -> "Spelling":
        spoken = Counter({symbol: n for symbol, n in counts.items() if symbol != SILENCE})
        marks_stress = any(symbol[0] in "ˈˌ" for symbol in spoken)
        known = {
            alphabet: sum(n for symbol, n in spoken.items() if _english(symbol, alphabet))
            for alphabet in ("arpabet", "ipa", "sampa")
        }
        best = max(known, key=known.__getitem__)
        # Spanish in IPA has few symbols that English lacks, but it lacks many that English has.
        used = {phone for symbol in spoken for phone, _ in _english(symbol, best)}
        varied = len(used) >= min(_MIN_ENGLISH_PHONES, spoken.total() // _TOKENS_A_NEW_PHONE)
        if english and varied and known[best] >= _MIN_KNOWN_SHARE * spoken.total():
            return cls(best, marks_stress)
        return cls(None, marks_stress, frozenset(symbol.lstrip("ˈˌ") for symbol in spoken))

    def can_spell(self, clauses: Sequence[Clause]) -> bool:
        """Whether the text front end's phones are, near enough, those of the labels."""
        known = [phone in self.own_symbols for clause in clauses for word in clause.words for phone in word.phones]
        return not self.own_symbols or sum(known) >= 0.9 * len(known)

    def phones(self, symbol: str) -> Phones:
        """Raises TakeError for a symbol that the corpus's alphabet lacks."""
        if symbol == SILENCE:
            return ((SILENCE, UNSTRESSED),)
        if self.alphabet is None:
            bare, stress = split_ipa_stress(symbol) if symbol[0] in "ˈˌ" and symbol[1:] else (symbol, None)
            return ((bare, stress or (UNSTRESSED if self.marks_stress else STRESS_UNKNOWN)),)
        if not (phones := _english(symbol, self.alphabet)):
            raise TakeError(f"its label {symbol!r} is not a phone of the other labels' alphabet ({self.alphabet})")
        if self.alphabet == "ipa" and not self.marks_stress:
            return tuple((phone, STRESS_UNKNOWN) for phone, _ in phones)
        return phones

    def script(self, labels: Labels, duration_s: float) -> Script:
        """A symbol that stands for two phones shares its time equally; the last silence runs to the audio's end."""
        if labels.ends_s[-2] > duration_s + 0.05:
            raise TakeError(f"its labels run to {labels.ends_s[-2]:.2f} s, but the audio ends at {duration_s:.2f} s")
        parts = [self.phones(symbol) for symbol in labels.symbols]
        n_phones = np.cumsum([len(part) for part in parts])
        ends_s = np.interp(np.arange(1, n_phones[-1] + 1), n_phones, labels.ends_s).clip(max=duration_s)
        ends_s[-1] = duration_s
        phones, stress = zip(*(phone for part in parts for phone in part), strict=True)
        return Script.from_labels(phones, stress, ends_s)


@cache
def _english(symbol: str, alphabet: str) -> Phones:
    if alphabet == "arpabet" and symbol[-2:] in ("_B", "_I", "_E", "_S"):  # Kaldi's place in the word
        symbol = symbol[:-2]
    try:
        return to_english(symbol, alphabet)
    except RequestError:
        return ()
