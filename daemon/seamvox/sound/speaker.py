"""A sound output that never blocks its caller."""

import contextlib
import json
import mmap
import os
import socket
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from typing import Any

from seamvox.errors import SeamvoxError
from seamvox.sound.buffering import Buffering
from seamvox_kernels.sound_ring import DRAIN_S, RATE_HZ, RING_BYTES, Ring

_OPEN_TIMEOUT_S = 10.0
_STALL_S = 1.0
_FIRST_CALLBACKS_S = 3.0  # a sound server may take seconds to wake its sink


class DeviceError(SeamvoxError):
    """The sound output is missing, or has stopped."""

    code = "device"


@dataclass(frozen=True)
class SoundSettings:
    name: str | None = None
    rate_hz: float | None = None  # None: 16 kHz where the device takes it
    latency_s: float = 0.03  # the least; see Buffering
    wake_s: float = 0.0  # silence after opening, for amplifiers that sleep


class Speaker:
    """Call ``ready`` until it is true, write to ``ring``, and keep calling ``ready`` while anything plays.

    ``latency_s`` is the device's buffer, which it may take from the ring all at once.
    """

    def __init__(self, settings: SoundSettings) -> None:
        self._settings = settings
        self._file = _shared_file()
        self.ring = Ring(mmap.mmap(self._file, RING_BYTES))
        self.ring.clear()
        self._host: tuple[subprocess.Popen[bytes], socket.socket] | None = None
        self._killed: list[subprocess.Popen[bytes]] = []
        self._state = "closed"
        self._deadline_s = self._wake_s = self._awake_s = 0.0
        self._n_callbacks = self._n_stalls = self._played = 0
        self._buffering = Buffering(settings.latency_s)
        self.latency_s = settings.latency_s
        self._drained_s = 0.0  # when the device will hold nothing but silence

    def ready(self, now_s: float) -> bool:
        """Open the device if need be, and say whether it is playing. After a DeviceError the next call starts anew."""
        try:
            if self._state == "closed":
                self._open(now_s)
            elif self._state == "opening":
                self._await_answer(now_s)
            elif self._state == "outgrown":
                self._ask(now_s, "resize")
            else:
                self._watch(now_s)
        except DeviceError:
            self._kill()
            raise
        return self._state in ("open", "outgrown") and now_s >= self._awake_s

    def heard_position(self) -> int:
        """Return the ring's position up to which sound has left the speaker."""
        status = self.ring.status()
        return int(status.played - round(status.unheard_s * RATE_HZ))

    def wait_s(self, status: Any) -> float:
        """Return how long until the sample at the ring's ``status.played`` is heard."""
        return float(status.wait_s or self.latency_s)

    def release(self) -> None:
        """Let go of the device. The host stays, so that opening again is quick."""
        if self._state in ("open", "outgrown"):
            self._tell("close")
            self._state = "closed"
        elif self._state == "opening":
            self._kill()

    def close(self) -> None:
        """Fade out whatever still plays, and end the host."""
        if self._state == "open":
            self.ring.drop(0, self.ring.status().written)
            time.sleep(max(self._drained_s - time.monotonic(), 0) + self._settings.latency_s)
        self._kill()
        for host in self._killed:
            with contextlib.suppress(subprocess.TimeoutExpired):
                host.wait(1)
        os.close(self._file)

    def _open(self, now_s: float) -> None:
        if self._host is None or self._host[0].poll() is not None:
            self._kill()
            try:
                self._host = _start_host(self._file)
            except OSError as error:
                raise DeviceError(f"cannot start the sound output: {error}") from None
        self.latency_s = self._buffering.latency_s(now_s)
        self._ask(now_s, "open", self._settings.name, self._settings.rate_hz)

    def _ask(self, now_s: float, *command: object) -> None:
        """Have the host open or resize the stream."""
        self._wake_s = self._settings.wake_s if command[0] == "open" else 0.0
        self._tell(*command, self.latency_s)
        self._state, self._deadline_s = "opening", now_s + _OPEN_TIMEOUT_S

    def _await_answer(self, now_s: float) -> None:
        assert self._host
        try:
            answer = self._host[1].recv(1 << 16, socket.MSG_DONTWAIT)
        except BlockingIOError:
            if now_s > self._deadline_s:
                raise DeviceError(f"the sound output did not open within {_OPEN_TIMEOUT_S:g} s") from None
            return
        except ConnectionError:
            answer = b""
        if not answer:
            raise DeviceError("PortAudio crashed while opening the sound output")
        if problem := json.loads(answer):
            raise DeviceError(problem)
        self._state, self._deadline_s = "open", now_s + _FIRST_CALLBACKS_S
        self._awake_s = max(self._awake_s, now_s + self._wake_s)  # a resize must not cut the wait short

    def _watch(self, now_s: float) -> None:
        status = self.ring.status()
        if status.n_callbacks != self._n_callbacks:
            self._n_callbacks = status.n_callbacks
            self._deadline_s = max(self._deadline_s, now_s + _STALL_S + self.latency_s)
        elif now_s > self._deadline_s:
            raise DeviceError("the sound output stopped: it was unplugged, or the sound server went away")

        if not status.played == status.written == self._played:
            self._played, self._drained_s = status.played, now_s + status.unheard_s + DRAIN_S
        # Resizing discards what the device holds, so it waits for a stall or for a silence.
        if status.n_stalls != self._n_stalls:
            self._n_stalls = status.n_stalls
            self._buffering.stalled(status.late_s, now_s)
        elif now_s < self._drained_s or self._buffering.latency_s(now_s) == self.latency_s:
            return
        # The resize itself waits for the next call, so that the caller can first fill the ring for the new buffer.
        self._state, self.latency_s = "outgrown", self._buffering.latency_s(now_s)

    def _tell(self, *command: object) -> None:
        assert self._host
        with contextlib.suppress(ConnectionError):  # a dead host shows when it does not answer
            self._host[1].sendall(json.dumps(command).encode() + b"\n")

    def _kill(self) -> None:
        if self._host is not None:
            process, line = self._host
            process.kill()
            line.close()
            self._killed.append(process)  # not waited for: a driver may hold it in the kernel
        self._killed = [host for host in self._killed if host.poll() is None]
        self._host, self._state = None, "closed"
        self.ring.drop(0, self.ring.status().written)


def _start_host(ring_file: int) -> tuple[subprocess.Popen[bytes], socket.socket]:
    ours, theirs = socket.socketpair()
    with theirs:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "seamvox.sound.host", str(ring_file)],
            stdin=theirs.fileno(),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,  # ALSA prints dozens of lines while it probes
            pass_fds=[ring_file],
            process_group=0,  # Ctrl-C is for the parent, which fades out first
        )
    return process, ours


def _shared_file() -> int:
    if hasattr(os, "memfd_create"):
        file = os.memfd_create("seamvox-ring")
    else:
        file, path = tempfile.mkstemp()
        os.unlink(path)
    os.ftruncate(file, RING_BYTES)
    return file
