"""Trains the voice's small network (model.h): from a phone in context to its durations, pitch and spectrum."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from threadpoolctl import threadpool_limits

from seamvox.engine.batch import PHONE_DTYPE
from seamvox.engine.clause import Ending
from seamvox.engine.constants import RATE_HZ, STRESS_UNKNOWN
from seamvox_kernels import ffi, lib
from seamvox_tools.build.analysis import Analysis

Floats = NDArray[np.float32]

_WIDTHS = (lib.MODEL_INPUT_WIDTH, lib.MODEL_HIDDEN_WIDTH, lib.MODEL_HIDDEN_WIDTH, lib.MODEL_OUTPUT_WIDTH)
_BATCH = 256
_MAX_EPOCHS, _MAX_STEPS = 30, 9000
_LEARNING_RATE, _WEIGHT_DECAY, _DROPOUT = 3e-3, 0.15, 0.1
# Shares of the examples shown as text gives them, as bare phones, and as bare phones with no stress.
_VIEW_SHARES = (0.7, 0.22, 0.08)
# The errors that count alike: in log duration, in cents and in spectral features.
_LENGTH_UNIT, _PITCH_UNIT, _CENTRE_UNIT = 0.22, 130.0, 20.0
_USUAL_PAUSE_S, _SENTENCE_PAUSE_RATIO = 0.18, 1.6


def feature_rows(analysis: Analysis, requests: NDArray[np.void]) -> NDArray[np.uint16]:
    """The rows of the model's input table that each of these phones picks."""
    is_vowel = (np.array(analysis.phone_classes) == "vowel")[requests["phone"]]
    rows = np.empty((len(requests), lib.MODEL_FEATURES), np.uint16)
    lib.model_features_of_take(
        len(analysis.phones),
        ffi.from_buffer("phone_request[]", np.ascontiguousarray(requests, PHONE_DTYPE)),
        ffi.from_buffer("uint8_t[]", is_vowel.view(np.uint8)),
        len(rows),
        ffi.from_buffer("uint16_t[]", rows),
    )
    return rows


def _views(analysis: Analysis) -> NDArray[np.uint16]:
    bare = analysis.requests.copy()
    bare["context"] = 0
    unstressed = bare.copy()
    unstressed["stress"] = np.where(analysis.classes == "vowel", STRESS_UNKNOWN, 0)
    return np.stack([feature_rows(analysis, requests) for requests in (analysis.requests, bare, unstressed)])


def _lengths(analysis: Analysis) -> NDArray[np.float64]:
    """Each half's length. The silence around a take is no pause, so it takes the length of the speaker's real ones."""
    lengths = analysis.measured["length"].astype(np.float64)
    is_pause, pause_s = analysis.requests["phone"] == 0, analysis.requests["ms"] / 1000
    changes = np.diff(analysis.take_index, prepend=-1, append=-1) != 0
    inside = is_pause & ~changes[:-1] & ~changes[1:]
    real = pause_s[inside & (pause_s > 0.08)]
    usual_s = float(np.clip(np.median(real), 0.12, 0.3)) if len(real) else _USUAL_PAUSE_S
    ending = analysis.requests["context"][:, 2]
    outside_s = np.where(changes[1:] & (ending != Ending.CONTINUATION), _SENTENCE_PAUSE_RATIO * usual_s, usual_s)
    pause_s = np.where(inside, np.clip(pause_s, 0.6 * usual_s, 3 * usual_s), outside_s)
    lengths[is_pause] = pause_s[is_pause, None] * RATE_HZ / 2
    return lengths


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


def _train(
    views: NDArray[np.uint16], targets: Floats, trust: Floats, n_rows: int, seed: int
) -> tuple[list[Floats], list[Floats]]:
    """AdamW on a Huber loss, so that a wrong label or octave pulls no harder than a plain miss."""
    dice = np.random.default_rng(seed)
    shapes = list(zip((n_rows, *_WIDTHS), _WIDTHS, strict=False))
    sizes = [n_in * n_out for n_in, n_out in shapes] + list(_WIDTHS)
    values, gradient, momentum, variance = np.zeros((4, sum(sizes)), np.float32)

    def parts(flat: Floats) -> tuple[list[Floats], list[Floats]]:
        pieces = np.split(flat, np.cumsum(sizes)[:-1])
        return [piece.reshape(shape) for piece, shape in zip(pieces, shapes, strict=False)], pieces[len(shapes) :]

    (weights, biases), (weight_gradients, bias_gradients) = parts(values), parts(gradient)
    for layer, matrix in enumerate(weights):
        matrix[:] = dice.normal(0, (1 / len(matrix)) ** 0.5 if layer else 0.05, matrix.shape)
    n_steps = int(np.clip(_MAX_EPOCHS * len(targets) / _BATCH, 150, _MAX_STEPS))
    keeps = ((dice.random((8 * _BATCH, _WIDTHS[0])) > _DROPOUT) / (1 - _DROPOUT)).astype(np.float32)
    for step in range(n_steps):
        batch = dice.integers(len(targets), size=_BATCH)
        inputs = _one_hot(views[dice.choice(len(views), _BATCH, p=_VIEW_SHARES), batch], n_rows)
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


def train_prosody(analysis: Analysis, centres: NDArray[np.int8], seed: int) -> tuple[dict[str, NDArray[Any]], Floats]:
    """Return the voice's "model_" arrays, and the model's outputs for every row of the analysis.

    ``centres`` is (rows, 2, FEATURE_WIDTH), as the voice stores them.
    """
    measured = np.column_stack(
        [np.log(_lengths(analysis)), analysis.measured["melody_cents"], centres.reshape(len(centres), -1)]
    )
    n_outputs = measured.shape[1]
    units, means = np.ones(_WIDTHS[-1], np.float32), np.zeros(_WIDTHS[-1], np.float32)
    units[:n_outputs] = [_LENGTH_UNIT] * 2 + [_PITCH_UNIT] * 2 + [_CENTRE_UNIT] * (n_outputs - 4)
    means[:n_outputs] = measured.mean(axis=0)
    targets, trust = np.zeros((2, len(measured), _WIDTHS[-1]), np.float32)
    targets[:, :n_outputs] = (measured - means[:n_outputs]) / units[:n_outputs]
    trust[:, :n_outputs] = 1
    trust[:, lib.MODEL_PITCH_CENTS : lib.MODEL_CENTRE] = np.where(analysis.measured["pitch_cents"] > 0, 1, 0.2)

    views, n_rows = _views(analysis), lib.model_n_rows(len(analysis.phones))
    with threadpool_limits(1):  # the same sums in the same order, however many cores there are
        weights, biases = _train(views, targets, trust, n_rows, seed)
        weights[-1], biases[-1] = weights[-1] * units, biases[-1] * units + means
        blocks = np.array_split(views[0], len(targets) // 4096 + 1)
        predicted = np.concatenate(
            [_forward(weights, biases, _one_hot(block, n_rows))[-1][:, :n_outputs] for block in blocks]
        )
    scales = [np.abs(matrix).max(axis=0) / 127 + np.float32(1e-12) for matrix in weights]
    rounded = [np.rint(matrix / scale).astype(np.int8).ravel() for matrix, scale in zip(weights, scales, strict=True)]
    arrays = {
        "model_inputs": rounded[0],
        "model_layers": np.concatenate(rounded[1:]),
        "model_scales": np.concatenate(scales),
        "model_biases": np.concatenate(biases),
    }
    return arrays, predicted
