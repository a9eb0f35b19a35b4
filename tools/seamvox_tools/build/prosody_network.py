"""Fits a network of the shape that model.h describes, in numpy, so that building a voice needs no larger library."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from seamvox_kernels import lib

Floats = NDArray[np.float32]

WIDTHS = (lib.MODEL_INPUT_WIDTH, lib.MODEL_HIDDEN_WIDTH, lib.MODEL_HIDDEN_WIDTH, lib.MODEL_OUTPUT_WIDTH)

_BATCH = 256
_MAX_EPOCHS, _MAX_STEPS = 30, 9000
_LEARNING_RATE, _WEIGHT_DECAY, _DROPOUT = 3e-3, 0.15, 0.25


def _forward(weights: list[Floats], biases: list[Floats], inputs: Any, keep: Floats | None = None) -> list[Floats]:
    """Each layer's output."""
    outputs = [np.maximum(inputs @ weights[0] + biases[0], 0)]
    if keep is not None:
        outputs[0] *= keep
    for layer in range(1, len(weights)):
        summed = outputs[-1] @ weights[layer] + biases[layer]
        outputs.append(np.maximum(summed, 0) if layer + 1 < len(weights) else summed)
    return outputs


def _one_hot(rows: NDArray[np.uint16], n_rows: int) -> Any:
    starts = np.arange(0, rows.size + 1, rows.shape[1])
    return sparse.csr_array((np.ones(rows.size, np.float32), rows.ravel(), starts), shape=(len(rows), n_rows))


def train(
    views: NDArray[np.uint16], view_shares: Sequence[float], targets: Floats, trust: Floats, n_rows: int, seed: int
) -> tuple[list[Floats], list[Floats]]:
    """Return each layer's weights and biases. ``views`` is (n_views, n, features): ways of showing each example.

    It is AdamW on a Huber loss, so that a wrong label or octave pulls no harder than a plain miss.
    """
    dice = np.random.default_rng(seed)
    shapes = list(zip((n_rows, *WIDTHS), WIDTHS, strict=False))
    sizes = [n_in * n_out for n_in, n_out in shapes] + list(WIDTHS)
    values, gradient, momentum, variance = np.zeros((4, sum(sizes)), np.float32)

    def parts(flat: Floats) -> tuple[list[Floats], list[Floats]]:
        pieces = np.split(flat, np.cumsum(sizes)[:-1])
        return [piece.reshape(shape) for piece, shape in zip(pieces, shapes, strict=False)], pieces[len(shapes) :]

    (weights, biases), (weight_gradients, bias_gradients) = parts(values), parts(gradient)
    for layer, matrix in enumerate(weights):
        matrix[:] = dice.normal(0, (1 / len(matrix)) ** 0.5 if layer else 0.05, matrix.shape)
    n_steps = int(np.clip(_MAX_EPOCHS * len(targets) / _BATCH, 150, _MAX_STEPS))
    keeps = ((dice.random((8 * _BATCH, WIDTHS[0])) > _DROPOUT) / (1 - _DROPOUT)).astype(np.float32)
    for step in range(n_steps):
        batch = dice.integers(len(targets), size=_BATCH)
        inputs = _one_hot(views[dice.choice(len(views), _BATCH, p=view_shares), batch], n_rows)
        keep = keeps[dice.integers(7 * _BATCH) :][:_BATCH]
        outputs = _forward(weights, biases, inputs, keep)
        error = np.clip(outputs[-1] - targets[batch], -1.5, 1.5) * trust[batch]
        for layer in reversed(range(len(weights))):
            weight_gradients[layer][:] = (outputs[layer - 1] if layer else inputs).T @ error
            bias_gradients[layer][:] = error.sum(axis=0)
            if layer:
                error = error @ weights[layer].T * (outputs[layer - 1] > 0)
        rate = np.float32(_LEARNING_RATE * min(1, (step + 1) / 50) * (1 - step / n_steps))
        momentum += np.float32(0.1) * (gradient - momentum)
        variance += np.float32(max(0.01, 1 / (step + 1))) * (gradient * gradient - variance)
        values -= rate * (momentum / (np.sqrt(variance) + np.float32(1e-3)) + np.float32(_WEIGHT_DECAY) * values)
        if step % 64 == 0:
            # Dead neurons decay into denormal numbers, which are very slow.
            for flat in (values, momentum, variance):
                flat[np.abs(flat) < 1e-15] = 0
    return weights, biases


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
