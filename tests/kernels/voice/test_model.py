"""The prosody network in C, against the same sums in numpy."""

from pathlib import Path

import numpy as np
import pytest

from seamvox import Voice
from seamvox_kernels import ffi, lib
from seamvox_kernels.vector import pointer

FIXTURES = Path(__file__).parents[2] / "fixtures"


def random_rows(voice, n):
    n_rows = lib.model_n_rows(len(voice.phones)) - 3 * lib.CONTEXT_VALUES * (voice.format_version == 1)
    return np.random.default_rng(0).integers(n_rows, size=(n, lib.MODEL_FEATURES), dtype=np.uint16)


def predicted(voice, examples):
    outputs = np.empty((len(examples), lib.MODEL_OUTPUT_WIDTH), np.float32)
    for rows, output in zip(examples, outputs, strict=True):
        lib.model_predict(ffi.addressof(voice.struct.model), ffi.from_buffer("uint16_t[]", rows), pointer(output))
    return outputs


@pytest.mark.parametrize(
    ("version", "n_features", "widths", "n_outputs"), [(1, 27, (256, 128, 128, 64), 36), (2, 30, (128, 64, 64, 64), 39)]
)
def test_each_format_s_network_gives_numpy_s_sums(version, n_features, widths, n_outputs):
    voice = Voice.load(FIXTURES / f"format-{version}.svx")
    table = voice.arrays["model_inputs"].reshape(-1, widths[0]).astype(float)
    scales, biases = (np.split(voice.arrays[f"model_{name}"], np.cumsum(widths)[:-1]) for name in ("scales", "biases"))
    layers = np.split(voice.arrays["model_layers"], np.cumsum(np.multiply(widths[:-1], widths[1:]))[:-1])
    examples = random_rows(voice, 50)
    expected = table[examples[:, :n_features]].sum(axis=1) * scales[0] + biases[0]
    for weights, scale, bias in zip(layers, scales[1:], biases[1:], strict=True):
        expected = np.maximum(expected, 0) @ weights.reshape(expected.shape[1], -1) * scale + bias
    found = predicted(voice, examples)
    # Only the rounding of each layer's inputs sets them apart.
    assert (np.abs(found - expected) < 0.02 * expected.std(axis=0))[:, :n_outputs].all()
    assert found[:, lib.MODEL_TURN_CENTS :][:, : lib.MODEL_TURNS].any() == (version > 1)


@pytest.mark.parametrize("version", [1, 2])
def test_plain_and_vector_routines_give_the_same_bits(version):
    voice = Voice.load(FIXTURES / f"format-{version}.svx")
    examples = random_rows(voice, 200)
    lib.kernels_use_plain(1)
    try:
        plain = predicted(voice, examples)
    finally:
        lib.kernels_use_plain(0)
    assert np.array_equal(plain, predicted(voice, examples))
