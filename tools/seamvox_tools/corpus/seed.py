"""First labels, from pocketsphinx."""

from functools import cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray
from pocketsphinx import Decoder

from seamvox.engine.constants import RATE_HZ, SILENCE
from seamvox_tools.corpus.expected import Script
from seamvox_tools.corpus.sphinx import decode, frame_times_s, nearest_phone

_FILLERS = ("SIL", "+NSN+", "+SPN+")


def seed_labels(samples: NDArray[np.float32], script: Script) -> NDArray[np.float64]:
    """Return the end of each entry of ``script``, or an empty array if the audio does not say it."""
    decoder = _decoder()
    words = []
    for is_pause, phones in groupby(script.phones, key=lambda phone: phone == SILENCE):
        if not is_pause:
            names = [nearest_phone(phone) for phone in phones]
            words.append("_".join(names))
            if decoder.lookup_word(words[-1]) is None:
                decoder.add_word(words[-1], " ".join(names), False)
    try:
        decoder.set_align_text(" ".join(words))
        decode(decoder, samples)
        if decoder.hyp() is None:
            return np.empty(0)
        decoder.set_alignment()
        decode(decoder, samples)
    except RuntimeError:
        _decoder.cache_clear()
        return np.empty(0)
    spans = [(p.start, p.start + p.duration) for p in decoder.get_alignment().phones() if p.name not in _FILLERS]
    spoken = np.flatnonzero(np.array(script.phones) != SILENCE)
    if len(spans) != len(spoken):
        return np.empty(0)
    starts_s, own_ends_s = frame_times_s(np.array(spans).T)
    ends_s = np.full(len(script.phones), np.inf)
    ends_s[spoken - 1] = starts_s
    ends_s[spoken] = own_ends_s
    return ends_s.clip(0, len(samples) / RATE_HZ)


@cache
def _decoder() -> Decoder:
    return Decoder(lm=None, dict=None, bestpath=False, beam=1e-80, wbeam=1e-60, pbeam=1e-80, loglevel="FATAL")
