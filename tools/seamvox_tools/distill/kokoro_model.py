"""Kokoro-82M, run from its ONNX file."""

import json
from pathlib import Path

import numpy as np
import onnxruntime
from numpy.typing import NDArray

from seamvox.errors import SeamvoxError

RATE_HZ = 24_000
MAX_SYMBOLS = 510
STYLE_WIDTH = 256


class Kokoro:
    """The model, from its ONNX file and its tokenizer's."""

    def __init__(self, model_path: Path, tokenizer_path: Path) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.log_severity_level = 3
        self._session = onnxruntime.InferenceSession(str(model_path), options)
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
        samples: NDArray[np.float32] = self._session.run(None, inputs)[0].ravel()
        return samples
