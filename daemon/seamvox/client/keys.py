"""CURVE keys, in ZeroMQ's own certificate files: NAME.key is public, and NAME.key_secret holds both halves."""

import os
import re
import struct
from pathlib import Path

import zmq
from zmq.utils import z85

from seamvox.errors import SeamvoxError
from seamvox.files.textfile import read_text

_MAX_BYTES = 1 << 20


def make_keys(name: str) -> tuple[Path, Path]:
    """Write a new pair, and return the public file and the secret one. Existing files are never replaced."""
    if not zmq.has("curve"):
        raise SeamvoxError("this pyzmq was built without CURVE; install its wheel with pip")
    public, secret = (key.decode() for key in zmq.curve_keypair())
    paths = Path(f"{name}.key"), Path(f"{name}.key_secret")
    for path in paths:
        if os.path.lexists(path):
            raise SeamvoxError(f"{path} exists; choose another name, or remove it")
    text = f'curve\n    public-key = "{public}"\n'
    for path, mode, content in zip(paths, (0o644, 0o600), (text, f'{text}    secret-key = "{secret}"\n'), strict=True):
        with open(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "w", encoding="ascii") as file:
            file.write(content)
    return paths


def public_keys(path: str | os.PathLike[str]) -> list[bytes]:
    """Return the keys in a file, or in the .key files of a folder. An empty folder has none."""
    if os.path.isdir(path):
        files = [file for file in sorted(Path(path).iterdir()) if file.suffix.lower() == ".key"]
        return [key for file in files if not file.name.startswith(".") for key in _read(file, "public-key")]
    return _read(path, "public-key")


def public_key(path: str | os.PathLike[str]) -> bytes:
    return _read(path, "public-key")[0]


def secret_key(path: str | os.PathLike[str]) -> bytes:
    return _read(path, "secret-key")[0]


def _read(path: str | os.PathLike[str], field: str) -> list[bytes]:
    text = read_text(path, _MAX_BYTES)
    values = re.findall(rf"^\s*{field}\s*=\s*[\"']?([^\s\"']*)", text, re.MULTILINE | re.IGNORECASE)
    if not values:
        wanted = "NAME.key_secret" if field == "secret-key" else "NAME.key"
        raise SeamvoxError(f"{path} has no {field}; need the {wanted} that `seamvox keys NAME` writes")
    try:
        if all(len(z85.decode(value)) == 32 for value in values):
            return [value.encode() for value in values]
    except (KeyError, ValueError, struct.error):
        pass
    raise SeamvoxError(f"{path} has a damaged {field}; need 40 characters of Z85")
