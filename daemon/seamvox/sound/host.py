"""The process that holds the sound device: ``python -m seamvox.sound.host RING_FD``.

Standard input is a socket, and each line on it is a JSON list: "open" and the arguments of ``portaudio.Stream``,
"resize" and a latency, or "close". The first two are answered on the same socket, by null or by what went wrong.
The process ends with its input.
"""

import contextlib
import json
import mmap
import os
import resource
import signal
import sys
from collections.abc import Iterator
from typing import Any

from seamvox.errors import SeamvoxError
from seamvox.sound import portaudio
from seamvox_kernels.sound_ring import RING_BYTES, Ring

_HANG_S = 15
_MAX_CHARS = 600  # so that an answer is one write and one read
_PRIORITY = 4  # below that of the sound servers
_SPIN_US = 1_000_000


@contextlib.contextmanager
def _real_time() -> Iterator[None]:
    """Threads started inside run ahead of ordinary work, where the system allows it, and are killed if they spin."""
    try:
        resource.setrlimit(resource.RLIMIT_RTTIME, (_SPIN_US, _SPIN_US))
        os.sched_setscheduler(0, os.SCHED_RR, os.sched_param(_PRIORITY))
    except (AttributeError, OSError, ValueError):
        yield
        return
    try:
        yield
    finally:
        os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))


class _Host:
    def __init__(self, ring: Ring) -> None:
        self._ring = ring
        self._sounddevice: Any = None
        self._stream: portaudio.Stream | None = None

    def open(self, name: str | None, rate_hz: float | None, latency_s: float) -> None:
        if self._sounddevice is None:
            self._sounddevice = portaudio.load()
        else:  # PortAudio looks for devices only when it starts
            self._sounddevice._terminate()
            self._sounddevice._initialize()
        with _real_time():  # while opening too, since a sound server's ALSA plug-in starts a thread of its own
            self._stream = portaudio.Stream(self._sounddevice, self._ring, name, rate_hz, latency_s)

    def resize(self, latency_s: float) -> None:
        assert self._stream
        with _real_time():
            self._stream.resize(latency_s)

    def close(self) -> None:
        assert self._stream
        self._stream.close()


def main() -> None:
    host = _Host(Ring(mmap.mmap(int(sys.argv[1]), RING_BYTES)))
    for line in sys.stdin:
        signal.alarm(_HANG_S)  # should the parent die while PortAudio hangs, nobody else would end this process
        command, *arguments = json.loads(line)
        problem = None
        try:
            getattr(host, command)(*arguments)
        except SeamvoxError as error:
            problem = str(error)
        except Exception as error:
            problem = f"cannot start the sound output: {error}"
        if command != "close":
            os.write(0, json.dumps(problem and problem[:_MAX_CHARS]).encode())
        signal.alarm(0)
    os._exit(0)  # sounddevice's own clean-up could hang


if __name__ == "__main__":
    main()
