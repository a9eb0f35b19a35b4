"""A whole corpus measured, as flat tables with one row a phone."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.batch import PHONE_DTYPE, PhoneBatch
from seamvox.engine.constants import N_CONTEXT, RATE_HZ, SILENCE
from seamvox.engine.context import describe_clause
from seamvox_kernels import ffi, lib
from seamvox_kernels.power_model import QUERY_DTYPE
from seamvox_kernels.vector import pointer
from seamvox_tools.build import pitch
from seamvox_tools.build.cleaning import find_echo_db, load_padded, load_take
from seamvox_tools.build.measure import MEASURED_DTYPE, measure_take
from seamvox_tools.corpus import Corpus, CorpusError, Rejection, Take
from seamvox_tools.corpus.cache import Arrays, Cache, digest, file_digest
from seamvox_tools.parallel import parallel_map

_N_SPEAKER_TAKES = 40
_MIN_PHONES = 20


@dataclass(frozen=True)
class Analysis:
    """``requests``, ``measured``, ``take_index`` and ``fit`` have one row for each phone of every take, in order."""

    takes: list[Take]
    rejected: list[Rejection]
    language: str
    phones: tuple[str, ...]
    phone_classes: tuple[str, ...]
    speaker: pitch.Speaker
    echo_db: float  # what load_take takes out
    gains: NDArray[np.float64]  # for each take; negative where its polarity is inverted
    marks: NDArray[np.uint16]  # of all takes, as a voice stores them
    requests: NDArray[np.void]  # PHONE_DTYPE: what a caller would have asked for
    measured: NDArray[np.void]  # MEASURED_DTYPE
    take_index: NDArray[np.intp]
    fit: NDArray[np.float32]

    @cached_property
    def classes(self) -> NDArray[np.str_]:
        """Each row's phone class."""
        return np.array(self.phone_classes)[self.requests["phone"]]

    @cached_property
    def median_f0_hz(self) -> float:
        cents = self.measured["pitch_cents"]
        return float(2 ** (np.median(cents[cents > 0]) / 1200))

    def model_inputs(self, requests: NDArray[np.void]) -> tuple[NDArray[np.uint16], NDArray[np.uint8]]:
        """For each of these phones, the rows that it picks of the model's input table, and its place in its phrase."""
        is_vowel = (np.array(self.phone_classes) == "vowel")[requests["phone"]]
        rows, places = np.empty((len(requests), lib.MODEL_FEATURES), np.uint16), np.empty(len(requests), np.uint8)
        lib.model_features_of_take(
            len(self.phones),
            ffi.from_buffer("phone_request[]", np.ascontiguousarray(requests, PHONE_DTYPE)),
            ffi.from_buffer("uint8_t[]", is_vowel.view(np.uint8)),
            len(requests),
            ffi.from_buffer("uint16_t[]", rows),
            ffi.from_buffer("uint8_t[]", places),
        )
        return rows, places

    def power_queries(self) -> NDArray[np.void]:
        """What the engine would ask the power model about each row."""
        phone, cents, melody = self.requests["phone"], self.measured["pitch_cents"], self.measured["melody_cents"]
        queries = np.zeros(len(phone), QUERY_DTYPE)
        queries["previous"], queries["phone"], queries["next"] = np.roll(phone, 1), phone, np.roll(phone, -1)
        queries["stress"], queries["rising"] = self.requests["stress"], melody[:, 1] > melody[:, 0]
        queries["f0_hz"] = 2 ** (melody.mean(axis=1) / 1200) * cents.any(axis=1)
        queries["place"] = self.model_inputs(self.requests)[1]
        return queries

    def as_spoken(self, take: int) -> PhoneBatch:
        """A take's phones with their own durations and pitch, to rebuild it from other units."""
        rows = self.take_index == take
        phones, melody = self.requests[rows], self.measured["melody_cents"][rows]
        points = np.stack([np.broadcast_to([0.25, 0.75], melody.shape), 2 ** (melody / 1200)], axis=-1)
        phones["n_f0"], phones["first_point"] = 2, 2 * np.arange(len(phones))
        return PhoneBatch(phones, points.reshape(-1, 2).astype(np.float32))


def positions_of(requests: NDArray[np.void]) -> NDArray[np.uint8]:
    """Each phone's POSITION_ flags."""
    positions = np.empty(len(requests), np.uint8)
    lib.request_positions(ffi.from_buffer("phone_request[]", requests), len(positions), pointer(positions))
    return positions


