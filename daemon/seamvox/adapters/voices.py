"""The voices that a server offers, ready to speak text."""

from collections.abc import Sequence

from seamvox import text
from seamvox.errors import VoiceError
from seamvox.synthesizer import Synthesizer
from seamvox.text.documents.source import gender_of
from seamvox.voices import BUNDLED, find_bundled


class Voices:
    """``sources`` are bundled voices' names and .svx files. The first is the default, and the lexicon is its own.

    With no sources, or ``with_bundled``, all the bundled voices follow them.
    """

    def __init__(self, sources: Sequence[str | None], lexicon: str | None = None, with_bundled: bool = False) -> None:
        self.by_name: dict[str, Synthesizer] = {}
        for source in sources:
            synthesizer = _loaded(source)
            name = " ".join(synthesizer.voice.name.split())
            if name in self.by_name:
                raise VoiceError(f"two voices are called {name!r}; leave out {source or 'one of them'}")
            self.by_name[name] = synthesizer
        if with_bundled or not sources:
            self.by_name |= {voice.name: _loaded(voice.name) for voice in BUNDLED if voice.name not in self.by_name}
        text.warm_up()
        for synthesizer in self.by_name.values():
            list(synthesizer.stream_bytes(text=""))  # starts eSpeak NG for a language that needs it
        if lexicon is not None:
            self._share(lexicon)

    def languages(self) -> dict[str, str]:
        """Return each voice's name and its language as other programs write it: en-US."""
        tags = {name: _subtags(synthesizer.voice.language) for name, synthesizer in self.by_name.items()}
        return {name: "-".join([main, *map(str.upper, rest)]) for name, (main, *rest) in tags.items()}

    def find(self, name: object) -> Synthesizer | None:
        """Return the voice of that name, in any letter case."""
        if not isinstance(name, str):
            return None
        alike = (voice for own, voice in self.by_name.items() if own.casefold() == name.strip().casefold())
        return self.by_name.get(name) or next(alike, None)

    def speaks(self, language: str) -> bool:
        return any(_subtags(each.voice.language)[0] == _subtags(language)[0] for each in self.by_name.values())

    def choose(
        self, name: object = None, language: object = None, gender: str | None = None, variant: int = 0
    ) -> Synthesizer:
        """Return the voice of that name, or else one for the language, or else one in the default's language.

        Among those, a ``gender`` of "male" or "female" is preferred, and ``variant`` counts round the equals.
        """
        if named := self.find(name):
            return named
        if not (isinstance(language, str) and self.speaks(language)):
            language = next(iter(self.by_name.values())).voice.language
        wanted = _subtags(language)

        def likeness(synthesizer: Synthesizer) -> tuple[bool, bool, bool]:
            own = _subtags(synthesizer.voice.language)
            return own[0] == wanted[0], gender_of(synthesizer.voice) == gender, own == wanted

        best = max(map(likeness, self.by_name.values()))
        equals = [synthesizer for synthesizer in self.by_name.values() if likeness(synthesizer) == best]
        return equals[variant % len(equals)]

    def _share(self, path: str) -> None:
        language = self.choose().voice.language
        lexicon = text.Lexicon.load(path, language)
        for synthesizer in self.by_name.values():
            if _subtags(synthesizer.voice.language)[0] == _subtags(language)[0]:
                synthesizer.lexicon = lexicon


def _loaded(source: str | None) -> Synthesizer:
    """By its path a bundled voice is copied and not mapped, so the file may be written over while a server runs."""
    bundled = find_bundled(source)
    return Synthesizer(bundled.path if bundled else source)


def _subtags(language: str) -> list[str]:
    return "".join(language.split()).lower().replace("_", "-").split("-")
