"""A daemon in a process of its own, on a private socket, with what Linux says about its memory and time."""

import os
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Self

from seamvox.errors import SeamvoxError

_START_TIMEOUT_S = 60


class OwnDaemon:
    """``arguments`` go to ``seamvox serve``. Its default endpoint is ``endpoint``; ``ready_s`` is its start-up time."""

    def __init__(self, *arguments: str | os.PathLike[str], env: Mapping[str, str] | None = None) -> None:
        self._command = [sys.executable, "-m", "seamvox", "serve", *map(str, arguments)]
        self._folder = tempfile.TemporaryDirectory(prefix="seamvox-")
        self.folder = Path(self._folder.name)
        self.endpoint = f"ipc://{self.folder}/socket"
        self._env = {**os.environ, "SEAMVOX_ENDPOINT": self.endpoint, **(env or {})}

    def __enter__(self) -> Self:
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self.process.terminate()
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self._folder.cleanup()

    def start(self) -> None:
        """Start it, or start it again, and wait for the word that it would send to systemd."""
        address = self.folder / "notify"
        address.unlink(missing_ok=True)
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager, open(self.folder / "log", "w") as log:
            manager.bind(str(address))
            manager.settimeout(0.05)
            start_s = time.monotonic()
            self.process = subprocess.Popen(self._command, env={**self._env, "NOTIFY_SOCKET": str(address)}, stderr=log)
            while self.process.poll() is None and time.monotonic() < start_s + _START_TIMEOUT_S:
                try:
                    if manager.recv(256) == b"READY=1":
                        self.ready_s = time.monotonic() - start_s
                        return
                except TimeoutError:
                    continue
        raise SeamvoxError(f"the daemon did not start: {self.log.strip() or 'it said nothing'}")

    @property
    def log(self) -> str:
        return (self.folder / "log").read_text()

    def resident_mb(self) -> float:
        return self._status_mb("VmRSS")

    def peak_mb(self) -> float:
        return self._status_mb("VmHWM")

    def cpu_s(self) -> float:
        """Time on a processor, of all its threads."""
        threads = Path(f"/proc/{self.process.pid}/task").iterdir()
        return sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads) / 1e9

    def _status_mb(self, field: str) -> float:
        (kib,) = re.findall(rf"{field}:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())
        return int(kib) * 1024 / 1e6
