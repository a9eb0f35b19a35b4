"""Kokoro-82M, run from its ONNX file as far as the last stage, which kokoro_vocoder.py does faster."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import onnx
import onnxruntime
from numpy.typing import NDArray

from seamvox.errors import SeamvoxError
from seamvox_tools.distill.kokoro_vocoder import Vocoder

RATE_HZ = 24_000
MAX_SYMBOLS = 510
STYLE_WIDTH = 256

_GENERATOR = "decoder.decoder.generator."
_FEATURES, _SOURCE = "/decoder/decoder/decode.3/Div_4_output_0", "/decoder/decoder/generator/Concat_3_output_0"


def _part(model: onnx.ModelProto, outputs: Sequence[str]) -> onnxruntime.InferenceSession:
    """A session that computes only ``outputs``, which may be any of the graph's values."""
    needed, nodes = set(outputs), []
    for node in reversed(model.graph.node):
        if needed.intersection(node.output):
            needed.update(node.input)
            nodes.append(node)
    graph = onnx.helper.make_graph(
        nodes[::-1],
        "part",
        [value for value in model.graph.input if value.name in needed],
        [onnx.ValueInfoProto(name=name) for name in outputs],
        [tensor for tensor in model.graph.initializer if tensor.name in needed],
    )
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.log_severity_level = 3
    part = onnx.helper.make_model(graph, opset_imports=model.opset_import, ir_version=model.ir_version)
    return onnxruntime.InferenceSession(part.SerializeToString(), options)


def _generator_weights(model: onnx.ModelProto) -> dict[str, NDArray[np.float32]]:
    """The graph computes each convolution's weights from a direction and a length; they are named after its bias."""
    values = {tensor.name: tensor.name for tensor in model.graph.initializer if tensor.name.startswith(_GENERATOR)}
    for node in model.graph.node:
        if node.op_type in ("Conv", "ConvTranspose") and node.input[-1] in values and node.input[-1].endswith("bias"):
            values[node.input[-1].removesuffix("bias") + "weight"] = node.input[1]
    arrays = _part(model, list(values.values())).run(None, {})
    return {name.removeprefix(_GENERATOR): array for name, array in zip(values, arrays, strict=True)}


class Kokoro:
    """The model, from its ONNX file and its tokenizer's."""

    def __init__(self, model_path: Path, tokenizer_path: Path) -> None:
        model = onnx.load(model_path)
        if not {_FEATURES, _SOURCE} <= {name for node in model.graph.node for name in node.output}:
            raise SeamvoxError(f"{model_path} is not the full-precision ONNX export of Kokoro-82M v1.0")
        self._decoder = _part(model, (_FEATURES, _SOURCE))
        self._vocoder = Vocoder(_generator_weights(model))
        self._tokens: dict[str, int] = json.loads(tokenizer_path.read_text(encoding="utf-8"))["model"]["vocab"]

    def say(self, symbols: str, styles: NDArray[np.float32]) -> NDArray[np.float32]:
        """Samples at RATE_HZ. ``styles`` is a speaker: one row for each length of text."""
        tokens = [self._tokens[symbol] for symbol in symbols if symbol in self._tokens]
        if len(tokens) > MAX_SYMBOLS:
            raise SeamvoxError(
                f"a line has more than Kokoro's limit of {MAX_SYMBOLS} phones; write one sentence a line"
            )
        style = styles[max(len(tokens), 1) - 1]
        inputs = {"input_ids": np.array([[0, *tokens, 0]]), "style": style[None], "speed": np.ones(1, np.float32)}
        features, source = self._decoder.run(None, inputs)
        return self._vocoder(features[0].T, source[0].T, style[: STYLE_WIDTH // 2])
