"""Bind endpoints without letting strangers in, and without harming what is already there."""

import contextlib
import errno
import fcntl
import ipaddress
import os
import socket
import stat
import time
from collections.abc import Iterator

import zmq

from seamvox.errors import SeamvoxError

_MAX_PATH_BYTES = zmq.IPC_PATH_MAX_LEN  # 107 on Linux, 103 on macOS


def is_private(endpoint: str) -> bool:
    """Whether only this machine can reach ``endpoint``, or for ipc, whether file permissions guard it."""
    scheme, _, address = endpoint.partition("://")
    if scheme == "ipc" and address not in ("", "*"):
        return not address.startswith("@")
    host, _, port = address.rpartition(":")
    # ZeroMQ reads a port with atoi, and so would take 70000 for 4464.
    if scheme != "tcp" or not host or not (port == "*" or (port.isascii() and port.isdigit() and int(port) < 1 << 16)):
        raise SeamvoxError(f"cannot bind {endpoint!r}; need ipc://PATH or tcp://HOST:PORT")
    try:
        return host == "localhost" or ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return False  # an interface's name, or *


@contextlib.contextmanager
def bound(router: zmq.Socket, endpoint: str) -> Iterator[str]:
    """Bind, and give the endpoint with any * for a port filled in. A socket file is removed afterwards."""
    if endpoint.startswith("ipc://") and is_private(endpoint):
        with _socket_file(router, os.path.abspath(endpoint.removeprefix("ipc://"))) as address:
            yield address
    else:
        router.ipv6 = "[" in endpoint
        yield _bind(router, endpoint.replace("tcp://localhost:", "tcp://127.0.0.1:"))


def _bind(router: zmq.Socket, endpoint: str) -> str:
    try:
        router.bind(endpoint)
    except zmq.ZMQError as error:
        raise SeamvoxError(f"cannot bind {endpoint}: {zmq.strerror(error.errno or 0)}") from None
    return router.get_string(zmq.LAST_ENDPOINT)


@contextlib.contextmanager
def _socket_file(router: zmq.Socket, path: str) -> Iterator[str]:
    """ZeroMQ unlinks whatever is at the path, so look first, under a lock that keeps other daemons from racing."""
    if len(os.fsencode(path)) > _MAX_PATH_BYTES:
        raise SeamvoxError(f"cannot bind {path}: a socket's path has at most {_MAX_PATH_BYTES} bytes")
    try:
        with _locked_folder(path):
            _check_vacant(path)
            umask = os.umask(0o177)
            try:
                endpoint = _bind(router, f"ipc://{path}")
            finally:
                os.umask(umask)
            ours = os.lstat(path)
    except OSError as error:
        raise SeamvoxError(f"cannot bind {path}: {error.strerror}") from None
    try:
        yield endpoint
    finally:
        with contextlib.suppress(OSError), _locked_folder(path):
            if os.path.samestat(os.lstat(path), ours):
                os.unlink(path)


@contextlib.contextmanager
def _locked_folder(path: str) -> Iterator[None]:
    folder = os.open(os.path.dirname(path), os.O_RDONLY | os.O_DIRECTORY)
    try:
        # In a shared folder such as /tmp anybody can hold the lock, so do not wait for ever.
        for _ in range(100):
            with contextlib.suppress(BlockingIOError):
                fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            time.sleep(0.01)
        yield
    finally:
        os.close(folder)


def _check_vacant(path: str) -> None:
    try:
        mode = os.lstat(path).st_mode
    except FileNotFoundError:
        return
    if not stat.S_ISSOCK(mode):
        raise SeamvoxError(f"cannot bind {path}: it exists and is not a socket; choose another --bind")
    with socket.socket(socket.AF_UNIX) as probe:
        probe.setblocking(False)
        if probe.connect_ex(path) != errno.ECONNREFUSED:
            raise SeamvoxError(f"cannot bind {path}: a daemon is already listening there; stop it, or use --bind")
