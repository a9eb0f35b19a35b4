"""Label every take with one model of the speaker, trained on a bounded sample of them."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.constants import RATE_HZ
from seamvox_tools.corpus.audio import load_audio
from seamvox_tools.corpus.cache import Arrays, Cache, digest, file_digest
from seamvox_tools.corpus.expected import Script
from seamvox_tools.corpus.features import HOP_S, cepstra, with_slopes
from seamvox_tools.corpus.speaker import N_FOLDS, Chain, SpeakerModel, train
from seamvox_tools.corpus.take import CorpusError, TakeError
from seamvox_tools.parallel import parallel_map

# Raise a cache's version with any change to what it holds, and the versions after it too.
_CEPSTRA, _SEEDS, _MODELS, _ALIGNMENTS = "cepstra-2", "seed-1", "aligner-1", "alignment-4"
_SEED_S = 360.0
_TRAINING_S = 1500.0
_MIN_TOKENS = 12  # of each phone in a sample, where the corpus has them
_N_ROUNDS = 3


class Recording(NamedTuple):
    """An audio file that has been read once and found sound."""

    path: Path
    digest: str
    duration_s: float

    @property
    def fold(self) -> int:
        return int(self.digest[-8:], 16) % N_FOLDS


class Alignment(NamedTuple):
    """One entry for each of the script's; a pause that was not made ends where it starts."""

    ends_s: NDArray[np.float64]
    misfit: NDArray[np.float32]


Job = tuple[Recording, Script]


@dataclass(frozen=True)
class Aligner:
    """Every step is cached and runs on all cores."""

    cache_dir: str | Path | None = None
    n_jobs: int | None = None
    progress: bool = True

    def map(self, function: Callable[[Any], Any], items: Sequence[Any], label: str) -> Iterator[Any]:
        return parallel_map(function, items, label=label, n_jobs=self.n_jobs, progress=self.progress)

    def open(self, path: Path) -> Recording:
        """Check and analyse one file. Raises TakeError."""
        try:
            key = file_digest(path) if path.stat().st_size < 2**28 else ""
        except OSError as error:
            raise TakeError(f"the audio is unreadable: {error.strerror}") from None
        if not key:
            raise TakeError("the audio file is larger than 256 MB, which no take of a minute needs")
        return Recording(path, key, float(self._analysis(path, key)["duration_s"]))

    def cepstra(self, recording: Recording) -> NDArray[np.float32]:
        return self._analysis(recording.path, recording.digest)["cepstra"].astype(np.float32)

    def align(self, jobs: Sequence[Job], phone_classes: Mapping[str, str], refine: bool) -> list[Alignment | TakeError]:
        """Align each job. Without ``refine``, a script that has times keeps them and is only scored."""
        sample = _sample(jobs, _TRAINING_S)
        key = digest(list(phone_classes.items()), refine, [(audio.digest, script.key) for audio, script in sample])
        arrays = Cache(self.cache_dir, _MODELS).fetch(key, lambda: self._train(sample, phone_classes, refine))
        models = [SpeakerModel(*(arrays[f"{name}{k}"] for name in SpeakerModel._fields)) for k in range(N_FOLDS)]
        paths = Cache(self.cache_dir, _ALIGNMENTS)

        def compute(recording: Recording, script: Script) -> Arrays:
            frames, chain = with_slopes(self.cepstra(recording)), Chain.of(script, phone_classes)
            model = models[recording.fold]
            if script.ends_s is not None and not refine:
                _, misfit = model.align(frames, chain, chain.divide(script.ends_s, len(frames)))
                return {"ends_s": script.ends_s, "misfit": misfit}
            path, misfit = model.align(frames, chain)
            return {"ends_s": np.append(path[chain.last_states[:-1]] * HOP_S, recording.duration_s), "misfit": misfit}

        def fetch(job: Job) -> Alignment | TakeError:
            try:
                return Alignment(**paths.fetch(digest(key, job[0].digest, job[1].key), partial(compute, *job)))
            except TakeError as error:
                return error

        return list(self.map(fetch, jobs, "Aligning"))

    def _train(self, sample: Sequence[Job], phone_classes: Mapping[str, str], refine: bool) -> Arrays:
        first_labels = {audio: script.ends_s for audio, script in sample if script.ends_s is not None}
        unlabelled = [job for job in _sample(sample, _SEED_S) if job[1].ends_s is None]
        for (audio, _), ends_s in zip(unlabelled, self.map(self._seed, unlabelled, "First labels"), strict=True):
            if len(ends_s):
                first_labels[audio] = ends_s
        if not first_labels:
            raise CorpusError(
                f"no recording seems to say its transcript ({sample[0][0].path.name}, for one); "
                "check that the transcripts belong to these files, and the language"
            )
        takes = [(with_slopes(self.cepstra(audio)), Chain.of(script, phone_classes)) for audio, script in sample]
        paths = [
            chain.divide(first_labels[audio], len(frames)) if audio in first_labels else None
            for (audio, _), (frames, chain) in zip(sample, takes, strict=True)
        ]

        folds = [audio.fold for audio, _ in sample]

        def retrain() -> list[SpeakerModel]:
            usable = [(*takes[k], path, folds[k]) for k, path in enumerate(paths) if path is not None]
            if not usable:
                raise CorpusError("every recording is too short for its labels; check the labels' unit of time")
            return train(usable, len(phone_classes))

        def realign(models: list[SpeakerModel], k: int) -> NDArray[np.int64] | None:
            try:
                return models[folds[k]].align(*takes[k])[0]
            except TakeError:
                return None

        for _ in range(_N_ROUNDS if refine or unlabelled else 0):
            paths = list(self.map(partial(realign, retrain()), range(len(takes)), "Learning the speaker"))
        return {f"{name}{k}": array for k, model in enumerate(retrain()) for name, array in model._asdict().items()}

    def _seed(self, job: Job) -> NDArray[np.float64]:
        recording, script = job

        def compute() -> Arrays:
            from seamvox_tools.corpus.seed import seed_labels

            return {"ends_s": seed_labels(load_audio(recording.path), script)}

        return Cache(self.cache_dir, _SEEDS).fetch(digest(recording.digest, script.key), compute)["ends_s"]

    def _analysis(self, path: Path, key: str) -> Arrays:
        def compute() -> Arrays:
            samples = load_audio(path)
            return {"cepstra": cepstra(samples).astype(np.float16), "duration_s": np.array(len(samples) / RATE_HZ)}

        return Cache(self.cache_dir, _CEPSTRA).fetch(key, compute)


def _sample(jobs: Sequence[Job], budget_s: float) -> list[Job]:
    """Takes for the rare phones, then any, up to the budget. Digest order is random, yet stable as a corpus grows."""
    counts: Counter[str] = Counter()
    needed, others = [], []
    for job in sorted(jobs, key=lambda job: job[0].digest):
        if any(counts[phone] < _MIN_TOKENS for phone in job[1].phones):
            counts.update(job[1].phones)
            needed.append(job)
        else:
            others.append(job)
    ordered = needed + others
    return ordered[: 1 + int(np.searchsorted(np.cumsum([job[0].duration_s for job in ordered]), budget_s))]
