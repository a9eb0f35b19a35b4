"""The module's seamvox.conf, which is written like those of Speech Dispatcher's own modules."""

import os
import re
import sys
from dataclasses import dataclass, field
from typing import Any

from seamvox.errors import RequestError, SeamvoxError
from seamvox.files.textfile import read_text
from seamvox.text.options import DEFAULT_OPTIONS, TextOptions, check_options
from seamvox.voices import find_bundled

_MAX_BYTES = 1 << 20
_VALUE = re.compile(r"""(?:"([^"]+)"|'([^']+)'|([^\s"']+))\s*(?:#.*)?""")
_PAUSES = {"sentencepause": "sentence_pause_ms", "paragraphpause": "paragraph_pause_ms"}
_OPTIONS = ("voice", "lexicon", "soundiconfolder", "emoji", *_PAUSES)
_USUAL_OPTIONS = ("debug", "debugfile")  # other modules' files have them, and they mean nothing here


@dataclass
class Configuration:
    voices: list[str] = field(default_factory=list)
    lexicon: str | None = None
    icon_folder: str = "/usr/share/sounds/sound-icons"
    options: TextOptions = DEFAULT_OPTIONS

    def icon_path(self, name: str) -> str | None:
        """A client names an icon in the folder, never a file elsewhere."""
        if "/" in name or not name.isprintable():
            return None
        paths = (os.path.join(self.icon_folder, name + suffix) for suffix in ("", ".wav"))
        return next(filter(os.path.isfile, paths), None)


def read_configuration(path: str | None) -> Configuration:
    """The file need not exist. An unknown option is logged and passed over, since a screen reader must still speak."""
    configuration = Configuration()
    if not (path and os.path.exists(path)):
        return configuration
    for number, line in enumerate(read_text(path, _MAX_BYTES).splitlines(), 1):
        name, *rest = line.split(maxsplit=1) or ["#"]
        if name.startswith("#") or name.lower() in _USUAL_OPTIONS:
            continue
        if name.lower() not in _OPTIONS:
            print(f"sd_seamvox: {path}, line {number}: passed over the unknown option {name}", file=sys.stderr)
            continue
        try:
            _set(configuration, name.lower(), _value(name, "".join(rest)), os.path.dirname(path))
        except RequestError as error:
            raise SeamvoxError(f"{path}, line {number}: {error}") from None
    return configuration


def _value(name: str, written: str) -> str:
    if match := _VALUE.fullmatch(written.strip()):
        return match[1] or match[2] or match[3]
    raise RequestError(f'{name} needs one value, as in {name} "VALUE"')


def _set(configuration: Configuration, option: str, value: str, folder: str) -> None:
    file = os.path.join(folder or ".", os.path.expanduser(value))
    if option == "voice":
        configuration.voices.append(value if find_bundled(value) else file)
    elif option == "lexicon":
        configuration.lexicon = file
    elif option == "soundiconfolder":
        configuration.icon_folder = os.path.abspath(file)
    else:
        change: dict[str, Any] = {_PAUSES.get(option, option): int(value) if value.isdecimal() else value.lower()}
        configuration.options = configuration.options._replace(**change)
        check_options(configuration.options)
