"""A real HAProxy on loopback, with the example's configuration on free ports."""

import contextlib
import re
import socket
import subprocess
import tempfile
from pathlib import Path

from support import needs
from support.pulse import wait_for

EXAMPLE = Path(__file__).parents[2] / "examples" / "haproxy.cfg"


def free_ports(n_ports):
    with contextlib.ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(n_ports)]


class Balancer(contextlib.ExitStack):
    """Runs one section of the example, "socket" or "http", at ``port``, before three servers at ``ports``."""

    def __init__(self, section, ports, port):
        super().__init__()
        self.port = port
        program = needs.program("haproxy")
        folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="haproxy-")))
        self._admin = folder / "admin"
        common, *sections = re.split(r"(?m)^(?=listen )", EXAMPLE.read_text())
        (chosen,) = (text for text in sections if text.startswith(f"listen {section}"))
        numbers = iter([port, *ports])
        chosen = re.sub(r"127\.0\.0\.1:\d+", lambda _: f"127.0.0.1:{next(numbers)}", chosen)
        common = common.replace("\nglobal\n", f"\nglobal\n    stats socket {self._admin}\n")
        (folder / "config").write_text(common + chosen)
        process = self.enter_context(subprocess.Popen([program, "-q", "-db", "-f", folder / "config"]))
        self.callback(process.kill)
        wait_for(self._admin.exists)

    def states(self):
        """Whether each server passed its last check; None before its first."""
        with socket.socket(socket.AF_UNIX) as line:
            line.connect(str(self._admin))
            line.sendall(b"show stat -1 4 -1\n")
            names, *rows = (row.split(",") for row in line.makefile(errors="replace").read().strip().splitlines())
        checks = [row[names.index("check_status")] for row in rows]
        return [None if check.endswith("INI") else check.endswith("OK") for check in checks]

    def wait_for(self, *states):
        wait_for(lambda: self.states() == list(states))
