"""The transform codec that holds a voice's sound. src/codec/codec.h describes the format."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seamvox_kernels import lib
from seamvox_kernels.vector import pointer

HOP: int = lib.CODEC_HOP
MIN_QUALITY, MAX_QUALITY = 0.0, 10.0
_MAX_MAGNITUDE = 16.0


def encode(samples: ArrayLike, quality: float) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """Return the frames of 16 kHz mono ``samples`` (full scale 1) back to back, and each one's size in bytes.

    There are ``ceil(len(samples) / HOP) + 1`` frames; samples ``[f * HOP, (f + 1) * HOP)`` need frames f and f + 1.
    Each unit of ``quality``, 0 to 10, lowers the noise by about 2 dB and costs speech about 4 kbit/s.
    """
    samples = np.ascontiguousarray(samples, np.float32)
    if samples.ndim != 1:
        raise ValueError(f"samples have shape {samples.shape}; need one channel, of shape (n_samples,)")
    if not MIN_QUALITY <= quality <= MAX_QUALITY:
        raise ValueError(f"quality is {quality}; need {MIN_QUALITY:g} to {MAX_QUALITY:g}")
    peak = np.maximum(samples.max(initial=0), -samples.min(initial=0))
    if not peak <= _MAX_MAGNITUDE:
        raise ValueError(f"samples reach {peak:g}; need finite values with full scale at 1")
    n_frames = -(-len(samples) // HOP) + 1
    data, frame_sizes = np.empty(n_frames * lib.CODEC_MAX_BYTES, np.uint8), np.empty(n_frames, np.uint8)
    n_bytes = lib.codec_encode(pointer(samples), len(samples), quality, n_frames, pointer(data), pointer(frame_sizes))
    return data[:n_bytes].copy(), frame_sizes


def decode(data: NDArray[np.uint8], frame_sizes: NDArray[np.uint8]) -> NDArray[np.float32]:
    """Return the ``(len(frame_sizes) - 1) * HOP`` samples that a run of frames holds in full."""
    data, frame_sizes = np.ascontiguousarray(data), np.ascontiguousarray(frame_sizes)
    n_bytes = int(frame_sizes.sum(dtype=np.int64))
    if n_bytes != data.size:
        raise ValueError(f"the frame sizes total {n_bytes} bytes, but the data has {data.size}")
    samples = np.empty(max(len(frame_sizes) - 1, 0) * HOP, np.float32)
    lib.codec_decode_all(pointer(data), pointer(frame_sizes), len(frame_sizes), pointer(samples))
    return samples
