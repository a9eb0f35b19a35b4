"""From a folder's recordings to its takes: find what each says, and cut the long ones."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import partial
from pathlib import Path

from seamvox_tools.corpus.cache import digest
from seamvox_tools.corpus.labels import MAX_FILE_BYTES, Labels, read_labels, read_plain_text
from seamvox_tools.corpus.layout import Layout, Source, name_key
from seamvox_tools.corpus.ledger import Ledger, attempt
from seamvox_tools.corpus.long.cutting import MAX_LABEL_BYTES, MAX_TEXT_CHARACTERS, Cuts, Cutter, is_long
from seamvox_tools.corpus.refine import Aligner
from seamvox_tools.corpus.take import CorpusError, MismatchError, Rejection, TakeError

_FILES_NAMED = 3
_HOPELESS_RECORDINGS = 10


def read_source(source: Source, silences: Collection[str], max_bytes: int = MAX_FILE_BYTES) -> Labels:
    """A recording's best labels and best text. Raises TakeError if it has neither."""
    reading = partial(read_labels, silences=silences, max_bytes=max_bytes)
    files = [attempt(reading, path) for path in source.companions]
    readable = [file for file in files if isinstance(file, Labels)]
    labels = next((file for file in readable if file.symbols), Labels())
    # Timed words come last, since they seldom have punctuation.
    plain = [file.text for file in readable if not file.words]
    text = next(filter(None, [*plain, source.text, *(file.text for file in readable)]), None)
    if not (labels.symbols or text):
        missing = TakeError(f"no transcript or labels; put its words in {source.name}.txt")
        raise next((file for file in files if isinstance(file, TakeError)), missing)
    return labels._replace(text=text)


def gather_takes(
    layout: Layout, exclude: Sequence[str], silences: Collection[str], language: str, aligner: Aligner, ledger: Ledger
) -> list[Source]:
    """Return the short recordings and the pieces of the long ones, sorted by name, but for those in ``exclude``."""
    # Only the name of a piece, which has "@" in it, cannot be checked before the slow work.
    known = {name_key(source.name) for source in layout.sources}
    of_pieces = [name for name in exclude if "@" in name and name_key(name) not in known]
    sources = _without(layout.sources, [name for name in exclude if name not in of_pieces], ledger)
    for origin, n_takes in Counter(source.text_origin for source in sources if source.text_origin).items():
        ledger.note(f"read {n_takes} transcripts from {origin}")
    if n_both := sum(bool(source.text) and _has_own_text(source) for source in sources):
        ledger.note(f"{n_both} of those recordings also have a .txt file of their own, which is used instead")

    long_names = {source.name for source in sources if is_long(source.audio_path)}
    bare_names = {source.name for source in sources if _is_bare(source)}
    # A book's last chapter may be short, and so may every recording of a script whose lines have no names.
    shares_text = bool(layout.loose_texts and (bare_names & long_names or len(bare_names) == len(sources) > 0))
    shared = Labels(text=_shared_text(layout.loose_texts, ledger)) if shares_text else None
    cut_names = long_names | bare_names if shares_text else long_names
    takes = [source for source in sources if source.name not in cut_names]
    to_cut = [source for source in sources if source.name in cut_names]
    cutter = Cutter(language, aligner, digest([str(source.audio_path.absolute()) for source in to_cut])[:16])

    def cut(source: Source) -> Cuts:
        labels = shared if shared and _is_bare(source) else read_source(source, silences, MAX_LABEL_BYTES)
        cuts = cutter.cut(source, labels)
        if source.name in long_names:
            ledger.note(cuts.summary)
        return cuts

    takes += _cut_all(to_cut, cut, len(takes), ledger)
    if not takes:
        raise ledger.nothing_usable()
    return sorted(_without(takes, of_pieces, ledger), key=lambda source: source.name)


def _cut_all(sources: Sequence[Source], cut: Callable[[Source], Cuts], n_right: int, ledger: Ledger) -> list[Source]:
    """Raises CorpusError if most recordings do not say their text. ``n_right`` counts those that need no cutting."""
    takes = []
    mismatched = []
    for source in sources:
        if isinstance(cuts := attempt(cut, source), Cuts):
            takes += cuts.takes
            ledger.rejected += cuts.passed_over
            n_right += 1
        else:
            ledger.rejected.append(Rejection(source.name, str(cuts)))
            mismatched += [f"{source.name}: {cuts}"] if isinstance(cuts, MismatchError) else []
        if len(mismatched) >= _HOPELESS_RECORDINGS and not n_right:
            break
    if len(mismatched) > n_right:
        raise ledger.mismatch(f"{len(mismatched)} of {len(mismatched) + n_right} recordings", mismatched[0])
    return takes


def _is_bare(source: Source) -> bool:
    return not (source.companions or source.text)


def _has_own_text(source: Source) -> bool:
    return any(path.suffix.lower() == ".txt" for path in source.companions)


def _shared_text(paths: Sequence[Path], ledger: Ledger) -> str:
    """All the texts as one. Phrases are looked for anywhere in it, so neither names nor order matter."""
    texts: list[str] = []
    n_characters = 0
    for path in paths:
        texts.append(read_plain_text(path, MAX_LABEL_BYTES))
        if (n_characters := n_characters + len(texts[-1]) + 2) > MAX_TEXT_CHARACTERS:
            raise CorpusError(
                f"with {path.name}, the text passes {MAX_TEXT_CHARACTERS:,} characters; give only what is read"
            )
    more = f" and {len(paths) - _FILES_NAMED} more files" if len(paths) > _FILES_NAMED else ""
    ledger.note(f"read the text from {', '.join(path.name for path in paths[:_FILES_NAMED])}{more}")
    return "\n\n".join(texts)


def _without(sources: Sequence[Source], names: Sequence[str], ledger: Ledger) -> list[Source]:
    known = {name_key(source.name): source.name for source in sources}
    excluded = set()
    for name in names:
        key = name_key(name)
        if not (match := known.get(key) or known.get(key.rpartition("/")[2])):
            raise CorpusError(f"cannot exclude {name!r}: no take has that name; they look like {sources[0].name!r}")
        excluded.add(match)
    ledger.rejected += [Rejection(name, "excluded on request") for name in sorted(excluded)]
    return [source for source in sources if source.name not in excluded]
