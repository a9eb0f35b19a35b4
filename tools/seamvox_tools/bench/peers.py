"""Other synthesizers, loaded once and called through their libraries, so that no start-up is counted against them."""

import argparse
import ctypes
import ctypes.util
import os
import sys
import time
from collections.abc import Callable, Iterable
from typing import Any, Protocol
from unittest.mock import patch

import numpy as np

from seamvox.errors import MissingExtraError, SeamvoxError

_AUDIBLE = 328  # 40 dB below full scale


class Onset:
    """Times the start of one utterance, from when it is made. Only the clock is read until the first block is in."""

    def __init__(self) -> None:
        self.first_block_s: float | None = None
        self.first_100_ms_s: float | None = None
        self.audible_s: float | None = None  # when the first audible sample was in hand
        self.silence_s = 0.0  # how long the samples before it last
        self._n_samples = 0
        self._start_s = time.perf_counter()

    def hear(self, pcm: bytes, rate_hz: int) -> bool:
        """Take the next block, and return whether the speech has lasted 100 ms and become audible."""
        now_s = time.perf_counter() - self._start_s
        if pcm and not (self.audible_s and self.first_100_ms_s):
            self.first_block_s = self.first_block_s or now_s
            samples = np.frombuffer(pcm, np.int16)
            self._n_samples += len(samples)
            if 10 * self._n_samples >= rate_hz:
                self.first_100_ms_s = self.first_100_ms_s or now_s
            if not self.audible_s:
                loud = np.flatnonzero((samples > _AUDIBLE) | (samples < -_AUDIBLE))
                self.silence_s += (int(loud[0]) if len(loud) else len(samples)) / rate_hz
                self.audible_s = now_s if len(loud) else None
            self._start_s = time.perf_counter() - now_s  # looking for the sound is not the system's time
        return bool(self.audible_s and self.first_100_ms_s)


class Peer(Protocol):
    name: str
    is_slow: bool  # such a peer takes part in the first round only

    def speak(self, text: str, onset: Onset | None = None) -> float:
        """Return the seconds of speech made. With an ``onset``, stream to it, and stop once it has heard sound."""


def _library(name: str, package: str) -> ctypes.CDLL:
    path = ctypes.util.find_library(name)
    if path is None:
        raise SeamvoxError(f"lib{name} is not installed (on Debian: apt install {package})")
    return ctypes.CDLL(path)


def _function(library: ctypes.CDLL, name: str, result: Any, *arguments: Any) -> Any:
    return ctypes.CFUNCTYPE(result, *arguments)((name, library))


_ADDRESS, _INT, _STRING = ctypes.c_void_p, ctypes.c_int, ctypes.c_char_p


class _Wave(ctypes.Structure):
    _fields_ = (("type", _STRING), ("rate_hz", _INT), ("n_samples", _INT), ("n_channels", _INT), ("samples", _ADDRESS))


_WAVE = ctypes.POINTER(_Wave)
_FLITE_CALLBACK = ctypes.CFUNCTYPE(_INT, _WAVE, _INT, _INT, _INT, _ADDRESS)


class _Streaming(ctypes.Structure):
    _fields_ = (("block_samples", _INT), ("callback", _FLITE_CALLBACK))


class Flite:
    is_slow = False

    def __init__(self, voice: str) -> None:
        self.name = f"Flite {voice}"
        flite = _library("flite", "libflite1")
        flite.flite_init()
        register = _function(
            _library(f"flite_cmu_us_{voice}", "libflite1"), f"register_cmu_us_{voice}", _ADDRESS, _ADDRESS
        )
        self._voice = register(None)
        self._to_wave = _function(flite, "flite_text_to_wave", _WAVE, _STRING, _ADDRESS)
        self._delete_wave = _function(flite, "delete_wave", None, _WAVE)
        self._onset: Onset | None = None
        streaming = _function(flite, "new_audio_streaming_info", _ADDRESS)()
        self._streaming = _Streaming.from_address(streaming)
        self._streaming.callback = _FLITE_CALLBACK(self._on_block)
        features = ctypes.cast(self._voice, ctypes.POINTER(_ADDRESS))[1]  # a voice starts with its name and features
        self._feature_name = b"streaming_info"  # Flite keeps the pointer
        value = _function(flite, "audio_streaming_info_val", _ADDRESS, _ADDRESS)(streaming)
        _function(flite, "flite_feat_set", None, _ADDRESS, _STRING, _ADDRESS)(features, self._feature_name, value)

    def speak(self, text: str, onset: Onset | None = None) -> float:
        self._onset = onset
        self._streaming.block_samples = 160 if onset else 1 << 30
        wave = self._to_wave(text.encode(), self._voice)
        if not wave:
            return 0.0
        rate_hz = wave.contents.rate_hz  # 0 if it was stopped
        speech_s = wave.contents.n_samples / rate_hz if rate_hz else 0.0
        self._delete_wave(wave)
        return speech_s

    def _on_block(self, wave: Any, start: int, n_samples: int, is_last: int, _: int) -> int:
        if self._onset is None:
            return 0
        wave = wave.contents
        return -self._onset.hear(ctypes.string_at(wave.samples + 2 * start, 2 * n_samples), wave.rate_hz)


