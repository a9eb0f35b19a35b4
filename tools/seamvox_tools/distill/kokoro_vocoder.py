"""The last stage of Kokoro (an iSTFTNet generator) in numpy, from the weights in its ONNX file.

Its long convolutions are most of the model's work. Done here through short Fourier transforms, they give the same
samples with a third of the multiplications. Signals have the shape (time, channels).
"""

from collections.abc import Mapping
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Floats = NDArray[np.float32]

_BLOCK = 32
_DILATIONS = (1, 3, 5)
_STRIDES = (10, 6)
_N_BRANCHES = 3
_FFT_SIZE, _HOP = 20, 5


@cache
def _transforms(n_taps: int) -> tuple[Floats, Floats, Floats]:
    """Matrices such that ``back @ ((of_taps @ taps) * (of_block @ block))`` correlates a block with the taps.

    A product of two complex numbers takes three real ones, so each frequency has three rows.
    """
    angles = 2 * np.pi * np.outer(np.arange(1, _BLOCK // 2), np.arange(_BLOCK)) / _BLOCK
    cos, sin = np.cos(angles), np.sin(angles)
    ends = np.stack([np.ones(_BLOCK), (-1.0) ** np.arange(_BLOCK)])
    of_block = np.vstack([ends, cos - sin, cos, -sin])
    of_taps = np.vstack([ends, cos, sin - cos, cos + sin])[:, :n_taps]
    back = np.vstack([ends / 2, cos - sin, -sin, -cos]).T[: _BLOCK - n_taps + 1] * 2 / _BLOCK
    return of_block.astype(np.float32), of_taps.astype(np.float32), back.astype(np.float32)


class Convolution:
    """Keeps the length. ``weight`` has the shape (outputs, inputs, taps)."""

    def __init__(self, weight: Floats, dilation: int = 1) -> None:
        self._n_taps, self._dilation = weight.shape[2], dilation
        self._of_block, of_taps, self._back = _transforms(self._n_taps)
        self._weights = np.tensordot(of_taps, weight.transpose(2, 1, 0), 1)

    def __call__(self, signal: Floats) -> Floats:
        (length, n_inputs), (n_products, _, n_outputs) = signal.shape, self._weights.shape
        step, lead = len(self._back), self._n_taps // 2 * self._dilation
        n_blocks = -(-length // (step * self._dilation))
        padded = np.zeros(((n_blocks * step + self._n_taps - 1) * self._dilation, n_inputs), np.float32)
        padded[lead : lead + length] = signal
        # With the dilation's phases side by side in a row, the taps fall on neighbouring rows.
        blocks = sliding_window_view(padded.reshape(-1, self._dilation * n_inputs), _BLOCK, axis=0)[::step]
        spectra = np.empty((n_products, n_blocks, self._dilation * n_inputs), np.float32)
        np.matmul(self._of_block, blocks.swapaxes(1, 2), out=spectra.swapaxes(0, 1))
        products = (spectra.reshape(n_products, -1, n_inputs) @ self._weights).reshape(n_products, n_blocks, -1)
        return (self._back @ products.swapaxes(0, 1)).reshape(-1, n_outputs)[:length]


def _strided(signal: Floats, weight: Floats, stride: int) -> Floats:
    n_taps = weight.shape[2]
    lead = (n_taps - stride + 1) // 2
    windows = sliding_window_view(np.pad(signal, ((lead, lead), (0, 0))), n_taps, axis=0)[::stride]
    return windows.reshape(len(windows), -1) @ weight.reshape(len(weight), -1).T


def _overlap_add(frames: Floats, hop: int) -> Floats:
    """``frames`` has the shape (time, a multiple of hop, channels)."""
    n_frames, size, n_channels = frames.shape
    summed = np.zeros((n_frames + size // hop - 1, hop, n_channels), np.float32)
    for part in range(size // hop):
        summed[part : part + n_frames] += frames[:, part * hop : (part + 1) * hop]
    return summed.reshape(-1, n_channels)


class Vocoder:
    """``weights`` are the generator's, by their names within it."""

    def __init__(self, weights: Mapping[str, Floats]) -> None:
        self._weights = weights
        self._convolutions = {
            name.removesuffix(".weight"): Convolution(weight, _DILATIONS[int(name[-8])] if "convs1" in name else 1)
            for name, weight in weights.items()
            if ".convs" in name and name.endswith(".weight")
        }

    def _activate(self, signal: Floats, block: str, layer: str, style: Floats) -> Floats:
        """Instance normalisation to the style's mean and spread, then x + sin²(αx) / α."""
        norm, alpha = f"{block}.adain{layer}.fc", self._weights[f"{block}.alpha{layer}"].ravel()
        gain, offset = np.split(self._weights[f"{norm}.weight"] @ style + self._weights[f"{norm}.bias"], 2)
        signal = signal - np.full(len(signal), 1 / len(signal), np.float32) @ signal
        signal *= (1 + gain) / np.sqrt(np.einsum("tc,tc->c", signal, signal) / len(signal) + 1e-5)
        signal += offset
        ripple = signal * alpha
        np.sin(ripple, out=ripple)
        ripple *= ripple
        ripple *= 1 / alpha
        signal += ripple
        return signal

    def _residual(self, signal: Floats, block: str, style: Floats) -> Floats:
        for index in range(len(_DILATIONS)):
            # The first convolution's bias would be normalised away.
            change = self._convolutions[f"{block}.convs1.{index}"](self._activate(signal, block, f"1.{index}", style))
            change = self._convolutions[f"{block}.convs2.{index}"](self._activate(change, block, f"2.{index}", style))
            change += self._weights[f"{block}.convs2.{index}.bias"]
            change += signal
            signal = change
        return signal

    def _upsample(self, signal: Floats, stage: int) -> Floats:
        weight, stride = self._weights[f"ups.{stage}.weight"], _STRIDES[stage]
        frames = (np.maximum(signal, 0.1 * signal) @ weight.reshape(len(weight), -1)).reshape(-1, *weight.shape[1:])
        summed = _overlap_add(frames.swapaxes(1, 2), stride)[stride // 2 : -stride // 2]
        return summed + self._weights[f"ups.{stage}.bias"]

    def __call__(self, features: Floats, source: Floats, style: Floats) -> Floats:
        """Samples at 24 kHz, from the decoder's ``features`` and the short-time spectrum of the harmonic ``source``."""
        weights, signal = self._weights, features
        for stage, source_stride in enumerate((_STRIDES[1], 1)):
            signal = self._upsample(signal, stage)
            if source_stride == 1:
                signal = np.pad(signal, ((1, 0), (0, 0)), "reflect")
            excitation = _strided(source, weights[f"noise_convs.{stage}.weight"], source_stride)
            signal += self._residual(excitation + weights[f"noise_convs.{stage}.bias"], f"noise_res.{stage}", style)
            blocks = [f"resblocks.{stage * _N_BRANCHES + branch}" for branch in range(_N_BRANCHES)]
            signal = np.mean([self._residual(signal, block, style) for block in blocks], axis=0)
        last = Convolution(weights["conv_post.weight"])(np.maximum(signal, 0.01 * signal)) + weights["conv_post.bias"]
        log_magnitude, phase = np.split(last, 2, axis=1)
        window = np.hanning(_FFT_SIZE + 1)[:-1]
        frames = (np.fft.irfft(np.exp(log_magnitude + 1j * np.sin(phase))) * window).astype(np.float32)
        return _overlap_add(frames[..., None], _HOP)[_FFT_SIZE // 2 : -_FFT_SIZE // 2, 0]
