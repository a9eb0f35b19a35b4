"""How a program ends: a user's mistake is one line on standard error and an exit status."""

import os
import sys
from collections.abc import Callable

from seamvox.errors import MissingExtraError, SeamvoxError

# The smallest extra that brings each optional package.
_EXTRAS = {
    "espeakng_loader": "text",
    "aiohttp": "http",
    "wyoming": "wyoming",
    "soxr": "bench",
    **dict.fromkeys(("piper", "huggingface_hub", "onnx", "onnxruntime"), "distill"),
    **dict.fromkeys(("matplotlib", "parselmouth", "pocketsphinx", "pyworld", "scipy"), "build"),
    **dict.fromkeys(("soundfile", "threadpoolctl", "tqdm"), "build"),
}
_POSIX_MODULES = ("fcntl", "resource")


def report_errors(program: str, run: Callable[[], int]) -> int:
    """Return ``run()``, or print a user's mistake as one line and return a non-zero exit status."""
    try:
        return run()
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # Otherwise Python complains again when it flushes standard output at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except ModuleNotFoundError as error:
        extra = _EXTRAS.get((error.name or "").partition(".")[0])
        if extra is None and error.name not in _POSIX_MODULES:
            raise
        message = str(MissingExtraError("this", extra)) if extra else "this needs a POSIX system, such as Linux"
    except SeamvoxError as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    print(f"{program}: {' '.join(message.splitlines())}", file=sys.stderr)
    return 1
