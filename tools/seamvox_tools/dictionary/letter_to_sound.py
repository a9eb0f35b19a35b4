"""Learn to pronounce unlisted words: line up each word's letters with its sounds, and train a network on the pairs."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from seamvox_kernels import ffi, lib
from seamvox_tools.dictionary import network, sounds
from seamvox_tools.dictionary.packing import Sections

PLAN = network.Plan(widths=(256, 192), n_epochs=10, row_dropout=0.03, weight_decay=0.05)

_HELD_OUT_ONE_IN = 20
_N_CHOICES = 160
_N_ALIGNMENT_ROUNDS = 5
_N_CODES = 128  # letters and sounds are both ASCII

Codes = NDArray[np.uint8]


def split(words: Mapping[str, str]) -> tuple[dict[str, str], dict[str, str]]:
    """Return the words to learn from, and those held out. A word's own checksum says which it is."""
    learned: dict[str, str] = {}
    held_out: dict[str, str] = {}
    for word, said in words.items():
        if word.isalpha():
            (learned if zlib.crc32(word.encode()) % _HELD_OUT_ONE_IN else held_out)[word] = said
    return learned, held_out


def train(words: Mapping[str, str], plan: network.Plan = PLAN) -> Sections:
    aligned = align(words)
    counts = Counter(choice for choices in aligned.values() for choice in choices if choice)
    strings = ["", *(choice for choice, _ in counts.most_common(_N_CHOICES - 1))]
    numbers = {choice: number for number, choice in enumerate(strings)}
    rows, wanted = bytearray(), bytearray()
    for word, choices in aligned.items():
        if all(choice in numbers for choice in choices):
            chosen = bytes(map(numbers.__getitem__, choices))
            rows += _rows_of(word, choices, chosen)
            wanted += chosen[::-1]
    all_rows = np.frombuffer(rows, np.uint16)
    inputs = network.inputs_of(all_rows, np.full(len(wanted), lib.WORDS_LETTER_ROWS), int(all_rows.max()) + 1)
    one_hot, answers = np.eye(len(strings), dtype=np.float32), np.frombuffer(wanted, np.uint8)
    trained = network.train(inputs, lambda batch, _: one_hot[answers[batch]], len(strings), plan)
    return Sections(
        letter_network=trained.packed(), letter_sounds="".join(choice.ljust(2, "\0") for choice in strings).encode()
    )


def shares_right(sections: Sections, words: Mapping[str, str]) -> tuple[float, float]:
    """The shares of words whose phones the network alone gets exactly right, and whose main stress it gets too."""
    alone = Sections(letter_network=sections.letter_network, letter_sounds=sections.letter_sounds)
    dictionary = alone.opened()
    n_phones_right = n_stress_right = 0
    for word, right in words.items():
        said = sounds.read_aloud(dictionary, word)
        if sounds.without_stress(said) == sounds.without_stress(right):
            n_phones_right += 1
            n_stress_right += sounds.stressed_syllable(said) == sounds.stressed_syllable(right)
    return n_phones_right / len(words), n_stress_right / len(words)


def align(words: Mapping[str, str]) -> dict[str, list[str]]:
    """Give each letter none, one or two of its word's sounds, by Viterbi training. Abbreviations may not fit."""
    by_shape = defaultdict(list)
    for word, said in words.items():
        if len(said) <= 2 * len(word):
            by_shape[len(word), len(said)].append(word)
    groups = [
        (group, _codes(group), _codes([sounds.without_stress(words[word]) for word in group]))
        for group in by_shape.values()
    ]
    # counts[letter, first sound, second sound], with 0 for no sound. At first, letters and sounds keep pace.
    counts = np.zeros((_N_CODES,) * 3)
    for _, letters, phones in groups:
        places = ((np.arange(phones.shape[1]) + 0.5) * letters.shape[1] / phones.shape[1]).astype(int)
        np.add.at(counts, (letters[:, places], phones, np.zeros_like(phones)), 1)
    counts[:, 0, 0] = counts.sum((1, 2)) / 8
    aligned: dict[str, list[int]] = {}
    for _ in range(_N_ALIGNMENT_ROUNDS):
        # Whole numbers make ties exact, so that a doubled letter always sounds in the same one of its places.
        scores = np.rint(100 * np.log((counts + 0.1) / (counts.sum((1, 2), keepdims=True) + 1))).astype(np.int32)
        counts[:] = 0
        for group, letters, phones in groups:
            aligned.update(zip(group, _best_ends(letters, phones, scores, counts).tolist(), strict=True))
    return {
        word: [words[word][start:end] for start, end in zip([0, *ends], ends, strict=False)]
        for word, ends in aligned.items()
    }


def _best_ends(letters: Codes, phones: Codes, scores: NDArray[np.int32], counts: NDArray[np.float64]) -> Codes:
    """For words of one shape, return where each letter's sounds end, and add the pairs to ``counts``."""
    n_words, n_phones = phones.shape
    impossible = -(10**8)
    best = np.full((n_words, n_phones + 1), impossible)
    best[:, 0] = 0
    n_taken = []
    for letter in letters.T[:, :, None]:
        ways = np.full((3, *best.shape), impossible)
        ways[0] = best + scores[letter, 0, 0]
        ways[1, :, 1:] = best[:, :-1] + scores[letter, phones, 0]
        ways[2, :, 2:] = best[:, :-2] + scores[letter, phones[:, :-1], phones[:, 1:]]
        n_taken.append(ways.argmax(0))
        best = ways.max(0)
    ends = np.zeros(letters.shape, np.uint8)
    every, end = np.arange(n_words), np.full(n_words, n_phones)
    for at in reversed(range(letters.shape[1])):
        ends[:, at] = end
        n = n_taken[at][every, end]
        end = end - n
        first, second = (np.where(n > k, phones[every, np.minimum(end + k, n_phones - 1)], 0) for k in range(2))
        np.add.at(counts, (letters[:, at], first, second), 1)
    return ends


def _codes(strings: list[str]) -> Codes:
    return np.frombuffer("".join(strings).encode(), np.uint8).reshape(len(strings), -1)


def _rows_of(word: str, choices: list[str], chosen: bytes) -> bytes:
    """The network's rows for each letter, from the last to the first."""
    rows = ffi.new("uint16_t[]", len(word) * lib.WORDS_LETTER_ROWS)
    letters, n_vowels, is_stressed = word.encode(), 0, False
    for done, at in enumerate(reversed(range(len(word)))):
        lib.words_letter_rows(
            letters, len(word), at, chosen, n_vowels, is_stressed, rows + done * lib.WORDS_LETTER_ROWS
        )
        n_vowels += sum(map(sounds.is_vowel, choices[at]))
        is_stressed |= any(map(sounds.is_primary, choices[at]))
    return ffi.buffer(rows)[:]
