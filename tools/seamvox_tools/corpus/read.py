"""From a folder to labelled takes: find, check, pronounce, align, and leave out what is wrong."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from seamvox.engine.clause import Clause
from seamvox.engine.constants import SILENCE, STRESS_UNKNOWN, UNSTRESSED
from seamvox.errors import RequestError
from seamvox.phones.alphabets import ENGLISH, is_english
from seamvox.text import pronounce
from seamvox_tools.corpus.classes import classify, read_phone_classes
from seamvox_tools.corpus.expected import Script
from seamvox_tools.corpus.fit import without_mismatches, without_misreadings, z_scores
from seamvox_tools.corpus.labels import Labels, read_labels
from seamvox_tools.corpus.layout import Source, find_sources, name_key
from seamvox_tools.corpus.phoneset import Spelling
from seamvox_tools.corpus.pruning import hold_if_cached
from seamvox_tools.corpus.refine import Aligner, Alignment, Recording
from seamvox_tools.corpus.take import Corpus, CorpusError, Rejection, Take, TakeError
from seamvox_tools.corpus.words import lay_words

MAX_TRANSCRIPT_CHARACTERS = 2000
_MAX_PHONES_A_SECOND = 40

Item = TypeVar("Item")
Result = TypeVar("Result")


class _Draft(NamedTuple):
    """A take whose files have been read."""

    recording: Recording
    labels: Labels
    clauses: Sequence[Clause]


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
    """Read every take in ``folder``, in any of the layouts of docs/corpora.md.

    ``exclude`` names takes to leave out, and ``phone_classes`` is a file of them for a phone set that is not English.
    Without ``refine``, labelled takes keep their boundaries. ``cache_dir`` defaults to the user's cache folder.
    A bad take becomes a Rejection; CorpusError is raised if none is left.
    """
    given_classes = read_phone_classes(phone_classes) if phone_classes else {}
    hold_if_cached(cache_dir, Path(folder))
    sources, rejected = find_sources(Path(folder))
    aligner = Aligner(cache_dir, n_jobs, progress)

    def sift(names: Iterable[str], results: Iterable[Result | TakeError]) -> dict[str, Result]:
        """Keep one step's results by name, and note the takes that failed it."""
        kept = {}
        for name, result in zip(names, results, strict=True):
            if isinstance(result, TakeError):
                rejected.append(Rejection(name, str(result)))
            else:
                kept[name] = result
        if not kept:
            raise CorpusError(f"none of the {len(sources)} recordings in {folder} is usable; {name}: {result}")
        return kept

    silences = {phone for phone, name in given_classes.items() if name == "silence"}
    opening = partial(_attempt, partial(_open, aligner, _excluded(sources, exclude), silences, language))
    drafts: dict[str, _Draft] = sift([source.name for source in sources], aligner.map(opening, sources, "Reading"))
    counts = Counter(symbol for draft in drafts.values() for symbol in draft.labels.symbols)
    spelling = Spelling.detect(counts, is_english(language))
    if is_english(language) and not spelling.alphabet:
        language = "und"
    for name, draft in drafts.items():
        if language == "und" or not spelling.can_spell(draft.clauses):
            drafts[name] = draft._replace(clauses=())

    scripts = sift(drafts, (_attempt(partial(_script, spelling), draft) for draft in drafts.values()))
    jobs = [(drafts[name].recording, script) for name, script in scripts.items()]
    classes = dict(ENGLISH) if spelling.alphabet else classify(jobs, aligner.cepstra, given_classes)
    alignments = sift(scripts, aligner.align(jobs, classes, refine))
    takes = [_take(name, drafts[name], scripts[name], found, classes) for name, found in alignments.items()]
    matching = sift(alignments, without_mismatches(takes))
    faithful = sift(matching, without_misreadings(z_scores(list(matching.values()))))
    return Corpus(list(faithful.values()), sorted(rejected), classes, language)


def _attempt(step: Callable[[Item], Result], item: Item) -> Result | TakeError:
    try:
        return step(item)
    except TakeError as error:
        return TakeError(str(error))  # without the traceback, which holds the audio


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
    files = [_attempt(partial(read_labels, silences=silences), path) for path in source.companions]
    readable = [file for file in files if isinstance(file, Labels)]
    labels = next((file for file in readable if file.symbols), Labels())
    # A tier of words comes last, since it has no punctuation.
    text = next(filter(None, [*(file.text for file in readable if not file.symbols), source.text, labels.text]), None)
    if not (labels.symbols or text):
        missing = TakeError(f"no transcript or labels; put its words in {source.name}.txt")
        raise next((file for file in files if isinstance(file, TakeError)), missing)
    if text and len(text) > MAX_TRANSCRIPT_CHARACTERS:
        raise TakeError(f"its transcript is longer than {MAX_TRANSCRIPT_CHARACTERS} characters")
    try:
        clauses = pronounce(text, language) if text else []
    except RequestError:  # a language that eSpeak NG lacks
        if not labels.symbols:
            raise
        clauses = []
    return _Draft(aligner.open(source.audio_path), labels._replace(text=text), clauses)


def _script(spelling: Spelling, draft: _Draft) -> Script:
    if draft.labels.symbols:
        script = spelling.script(draft.labels, draft.recording.duration_s)
        if spelling.alphabet:
            clauses, stress = lay_words(draft.clauses, script.phones, script.stress, ENGLISH)
            script = script._replace(stress=stress).with_word_breaks(clauses)
    elif spelling.own_symbols and not draft.clauses:
        raise TakeError("no readable phone labels, which it needs because the other takes use a phone set of their own")
    else:
        script = Script.from_clauses(draft.clauses)
    if not (n_phones := len(script.phones) - script.phones.count(SILENCE)):
        raise TakeError("its transcript has no words")
    if n_phones > _MAX_PHONES_A_SECOND * draft.recording.duration_s:
        raise TakeError(f"{draft.recording.duration_s:.1f} s is too short for its {n_phones} phones")
    return script


def _take(name: str, draft: _Draft, script: Script, alignment: Alignment, classes: Mapping[str, str]) -> Take:
    """The take with the pauses that were made, and with misfits in place of z-scores."""
    made = (np.diff(alignment.ends_s, prepend=0) > 0) | (np.array(script.phones) != SILENCE)
    made[[0, -1]] = True
    slots = [(script.phones[k], script.stress[k]) for k in np.flatnonzero(made)]
    phones = tuple(phone for phone, _ in slots)
    known = [UNSTRESSED if value == STRESS_UNKNOWN and classes[phone] != "vowel" else value for phone, value in slots]
    clauses, stress = lay_words(draft.clauses, phones, known, classes)
    ends_s, misfit = alignment.ends_s[made], alignment.misfit[made]
    return Take(name, draft.recording.path, draft.labels.text, phones, stress, ends_s, misfit, clauses)
