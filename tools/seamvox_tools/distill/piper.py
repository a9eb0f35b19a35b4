"""A Piper voice as a teacher."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import onnxruntime
from numpy.typing import NDArray
from piper import PiperVoice, SynthesisConfig
from piper.config import PiperConfig

from seamvox.engine.constants import RATE_HZ
from seamvox.errors import SeamvoxError
from seamvox_kernels.converter import resample
from seamvox_tools.corpus.cache import digest, file_digest
from seamvox_tools.distill.hub import download

REPOSITORY = "rhasspy/piper-voices"

# Far less randomness than Piper's default, so that units from different sentences match, and a little slower,
# so that every phone is fully formed.
_STEADY = SynthesisConfig(noise_scale=0.25, noise_w_scale=0.15, length_scale=1.08)

# Trained on public-domain speech. Any other teacher has terms of its own.
_FREE_VOICES = {
    "en_US-ljspeech-medium": "the LJ Speech recordings",
    "en_US-john-medium": "LibriVox recordings",
    "en_GB-cori-high": "LibriVox recordings",
}


def fetch_piper(name: str) -> Path:
    """Return the model file of a Piper voice, given as a path or by a name such as en_US-john-medium."""
    if name.endswith(".onnx"):
        if not (Path(name).is_file() and Path(f"{name}.json").is_file()):
            raise SeamvoxError(f"a teacher needs both {name} and {name}.json")
        return Path(name)
    if name.count("-") != 2:
        raise SeamvoxError(f"{name!r} is not a teacher's name, such as af_heart or en_US-john-medium")
    locale, speaker, quality = name.split("-")
    remote = f"{locale.split('_')[0]}/{locale}/{speaker}/{quality}/{name}.onnx"
    download(REPOSITORY, f"{remote}.json")
    return download(REPOSITORY, remote)


def _read_config(model: Path) -> dict:
    return json.loads(Path(f"{model}.json").read_text(encoding="utf-8"))


@cache
def load_piper(model: Path, n_threads: int = 1) -> PiperVoice:
    """For many sentences, one process a core is faster than threads."""
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = n_threads
    options.add_session_config_entry("session.force_spinning_stop", "1")  # or idle threads slow whatever runs next
    session = onnxruntime.InferenceSession(str(model), options)
    return PiperVoice(session=session, config=PiperConfig.from_dict(_read_config(model)))


class PiperTeacher:
    """See teacher.Teacher."""

    def __init__(self, name: str) -> None:
        self._model = fetch_piper(name)
        try:
            language = _read_config(self._model)["espeak"]["voice"]
        except (ValueError, KeyError, TypeError):
            raise SeamvoxError(f"{self._model}.json is not the configuration of a Piper voice") from None
        # American voices too are configured with eSpeak's British phonemes.
        self.language = "en-us" if language.startswith("en") else language
        self._model_key = digest(file_digest(self._model), _read_config(self._model), repr(_STEADY))
        speech = _FREE_VOICES.get(self._model.stem)
        self.licence = "MIT" if speech else "that of its teacher"
        self.provenance = f"distilled from the Piper voice {self._model.stem}"
        if speech:
            self.provenance += f", trained on {speech} (public domain)"

    def key(self, text: str) -> str:
        return self._model_key

    def say(self, text: str) -> NDArray[np.float32]:
        voice = load_piper(self._model)
        # Without a pause to lead in, the teacher often swallows the first phone.
        sentences = [voice.phonemes_to_ids([".", " ", *phonemes]) for phonemes in voice.phonemize(text)]
        samples = np.concatenate([np.zeros(1), *(voice.phoneme_ids_to_audio(ids, _STEADY) for ids in sentences)])
        return resample(samples, voice.config.sample_rate, RATE_HZ)
