"""Find each written word's phones in what eSpeak NG says for a whole clause.

The clause gives the right stress, weak forms and homographs, but not which word each sound came from: two small
words may come back as one, and a number as several. So each word is also pronounced alone, and the two are aligned.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from seamvox.engine.constants import UNSTRESSED
from seamvox.phones.alphabets import Phones, split_ipa_stress
from seamvox.text.other_languages import espeak

_VOWEL_LETTERS = frozenset("aeiouyæøœɐɑɒɔəɘɚɛɜɤɨɪɯɵʉʊʌʏᵻ")
# A call that makes about a thousand phonemes, as a row of emoji can, overruns eSpeak's buffers.
_MAX_CALL_PHONES = 400
_LANGUAGE_SWITCH = re.compile(r"\([^)]*\)")
_PART = re.compile(r"[!-~]{25,40}|\S{1,24}")
_MAX_ALIGNED_PHONES = 120  # alignment is quadratic; past this, words keep the reading they have alone


class _Reading(NamedTuple):
    phones: Phones
    outline: str  # what context seldom changes: the consonants, and where the vowels are
    n_words: int


def phones_of_words(words: Sequence[str], language: str) -> list[Phones]:
    """Return the phones of each of a clause's words. A word that makes no sound has none."""
    alone = [_alone(word, language) for word in words]
    if (len(words) == 1 and _PART.fullmatch(words[0])) or sum([len(one.phones) for one in alone]) > _MAX_CALL_PHONES:
        return [reading.phones for reading in alone]
    said = [reading for word in espeak.phonemes(" ".join(words), language) if (reading := _read(word)).phones]

    result: list[Phones] = []
    at = 0
    while len(result) < len(alone):
        index = len(result)
        if (phones := _match(alone[index], said, at)) is not None:
            result.append(phones)
            at += alone[index].n_words
        else:
            next_index, next_at = _next_match(alone, index, said, at)
            expected = tuple(reading.phones for reading in alone[index:next_index])
            result += _share_out(expected, tuple(reading.phones for reading in said[at:next_at]))
            at = next_at
    return result


def forget() -> None:
    for cached in (_read, _alone, _share_out):
        cached.cache_clear()


@lru_cache(maxsize=8192)
def _read(word: str) -> _Reading:
    pairs = map(split_ipa_stress, filter(None, _LANGUAGE_SWITCH.sub("", word).split(espeak.SEPARATOR)))
    phones = tuple((symbol, stress or UNSTRESSED) for symbol, stress in pairs if symbol)
    return _Reading(phones, "".join(["V" if symbol[0] in _VOWEL_LETTERS else symbol for symbol, _ in phones]), 1)


@lru_cache(maxsize=4096)
def _alone(word: str, language: str) -> _Reading:
    said = [each for part in _PART.findall(word) for each in espeak.phonemes(part, language)]
    return _joined([reading for each in said if (reading := _read(each)).phones])


def _joined(readings: Sequence[_Reading]) -> _Reading:
    if len(readings) == 1:
        return readings[0]
    phones = tuple(chain.from_iterable(reading.phones for reading in readings))
    return _Reading(phones, "".join(reading.outline for reading in readings), len(readings))


def _match(word: _Reading, said: Sequence[_Reading], at: int) -> Phones | None:
    candidate = said[at] if word.n_words == 1 and at < len(said) else _joined(said[at : at + word.n_words])
    return candidate.phones if candidate.outline == word.outline else None


def _next_match(alone: Sequence[_Reading], index: int, said: Sequence[_Reading], at: int) -> tuple[int, int]:
    """Return the next word after ``index`` that is found again about where it is expected, and its place."""
    n_expected = 0
    for next_index in range(index + 1, min(index + 8, len(alone))):
        n_expected += len(alone[next_index - 1].phones)
        slack = 1 + n_expected // 4
        n_said = 0
        for next_at in range(at, len(said)):
            if n_said > n_expected + slack:
                break
            is_near = n_said >= max(1, n_expected - slack)
            if is_near and alone[next_index].phones and _match(alone[next_index], said, next_at):
                return next_index, next_at
            n_said += len(said[next_at].phones)
    return len(alone), len(said)


@lru_cache(maxsize=1024)
def _share_out(expected: tuple[Phones, ...], said: tuple[Phones, ...]) -> tuple[Phones, ...]:
    """Give each phone of ``said`` to the word of ``expected`` that it lines up with at least edit distance."""
    wanted = [(symbol, owner) for owner, phones in enumerate(expected) for symbol, _ in phones]
    heard = [(phone, place == 0) for phones in said for place, phone in enumerate(phones)]
    if not wanted or max(len(wanted), len(heard)) > _MAX_ALIGNED_PHONES:
        return expected

    def substitution(row: int, column: int) -> int:
        one, other = wanted[row][0], heard[column][0][0]
        return 0 if one == other else 1 if (one[0] in _VOWEL_LETTERS) == (other[0] in _VOWEL_LETTERS) else 3

    gap = 2
    cost = [[gap * (row + column) for column in range(len(heard) + 1)] for row in range(len(wanted) + 1)]
    for row in range(len(wanted)):
        above, here = cost[row], cost[row + 1]
        for column in range(len(heard)):
            here[column + 1] = min(
                above[column] + substitution(row, column), above[column + 1] + gap, here[column] + gap
            )

    shares: list[Phones] = [()] * len(expected)
    row, column = len(wanted), len(heard)
    while column:
        phone, starts_word = heard[column - 1]
        if row and cost[row][column] == cost[row - 1][column - 1] + substitution(row - 1, column - 1):
            row -= 1
            owner = wanted[row][1]
        elif row and cost[row][column] == cost[row - 1][column] + gap:
            row -= 1
            continue
        else:  # an extra phone stays with the word that eSpeak put it in
            owner = wanted[min(row, len(wanted) - 1) if starts_word else max(row - 1, 0)][1]
        shares[owner] = (phone, *shares[owner])
        column -= 1
    # eSpeak drops the end of a clause that overflows its buffers; no word may go unsaid.
    return tuple(share if 2 * len(share) >= len(own) else own for share, own in zip(shares, expected, strict=True))
