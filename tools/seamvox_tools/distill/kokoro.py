"""Kokoro-82M as a teacher. It takes phones, so it says what our own front end would."""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.constants import RATE_HZ
from seamvox.errors import SeamvoxError
from seamvox.phones.alphabets import is_english
from seamvox.text import pronounce
from seamvox_kernels.converter import resample
from seamvox_tools.corpus.cache import digest
from seamvox_tools.distill import kokoro_model
from seamvox_tools.distill.hub import download
from seamvox_tools.distill.kokoro_phones import COMMERCIAL_NAMES, spell

REPOSITORY = "onnx-community/Kokoro-82M-v1.0-ONNX"

# By the first letter of a speaker's name. Our English phones are American, so British speakers are given those.
_LANGUAGES = {"a": "en-us", "b": "en-us", "e": "es", "f": "fr", "h": "hi", "i": "it", "p": "pt-br"}
_STYLES_ADVICE = "give --styles a folder that holds it, such as voices/ in the authors' npm package kokoro-js"

_load_model = cache(kokoro_model.Kokoro)


def _read_styles(path: Path) -> NDArray[np.float32]:
    shape = (kokoro_model.MAX_SYMBOLS, kokoro_model.STYLE_WIDTH)
    if not path.is_file():
        raise SeamvoxError(f"there is no Kokoro style file {path}")
    if path.stat().st_size != 4 * shape[0] * shape[1]:
        raise SeamvoxError(f"{path} is not a Kokoro style file, which holds {shape[0]} by {shape[1]} 32-bit floats")
    return np.fromfile(path, "<f4").reshape(shape)


class KokoroTeacher:
    """See teacher.Teacher. ``name`` is a style file, or a speaker whose file is in ``folder`` or else on the hub."""

    licence = "Apache-2.0"

    def __init__(self, name: str, folder: Path | None = None) -> None:
        speaker = Path(name).stem
        if speaker.partition("_")[2] in COMMERCIAL_NAMES:
            raise SeamvoxError(f"{speaker} is named after a commercial voice, and is not offered; try af_heart")
        if speaker[:1] not in _LANGUAGES:
            known = ", ".join(f"{letter} ({language})" for letter, language in _LANGUAGES.items())
            raise SeamvoxError(f"the first letter of {speaker} names its language, and must be one of {known}")
        if name.endswith(".bin"):
            path = Path(name)
        else:
            path = folder / f"{name}.bin" if folder else download(REPOSITORY, f"voices/{name}.bin", _STYLES_ADVICE)
        self._styles = _read_styles(path)
        self._files = download(REPOSITORY, "onnx/model.onnx"), download(REPOSITORY, "tokenizer.json")
        self.language = _LANGUAGES[speaker[0]]
        self.provenance = f"distilled from the speaker {speaker} of Kokoro-82M v1.0, by hexgrad (Apache 2.0)"
        self._model_key = digest(REPOSITORY, self._styles)

    def key(self, text: str) -> str:
        return digest(self._model_key, self._spelt(text))

    def say(self, text: str) -> NDArray[np.float32]:
        return resample(_load_model(*self._files).say(self._spelt(text), self._styles), kokoro_model.RATE_HZ, RATE_HZ)

    def _spelt(self, text: str) -> str:
        return spell(pronounce(text, self.language), english=is_english(self.language))