def _requests(take: Take, index: dict[str, int], is_vowel: dict[str, bool]) -> NDArray[np.void]:
    requests = np.zeros(len(take.phones), PHONE_DTYPE)
    requests["ms"] = 1000 * np.diff(take.ends_s, prepend=0)
    requests["phone"] = [index[phone] for phone in take.phones]
    requests["stress"] = [stress * is_vowel[phone] for phone, stress in zip(take.phones, take.stress, strict=True)]
    row = 1
    for clause in take.clauses:
        contexts = np.frombuffer(describe_clause(clause, is_vowel), np.uint8).reshape(-1, N_CONTEXT)
        n_rows = len(contexts) - (take.phones[row + len(contexts) - 1] != SILENCE)  # a comma may go unheeded
        requests["context"][row : row + n_rows] = contexts[:n_rows]
        row += n_rows
    return requests


def analyse(
    corpus: Corpus, *, cache_dir: str | Path | None = None, n_jobs: int | None = None, progress: bool = True
) -> Analysis:
    """Measure every take, on all cores. Raises CorpusError if too little speech is left for a voice."""
    # Chosen by a hash of the name, so that most of the sample stays when the corpus grows.
    sample = sorted(corpus.takes, key=lambda take: digest(take.name))[:_N_SPEAKER_TAKES]

    def find_speaker_and_room() -> Arrays:
        recordings = [load_padded(take)[: 10 * RATE_HZ] for take in sample]
        return {"speaker": np.array(pitch.find_speaker(recordings)), "echo_db": np.array(find_echo_db(recordings))}

    sample_key = digest([file_digest(take.audio_path) for take in sample])
    found = Cache(cache_dir, "speaker-4").fetch(sample_key, find_speaker_and_room)
    speaker, echo_db = pitch.Speaker(*found["speaker"].tolist()), float(found["echo_db"])
    tracks, measurements = Cache(cache_dir, "pitch-1"), Cache(cache_dir, "measure-3")

    def analyse_take(take: Take) -> Arrays:
        audio_key = digest(file_digest(take.audio_path), speaker.floor_hz, speaker.ceiling_hz, echo_db)

        def measure() -> Arrays:
            samples = load_take(take, echo_db)
            track = tracks.fetch(audio_key, lambda: {"f0": pitch.track_pitch(samples, *speaker[:2])})
            return measure_take(take, samples, track["f0"], speaker, corpus.phone_classes)

        classes = [corpus.phone_classes[phone] for phone in take.phones]
        return measurements.fetch(digest(audio_key, speaker.mark_phase, classes, take.ends_s), measure)

    takes, tables, marks, gains = [], [], [], []
    rejected, n_marks = list(corpus.rejected), 0
    results = parallel_map(analyse_take, corpus.takes, label="analysing", n_jobs=n_jobs, progress=progress)
    for take, result in zip(corpus.takes, results, strict=True):
        table = result["phones"].view(MEASURED_DTYPE) if result else None
        if table is None or not table["melody_cents"].all():
            reason = "it has more phones than fit in its audio" if table is None else "it has no voiced sound"
            rejected.append(Rejection(take.name, reason))
            continue
        table["first_mark"] += n_marks
        n_marks += len(result["marks"])
        takes.append(take)
        tables.append(table)
        marks.append(result["marks"])
        gains.append(float(result["gain"]))
    if (n_phones := sum(map(len, tables))) < _MIN_PHONES or not any(table["pitch_cents"].any() for table in tables):
        example = f" ({rejected[0].name}: {rejected[0].reason})" if rejected else ""
        raise CorpusError(
            f"only {n_phones} phones of usable speech are left, with {len(rejected)} takes rejected{example}; a voice "
            f"needs at least {_MIN_PHONES}, and a good one a few hundred sentences: see `seamvox prompts`"
        )

    index = {phone: number for number, phone in enumerate(corpus.phone_classes)}
    is_vowel = {phone: kind == "vowel" for phone, kind in corpus.phone_classes.items()}
    return Analysis(
        takes=takes,
        rejected=rejected,
        language=corpus.language,
        phones=tuple(corpus.phone_classes),
        phone_classes=tuple(corpus.phone_classes.values()),
        speaker=speaker,
        echo_db=echo_db,
        gains=np.array(gains),
        marks=np.concatenate(marks),
        # Concatenating would drop the padding that C expects.
        requests=np.concatenate([_requests(take, index, is_vowel) for take in takes], dtype=PHONE_DTYPE),
        measured=np.concatenate(tables),
        take_index=np.repeat(np.arange(len(takes)), list(map(len, tables))),
        fit=np.concatenate([take.fit for take in takes]),
    )
