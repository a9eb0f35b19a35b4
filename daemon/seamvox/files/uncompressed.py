"""WAV, AIFF, AU and raw: a header, and then the samples as they are."""

import struct
import sys

MAX_DATA_BYTES = 0xFFFF_FE00  # the headers count bytes in 32 bits
_UNKNOWN_DATA_BYTES = 0x7FFF_F000  # players take a huge length to mean "until the pipe closes"
_UNKNOWN_AU_BYTES = 0xFFFF_FFFF  # AU alone has a value that means so

_BYTE_ORDERS = {"wav": "little", "aiff": "big", "au": "big", "raw": sys.byteorder}
_WAV_CODES = {"s16": 1, "alaw": 6, "ulaw": 7}
_AU_CODES = {"ulaw": 1, "s16": 3, "alaw": 27}
_AIFC_VERSION = 0xA280_5140


class UncompressedEncoder:
    """An ``audio.Encoder``. 16-bit blocks come in this machine's byte order."""

    def __init__(self, audio_format: str, rate_hz: int, sample_format: str, n_declared: int | None = None) -> None:
        self._format = audio_format
        self._rate_hz = rate_hz
        self._sample_format = sample_format
        self._swaps = sample_format == "s16" and _BYTE_ORDERS[audio_format] != sys.byteorder
        self._n_bytes = 0
        width = 2 if sample_format == "s16" else 1
        n_unknown = _UNKNOWN_AU_BYTES if audio_format == "au" else _UNKNOWN_DATA_BYTES
        self._unsent = self._header(n_unknown if n_declared is None else n_declared * width)

    def encode(self, block: bytes) -> bytes:
        self._n_bytes += len(block)
        header, self._unsent = self._unsent, b""
        return header + (swap_bytes(block) if self._swaps else block)

    def finish(self) -> bytes:
        is_padded = self._n_bytes % 2 and self._format in ("wav", "aiff")  # their chunks have even sizes
        return self.encode(b"") + (b"\0" if is_padded else b"")

    def final_header(self) -> bytes:
        return self._header(min(self._n_bytes, MAX_DATA_BYTES))

    def _header(self, n_bytes: int) -> bytes:
        write = {"wav": _wav_header, "aiff": _aiff_header, "au": _au_header}.get(self._format)
        return write(self._rate_hz, self._sample_format, n_bytes) if write else b""


def swap_bytes(block: bytes) -> bytes:
    """Return 16-bit samples in the other byte order."""
    swapped = bytearray(block)
    swapped[0::2], swapped[1::2] = swapped[1::2], swapped[0::2]
    return bytes(swapped)


def _wav_header(rate_hz: int, sample_format: str, n_bytes: int) -> bytes:
    width = 2 if sample_format == "s16" else 1
    layout = struct.pack("<HHIIHH", _WAV_CODES[sample_format], 1, rate_hz, width * rate_hz, width, 8 * width)
    if sample_format == "s16":
        chunks = struct.pack("<4sI16s", b"fmt ", 16, layout)
    else:  # anything but linear samples needs an extension size, here 0, and a count of samples
        chunks = struct.pack("<4sI18s4sII", b"fmt ", 18, layout, b"fact", 4, n_bytes)
    chunks += struct.pack("<4sI", b"data", n_bytes)
    return struct.pack("<4sI4s", b"RIFF", 4 + len(chunks) + n_bytes + n_bytes % 2, b"WAVE") + chunks


def _aiff_header(rate_hz: int, sample_format: str, n_bytes: int) -> bytes:
    exponent = rate_hz.bit_length() - 1
    rate = struct.pack(">HQ", 16383 + exponent, rate_hz << (63 - exponent))  # an 80-bit float
    if sample_format == "s16":
        chunks = struct.pack(">4s4sIHIH10s", b"AIFF", b"COMM", 18, 1, n_bytes // 2, 16, rate)
    else:  # only AIFF-C can name a coding
        chunks = struct.pack(">4s4sII", b"AIFC", b"FVER", 4, _AIFC_VERSION)
        chunks += struct.pack(">4sIHIH10s4s2x", b"COMM", 24, 1, n_bytes, 16, rate, sample_format.encode())
    chunks += struct.pack(">4sI8x", b"SSND", 8 + n_bytes)
    return struct.pack(">4sI", b"FORM", len(chunks) + n_bytes + n_bytes % 2) + chunks


def _au_header(rate_hz: int, sample_format: str, n_bytes: int) -> bytes:
    return struct.pack(">4s5I4x", b".snd", 28, n_bytes, _AU_CODES[sample_format], rate_hz, 1)
