"""First labels from pocketsphinx's model of English. Other languages borrow its nearest phones."""

from functools import cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray
from pocketsphinx import Decoder

from seamvox.engine.constants import RATE_HZ, SILENCE
from seamvox_tools.corpus.expected import Script

# Its phones, each with the IPA that is nearest to it: looked up by a symbol's first two letters, then its first.
_NEAREST = {
    "AA": "ɑ a ɒ", "AE": "æ", "AH": "ʌ ə ɐ ɘ ɤ", "AO": "ɔ o", "AW": "aʊ", "AY": "aɪ", "EH": "ɛ e", "ER": "ɚ ɜ ɝ ø œ ɵ",
    "EY": "eɪ", "IH": "ɪ ɨ ʏ ᵻ", "IY": "i", "OW": "oʊ", "OY": "ɔɪ", "UH": "ʊ ɯ", "UW": "u y ʉ",
    "B": "b ɓ", "CH": "tʃ tɕ ʈʂ ʧ", "D": "d ɖ ɗ ɾ", "DH": "ð", "F": "f ɸ", "G": "ɡ g ɟ ɣ", "HH": "h x χ ħ ɦ ç",
    "JH": "dʒ dʑ ʤ", "K": "k c q", "L": "l ɫ ɭ ʎ", "M": "m ɱ", "N": "n ɲ ɳ", "NG": "ŋ ɴ", "P": "p",
    "R": "ɹ r ʁ ʀ ɻ ɽ", "S": "s", "SH": "ʃ ɕ ʂ ɬ", "T": "t ʈ ʔ", "TH": "θ", "V": "v β ʋ", "W": "w ɥ", "Y": "j ʝ ʲ",
    "Z": "z", "ZH": "ʒ ʐ ʑ",
}  # fmt: skip
_SPHINX_PHONES = {symbol: name for name, symbols in _NEAREST.items() for symbol in symbols.split()}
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
            names = [_SPHINX_PHONES.get(phone[:2]) or _SPHINX_PHONES.get(phone[0], "AH") for phone in phones]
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
