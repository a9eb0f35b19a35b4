"""Turn a long recording into takes, whose audio is saved in the cache."""

import io
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from numpy.typing import NDArray

from seamvox_tools.corpus.audio import DURATION_RANGE_S, AudioFile, open_audio
from seamvox_tools.corpus.cache import Arrays, Cache, cache_errors, digest, file_digest
from seamvox_tools.corpus.labels import Labels
from seamvox_tools.corpus.layout import Source
from seamvox_tools.corpus.long.book import Book
from seamvox_tools.corpus.long.hearing import hear_recording
from seamvox_tools.corpus.long.pieces import Piece, pieces_from_labels, pieces_from_phrases
from seamvox_tools.corpus.long.placing import Problem, place_phrases
from seamvox_tools.corpus.pruning import hold_folder
from seamvox_tools.corpus.recogniser import HEARD_DTYPE, Recogniser
from seamvox_tools.corpus.refine import Aligner
from seamvox_tools.corpus.take import MismatchError, Rejection, TakeError

MAX_MINUTES = 180
MAX_TEXT_CHARACTERS = 4_000_000
MAX_LABEL_BYTES = 32 << 20

_HEARD, _PIECES = "heard-2", "pieces-1"
_MIN_FOUND_SHARE = 0.2  # of the speech or of the text; either may be a small part of the other
_SKIPPED_FRAMES = 1 << 20


class Cuts(NamedTuple):
    """What one recording gave: its takes, the stretches that were passed over, and a line that sums it up."""

    takes: list[Source]
    passed_over: list[Rejection]
    summary: str


class Cutter:
    """Cuts recordings one after another. Those that share a text share the work of pronouncing it.

    The takes are saved in the cache, in a folder called ``folder_name``.
    """

    def __init__(self, language: str, aligner: Aligner, folder_name: str) -> None:
        self._language = language
        self._aligner = aligner
        self._folder_name = folder_name
        self._book: Book | None = None
        self._recogniser: Recogniser | None = None  # of that book, once it is needed

    def cut(self, source: Source, labels: Labels) -> Cuts:
        """Cut by ``labels`` if they have phones, and else by their text. Raises TakeError."""
        with open_audio(source.audio_path) as file:
            duration_s = file.duration_s
        if round(duration_s / 60) > MAX_MINUTES:
            raise TakeError(f"it lasts {duration_s / 60:.0f} minutes; split it into files of at most {MAX_MINUTES}")
        key = file_digest(source.audio_path)
        if not labels.symbols:
            pieces = self._pieces_from_text(source, key, labels.text or "")
        elif labels.ends_s[-2] > duration_s + 0.05:
            raise TakeError(f"its labels run to {labels.ends_s[-2]:.2f} s, but the audio ends at {duration_s:.2f} s")
        else:
            pieces = pieces_from_labels(labels)

        named = list(zip(_names(source.name, pieces), pieces, strict=True))
        kept = {name: piece for name, piece in named if not piece.problem}
        folder = hold_folder(self._aligner.cache_dir, _PIECES, self._folder_name)
        paths = {folder / f"{key[:16]}-{piece.start_s:.3f}-{piece.end_s:.3f}.flac": piece for piece in kept.values()}
        with open_audio(source.audio_path) as file:
            self._save(file, {path: piece for path, piece in paths.items() if not path.exists()})
        takes = [Source(name, path, labels=kept[name].labels) for name, path in zip(kept, paths, strict=True)]
        passed_over = [Rejection(name, piece.problem) for name, piece in named if piece.problem]
        kept_s = sum(min(piece.end_s, duration_s) - piece.start_s for piece in kept.values())
        summary = f"cut {source.name} into {len(takes)} takes, {kept_s / 60:.1f} of its {duration_s / 60:.1f} minutes"
        return Cuts(takes, passed_over, summary)

    def _pieces_from_text(self, source: Source, key: str, text: str) -> list[Piece]:
        if len(text) > MAX_TEXT_CHARACTERS:
            raise TakeError(f"its text is longer than {MAX_TEXT_CHARACTERS:,} characters; give only what is read")
        if not self._book or self._book.text != text:
            self._book = Book.of(text, self._language)
            self._recogniser = None
        book = self._book
        if not len(book.words):
            raise TakeError("its transcript has no words")

        def hear() -> Arrays:
            self._recogniser = self._recogniser or Recogniser(book.vocabulary, book.words)
            with open_audio(source.audio_path) as file:
                heard = hear_recording(file, self._recogniser, self._aligner, source.name)
            return {"heard": heard.view(np.uint8)}

        stored = Cache(self._aligner.cache_dir, _HEARD).fetch(digest(key, book.phones, book.first_phones), hear)
        phrases = place_phrases(book, stored["heard"].view(HEARD_DTYPE))
        if not phrases:
            raise TakeError("no speech can be heard in it")
        n_found = sum(book.n_phones(phrase.start, phrase.stop) for phrase in phrases if not phrase.problem)
        n_heard = sum(phrase.n_phones for phrase in phrases if phrase.problem != Problem.REDONE)
        if n_found < _MIN_FOUND_SHARE * min(n_heard, len(book.phones)):
            raise MismatchError(f"only {min(n_found / n_heard, 1):.0%} of its speech is found in its text")
        return pieces_from_phrases(book, phrases)

    def _save(self, file: AudioFile, pieces: dict[Path, Piece]) -> None:
        """Read through the file once, and write each piece whole or not at all."""
        position = 0
        for path, piece in pieces.items():
            start, end = (round(time_s * file.samplerate) for time_s in (piece.start_s, piece.end_s))
            for at in range(position, start, _SKIPPED_FRAMES):
                file.read_channels(min(_SKIPPED_FRAMES, start - at))
            position = max(position, start)
            channels = file.read_channels(end - position)
            position = end
            partial = path.with_suffix(f".{os.getpid()}")
            with cache_errors(self._aligner.cache_dir):
                partial.write_bytes(_as_flac(channels, file))
                partial.replace(path)


def is_long(path: Path) -> bool:
    """Whether a recording is too long to be one take. One that cannot be read is reported later, as a take."""
    try:
        with open_audio(path) as file:
            return file.duration_s > DURATION_RANGE_S[1]
    except TakeError:
        return False


def _as_flac(channels: NDArray[np.float32], source: AudioFile) -> bytes:
    """Floating-point and lossy audio can pass full scale, and must not be clipped by being saved."""
    data = io.BytesIO()
    subtype = "PCM_24" if source.subtype in ("PCM_24", "PCM_32", "FLOAT", "DOUBLE") else "PCM_16"
    soundfile.write(data, channels.T / np.abs(channels).max(initial=1), source.samplerate, subtype, format="FLAC")
    return data.getvalue()


def _names(recording: str, pieces: Sequence[Piece]) -> list[str]:
    """Names that say where each piece starts, such as chapter1@0h12m05s. A second in the same second ends in "+"."""
    names: list[str] = []
    for piece in pieces:
        minutes, seconds = divmod(int(piece.start_s), 60)
        name = f"{recording}@{minutes // 60}h{minutes % 60:02}m{seconds:02}s"
        names.append(f"{names[-1]}+" if names and names[-1].startswith(name) else name)
    return names
