"""Blocks and their credits pass between the socket and the engine without Python: csrc/relay.h."""

import ctypes
import sys
from typing import TYPE_CHECKING, Any

import zmq

from seamvox_kernels import ffi, lib

if TYPE_CHECKING:
    from seamvox.server.streams import ClientStream


class Relay:
    """``struct`` is the ``relay *``. Close it before its socket."""

    def __init__(self, router: zmq.Socket, functions: dict[str, Any]) -> None:
        self.struct = ffi.new("relay *", {"zmq": functions, "router": ffi.cast("void *", router.underlying)})
        self.streams: dict[Any, ClientStream] = {}  # by their outlets, which C points to and so must live
        lib.relay_open(self.struct)

    def close(self) -> None:
        lib.relay_close(self.struct)

    def add(self, stream: "ClientStream") -> None:
        self.streams[stream.outlet] = stream
        if stream.id >= 0:
            lib.relay_add(self.struct, stream.outlet, stream.id)

    def remove(self, stream: "ClientStream") -> None:
        lib.relay_remove(self.struct, stream.outlet)
        del self.streams[stream.outlet]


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