class ESpeak:
    name, is_slow = "eSpeak NG", False
    _SYNCHRONOUS, _DONT_EXIT, _CHARACTER, _UTF8 = 2, 0x8000, 1, 1

    def __init__(self, streaming: bool) -> None:
        espeak = _library("espeak-ng", "libespeak-ng1")
        # Some builds look for a sound server even when they are to play nothing.
        with patch.dict(os.environ, PULSE_SERVER=f"unix:{os.devnull}"):
            self._rate_hz = espeak.espeak_Initialize(
                self._SYNCHRONOUS, 10 if streaming else 2000, None, self._DONT_EXIT
            )
        if self._rate_hz <= 0 or espeak.espeak_SetVoiceByName(b"en-us"):
            raise SeamvoxError("eSpeak NG cannot read its data (on Debian: apt install espeak-ng-data)")
        self._callback = ctypes.CFUNCTYPE(_INT, _ADDRESS, _INT, _ADDRESS)(self._on_block)
        espeak.espeak_SetSynthCallback(self._callback)
        self._synth = _function(espeak, "espeak_Synth", _INT, _STRING, ctypes.c_size_t, *[_INT] * 4, _ADDRESS, _ADDRESS)
        self._onset: Onset | None = None
        self._n_samples = 0

    def speak(self, text: str, onset: Onset | None = None) -> float:
        self._onset, self._n_samples, data = onset, 0, text.encode()
        self._synth(data, len(data) + 1, 0, self._CHARACTER, 0, self._UTF8, None, None)
        return float(self._n_samples / self._rate_hz)

    def _on_block(self, samples: int | None, n_samples: int, _: int) -> int:
        self._n_samples += n_samples
        return bool(
            self._onset and samples and self._onset.hear(ctypes.string_at(samples, 2 * n_samples), self._rate_hz)
        )


class Piper:
    """It has every core when racing to the first sound, and one when throughput is measured."""

    name, is_slow = "Piper", True

    def __init__(self, streaming: bool) -> None:
        try:
            from seamvox_tools.distill.piper import fetch_piper, load_piper
        except ImportError:
            raise MissingExtraError("Piper", "bench") from None
        n_threads = (os.cpu_count() or 1) if streaming else 1
        self._voice = load_piper(fetch_piper("en_US-ljspeech-medium"), n_threads)

    def speak(self, text: str, onset: Onset | None = None) -> float:
        speech_s = 0.0
        for chunk in self._voice.synthesize(text):
            speech_s += len(chunk.audio_float_array) / chunk.sample_rate
            if onset and onset.hear(chunk.audio_int16_bytes, chunk.sample_rate):
                break
        return speech_s


class Hibari:
    """A small neural voice. Like Piper, it has every core when racing to the first sound."""

    name, is_slow = "hibari", True

    def __init__(self, streaming: bool) -> None:
        try:
            import hibari
        except ImportError:
            raise MissingExtraError("hibari", "bench") from None
        self._model = hibari.Hibari(threads=(os.cpu_count() or 1) if streaming else 1)

    def speak(self, text: str, onset: Onset | None = None) -> float:
        speech_s, rate_hz = 0.0, self._model.sample_rate
        for samples in self._model.stream(text):
            speech_s += len(samples) / rate_hz
            if onset and onset.hear((32767 * samples.clip(-1, 1)).astype(np.int16).tobytes(), rate_hz):
                break
        return speech_s


_PEERS: dict[str, Callable[[bool], Peer]] = {
    "flite-kal16": lambda _: Flite("kal16"),
    "flite-slt": lambda _: Flite("slt"),
    "espeak-ng": ESpeak,
    "piper": Piper,
    "hibari": Hibari,
}


def add_peer_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--peers",
        nargs="*",
        choices=_PEERS,
        metavar="NAME",
        help=f"any of {', '.join(_PEERS)}, or nothing for none (default: all that are installed; Piper fetches 64 MB)",
    )


def load_peers(names: Iterable[str] | None, *, streaming: bool) -> list[Peer]:
    """A peer that was asked for by name has to load; any other is left out with a note."""
    peers = []
    for name in dict.fromkeys(_PEERS if names is None else names):
        try:
            peers.append(_PEERS[name](streaming))
        except SeamvoxError as error:
            if names is not None:
                raise
            print(f"leaving out {name}: {error}", file=sys.stderr)
    return peers
