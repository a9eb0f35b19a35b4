"""Seamvox: a real-time speech synthesizer for devices.

>>> from seamvox import Synthesizer
>>> samples = Synthesizer().render("h ə l ˈoʊ")  # 16 kHz int16
"""

import importlib
from typing import TYPE_CHECKING

from seamvox.engine.marks import Mark
from seamvox.errors import MissingExtraError, RequestError, SeamvoxError, VoiceError

if TYPE_CHECKING:
    from seamvox.client.asynchronous import AsyncClient
    from seamvox.client.blocking import Client
    from seamvox.engine.voice import Voice
    from seamvox.synthesizer import Synthesizer

__all__ = [
    "AsyncClient",
    "Client",
    "Mark",
    "MissingExtraError",
    "RequestError",
    "SeamvoxError",
    "Synthesizer",
    "Voice",
    "VoiceError",
]

# Imported on first use: a client needs no engine, and a synthesizer no ZeroMQ.
_MODULES = {
    "AsyncClient": "client.asynchronous",
    "Client": "client.blocking",
    "Synthesizer": "synthesizer",
    "Voice": "engine.voice",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'seamvox' has no attribute {name!r}")
    return getattr(importlib.import_module(f"seamvox.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
