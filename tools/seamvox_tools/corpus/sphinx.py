"""What the users of pocketsphinx's model of English share. Other languages borrow its nearest phones."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from pocketsphinx import Decoder

from seamvox.engine.constants import RATE_HZ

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
PHONES = tuple(_NEAREST)
FRAME_S = 0.01

_FRAME_DELAY_S = 0.008  # from the start of its window to halfway between a frame's centre and the one before
_PAD_S = 0.15  # its model expects some silence at each end


def nearest_phone(phone: str) -> str:
    return _SPHINX_PHONES.get(phone[:2]) or _SPHINX_PHONES.get(phone[0], "AH")


def sound_of(phones: Iterable[str]) -> bytes:
    """A word as indices into PHONES."""
    return bytes(PHONES.index(nearest_phone(phone)) for phone in phones)


def decode(decoder: Decoder, samples: NDArray[np.float32]) -> None:
    """Run the decoder's present search over 16 kHz samples."""
    padded = np.pad(samples * (20_000 / max(np.abs(samples).max(), 1e-4)), round(_PAD_S * RATE_HZ))
    dithered = padded + np.random.default_rng(0).normal(0, 4, len(padded))
    decoder.reinit_feat()  # else its noise estimate carries over, and results depend on the order of the takes
    decoder.start_utt()
    decoder.process_raw(dithered.astype("<i2").tobytes(), full_utt=True)
    decoder.end_utt()


def frame_times_s(frames: NDArray[np.integer]) -> NDArray[np.float64]:
    """Where the decoder's frames start, in the samples that ``decode`` was given."""
    return frames * FRAME_S + _FRAME_DELAY_S - _PAD_S
