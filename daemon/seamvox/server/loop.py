"""The daemon's one thread of Python: it waits in poll until there is something to do."""

import contextlib
import logging
import math
import os
import select
import signal
import socket
import time
from collections.abc import Callable, Iterator

from seamvox.server.core import Core
from seamvox.server.io_thread import IoThread
from seamvox.server.transport import Transport

log = logging.getLogger("seamvox")

_BATCH_S = 0.001  # how long requests may keep streams from their turn
# A first block has yet to pass through ZeroMQ's threads and the client's, which may be waiting for this very core.
_GIVE_WAY_S = 0.001
_GOODBYE_S = 1.0
# After the last utterance. TCP answers a late credit to a closed socket with a reset, which may destroy unread audio.
_SETTLE_S = 0.5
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


def serve(core: Core, transport: Transport, signals: int, reload: Callable[[], None], drain_s: float = 0.0) -> None:
    """Run until SIGTERM or SIGINT, then give every utterance its final event. SIGHUP calls ``reload``.

    After a first SIGTERM, the utterances under way have ``drain_s`` to finish.
    """
    transport.on_disconnect = core.disconnect
    # zmq_poll would ask every socket for its state at each wake. A socket's own descriptor is far cheaper, but it
    # signals only a change, so each socket is emptied after it was last used and before the wait.
    drains = {transport.monitor.fileno(): transport.watch, transport.gate.fileno(): transport.admit}
    poller = select.poll()
    for descriptor in (*drains, signals, transport.router.fileno()):
        poller.register(descriptor, select.POLLIN)
    for drain in drains.values():
        drain()
    receive, clock = core.receive, time.monotonic
    traffic = transport.traffic.fileno() if transport.traffic else None
    io_thread, wait_s, stop_s, deadline_s = IoThread(), 0.0, math.inf, math.inf
    while clock() < stop_s:
        if deadline_s < math.inf and not (core.n_utterances or core.has_unsent):
            stop_s = min(stop_s, clock() + _SETTLE_S)
        io_thread.follow(core.n_utterances)
        if traffic is not None:
            poller.register(traffic, select.POLLIN if transport.is_idle else 0)
        wait_s = max(min(wait_s, min(transport.guard_due_s, stop_s) - clock()), 0)
        for descriptor, _ in poller.poll(None if wait_s == math.inf else math.ceil(1000 * min(wait_s, 3600))):
            if descriptor in drains:
                drains[descriptor]()
            elif descriptor == traffic:
                transport.guard_due_s = 0.0
            elif descriptor == signals:
                numbers = set(os.read(signals, 256)) - {signal.SIGHUP}
                if not numbers:
                    reload()
                elif numbers == {signal.SIGTERM} and drain_s and deadline_s == math.inf:
                    notify("STOPPING=1")
                    log.info("draining %d utterances, for up to %g s", core.n_utterances, drain_s)
                    core.drain()
                    stop_s = deadline_s = clock() + drain_s
                else:
                    stop_s = deadline_s = 0.0
        if (now_s := clock()) >= transport.guard_due_s:
            transport.guard(receive, now_s)
        wait_s = core.work()
        until_s = clock() + _BATCH_S
        while is_busy := transport.receive(receive):
            wait_s = 0.0
            if clock() > until_s:
                break
        if core.take_opening() and not is_busy:
            wait_s = _GIVE_WAY_S
    transport.linger(deadline_s - clock())
    _stop(core, transport)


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
