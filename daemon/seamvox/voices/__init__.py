"""The bundled voices, by name. Every start of the program imports this, so it opens no file."""

import os
from typing import NamedTuple


class BundledVoice(NamedTuple):
    """``gender`` is "female" or "male"."""

    name: str
    language: str
    gender: str

    @property
    def path(self) -> str:
        return os.path.join(os.path.dirname(__file__), f"{self.name}.svx")


# The default comes first, and the first of each gender is the one to offer for it.
BUNDLED = (
    BundledVoice("heart", "en-us", "female"),
    BundledVoice("michael", "en-us", "male"),
    BundledVoice("ljspeech", "en-us", "female"),
)
DEFAULT = BUNDLED[0]


def find_bundled(name: str | os.PathLike[str] | None) -> BundledVoice | None:
    """Return the bundled voice of this name, in any letter case, or the default for None.

    Anything else names a file, and gives None. A file that has a voice's name is written as ./NAME.
    """
    if name is None:
        return DEFAULT
    return next((voice for voice in BUNDLED if isinstance(name, str) and voice.name == name.lower()), None)
