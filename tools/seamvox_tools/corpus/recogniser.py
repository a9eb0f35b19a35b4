"""Recognise speech that is expected to follow a known text, with pocketsphinx and a language model of that text."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pocketsphinx import Decoder
from pocketsphinx.lm import ArpaBoLM

from seamvox.engine.constants import RATE_HZ
from seamvox_tools.corpus.sphinx import PHONES, decode, frame_times_s

HEARD_DTYPE = np.dtype([("word", "i4"), ("start_s", "f4"), ("end_s", "f4")])  # word: an index into the vocabulary

_WORDS_A_LINE = 40
_DISCOUNT = 0.1  # the chance that is left for a word which does not follow in the text
# The language model has twice its usual weight, and the beams are wide to match, so that an accent or another
# language is still followed. Scoring every other frame, with few paths, keeps it quick. Silence is made
# cheap, or short pauses would be taken into the words beside them.
_SETTINGS = {
    "lw": 14, "beam": 1e-80, "pbeam": 1e-80, "wbeam": 1e-60, "lpbeam": 1e-68, "lponlybeam": 1e-58, "pl_window": 0,
    "ds": 2, "topn": 2, "maxhmmpf": 1500, "maxwpf": 10, "fwdflat": False, "bestpath": False, "silprob": 0.2,
    "loglevel": "FATAL",
}  # fmt: skip


def number_words(sounds: Sequence[bytes]) -> tuple[list[bytes], NDArray[np.int32]]:
    """Return a vocabulary that starts with the single phones, and each word's index in it. See sphinx.sound_of."""
    numbers = {bytes([k]): k for k in range(len(PHONES))}
    words = [numbers.setdefault(sound, len(numbers)) for sound in sounds]
    return list(numbers), np.array(words, np.int32)


class Recogniser:
    """Takes what ``number_words`` gives. Speech that is not in the text comes out as a jumble of words and phones."""

    def __init__(self, vocabulary: Sequence[bytes], words: NDArray[np.int32]) -> None:
        names = [f"w{word}" for word in words]
        # The lines overlap, so that no run of three words is lost between them.
        lines = [" ".join(names[at : at + _WORDS_A_LINE + 2]) for at in range(0, len(names), _WORDS_A_LINE)]
        lines += ["<s> </s>", *(f"w{k}" for k in range(len(PHONES)))]
        model = ArpaBoLM(text="\n".join(lines), discount_mass=_DISCOUNT)
        model.compute()
        entries = (f"w{k} {' '.join(PHONES[phone] for phone in sound)}\n" for k, sound in enumerate(vocabulary))
        with tempfile.TemporaryDirectory() as folder:
            model_path, dictionary_path = Path(folder, "text.lm"), Path(folder, "text.dict")
            with open(model_path, "w") as file:
                model.write(file)
            dictionary_path.write_text("".join(entries))
            self._decoder = Decoder(lm=str(model_path), dict=str(dictionary_path), **_SETTINGS)

    def hear(self, samples: NDArray[np.float32], start_s: float = 0.0) -> NDArray[np.void]:
        """Return the words in 16 kHz samples, as HEARD_DTYPE. ``start_s`` is the time of the first sample."""
        decode(self._decoder, samples)
        segments = [segment for segment in self._decoder.seg() or () if segment.word[0] == "w"]
        frames = np.array([(segment.start_frame, segment.end_frame + 1) for segment in segments], int).reshape(-1, 2)
        heard = np.empty(len(segments), HEARD_DTYPE)
        heard["word"] = [int(segment.word[1:]) for segment in segments]
        heard["start_s"], heard["end_s"] = start_s + frame_times_s(frames.T).clip(0, len(samples) / RATE_HZ)
        return heard
