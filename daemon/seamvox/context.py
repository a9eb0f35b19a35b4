"""Where each phone stands in its word and clause: the part of the prosody model's input that only text can give.

A context is 16 values from 1 to 15, with 0 for unknown. Voices are trained on them, so their meaning never changes.
"""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from seamvox.batch import N_CONTEXT, PHONE_DTYPE, PRIMARY, PhoneBatch, WordSpan
from seamvox.clause import Clause, Ending
from seamvox.voice import Voice

_CONTENT, _QUESTION_WORD, _NO_WORD = 1, 2, 15
_FUNCTION_WORDS = (
    "what who whom whose which when where why how",
    "the a an",
    "this that these those some any each every no all both",
    "my your his her its our their",
    "i you he she it we they there i'm it's he's she's we're they're you're i'll i've i'd that's",
    "me him us them",
    "of to in on at for with by from as into",
    "up out off down over about through under after before around",
    "and or but nor so than if because while",
    "is are was were be been am has have had",
    "will would can could should shall may might must do does did",
    "not don't can't won't isn't didn't doesn't wasn't couldn't",
)
_WORD_CLASS = {word: index for index, words in enumerate(_FUNCTION_WORDS, _QUESTION_WORD) for word in words.split()}
_COMMON_WORDS = "the a of to and in is was that he it his for with"
_WORD_IDENTITY = {word: index for index, word in enumerate(_COMMON_WORDS.split(), 2)}
_OPEN_QUESTION = 5  # an ending of its own, since it falls where a yes-or-no question rises
_ENDING_COLUMN = 2
_ONSET, _NUCLEUS, _CODA = range(3)


@lru_cache(maxsize=8192)
def _word_shape(vowels: tuple[bool, ...], stress: tuple[int, ...]) -> tuple[list[tuple[int, int, int, int]], list[int]]:
    """For each phone, its syllable and three context values; and each syllable's stress."""
    nuclei = [index for index, is_vowel in enumerate(vowels) if is_vowel] or [0]
    stresses = [stress[index] % 3 for index in nuclei]
    rows = []
    for index in range(len(vowels)):
        # Between two vowels, the first of several consonants closes a syllable and the rest open the next.
        syllable = sum(nucleus < index for nucleus in nuclei)
        closes = syllable == len(nuclei) or (syllable > 0 and index == nuclei[syllable - 1] + 1 < nuclei[syllable] - 1)
        syllable -= closes
        role = _NUCLEUS if index == nuclei[syllable] else _CODA if closes else _ONSET
        in_word = 1 + 3 * min(index, 3) + min(len(vowels) - 1 - index, 2)
        syllable_in_word = 1 + 4 * min(syllable, 2) + min(len(nuclei) - 1 - syllable, 3)
        rows.append((syllable, in_word, syllable_in_word, 1 + 3 * stresses[syllable] + role))
    return rows, stresses


def _syllable_contexts(stresses: list[int], accents: list[bool]) -> list[tuple[int, ...]]:
    """For each syllable of a clause: syllables left, its neighbours' stress, accents left and past, place, rhythm."""
    n_syllables, n_accents = len(stresses), sum(accents)
    around = [3, *stresses, 3]
    accented = [-9, *(index for index, is_accent in enumerate(accents) if is_accent), n_syllables + 9]
    contexts: list[tuple[int, ...]] = []
    n_past = 0
    for index, is_accent in enumerate(accents):
        since, until = index - accented[n_past], accented[n_past + is_accent + 1] - index
        contexts.append(
            (
                min(n_syllables - index, 9),
                min(1 + 4 * around[index] + around[index + 2], 15),
                1 + min(n_accents - n_past, 6),
                1 + min(n_past, 6),
                1 + 12 * index // n_syllables,
                3 * (min(since, 4) - 1) + min(until, 3),
            )
        )
        n_past += is_accent
    return contexts


def describe_clause(clause: Clause, is_vowel: Mapping[str, bool]) -> bytes:
    """Return N_CONTEXT bytes for each phone of the clause, and then for the pause after it."""
    words = [word for word in clause.words if word.phones]
    spellings = [word.text.lower().replace("’", "'") for word in words]
    classes = [_NO_WORD, *(_WORD_CLASS.get(spelling, _CONTENT) for spelling in spellings), _NO_WORD]
    ending = _OPEN_QUESTION if clause.ending == Ending.QUESTION and _QUESTION_WORD in classes[:3] else clause.ending
    shapes = [_word_shape(tuple(map(is_vowel.__getitem__, word.phones)), word.stress) for word in words]
    stresses = [stress for _, own in shapes for stress in own]
    accents = [
        stress == PRIMARY and kind == _CONTENT
        for (_, own), kind in zip(shapes, classes[1:], strict=False)
        for stress in own
    ]
    syllables = _syllable_contexts(stresses, accents)

    values: list[int] = []
    n_syllables_past = 0
    for index, (rows, own) in enumerate(shapes):
        identity = _WORD_IDENTITY.get(spellings[index], 1)
        of_word = (ending, *classes[index : index + 3], min(len(words) - index, 8), min(index + 1, 8), identity)
        for syllable, in_word, syllable_in_word, role in rows:
            left, neighbours, accents_left, accents_past, place, rhythm = syllables[n_syllables_past + syllable]
            values += (
                left,
                in_word,
                *of_word,
                syllable_in_word,
                role,
                neighbours,
                accents_left,
                accents_past,
                place,
                rhythm,
            )
        n_syllables_past += len(own)
    pause = bytearray(N_CONTEXT)
    pause[_ENDING_COLUMN] = ending
    return bytes(values) + pause


@lru_cache(maxsize=1)
def _vowels(phones: tuple[str, ...], classes: tuple[str, ...]) -> dict[str, bool]:
    return {phone: kind == "vowel" for phone, kind in zip(phones, classes, strict=True)}


def clause_batch(voice: Voice, clause: Clause) -> PhoneBatch:
    """Return the clause's phones with their contexts and words, ending in its pause."""
    indices: list[int] = []
    stresses: list[int] = []
    words = {}
    for word in clause.words:
        if word.phones:
            words[len(indices)] = WordSpan(word.text, word.start, word.end)
            indices += map(voice.phone_index.__getitem__, word.phones)
            stresses += word.stress
    phones = np.zeros(len(indices) + 1, PHONE_DTYPE)
    phones["ms"] = -1
    phones["phone"][:-1] = indices
    phones["stress"][:-1] = stresses
    contexts = describe_clause(clause, _vowels(voice.phones, voice.phone_classes))
    phones["context"] = np.frombuffer(contexts, np.uint8).reshape(-1, N_CONTEXT)
    return PhoneBatch(phones, words=words)
