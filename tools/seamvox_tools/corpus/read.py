"""From a folder to labelled takes: find, check, pronounce, align, and leave out what is wrong."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from seamvox.alphabets import ENGLISH, is_english
from seamvox.batch import SILENCE, STRESS_UNKNOWN, UNSTRESSED
from seamvox.clause import Clause
from seamvox.errors import RequestError
from seamvox_tools.corpus.classes import classify, read_phone_classes
from seamvox_tools.corpus.fit import misreading, z_scores
from seamvox_tools.corpus.labels import Labels, read_labels
from seamvox_tools.corpus.layout import Source, find_sources, name_key
from seamvox_tools.corpus.phoneset import Spelling
from seamvox_tools.corpus.refine import Aligner, Alignment, Recording
from seamvox_tools.corpus.script import Script
from seamvox_tools.corpus.take import Corpus, CorpusError, Rejection, Take, TakeError
from seamvox_tools.corpus.words import lay_words

MAX_TRANSCRIPT_CHARACTERS = 2000
_MAX_PHONES_A_SECOND = 40


@dataclass(slots=True)
class _Draft:
    """A take on its way."""

    name: str
    recording: Recording
    labels: Labels
    clauses: Sequence[Clause] = ()


def read_corpus(
    folder: str | Path,
    *,
    language: str = "en-us",
    cache_dir: str | Path | None = None,
    exclude: Iterable[str] = (),
    phone_classes: str | Path | None = None,
    refine: bool = True,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Corpus:
    """Read every take in ``folder``, in any of the layouts of docs/building.md.

    ``exclude`` names takes to leave out, and ``phone_classes`` is a file of them for a phone set that is not English.
    Without ``refine``, labelled takes keep their boundaries. ``cache_dir`` defaults to the user's cache folder.
    A bad take becomes a Rejection; CorpusError is raised if none is left.
    """
    given_classes = read_phone_classes(phone_classes) if phone_classes else {}
    sources, rejected = find_sources(Path(folder))
    aligner = Aligner(cache_dir, n_jobs, progress)

    def keep(named: Sequence[Source | _Draft], results: Iterable[object]) -> list:
        """Return the results that are not errors, and note the others."""
        pairs = list(zip(named, results, strict=True))
        rejected.extend(Rejection(item.name, str(result)) for item, result in pairs if isinstance(result, TakeError))
        if not (kept := [(item, result) for item, result in pairs if not isinstance(result, TakeError)]):
            name, reason = rejected[-1]
            raise CorpusError(f"none of the {len(sources)} recordings in {folder} is usable; {name}: {reason}")
        return kept

    silences = {phone for phone, name in given_classes.items() if name == "silence"}
    opening = partial(_open, aligner, _excluded(sources, exclude), silences, language)
    drafts = [draft for _, draft in keep(sources, aligner.map(partial(_attempt, opening), sources, "Reading"))]
    counts = Counter(symbol for draft in drafts for symbol in draft.labels.symbols)
    spelling = Spelling.detect(counts, is_english(language))
    scripted = keep(drafts, (_attempt(partial(_script, spelling), draft) for draft in drafts))
    drafts, jobs = [draft for draft, _ in scripted], [(draft.recording, script) for draft, script in scripted]
    if spelling.alphabet:
        classes = dict(ENGLISH)
    else:
        classes = classify(jobs, aligner.cepstra, given_classes)
        language = "und" if is_english(language) else language

    alignments = aligner.align(jobs, classes, refine)
    trimmed = [
        result if isinstance(result, TakeError) else _drop_unmade_pauses(script, result)
        for (_, script), result in zip(jobs, alignments, strict=True)
    ]
    aligned = keep(drafts, trimmed)
    fits = z_scores([script.phones for _, (script, _) in aligned], [misfit for _, (_, misfit) in aligned])
    takes = (_take(draft, script, fit, classes) for (draft, (script, _)), fit in zip(aligned, fits, strict=True))
    checked = keep([draft for draft, _ in aligned], takes)
    return Corpus([take for _, take in checked], sorted(rejected), classes, language)


def _attempt(step: Callable[..., object], item: object) -> object:
    try:
        return step(item)
    except TakeError as error:
        return error.with_traceback(None)


def _excluded(sources: Sequence[Source], names: Iterable[str]) -> set[str]:
    known = {name_key(source.name): source.name for source in sources}
    excluded = set()
    for name in names:
        key = name_key(name)
        if not (match := known.get(key) or known.get(key.rpartition("/")[2])):
            raise CorpusError(f"cannot exclude {name!r}: no take has that name; they look like {sources[0].name!r}")
        excluded.add(match)
    return excluded


def _open(aligner: Aligner, excluded: set[str], silences: set[str], language: str, source: Source) -> _Draft:
    if source.name in excluded:
        raise TakeError("excluded on request")
    files, errors = [], []
    for path in source.companions:
        try:
            files.append(read_labels(path, silences))
        except TakeError as error:
            errors.append(error)
    labels = next((file for file in files if file.symbols), Labels())
    # A tier of words comes last, since it has no punctuation.
    texts = [*(file.text for file in files if not file.symbols), source.text, labels.text]
    labels = labels._replace(text=next(filter(None, texts), None))
    if not (labels.symbols or labels.text):
        raise (
            errors[0]
            if errors
            else TakeError(f"no transcript or labels; put its words in {source.audio_path.stem}.txt")
        )
    if len(labels.text or "") > MAX_TRANSCRIPT_CHARACTERS:
        raise TakeError(f"its transcript is longer than {MAX_TRANSCRIPT_CHARACTERS} characters")
    if not (labels.symbols or is_english(language)):
        raise errors[0] if errors else TakeError(f"no phone labels, which only English can do without (not {language})")
    draft = _Draft(source.name, aligner.open(source.audio_path), labels)
    if labels.text and is_english(language):
        from seamvox.text import pronounce

        try:
            draft.clauses = pronounce(labels.text, language)
        except RequestError as error:
            raise TakeError(f"its transcript cannot be pronounced: {error}") from None
    return draft


def _script(spelling: Spelling, draft: _Draft) -> Script:
    if draft.labels.symbols:
        script = spelling.script(draft.labels, draft.recording.duration_s)
        if spelling.alphabet is None:
            draft.clauses = ()
        elif draft.clauses:
            script = script._replace(stress=lay_words(draft.clauses, script.phones, script.stress, ENGLISH)[1])
    elif spelling.alphabet is None:
        raise TakeError("no phone labels, and the other takes' are not in an English alphabet")
    else:
        script = Script.from_clauses(draft.clauses)
    if not (n_phones := len(script.phones) - script.phones.count(SILENCE)):
        raise TakeError("its transcript has no words")
    if n_phones > _MAX_PHONES_A_SECOND * draft.recording.duration_s:
        raise TakeError(f"{draft.recording.duration_s:.1f} s is too short for its {n_phones} phones")
    return script


def _drop_unmade_pauses(script: Script, alignment: Alignment) -> tuple[Script, np.ndarray]:
    made = (np.diff(alignment.ends_s, prepend=0) > 0) | (np.array(script.phones) != SILENCE)
    made[[0, -1]] = True
    kept = np.flatnonzero(made)
    phones, stress = [script.phones[k] for k in kept], [script.stress[k] for k in kept]
    return Script.from_labels(phones, stress, alignment.ends_s[kept]), alignment.misfit[kept]


def _take(draft: _Draft, script: Script, fit: np.ndarray, classes: Mapping[str, str]) -> Take | TakeError:
    assert script.ends_s is not None
    stress = [
        UNSTRESSED if value == STRESS_UNKNOWN and classes[phone] != "vowel" else value
        for phone, value in zip(script.phones, script.stress, strict=True)
    ]
    clauses, filled = lay_words(draft.clauses, script.phones, stress, classes)
    take = Take(draft.name, draft.recording.path, draft.labels.text, script.phones, filled, script.ends_s, fit, clauses)
    return TakeError(reason) if (reason := misreading(take)) else take
