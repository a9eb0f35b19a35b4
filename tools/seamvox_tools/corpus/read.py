"""From a folder to labelled takes: find, check, pronounce, align, and leave out what is wrong."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seamvox.engine.clause import Clause
from seamvox.engine.constants import SILENCE, STRESS_UNKNOWN, UNSTRESSED
from seamvox.errors import RequestError
from seamvox.phones.alphabets import ENGLISH, is_english
from seamvox_tools.corpus.classes import classify, read_phone_classes
from seamvox_tools.corpus.expected import Script
from seamvox_tools.corpus.fit import without_mismatches, without_misreadings, z_scores
from seamvox_tools.corpus.gather import gather_takes, read_source
from seamvox_tools.corpus.labels import Labels
from seamvox_tools.corpus.layout import Source, find_sources
from seamvox_tools.corpus.ledger import Ledger, attempt
from seamvox_tools.corpus.phoneset import Spelling
from seamvox_tools.corpus.pruning import hold_if_cached
from seamvox_tools.corpus.refine import Aligner, Alignment, Recording
from seamvox_tools.corpus.spot_check import spot_check
from seamvox_tools.corpus.take import Corpus, MismatchError, Take, TakeError
from seamvox_tools.corpus.words import lay_words, read_transcript

MAX_TRANSCRIPT_CHARACTERS = 2000
_MAX_PHONES_A_SECOND = 40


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
    text_column: str | None = None,
    on_note: Callable[[str], None] | None = None,
) -> Corpus:
    """Read every take in ``folder``, in any of the layouts of docs/corpora.md. Long recordings are cut into takes.

    ``exclude`` names takes to leave out, and ``phone_classes`` is a file of them for a phone set that is not English.
    Without ``refine``, labelled takes keep their boundaries. ``cache_dir`` defaults to the user's cache folder.
    ``text_column`` is the heading or number of a table's transcripts. ``on_note`` gets Corpus.notes as they arise.
    A bad take becomes a Rejection. CorpusError is raised if none is left, or if most do not say their text.
    """
    given_classes = read_phone_classes(phone_classes) if phone_classes else {}
    silences = {phone for phone, name in given_classes.items() if name == "silence"}
    hold_if_cached(cache_dir, Path(folder))
    layout = find_sources(Path(folder), text_column)
    aligner = Aligner(cache_dir, n_jobs, progress)
    ledger = Ledger(Path(folder), layout, on_note)
    sources = gather_takes(layout, list(exclude), silences, language, aligner, ledger)
    opening = partial(attempt, partial(_open, aligner, silences, language))
    drafts: dict[str, _Draft] = ledger.sift([s.name for s in sources], aligner.map(opening, sources, "Reading"))

    counts = Counter(symbol for draft in drafts.values() for symbol in draft.labels.symbols)
    spelling = Spelling.detect(counts, is_english(language))
    if is_english(language) and not spelling.alphabet:
        language = "und"
    for name, draft in drafts.items():
        if language == "und" or not spelling.can_spell(draft.clauses):
            drafts[name] = draft._replace(clauses=())
    scripts = ledger.sift(drafts, (attempt(partial(_script, spelling), draft) for draft in drafts.values()))
    scripts = _without_misheard(drafts, scripts, aligner, ledger)
    jobs = [(drafts[name].recording, script) for name, script in scripts.items()]

    classes = dict(ENGLISH) if spelling.alphabet else classify(jobs, aligner.cepstra, given_classes)
    alignments = ledger.sift(scripts, aligner.align(jobs, classes, refine))
    takes = [_take(name, drafts[name], scripts[name], found, classes) for name, found in alignments.items()]
    matching = ledger.sift(alignments, without_mismatches(takes))
    faithful = ledger.sift(matching, without_misreadings(z_scores(list(matching.values()))))
    if spelling.alphabet and (wordless := [take.name for take in faithful.values() if take.text and not take.clauses]):
        ledger.note(f"the labels of {len(wordless)} takes ({wordless[0]}, for one) do not say their transcripts")
    return Corpus(list(faithful.values()), sorted(ledger.rejected), classes, language, ledger.notes)


def _open(aligner: Aligner, silences: set[str], language: str, source: Source) -> _Draft:
    labels = source.labels or read_source(source, silences)
    text = " ".join(labels.text.split()) if labels.text else None
    if text and len(text) > MAX_TRANSCRIPT_CHARACTERS:
        raise TakeError(f"its transcript is longer than {MAX_TRANSCRIPT_CHARACTERS} characters")
    try:
        clauses = read_transcript(text, language) if text else []
    except RequestError:  # a language that eSpeak NG lacks
        if not labels.symbols:
            raise
        clauses = []
    return _Draft(aligner.open(source.audio_path), labels._replace(text=text), clauses)


def _without_misheard(
    drafts: Mapping[str, _Draft], scripts: Mapping[str, Script], aligner: Aligner, ledger: Ledger
) -> dict[str, Script]:
    names = list(scripts)
    verdicts = spot_check([(drafts[name].recording, scripts[name]) for name in names], aligner)
    wrong = {
        names[k]: MismatchError(f'the audio does not match its transcript, "{drafts[names[k]].labels.text!s:.80}"')
        for k in sorted(verdicts)
        if not verdicts[k]
    }
    if 2 * len(wrong) > len(verdicts):
        name, error = next(iter(wrong.items()))
        raise ledger.mismatch(f"{len(wrong)} of the {len(verdicts)} recordings that were checked", f"{name}: {error}")
    return ledger.sift(names, (wrong.get(name, scripts[name]) for name in names))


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
        raise MismatchError(f"{draft.recording.duration_s:.1f} s is too short for its {n_phones} phones")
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
