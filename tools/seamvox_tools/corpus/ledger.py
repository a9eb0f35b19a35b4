"""What the user is told about a corpus: the takes that are left out, notes, and the reason for stopping."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from seamvox_tools.corpus.layout import Layout
from seamvox_tools.corpus.take import CorpusError, MismatchError, Rejection, TakeError

Item = TypeVar("Item")
Result = TypeVar("Result")


def attempt(step: Callable[[Item], Result], item: Item) -> Result | TakeError:
    try:
        return step(item)
    except TakeError as error:
        return type(error)(str(error))  # without the traceback, which holds the audio


class Ledger:
    """Follows the takes through the steps of reading them."""

    def __init__(self, folder: Path, layout: Layout, on_note: Callable[[str], None] | None) -> None:
        self.rejected = list(layout.rejected)
        self.notes: list[str] = []
        self._folder = folder
        self._layout = layout
        self._on_note = on_note
        self._mismatched: list[Rejection] = []

    def note(self, line: str) -> None:
        self.notes.append(line)
        if self._on_note:
            self._on_note(line)

    def sift(self, names: Iterable[str], results: Iterable[Result | TakeError]) -> dict[str, Result]:
        """Keep one step's results by name, and note the takes that failed it.

        Raises CorpusError if none is left, or if more have failed to say their text than are left.
        """
        kept = {}
        for name, result in zip(names, results, strict=True):
            if not isinstance(result, TakeError):
                kept[name] = result
                continue
            self.rejected.append(Rejection(name, str(result)))
            if isinstance(result, MismatchError):
                self._mismatched.append(self.rejected[-1])
        if (n_wrong := len(self._mismatched)) > len(kept):
            raise self.mismatch(f"{n_wrong} of {n_wrong + len(kept)} recordings", ": ".join(self._mismatched[0]))
        if not kept:
            raise self.nothing_usable()
        return kept

    def nothing_usable(self) -> CorpusError:
        """A table or a document that could not be read is named too, since it may be the cause."""
        examples = dict.fromkeys([self.rejected[-1], *self._layout.rejected[:1]])
        reasons = "; ".join(f"{name}: {reason}" for name, reason in examples)
        return CorpusError(f"none of the {len(self._layout.sources)} recordings in {self._folder} is usable; {reasons}")

    def mismatch(self, how_many: str, example: str) -> CorpusError:
        advice = "check the language, and that names and texts have not slipped out of step"
        if origin := next((source.text_origin for source in self._layout.sources if source.text_origin), ""):
            advice += f". The transcripts were read from {origin}; --text-column names another"
        return CorpusError(f"the audio does not match the text or labels in {how_many} ({example}); {advice}")
