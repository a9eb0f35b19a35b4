"""Small networks in numpy, so that building a voice needs no larger library."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

BATCH = 256

_LEARNING_RATE, _WEIGHT_DECAY = 3e-3, 0.15
_MAX_EPOCHS, _LEAST_STEPS = 30, 150
_N_MASKS = 4096  # of dropout, drawn once


def count_steps(n_examples: int, most: int) -> int:
    return int(np.clip(_MAX_EPOCHS * n_examples / BATCH, _LEAST_STEPS, most))


class Perceptron:
    """Layers with ReLU between them, trained by AdamW for ``n_steps``. Inputs may be a sparse array."""

    def __init__(self, widths: Sequence[int], n_steps: int, dice: np.random.Generator, dropout: float = 0) -> None:
        self.weights = [dice.normal(0, n_in**-0.5, (n_in, n)).astype(np.float32) for n_in, n in pairwise(widths)]
        self.biases = [np.zeros(n, np.float32) for n in widths[1:]]
        self._moments = [np.zeros((2, *values.shape), np.float32) for values in self.weights + self.biases]
        self._masks = ((dice.random((_N_MASKS, widths[1])) >= dropout) / (1 - dropout)).astype(np.float32)
        self._dice, self._n_steps, self._step = dice, n_steps, 0
        self._outputs: list[Any] = []

    def __call__(self, inputs: Any) -> Floats:
        """Until the last step is taken, part of the first layer is dropped."""
        self._outputs = [inputs]
        for layer, (weights, biases) in enumerate(zip(self.weights, self.biases, strict=True)):
            summed: Floats = self._outputs[-1] @ weights + biases
            if not layer and self._step < self._n_steps:
                summed *= self._masks[self._dice.integers(_N_MASKS - len(summed)) :][: len(summed)]
            self._outputs.append(np.maximum(summed, 0))
        return summed

    def learn(self, error: Floats) -> None:
        """Take one step, given the loss's gradient at the outputs of the last call."""
        of_weights: list[Floats] = []
        of_biases: list[Floats] = []
        for layer in reversed(range(len(self.weights))):
            of_weights.insert(0, self._outputs[layer].T @ error)
            of_biases.insert(0, error.sum(axis=0))
            if layer:
                error = error @ self.weights[layer].T * (self._outputs[layer] > 0)
        rate = np.float32(_LEARNING_RATE * min(1, (self._step + 1) / 50) * (1 - self._step / self._n_steps))
        self._step += 1
        parts = zip(self.weights + self.biases, of_weights + of_biases, self._moments, strict=True)
        for values, gradient, (momentum, variance) in parts:
            momentum += np.float32(0.1) * (gradient - momentum)
            variance += np.float32(max(0.01, 1 / self._step)) * (gradient * gradient - variance)
            values -= rate * (momentum / (np.sqrt(variance) + np.float32(1e-3)) + np.float32(_WEIGHT_DECAY) * values)
            if self._step % 64 == 0:
                # Dead neurons decay into denormal numbers, which are very slow.
                for array in (values, momentum, variance):
                    array[np.abs(array) < 1e-15] = 0


class Groups:
    """Draws examples in groups that share a key. Each example is as likely as any other."""

    def __init__(self, keys: NDArray[np.integer], dice: np.random.Generator) -> None:
        self._order, self._dice = np.argsort(keys, kind="stable"), dice
        self._first, self._end = (np.searchsorted(keys[self._order], keys, side) for side in ("left", "right"))

    def draw(self, n_groups: int, size: int) -> NDArray[np.intp]:
        leaders = self._dice.integers(len(self._order), size=(n_groups, 1))
        return self._order[self._dice.integers(self._first[leaders], self._end[leaders], (n_groups, size))].ravel()


def contrast(queries: Floats, keys: Floats) -> tuple[Floats, Floats]:
    """The gradients of a loss that is least when each query is nearer to its own key than to the others of its group.

    Both have shape (..., group, width). A key's chance falls as exp(-squared distance), and the loss is the negative
    logarithm of the right key's chance. Squared distances thus become costs in nats.
    """
    closeness = 2 * queries @ keys.swapaxes(-1, -2) - (keys * keys).sum(axis=-1)[..., None, :]
    chances = np.exp(np.maximum(closeness - closeness.max(axis=-1, keepdims=True), -30))
    pull = np.eye(keys.shape[-2], dtype=np.float32) - chances / chances.sum(axis=-1, keepdims=True)
    return -2 * pull @ keys, 2 * (pull.sum(axis=-2)[..., None] * keys - pull.swapaxes(-1, -2) @ queries)


def standardised(values: NDArray[np.floating]) -> Floats:
    """With mean 0 and deviation 1 in each place of the last axis."""
    flat = values.reshape(-1, values.shape[-1])
    mean, deviation = (
        flat.mean(axis=0, dtype=np.float64),
        flat[:: len(flat) // 50_000 + 1].std(axis=0, dtype=np.float64),
    )
    return (values - mean.astype(np.float32)) / (deviation + 1e-3).astype(np.float32)
