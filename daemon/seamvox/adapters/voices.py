"""The voices that a server offers, ready to speak text."""

from collections.abc import Sequence

from seamvox.errors import VoiceError
from seamvox.synthesizer import Synthesizer


class Voices:
    """The first is the default. ``paths`` are .svx files, or None for the bundled voice; the lexicon is the first's."""

    def __init__(self, paths: Sequence[str | None], lexicon: str | None = None) -> None:
        self.by_name: dict[str, Synthesizer] = {}
        for path in paths or [None]:
            synthesizer = Synthesizer(path)
            name = " ".join(synthesizer.voice.name.split())
            if name in self.by_name:
                raise VoiceError(f"two voices are called {name!r}; leave out {path or 'one of them'}")
            self.by_name[name] = synthesizer
            synthesizer.render(text="")  # so that the first request finds its front end loaded
        if lexicon is not None:
            self._share(lexicon)

    def languages(self) -> dict[str, str]:
        """Return each voice's name and its language as other programs write it: en-US."""
        tags = {name: _subtags(synthesizer.voice.language) for name, synthesizer in self.by_name.items()}
        return {name: "-".join([main, *map(str.upper, rest)]) for name, (main, *rest) in tags.items()}

    def choose(self, name: object = None, language: object = None) -> Synthesizer:
        """Return the voice of that name, or else the best for the language, or else the default."""
        if isinstance(name, str) and name in self.by_name:
            return self.by_name[name]
        wanted = _subtags(language if isinstance(language, str) else "")

        def likeness(synthesizer: Synthesizer) -> tuple[bool, bool]:
            own = _subtags(synthesizer.voice.language)
            return own[0] == wanted[0], own == wanted

        return max(self.by_name.values(), key=likeness)

    def _share(self, path: str) -> None:
        from seamvox.text import Lexicon

        language = self.choose().voice.language
        lexicon = Lexicon.load(path, language)
        for synthesizer in self.by_name.values():
            if _subtags(synthesizer.voice.language)[0] == _subtags(language)[0]:
                synthesizer.lexicon = lexicon


def _subtags(language: str) -> list[str]:
    return "".join(language.split()).lower().replace("_", "-").split("-")
