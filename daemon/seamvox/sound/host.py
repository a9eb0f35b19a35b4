"""The process that holds the sound device: ``python -m seamvox.sound.host RING_FD``.

Standard input is a socket, and each line on it is JSON: the arguments of ``open_stream``, or null to close the
stream. An open is answered on the same socket, by null or by what went wrong. The process ends with its input.
"""

import contextlib
import json
import mmap
import os
import resource
import signal
import sys
from collections.abc import Iterator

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


def main() -> None:
    ring = Ring(mmap.mmap(int(sys.argv[1]), RING_BYTES))
    sounddevice = stream = None
    for line in sys.stdin:
        signal.alarm(_HANG_S)  # should the parent die while PortAudio hangs, nobody else would end this process
        if stream is not None:
            stream.close()
            stream = None
        if (arguments := json.loads(line)) is not None:
            problem = None
            try:
                if sounddevice is None:
                    sounddevice = portaudio.load()
                else:  # PortAudio looks for devices only when it starts
                    sounddevice._terminate()
                    sounddevice._initialize()
                with _real_time():  # opening too: a sound server's ALSA plug-in starts a thread of its own
                    stream, player = portaudio.open_stream(sounddevice, ring, *arguments)
                    player.pull(1)  # skips whatever a host before this one left in the ring
                    stream.start()
            except SeamvoxError as error:
                problem = str(error)
            except Exception as error:
                problem = f"cannot start the sound output: {error}"
            os.write(0, json.dumps(problem and problem[:_MAX_CHARS]).encode())
        signal.alarm(0)
    os._exit(0)  # sounddevice's own clean-up could hang


if __name__ == "__main__":
    main()
