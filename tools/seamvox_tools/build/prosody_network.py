"""Fits the voice's network (model.h), and with it the units' centres, which make the target cost.

Part of a centre is the unit's plain spectrum, which the network learns to predict. That favours a unit that is typical
of the context. The rest is learnt: a second network hears the unit, and the two are trained together to tell which
unit of a diphone was said in which context. That favours a unit that is telling of the context.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from seamvox_kernels import lib
from seamvox_tools.build.learning import BATCH, Floats, Groups, Perceptron, contrast, count_steps

WIDTHS = (lib.MODEL_INPUT_WIDTH, lib.MODEL_HIDDEN_WIDTH, lib.MODEL_HIDDEN_WIDTH, lib.MODEL_OUTPUT_WIDTH)
N_LEARNT = 8  # of a centre's features; they come last

_GROUP, _MAX_STEPS = 16, 9000
_DROPOUT, _HEARING_DROPOUT = 0.25, 0.1
_CONTRAST_WEIGHT = 0.5


class Examples(NamedTuple):
    """One row a phone, in the order recorded."""

    views: NDArray[np.uint16]  # (n_views, n, features): ways of showing each phone, as rows of the input table
    view_shares: Sequence[float]
    phones: NDArray[np.intp]
    sounds: Floats  # (n, 2, width): what is heard in each half
    outputs: Floats  # in units of error, with any values where the learnt features go
    trust: Floats


def learnt_columns() -> NDArray[np.intp]:
    """Shape (2, N_LEARNT): where each half's learnt features stand among the network's outputs."""
    return lib.MODEL_CENTRE + lib.FEATURE_WIDTH * np.array([[1], [2]]) + np.arange(-N_LEARNT, 0)


def _one_hot(rows: NDArray[np.uint16], n_rows: int) -> Any:
    starts = np.arange(0, rows.size + 1, rows.shape[1])
    return sparse.csr_array((np.ones(rows.size, np.float32), rows.ravel(), starts), shape=(len(rows), n_rows))


def train(examples: Examples, n_phones: int, seed: int) -> tuple[Perceptron, Floats]:
    """Return the network, and the learnt features of each half, of shape (n, 2, N_LEARNT).

    The loss on plain outputs is Huber's, so that a wrong label or octave pulls no harder than a plain miss.
    """
    dice, phones, n_rows = np.random.default_rng(seed), examples.phones, lib.model_n_rows(n_phones)
    n_steps, n_heard, learnt = count_steps(len(phones), _MAX_STEPS), examples.sounds.shape[-1], learnt_columns()
    network = Perceptron((n_rows, *WIDTHS), n_steps, dice, _DROPOUT)
    hearing = Perceptron((n_heard + 2 * n_phones, 128, 64, N_LEARNT), n_steps, dice, _HEARING_DROPOUT)

    def hear(rows: NDArray[np.intp]) -> Floats:
        inputs = np.zeros((len(rows), 2, len(hearing.weights[0])), np.float32)
        inputs[..., :n_heard] = examples.sounds[rows]
        inputs[np.arange(len(rows))[:, None], [0, 1], n_heard + 2 * phones[rows, None] + [0, 1]] = 2
        return hearing(inputs.reshape(2 * len(rows), -1)).reshape(len(rows), 2, N_LEARNT)

    # A group shares the phone before, or the phone after. So one half is told from others of its diphone, and the
    # other from those of any neighbour, which is what a diphone made from half-phones needs.
    groupings = [Groups(phones * n_phones + np.roll(phones, shift), dice) for shift in (1, -1)]
    n_groups = BATCH // _GROUP
    for _ in range(n_steps):
        batch = np.concatenate([groups.draw(n_groups // 2, _GROUP) for groups in groupings])
        views = np.repeat(dice.choice(len(examples.views), n_groups, p=examples.view_shares), _GROUP)
        outputs = network(_one_hot(examples.views[views, batch], n_rows))
        error = np.clip(outputs - examples.outputs[batch], -1.5, 1.5) * examples.trust[batch]
        pair = outputs[:, learnt], hear(batch)
        grouped = (each.reshape(n_groups, _GROUP, 2, N_LEARNT).swapaxes(1, 2) for each in pair)
        of_wanted, of_heard = (each.swapaxes(1, 2).reshape(BATCH, 2, N_LEARNT) for each in contrast(*grouped))
        error[:, learnt] = _CONTRAST_WEIGHT * of_wanted
        network.learn(error)
        hearing.learn(of_heard.reshape(2 * BATCH, N_LEARNT))
    pieces = np.array_split(np.arange(len(phones)), len(phones) // 4096 + 1)
    return network, np.concatenate([hear(rows) for rows in pieces])


def quantise(weights: list[Floats], biases: list[Floats]) -> dict[str, NDArray[Any]]:
    """Return the network as a voice stores it."""
    scales = [np.abs(matrix).max(axis=0) / 127 + np.float32(1e-12) for matrix in weights]
    rounded = [np.rint(matrix / scale).astype(np.int8).ravel() for matrix, scale in zip(weights, scales, strict=True)]
    return {
        "model_inputs": rounded[0],
        "model_layers": np.concatenate(rounded[1:]),
        "model_scales": np.concatenate(scales),
        "model_biases": np.concatenate(biases),
    }
