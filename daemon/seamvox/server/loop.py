"""The daemon's one thread of Python: it waits in poll until there is something to do."""

import contextlib
import math
import os
import signal
import socket
import time
from collections.abc import Callable, Iterator

import zmq

from seamvox.server.core import Core
from seamvox.server.transport import Transport

_BATCH_S = 0.001  # how long requests may keep streams from their turn
_GOODBYE_S = 1.0
_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)


@contextlib.contextmanager
def signal_pipe() -> Iterator[int]:
    """Give a descriptor on which the daemon's signals arrive, one byte each, instead of interrupting it."""
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    old_descriptor = signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
    old_handlers = [signal.signal(number, lambda *_: None) for number in _SIGNALS]
    try:
        yield reader
    finally:
        for number, handler in zip(_SIGNALS, old_handlers, strict=True):
            signal.signal(number, handler)
        signal.set_wakeup_fd(old_descriptor)
        os.close(reader)
        os.close(writer)


def notify(state: str) -> None:
    """Tell systemd, if it is listening (sd_notify)."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
            manager.sendto(state.encode(), socket.MSG_DONTWAIT, "\0" + address[1:] if address[0] == "@" else address)


def serve(core: Core, transport: Transport, signals: int, reload: Callable[[], None]) -> None:
    """Run until SIGTERM or SIGINT, then give every utterance its final event. SIGHUP calls ``reload``."""
    transport.on_disconnect = core.disconnect
    router, receive, clock = transport.router, core.receive, time.monotonic
    watched = [(item, int(zmq.POLLIN)) for item in (transport.monitor, transport.gate, signals, router)]
    wait_s = 0.0
    while True:
        for item, _ in zmq.zmq_poll(watched, -1 if wait_s == math.inf else math.ceil(1000 * min(wait_s, 3600))):
            if item is router:
                until_s = clock() + _BATCH_S
                while transport.receive(receive) and clock() < until_s:
                    pass
            elif item is transport.monitor:
                transport.watch()
            elif item is transport.gate:
                transport.admit()
            elif set(os.read(signals, 256)) == {signal.SIGHUP}:
                reload()
            else:
                _stop(core, transport)
                return
        wait_s = core.work()


def _stop(core: Core, transport: Transport) -> None:
    notify("STOPPING=1")
    core.shut_down()
    until_s = time.monotonic() + _GOODBYE_S
    while time.monotonic() < until_s:
        if not transport.receive(core.receive):
            wait_s = core.work()
            if not core.has_unsent:
                break
            time.sleep(min(wait_s, 0.005))
