"""Add Seamvox to this user's Speech Dispatcher, for Orca and other programs, or remove it.

Other voices are left as they are.
"""

import argparse
import os
import re
import shlex
import sys
from pathlib import Path

from seamvox.files import outfile

_MODULE = "seamvox.adapters.speechd"
_SYSTEM_CONFIGURATION = Path("/etc/speech-dispatcher/speechd.conf")
_ADD_MODULE = re.compile(rb'^[ \t]*AddModule[ \t]+"?([^"\s]*)', re.MULTILINE | re.IGNORECASE)
_NOTICE = b"# Added by `seamvox speechd install`\n"
# The server finds the launcher by its name. A path would break on a quote or a ${, which it gives no way to write.
_OUR_MODULE = b'AddModule "seamvox" "sd_seamvox" "seamvox.conf"\n'
_OUR_LINES = re.compile(rb"^%s.*\n" % re.escape(_NOTICE), re.MULTILINE)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=("install", "remove"))


def run(args: argparse.Namespace) -> int:
    data_home = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    launcher = data_home.parent / "libexec/speech-dispatcher-modules/sd_seamvox"
    configuration = (
        Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config") / "speech-dispatcher/speechd.conf"
    )
    if args.action == "install":
        from seamvox.adapters.voices import Voices

        Voices([])  # a module that cannot start would fail where nobody sees why
        data_home.mkdir(parents=True, exist_ok=True)  # the server reaches libexec by way of it
        _write(launcher, os.fsencode(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -P -m {_MODULE} "$@"\n'))
        launcher.chmod(0o755)
        _register(configuration)
        print(f"Installed {launcher}\nLog in again or restart Speech Dispatcher, then try: spd-say -o seamvox Hello")
    else:
        print(f"Removed {launcher}" if launcher.exists() else "Seamvox was not installed in Speech Dispatcher")
        launcher.unlink(missing_ok=True)
        _unregister(configuration)
    return 0


def _register(configuration: Path) -> None:
    """The server finds modules by itself unless its configuration lists any, so add a line only to such a list."""
    _unregister(configuration)
    in_force = configuration if configuration.exists() else _SYSTEM_CONFIGURATION
    content = in_force.read_bytes() if in_force.exists() else b""
    listed = _ADD_MODULE.findall(content)
    if not listed or b"seamvox" in listed:
        return
    if in_force != configuration:
        content = _NOTICE + b'Include "%s"\n' % bytes(in_force)
    _write(configuration, content + (b"" if content.endswith(b"\n") else b"\n") + _NOTICE + _OUR_MODULE)


def _unregister(configuration: Path) -> None:
    if not configuration.exists():
        return
    content, n_ours = _OUR_LINES.subn(b"", configuration.read_bytes())
    if n_ours and content:
        _write(configuration, content)
    elif n_ours:
        configuration.unlink()


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with outfile.create(str(path)) as file:
        file.write(content)
