"""A private PulseAudio server with a null sink, and a recorder on the sink's monitor.

with Pulse(rate_hz=48_000, n_channels=2) as pulse, pulse.record() as recorder:
    subprocess.run([...], env=os.environ | pulse.env)
    heard = recorder.samples()
"""

import os
import shutil
import subprocess
import tempfile
import threading
import time
from pathlib import Path

import numpy as np

from support import needs


def wait_for(condition, timeout_s=20.0):
    """Return the first true value of ``condition()``."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still false after {timeout_s} s"
        time.sleep(0.01)
    return value


class Pulse:
    """``env`` points libpulse, and ALSA's default device, at this server and at no other."""

    def __init__(self, rate_hz=16_000, n_channels=1):
        self._program = needs.program("pulseaudio")
        self.rate_hz, self.n_channels = rate_hz, n_channels
        self.folder = Path(tempfile.mkdtemp(prefix="pulse-"))  # short, since a socket's path has 107 bytes at most
        self._socket = self.folder / "socket"
        (self.folder / "client.conf").write_text("autospawn = no\n")
        (self.folder / "alsa.conf").write_text("pcm.default { type pulse }\nctl.default { type pulse }\n")
        self.env = {
            "PULSE_SERVER": f"unix:{self._socket}",
            "PULSE_CLIENTCONFIG": str(self.folder / "client.conf"),
            "PULSE_COOKIE": str(self.folder / "cookie"),
            "ALSA_CONFIG_PATH": str(self.folder / "alsa.conf"),
        }
        self._process = None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *exception):
        self.kill()
        shutil.rmtree(self.folder)

    def start(self):
        # Without norewinds the sink takes back audio that its monitor has already passed on.
        sink = f"sink_name=null format=s16le rate={self.rate_hz} channels={self.n_channels} norewinds=1"
        options = "-n --daemonize=no --exit-idle-time=-1 --use-pid-file=no --disable-shm"
        private = dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "XDG_RUNTIME_DIR"), str(self.folder))
        self._process = subprocess.Popen(
            [
                self._program,
                *options.split(),
                f"--load=module-null-sink {sink}",
                f"--load=module-native-protocol-unix socket={self._socket} auth-anonymous=1",
            ],
            env={"PATH": os.environ["PATH"], "DBUS_SESSION_BUS_ADDRESS": "disabled:", **private},
            stderr=subprocess.DEVNULL,
        )
        wait_for(lambda: self._socket.exists() and self.pactl("list", "short", "sinks"))

    def kill(self):
        self._process.kill()
        self._process.wait()
        self._socket.unlink(missing_ok=True)

    def pactl(self, *arguments):
        command = [needs.program("pactl"), *arguments]
        return subprocess.run(command, env=os.environ | self.env, capture_output=True, text=True).stdout

    def n_streams(self):
        """How many programs hold the sink open."""
        return len(self.pactl("list", "short", "sink-inputs").splitlines())

    def record(self, latency_ms=10):
        options = f"-d null.monitor --format=s16le --rate={self.rate_hz} --channels={self.n_channels}"
        return Recorder(self, [needs.program("parec"), *options.split(), f"--latency-msec={latency_ms}"])


class Recorder:
    """Records from when it is entered. Frames are int16, in the sink's own rate and channels."""

    def __init__(self, server, command):
        self._server = server
        self._command = command
        self._frame_bytes = 2 * server.n_channels
        self._data = bytearray()
        self._arrivals = []  # (frames so far, time.monotonic())

    def __enter__(self):
        self._process = subprocess.Popen(
            self._command,
            env=os.environ | self._server.env,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
        )
        self._reader = threading.Thread(target=self._read)
        self._reader.start()
        wait_for(lambda: self.n_frames)
        return self

    def __exit__(self, *exception):
        self._process.kill()
        self._process.wait()
        self._reader.join()
        self._process.stdout.close()

    def _read(self):
        while chunk := self._process.stdout.read(1 << 16):
            self._data += chunk
            self._arrivals.append((self.n_frames, time.monotonic()))

    @property
    def n_frames(self):
        return len(self._data) // self._frame_bytes

    def samples(self, after_s=0.2):
        """Record for ``after_s`` more, then return all so far, in the shape (n_frames, n_channels)."""
        n_frames = self.n_frames + round(after_s * self._server.rate_hz)
        wait_for(lambda: self.n_frames >= n_frames)
        return np.frombuffer(self._data[: n_frames * self._frame_bytes], np.int16).reshape(n_frames, -1)

    def steady_time_of(self, frame):
        """The same without the recorder's own delays: by the promptest arrival in the second after that frame."""
        rate_hz = self._server.rate_hz
        return min(when - (n - frame) / rate_hz for n, when in self._arrivals if frame < n <= frame + rate_hz)

    def time_of(self, frame):
        """The ``time.monotonic`` at which a recorded frame reached us."""
        return next(when for n_frames, when in self._arrivals if n_frames > frame)
