"""First labels for English takes, from pocketsphinx's speaker-independent model."""

from functools import cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray
from pocketsphinx import Decoder

from seamvox.alphabets import to_english
from seamvox.batch import RATE_HZ, SILENCE
from seamvox_tools.corpus.script import Script

_SPHINX_NAMES = "AA AE AH AO AW AY B CH D DH EH ER EY F G HH IH IY JH K L M N NG OW OY P R S SH T TH UH UW V W Y Z ZH"
_SPHINX_PHONES = {to_english(name, "arpabet")[0][0]: name for name in _SPHINX_NAMES.split()} | {"ə": "AH"}
_FILLERS = ("SIL", "+NSN+", "+SPN+")
_FRAME_S = 0.01
_FRAME_DELAY_S = 0.008  # from the start of its window to halfway between a frame's centre and the one before
_PAD_S = 0.15  # its model expects some silence at each end


def seed_labels(samples: NDArray[np.float32], script: Script) -> NDArray[np.float64]:
    """Return the end of each entry of ``script``, or an empty array if the audio does not say it."""
    decoder = _decoder()
    words = []
    for is_pause, phones in groupby(script.phones, key=lambda phone: phone == SILENCE):
        if not is_pause:
            names = [_SPHINX_PHONES[phone] for phone in phones]
            words.append("_".join(names))
            if decoder.lookup_word(words[-1]) is None:
                decoder.add_word(words[-1], " ".join(names), False)
    pcm = _padded_pcm(samples)
    try:
        decoder.set_align_text(" ".join(words))
        _decode(decoder, pcm)
        if decoder.hyp() is None:
            return np.empty(0)
        decoder.set_alignment()
        _decode(decoder, pcm)
    except RuntimeError:
        _decoder.cache_clear()
        return np.empty(0)
    spans = [(p.start, p.start + p.duration) for p in decoder.get_alignment().phones() if p.name not in _FILLERS]
    spoken = np.flatnonzero(np.array(script.phones) != SILENCE)
    if len(spans) != len(spoken):
        return np.empty(0)
    starts_s, own_ends_s = np.array(spans).T * _FRAME_S + _FRAME_DELAY_S - _PAD_S
    ends_s = np.full(len(script.phones), np.inf)
    ends_s[spoken - 1] = starts_s
    ends_s[spoken] = own_ends_s
    return ends_s.clip(0, len(samples) / RATE_HZ)


@cache
def _decoder() -> Decoder:
    return Decoder(lm=None, dict=None, bestpath=False, beam=1e-80, wbeam=1e-60, pbeam=1e-80, loglevel="FATAL")


def _decode(decoder: Decoder, pcm: bytes) -> None:
    decoder.reinit_feat()  # else its noise estimate carries over, and labels depend on the order of takes
    decoder.start_utt()
    decoder.process_raw(pcm, full_utt=True)
    decoder.end_utt()


def _padded_pcm(samples: NDArray[np.float32]) -> bytes:
    padded = np.pad(samples * (20_000 / np.abs(samples).max()), round(_PAD_S * RATE_HZ))
    return (padded + np.random.default_rng(0).normal(0, 4, len(padded))).astype("<i2").tobytes()
