"""Where the daemon and its clients meet unless told otherwise."""

import os
import stat
from pathlib import Path

from seamvox.errors import SeamvoxError


def default_endpoint() -> str:
    """Return $SEAMVOX_ENDPOINT, or else a socket in a folder that only this user can enter, making the folder."""
    if endpoint := os.environ.get("SEAMVOX_ENDPOINT"):
        return endpoint
    runtime = os.environ.get("XDG_RUNTIME_DIR", "")
    # After su, the variable may still name another user's folder.
    if os.path.isabs(runtime) and os.path.isdir(runtime) and os.stat(runtime).st_uid == os.geteuid():
        folder = Path(runtime, "seamvox")
    else:
        folder = Path(os.environ.get("TMPDIR") or "/tmp", f"seamvox-{os.geteuid()}")
    try:
        os.mkdir(folder, 0o700)
    except FileExistsError:
        # Whoever controls the folder could pose as the daemon and read all that is said.
        status = folder.lstat()
        if not stat.S_ISDIR(status.st_mode) or status.st_uid != os.geteuid():
            raise SeamvoxError(f"{folder} is not a folder of yours; remove it, or set SEAMVOX_ENDPOINT") from None
        if status.st_mode & 0o077:
            raise SeamvoxError(f"{folder} is open to other users; run chmod 700 on it") from None
    except OSError as error:
        raise SeamvoxError(f"cannot make {folder}: {error.strerror}; set SEAMVOX_ENDPOINT") from None
    return f"ipc://{folder}/socket"
