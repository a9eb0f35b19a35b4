"""Train the small network that kernels/src/english/words/network.c runs, and round it to whole numbers."""

import struct
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from seamvox_kernels import lib

Floats = NDArray[np.float32]
Targets = Callable[[NDArray[np.int64], Floats], Floats]  # from examples' numbers and predicted shares to wanted ones

_BATCH = 512
_PEAK_RATE = 4e-3
_SCALE_ONE = 1 << 20
_SECOND_UNITS_A_FIRST = 2


class Plan(NamedTuple):
    widths: tuple[int, int]
    n_epochs: int
    row_dropout: float
    weight_decay: float


class Network(NamedTuple):
    table: Floats  # (n_rows, first width)
    second: Floats
    second_bias: Floats
    last: Floats
    last_bias: Floats

    def layers(self, inputs: sparse.csr_array) -> tuple[Floats, Floats, Floats]:
        """``inputs`` counts how often each example uses each row of the table."""
        first = np.maximum(inputs @ self.table, 0)
        second = np.maximum(first @ self.second + self.second_bias, 0)
        return first, second, second @ self.last + self.last_bias

    def packed(self) -> bytes:
        first_unit = float(np.abs(self.table).max()) / 127
        second_unit = first_unit / _SECOND_UNITS_A_FIRST
        return b"".join(
            [
                struct.pack("<4H", *self.table.shape, *self.last.shape),
                np.rint(self.table / first_unit).astype(np.int8).tobytes(),
                _pack_dense(self.second, self.second_bias, first_unit, second_unit),
                _pack_dense(self.last, self.last_bias, second_unit, 1 / lib.WORDS_OUTPUT_UNITS_A_NAT),
            ]
        )


def inputs_of(rows: NDArray[np.uint16], n_rows_each: NDArray[np.int64], n_table_rows: int) -> sparse.csr_array:
    """``rows`` has every example's rows, one example after another."""
    starts = np.append(0, np.cumsum(n_rows_each)).astype(np.int32)
    shape = (len(n_rows_each), n_table_rows)
    return sparse.csr_array((np.ones(len(rows), np.float32), rows.astype(np.int32), starts), shape=shape)


def train(inputs: sparse.csr_array, targets: Targets, n_outputs: int, plan: Plan) -> Network:
    """Lower the cross-entropy by AdamW, at a rate that rises briefly and then falls to nothing."""
    random = np.random.default_rng(0)
    n_examples, n_rows = inputs.shape
    n_first, n_second = plan.widths
    network = Network(
        random.standard_normal((n_rows, n_first), np.float32) * 0.03,
        random.standard_normal((n_first, n_second), np.float32) * (2 / n_first) ** 0.5,
        np.zeros(n_second, np.float32),
        random.standard_normal((n_second, n_outputs), np.float32) * (1 / n_second) ** 0.5,
        np.zeros(n_outputs, np.float32),
    )
    moments = [(np.zeros_like(array), np.zeros_like(array)) for array in network]
    n_batches = -(-n_examples // _BATCH)
    n_steps = plan.n_epochs * n_batches
    batches = (
        batch for _ in range(plan.n_epochs) for batch in np.array_split(random.permutation(n_examples), n_batches)
    )
    for step, batch in enumerate(batches):
        kept = inputs[batch]
        kept.data *= (random.random(kept.nnz) >= plan.row_dropout) / np.float32(1 - plan.row_dropout)
        first, second, outputs = network.layers(kept)
        shares = softmax(outputs)
        at_outputs = (shares - targets(batch, shares)) / np.float32(len(batch))
        at_second = (at_outputs @ network.last.T) * (second > 0)
        at_first = (at_second @ network.second.T) * (first > 0)
        slopes = (kept.T @ at_first, first.T @ at_second, at_second.sum(0), second.T @ at_outputs, at_outputs.sum(0))
        rate = _PEAK_RATE * min((step + 1) / 200, 1 - step / n_steps)
        for array, slope, (mean, square) in zip(network, slopes, moments, strict=True):
            _adamw_step(array, slope, mean, square, rate, plan.weight_decay)
    return network


def softmax(outputs: Floats) -> Floats:
    # The floor keeps the arithmetic clear of denormal numbers, which are slow.
    odds = np.exp(np.maximum(outputs - outputs.max(1, keepdims=True), -25))
    return odds / odds.sum(1, keepdims=True)


def _adamw_step(array: Floats, slope: Floats, mean: Floats, square: Floats, rate: float, decay: float) -> None:
    slope += 1e-15  # as in softmax: the moments of an unused row must not decay into denormal numbers
    mean *= 0.9
    mean += slope
    slope *= slope
    square *= 0.99
    square += slope
    # Both moments are running sums, ten and a hundred times their means, so their ratio needs no correction.
    np.sqrt(square, out=slope)
    slope += 1e-7
    np.divide(mean, slope, out=slope)
    slope *= rate
    array *= 1 - rate * decay
    array -= slope


def _pack_dense(weights: Floats, biases: Floats, input_unit: float, output_unit: float) -> bytes:
    packed = []
    for column, bias in zip(weights.T, biases, strict=True):
        scale = max(1, int(np.ceil(np.abs(column).max() / 127 * input_unit / output_unit * _SCALE_ONE)))
        weight_unit = scale / _SCALE_ONE * output_unit / input_unit
        packed.append(struct.pack("<Hh", scale, round(bias / output_unit)))
        packed.append(np.rint(column / weight_unit).astype(np.int8).tobytes())
    return b"".join(packed)
