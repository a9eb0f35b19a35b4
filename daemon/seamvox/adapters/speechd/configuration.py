"""The module's seamvox.conf, which is written like those of Speech Dispatcher's own modules."""

import os
import re
import sys
from dataclasses import dataclass, field

from seamvox.errors import SeamvoxError
from seamvox.files.textfile import read_text
from seamvox.voices import find_bundled

_MAX_BYTES = 1 << 20
_VALUE = re.compile(r"""(?:"([^"]+)"|'([^']+)'|([^\s"']+))\s*(?:#.*)?""")
_OPTIONS = ("voice", "lexicon", "soundiconfolder")
_USUAL_OPTIONS = ("debug", "debugfile")  # other modules' files have them, and they mean nothing here


@dataclass
class Configuration:
    voices: list[str] = field(default_factory=list)
    lexicon: str | None = None
    icon_folder: str = "/usr/share/sounds/sound-icons"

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
        elif value := _VALUE.fullmatch("".join(rest).strip()):
            _set(configuration, name.lower(), value[1] or value[2] or value[3], os.path.dirname(path))
        else:
            raise SeamvoxError(f'{path}, line {number}: {name} needs one value, as in {name} "VALUE"')
    return configuration


def _set(configuration: Configuration, option: str, value: str, folder: str) -> None:
    file = os.path.join(folder or ".", os.path.expanduser(value))
    if option == "voice":
        configuration.voices.append(value if find_bundled(value) else file)
    elif option == "lexicon":
        configuration.lexicon = file
    else:
        configuration.icon_folder = os.path.abspath(file)
