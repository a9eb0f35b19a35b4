"""The connections behind the ROUTER socket, which ZeroMQ offers no way to watch or to end."""

import contextlib
import os
import socket
import struct
import sys

_SO_PEEK_OFF = 42  # on Linux
_TCP_BYTES_RECEIVED = struct.Struct("=128xQ")  # in struct tcp_info
_COUNTDOWN = 1 << 30


class Connection:
    """One client's socket, held by a descriptor of our own so that its number cannot pass to another meanwhile.

    ``number`` counts the connections up to this one. ``key`` is its CURVE key, known from its first message on.
    """

    def __init__(self, descriptor: int, is_keyed: bool, number: int) -> None:
        self.number = number
        self.is_keyed = is_keyed
        self.key: bytes | None = None
        self.identities: set[bytes] = set()
        self.has_delivered = False  # a whole message, since n_unfinished_bytes was last asked for
        self.resident_bytes: int | None = None  # the daemon's memory when its unfinished message passed the limit
        self.n_read_bytes = self._n_finished_bytes = self._n_counted_down = 0
        self.socket = _duplicate(descriptor)
        self._is_unix = bool(self.socket and self.socket.family == socket.AF_UNIX)
        if self.socket and self._is_unix and sys.platform == "linux":
            with contextlib.suppress(OSError):
                self.socket.setsockopt(socket.SOL_SOCKET, _SO_PEEK_OFF, _COUNTDOWN)

    def n_unfinished_bytes(self) -> int:
        """How much has been read from it without making a whole message. Only Linux can say; elsewhere it is 0."""
        self.n_read_bytes = n_read = self._count_bytes()
        if self.has_delivered:
            self.has_delivered, self._n_finished_bytes, self.resident_bytes = False, n_read, None
        return n_read - self._n_finished_bytes

    def hang_up(self) -> None:
        """ZeroMQ then finds the connection closed, and frees what it holds of it."""
        if self.socket:
            with contextlib.suppress(OSError):
                # A reset, since a TCP client that is blocked in sending would not notice an orderly close.
                self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                self.socket.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        if self.socket:
            self.socket.close()

    def _count_bytes(self) -> int:
        if self.socket is None or sys.platform != "linux":
            return 0
        try:
            if not self._is_unix:
                info = self.socket.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, _TCP_BYTES_RECEIVED.size)
                return int(_TCP_BYTES_RECEIVED.unpack(info)[0])
            # A Unix socket keeps no count, but every read lowers its peek offset, which nothing else here uses.
            n_left = self.socket.getsockopt(socket.SOL_SOCKET, _SO_PEEK_OFF)
            if 0 <= n_left < _COUNTDOWN // 2:
                self.socket.setsockopt(socket.SOL_SOCKET, _SO_PEEK_OFF, _COUNTDOWN)
                self._n_counted_down += _COUNTDOWN - n_left
                n_left = _COUNTDOWN
            return self._n_counted_down + _COUNTDOWN - n_left
        except (OSError, struct.error):
            return 0


def _duplicate(descriptor: int) -> socket.socket | None:
    """Return None if the client has left already, and its descriptor is no longer a socket."""
    try:
        copy = os.dup(descriptor)
    except OSError:
        return None
    try:
        return socket.socket(fileno=copy)
    except OSError:
        os.close(copy)
        return None


def resident_bytes() -> int:
    """The daemon's memory, or 0 where the system does not say."""
    try:
        with open("/proc/self/statm", "rb", buffering=0) as file:
            return int(file.read(256).split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return 0
