"""``seamvox http`` in a process of its own, on a free port of this machine."""

import os
import subprocess
import sys
from collections.abc import Mapping
from typing import Self

from seamvox.errors import SeamvoxError


class OwnHttpServer:
    """``arguments`` go to ``seamvox http``. Once entered, it answers at ``url``; once left, ``log`` is what it said."""

    def __init__(self, *arguments: str | os.PathLike[str], env: Mapping[str, str] | None = None) -> None:
        self._command = [sys.executable, "-m", "seamvox", "http", "--bind", "127.0.0.1:0", *map(str, arguments)]
        self._env = {**os.environ, "SEAMVOX_API_KEY": "", **(env or {})}
        self.log = ""

    def __enter__(self) -> Self:
        self.process = subprocess.Popen(self._command, env=self._env, stderr=subprocess.PIPE, text=True)
        assert self.process.stderr
        first_line = self.process.stderr.readline()
        if not first_line.startswith("Listening on "):
            self.__exit__()
            raise SeamvoxError(f"the HTTP server did not start: {first_line}{self.log}")
        self.url = first_line.split()[-1]
        self.port = int(self.url.rpartition(":")[2])
        return self

    def __exit__(self, *exception: object) -> None:
        self.process.terminate()
        self.log = self.process.communicate()[1]
