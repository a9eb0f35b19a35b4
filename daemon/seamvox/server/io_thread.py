"""How eagerly ZeroMQ's own thread runs.

Each frame that is sent wakes it. On a core that it shares with the daemon, it then takes over to write that one frame,
and the two switches cost more than rendering the block. So while many streams are live, it is made to wait until the
daemon rests or has had its time slice, and then writes many frames at once. Only Linux has a way to ask for this.
"""

import contextlib
import os
import sys
from pathlib import Path

_MANY_STREAMS, _FEW_STREAMS = 64, 32  # far apart, so that it seldom changes


class IoThread:
    def __init__(self) -> None:
        self._is_batching = False

    def follow(self, n_streams: int) -> None:
        is_batching = n_streams >= (_FEW_STREAMS if self._is_batching else _MANY_STREAMS)
        if is_batching != self._is_batching:
            self._is_batching = is_batching
            _schedule(is_batching)


def _schedule(is_batching: bool) -> None:
    """A policy that the user has chosen for the daemon is left as it is."""
    if sys.platform != "linux" or os.sched_getscheduler(0) != os.SCHED_OTHER:
        return
    policy = os.SCHED_BATCH if is_batching else os.SCHED_OTHER
    for name in Path("/proc/self/task").glob("*/comm"):
        with contextlib.suppress(OSError):
            if name.read_bytes().startswith(b"ZMQbg/IO"):
                os.sched_setscheduler(int(name.parent.name), policy, os.sched_param(0))
