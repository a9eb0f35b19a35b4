"""Scores for speech: word errors from a recogniser, a predicted mean opinion score (Distill-MOS), and production
quality and content enjoyment (PQ and CE, of Meta's Audiobox Aesthetics).

All come from models, not listeners, so they only compare systems on the same sentences.
"""

import re
import sys
from contextlib import redirect_stdout
from functools import cached_property
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
import soundfile
from numpy.typing import NDArray

from seamvox.engine.constants import RATE_HZ
from seamvox.errors import MissingExtraError, SeamvoxError
from seamvox.files.textfile import read_text
from seamvox_tools.corpus.cache import Cache, digest, file_digest

RECOGNISERS = {"wav2vec2": "facebook/wav2vec2-base-960h", "whisper": "openai/whisper-base"}
CRITIC = "facebook/audiobox-aesthetics"

_LEVEL_RMS, _EDGE_SHARE, _MARGIN_S = 0.05, 0.01, 0.25


class Score(NamedTuple):
    word_errors_percent: float
    predicted_mos: float
    production_quality: float
    content_enjoyment: float


def _levelled(path: Path) -> NDArray[np.float32]:
    """The speech at one rate and loudness with one margin, so that none of those counts."""
    import soxr

    channels, rate_hz = soundfile.read(path, dtype="float32", always_2d=True)
    samples = soxr.resample(channels.mean(axis=1), rate_hz, RATE_HZ)
    if samples.any():
        sounding = np.abs(samples) > _EDGE_SHARE * np.abs(samples).max()
        samples = samples[sounding.argmax() : len(samples) - sounding[::-1].argmax()]
        samples *= _LEVEL_RMS / samples.dot(samples / len(samples)) ** 0.5
    return np.pad(samples, int(_MARGIN_S * RATE_HZ))


def _plain_words(text: str) -> str:
    return " ".join(re.findall(r"[a-z']+", text.lower()))


def _without_torchaudio(name: str) -> Any:
    """Import a scorer. It wants torchaudio only to open files, and torchaudio works with just one version of torch."""
    real = sys.modules.get("torchaudio")
    sys.modules["torchaudio"] = real or ModuleType("torchaudio")
    try:
        return import_module(name)
    finally:
        if not real:
            del sys.modules["torchaudio"]


class Judge:
    """Models load on first use, and each file's results are cached by its content."""

    def __init__(self, recogniser: str = "wav2vec2", cache_dir: Path | None = None) -> None:
        if not all(map(find_spec, ("torch", "transformers", "distillmos", "audiobox_aesthetics", "jiwer", "soxr"))):
            raise MissingExtraError("scoring speech", "judge")
        self._recogniser = recogniser
        self._cache = Cache(cache_dir, "judge-1")

    @cached_property
    def _listener(self) -> tuple[Any, Any]:
        import transformers

        transformers.logging.set_verbosity_error()
        kind = (
            transformers.AutoModelForCTC if self._recogniser == "wav2vec2" else transformers.AutoModelForSpeechSeq2Seq
        )
        name = RECOGNISERS[self._recogniser]
        return transformers.AutoProcessor.from_pretrained(name), kind.from_pretrained(name).eval()

    @cached_property
    def _rater(self) -> Any:
        with redirect_stdout(sys.stderr):
            return _without_torchaudio("distillmos").ConvTransformerSQAModel().eval()

    @cached_property
    def _critic(self) -> Any:
        critic = _without_torchaudio("audiobox_aesthetics.model.aes").AesMultiOutput.from_pretrained(CRITIC).eval()
        critic.enable_autocast = False
        return critic

    def _hear(self, path: Path) -> str:
        import torch

        processor, model = self._listener
        inputs = processor(_levelled(path), sampling_rate=RATE_HZ, return_tensors="pt")
        with torch.inference_mode():
            if self._recogniser == "wav2vec2":
                return str(processor.batch_decode(model(inputs.input_values).logits.argmax(-1))[0])
            tokens = model.generate(inputs.input_features, language="en", max_new_tokens=100)
            return str(processor.batch_decode(tokens, skip_special_tokens=True)[0])

    def _rate(self, path: Path) -> list[float]:
        import torch

        rater, critic, wave = self._rater, self._critic, torch.from_numpy(_levelled(path))[None]
        with torch.inference_mode():
            axes = critic({"wav": wave[None], "mask": torch.ones(1, *wave.shape, dtype=torch.bool)})
            mos = float(rater(wave))
        scales = critic.target_transform
        return [mos, *(scales[name]["mean"] + scales[name]["std"] * float(axes[name]) for name in ("PQ", "CE"))]

    def assess(self, path: Path) -> tuple[str, NDArray[np.float64]]:
        """Return the words heard in one file, and its MOS, PQ and CE."""
        key = file_digest(path)
        heard = self._cache.fetch(digest(key, self._recogniser), lambda: {"text": np.array(self._hear(path) + " ")})
        rated = self._cache.fetch(digest(key, "scores"), lambda: {"scores": np.array(self._rate(path))})
        return _plain_words(str(heard["text"])), rated["scores"]

    def score(self, folder: Path) -> Score:
        """Score a folder of NAME.wav, each with the NAME.txt that it should say."""
        import jiwer

        paths = sorted(folder.glob("*.wav"))
        if not paths:
            raise SeamvoxError(f"{folder} holds no .wav file")
        said = [_plain_words(read_text(path.with_suffix(".txt"))) for path in paths]
        heard, scores = zip(*map(self.assess, paths), strict=True)
        return Score(100 * jiwer.wer(said, list(heard)), *np.mean(scores, axis=0).tolist())
