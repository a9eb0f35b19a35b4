"""``seamvox-mbrola``: MBROLA's command line. With a link named mbrola on the PATH, eSpeak NG speaks through it.

eSpeak takes this process's sleeping to mean that it has said everything. So it has one thread, and waits only for
its input and output.
"""

import contextlib
import signal
import sys
from collections.abc import Sequence

from seamvox.adapters.mbrola.cancellation import Cancellation
from seamvox.exits import report_errors


def main(argv: Sequence[str] | None = None) -> int:
    cancelled = Cancellation()
    if hasattr(signal, "SIGUSR1"):  # before the slow imports: by default it kills
        signal.signal(signal.SIGUSR1, cancelled.on_signal)
    with contextlib.suppress(OSError), open("/proc/self/comm", "w") as name:
        name.write("mbrola")  # eSpeak cannot find the state after a longer name

    def run() -> int:
        from seamvox.adapters.mbrola.options import parse_options
        from seamvox.adapters.mbrola.synthesis import synthesize

        synthesize(parse_options(sys.argv[1:] if argv is None else argv), cancelled)
        return 0

    return report_errors("seamvox-mbrola", run)
