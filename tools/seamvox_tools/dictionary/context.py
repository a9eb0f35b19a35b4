"""Learn the two models that choose a homograph's reading. english/words/homographs.c says how they combine."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse, special

from seamvox.errors import SeamvoxError
from seamvox.text.english import Dictionary
from seamvox_kernels import lib
from seamvox_tools.dictionary import network
from seamvox_tools.dictionary.examples import Example, keys_beside
from seamvox_tools.dictionary.grammar import Uses
from seamvox_tools.dictionary.homographs import Homographs

PLAN = network.Plan(widths=(48, 48), n_epochs=6, row_dropout=0.08, weight_decay=0.1)

_MAX_READINGS = 3
_CUE_WORD_NATS = 2.5
_TAG_SPREAD_NATS, _CUE_SPREAD_NATS = 1.0, 0.8  # how far training is expected to move a weight from its first guess
_MIN_CUE_NATS = 0.07
_KEY_MASK = 0xFFFFFFFF

Doubles = NDArray[np.float64]


class Tagger(NamedTuple):
    network: network.Network
    tag_shares: NDArray[np.float32]  # of the words that it learned from


def train_tagger(examples: Sequence[Example], uses: Mapping[str, Uses], n_rows: int) -> Tagger:
    """Learn which tags fit a place, from text that is mostly untagged.

    Most words can have only one or two tags. Where there are several, the network's own opinion shares the word
    among them, which is expectation-maximisation of the words' likelihood.
    """
    shares = np.zeros((len(examples), lib.WORDS_N_TAGS), np.float32)
    for row, example in zip(shares, examples, strict=True):
        for tag, n in uses[example.word].items():
            if tag < lib.WORDS_N_TAGS and (example.label is None or tag in example.label.tags):
                row[tag] = n
    used = np.repeat(np.arange(len(examples)), np.array([example.weight for example in examples]) * shares.any(1))
    shares = shares[used] / shares[used].sum(1, keepdims=True)
    tag_shares = shares.mean(0)
    likelihoods = shares / tag_shares

    def targets(batch: NDArray[np.int64], predicted: network.Floats) -> network.Floats:
        joint = predicted * likelihoods[batch]
        return joint / joint.sum(1, keepdims=True)

    return Tagger(network.train(_inputs(examples, n_rows)[used], targets, lib.WORDS_N_TAGS, PLAN), tag_shares)


def train_cues(
    examples: Sequence[Example], homographs: Homographs, tagger: Tagger, dictionary: Dictionary
) -> dict[int, float]:
    """Return the weight in nats of each key, by logistic regression from the guesses of homographs.txt."""
    tag_guesses, cue_guesses = _guesses(homographs, tagger, dictionary)
    fits = tagger.network.layers(_inputs(examples, len(tagger.network.table)))[-1]
    seen = {
        (key + reading) & _KEY_MASK: 0.0
        for example in examples
        for reading in range(1, len(homographs[example.word]))
        for key in example.cue_keys
    }
    weights = _fit(examples, homographs, fits, tag_guesses, seen | cue_guesses)
    # Most cues come to nothing. The others are fitted again without them.
    kept = {key: 0.0 for key in seen if abs(weights[key]) >= _MIN_CUE_NATS}
    return _fit(examples, homographs, fits, tag_guesses, kept | cue_guesses)


def _guesses(
    homographs: Homographs, tagger: Tagger, dictionary: Dictionary
) -> tuple[dict[int, float], dict[int, float]]:
    tags: dict[int, float] = {}
    cues: dict[int, float] = {}
    for word, readings in homographs.items():
        n_uses = sum(n for reading in readings for n in reading.uses.values())
        tag_keys, _ = keys_beside(dictionary, word, word)
        for number, reading in enumerate(readings):
            for tag, n in reading.uses.items():
                tags[(tag_keys[tag] + number) & _KEY_MASK] = math.log(n / n_uses / tagger.tag_shares[tag])
            for other in reading.cue_words:
                _, key = keys_beside(dictionary, word, other)
                # Reading 0 has no cues of its own, so its words count against the others.
                for moved in [number] if number else range(1, len(readings)):
                    weight = _CUE_WORD_NATS if number else -_CUE_WORD_NATS
                    if cues.setdefault((key + moved) & _KEY_MASK, weight) != weight:
                        raise SeamvoxError(f"homographs.txt has {other!r} both for and against a reading of {word!r}")
    return tags, cues


def _fit(
    examples: Sequence[Example],
    homographs: Homographs,
    fits: network.Floats,
    tag_guesses: Mapping[int, float],
    cue_guesses: Mapping[int, float],
) -> dict[int, float]:
    guesses = {**tag_guesses, **cue_guesses}
    columns = {key: column for column, key in enumerate(guesses)}
    start = np.array(list(guesses.values()))
    spread = np.array([_TAG_SPREAD_NATS if key in tag_guesses else _CUE_SPREAD_NATS for key in guesses])
    tag_columns = np.full((len(examples), _MAX_READINGS, lib.WORDS_N_TAGS), -1)
    places = []
    for n, example in enumerate(examples):
        for number, reading in enumerate(homographs[example.word]):
            for tag in reading.uses:
                tag_columns[n, number, tag] = columns[(example.tag_keys[tag] + number) & _KEY_MASK]
            keys = [(key + number) & _KEY_MASK for key in example.cue_keys] if number else []
            places += [(n * _MAX_READINGS + number, columns[key]) for key in keys if key in columns]
    cues = sparse.csr_array(
        (np.ones(len(places)), np.transpose(places)), shape=(len(examples) * _MAX_READINGS, len(columns))
    )
    right = np.eye(_MAX_READINGS)[np.array([example.label.reading for example in examples if example.label])]
    importance = np.array([[example.weight] for example in examples])
    able_fits = np.where(tag_columns < 0, -1e3, fits[:, None, :])

    def loss_and_slope(moves: Doubles) -> tuple[float, Doubles]:
        weights = start + spread * moves
        by_tag = able_fits + weights[tag_columns]
        best_tags = by_tag.argmax(2)[:, :, None]
        scores = np.take_along_axis(by_tag, best_tags, 2)[:, :, 0] + (cues @ weights).reshape(right.shape)
        log_shares = special.log_softmax(scores, 1)
        errors = (importance * (np.exp(log_shares) - right)).ravel()
        best_columns = np.take_along_axis(tag_columns, best_tags, 2).ravel().clip(0)
        slope = cues.T @ errors + np.bincount(best_columns, errors, len(weights))
        return moves @ moves / 2 - (importance * right * log_shares).sum(), moves + spread * slope

    found = optimize.minimize(loss_and_slope, 0 * start, jac=True, method="L-BFGS-B", options={"maxiter": 60})
    return dict(zip(guesses, (start + spread * found.x).tolist(), strict=True))


def _inputs(examples: Sequence[Example], n_rows: int) -> sparse.csr_array:
    rows = np.frombuffer(b"".join(example.rows for example in examples), np.uint16)
    return network.inputs_of(rows, np.array([len(example.rows) // 2 for example in examples]), n_rows)
