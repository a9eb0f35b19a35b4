"""A Piper voice reading prompts into a folder of FLAC files with their transcripts."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import onnxruntime
import soundfile
from huggingface_hub import hf_hub_download
from piper import PiperVoice, SynthesisConfig
from piper.config import PiperConfig

from seamvox.engine.constants import RATE_HZ
from seamvox.errors import SeamvoxError
from seamvox_kernels.converter import resample

REPOSITORY = "rhasspy/piper-voices"

# Far less randomness than Piper's default, so that units from different sentences match, and a little slower,
# so that every phone is fully formed.
_STEADY = SynthesisConfig(noise_scale=0.25, noise_w_scale=0.15, length_scale=1.08)


def fetch_teacher(name: str) -> Path:
    """Return the model file of a Piper voice, given as a path or by a name such as en_US-john-medium."""
    if name.endswith(".onnx"):
        if not (Path(name).is_file() and Path(f"{name}.json").is_file()):
            raise SeamvoxError(f"a teacher needs both {name} and {name}.json")
        return Path(name)
    try:
        locale, speaker, quality = name.split("-")
        remote = f"{locale.split('_')[0]}/{locale}/{speaker}/{quality}/{name}.onnx"
        hf_hub_download(REPOSITORY, f"{remote}.json")
        return Path(hf_hub_download(REPOSITORY, remote))
    except Exception as error:
        reason = str(error).splitlines()[0]
        raise SeamvoxError(f"cannot fetch the teacher {name!r} from {REPOSITORY}: {reason}") from error


@cache
def load_teacher(model: Path, n_threads: int = 1) -> PiperVoice:
    """For many sentences, one process a core is faster than threads."""
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = n_threads
    options.add_session_config_entry("session.force_spinning_stop", "1")  # or idle threads slow whatever runs next
    config = PiperConfig.from_dict(json.loads(Path(f"{model}.json").read_text(encoding="utf-8")))
    return PiperVoice(session=onnxruntime.InferenceSession(str(model), options), config=config)


def read_aloud(job: tuple[Path, str, Path]) -> None:
    """Have ``model`` read ``text`` into the FLAC file ``path``, unless it already has: a stopped run resumes."""
    model, text, path = job
    transcript = path.with_suffix(".txt")
    if path.exists() and transcript.exists() and transcript.read_text(encoding="utf-8") == text:
        return
    teacher = load_teacher(model)
    # Without a pause to lead in, the teacher often swallows the first phone.
    sentences = [teacher.phonemes_to_ids([".", " ", *phonemes]) for phonemes in teacher.phonemize(text)]
    samples = np.concatenate([np.zeros(1), *(teacher.phoneme_ids_to_audio(ids, _STEADY) for ids in sentences)])
    transcript.unlink(missing_ok=True)
    soundfile.write(path, resample(samples, teacher.config.sample_rate, RATE_HZ).clip(-1, 1), RATE_HZ)
    transcript.write_text(text, encoding="utf-8")
