"""A private Speech Dispatcher with Seamvox installed, playing into a private PulseAudio, and a client for it."""

import os
import re
import signal
import socket
import subprocess
import sys
from pathlib import Path

from support import needs
from support.pulse import wait_for

EVENTS = {700: "mark", 701: "begin", 702: "end", 703: "cancel", 704: "pause", 705: "resume"}


class Dispatcher:
    """``env`` is that of a new user whose home is in PulseAudio's folder."""

    def __init__(self, pulse, home="home"):
        self._program = needs.program("speech-dispatcher")
        self.home = pulse.folder / home
        self.socket = pulse.folder / "speechd"
        self.home.mkdir(exist_ok=True)
        self.env = {
            "PATH": os.environ["PATH"],
            "LANG": "C.UTF-8",
            "HOME": str(self.home),
            "XDG_RUNTIME_DIR": str(self.home),
            "SPEECHD_ADDRESS": f"unix_socket:{self.socket}",
            "SPEECHD_CMD": "/bin/false",  # a client must never start a server of its own
            **pulse.env,
        }

    def seamvox(self, *arguments):
        subprocess.run([sys.executable, "-m", "seamvox", *arguments], env=self.env, check=True, capture_output=True)

    def spd_say(self, *arguments):
        command = [needs.program("spd-say"), *arguments]
        return subprocess.run(command, env=self.env, check=True, capture_output=True, text=True, timeout=60).stdout

    def __enter__(self):
        self.socket.unlink(missing_ok=True)
        options = ["-s", "-t", "0", "-c", "unix_socket", "-S", self.socket, "-P", self.home / "pid", "-L", self.home]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self._process = subprocess.Popen([self._program, *options], env=self.env, start_new_session=True, **quiet)
        wait_for(self._is_listening)
        return self

    def __exit__(self, *exception):
        os.killpg(self._process.pid, signal.SIGKILL)  # with its modules
        self._process.wait()
        Path(self.home / "pid").unlink(missing_ok=True)

    def _is_listening(self):
        with socket.socket(socket.AF_UNIX) as probe:
            return probe.connect_ex(str(self.socket)) == 0


class Ssip:
    """A client like Orca. ``events`` holds (message id, kind, a mark's name)."""

    def __init__(self, dispatcher, module):
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.settimeout(30)
        self._socket.connect(str(dispatcher.socket))
        self._lines = self._socket.makefile("r", encoding="utf-8")
        self.events = []
        for setting in ("CLIENT_NAME test:test:main", f"OUTPUT_MODULE {module}", "LANGUAGE en", "NOTIFICATION all on"):
            self.send(f"SET self {setting}")

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._lines.close()
        self._socket.close()

    def send(self, command):
        """Return the reply's values, such as the id of a queued message."""
        self._socket.sendall(f"{command}\r\n".encode())
        while (reply := self._receive()) is None:
            pass
        return reply

    def speak(self, text):
        self.send("SPEAK")
        return self.send(f"{text}\r\n.")[0]

    def wait(self, message, *kinds):
        while not any(event[0] == message and event[1] in kinds for event in self.events):
            self._receive()

    def _receive(self):
        values = []
        while (line := re.match(r"(\d{3})([- ])(.*)", self._lines.readline()))[2] == "-":
            values.append(line[3])
        code = int(line[1])
        if code in EVENTS:
            self.events.append((values[0], EVENTS[code], *values[2:]))
            return None
        assert code < 300, line[0]
        return values
