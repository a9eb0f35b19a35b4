"""Blocks and their credits pass between the socket and the engine without Python: csrc/serving/relay.h."""

import ctypes
import sys
from collections.abc import Callable
from typing import Any

import zmq

from seamvox_kernels import ffi, lib


class Relay:
    """``struct`` is the ``relay *``. Close it before its socket."""

    def __init__(self, router: zmq.Socket, functions: dict[str, Any]) -> None:
        self.struct = ffi.new("relay *", {"zmq": functions, "router": ffi.cast("void *", router.underlying)})
        self.on_stopped: dict[Any, Callable[[], None]] = {}  # by sender, which this also keeps alive for C
        lib.relay_open(self.struct)

    def close(self) -> None:
        lib.relay_close(self.struct)

    def add(self, sender: Any, number: int, on_stopped: Callable[[], None]) -> None:
        """Answer the credits for a ``block_sender *``. ``on_stopped`` takes over a turn that C cannot finish."""
        self.on_stopped[sender] = on_stopped
        if number >= 0:
            lib.relay_add(self.struct, sender, number)

    def remove(self, sender: Any) -> None:
        lib.relay_remove(self.struct, sender)
        del self.on_stopped[sender]


def find_zmq_functions() -> dict[str, Any] | None:
    """Return the functions of the very libzmq that pyzmq uses, or None if its build hides them."""
    try:
        extension = ctypes.CDLL(sys.modules[zmq.backend.Socket.__module__].__file__)
        return {
            name: ffi.cast(field.type, ctypes.cast(extension[name], ctypes.c_void_p).value)
            for name, field in ffi.typeof("zmq_functions").fields
        }
    except (OSError, AttributeError):
        return None
