"""Decide which of a table's columns holds the transcripts, by its heading or else by what is in it."""

import re
from collections.abc import Sequence
from statistics import fmean

# A heading names the transcripts if it has one of these words, and nothing else but qualifiers. So "raw_text" does,
# and "text_length" and "transcriber" do not.
_TRANSCRIPT = {"transcript", "transcription", "transkript", "transkription", "transcripción", "trascrizione"}
_TEXT = set(
    "text txt sentence prompt utterance phrase word line script caption content dialogue "
    "texte texto testo tekst satz frase текст".split()
)
_AS_SPOKEN = {"normalized", "normalised", "norm", "spoken", "expanded", "clean", "cleaned", "corrected"}
_QUALIFIERS = {"raw", "original", "written", "full", "the", "as", "no", "not", "non", "un", "preprocessing"}
_OTHER = re.compile(r"translat|note|comment|descri|speaker|author|emotion|phon|ipa|gloss", re.IGNORECASE)
_ROWS_COMPARED = 50
_MIN_LIKENESS = 0.6


def text_columns(columns: Sequence[Sequence[str]], headings: Sequence[str], name_column: int) -> list[int]:
    """Return the best column, then any that hold the same text in another form, for rows where it is empty."""
    headings = [*headings, *[""] * len(columns)]
    ranks = {k: _heading_rank(headings[k]) for k in range(len(columns)) if k != name_column and any(columns[k])}
    worth = {k: wordiness(columns[k]) for k in ranks}
    # Numbers are transcripts only under a heading that says so, and only where no other column has words.
    wordy = [k for k in ranks if worth[k] and not _OTHER.search(headings[k])]
    if not (candidates := wordy or [k for k in ranks if ranks[k]]):
        return []
    best = max(candidates, key=lambda k: (ranks[k], worth[k]))
    if not ranks[best]:
        # A translation or a remark may be a little longer than the text, but it comes after it.
        best = next(k for k in candidates if worth[k] > 0.6 * worth[best])
    forms = [k for k in candidates if k == best or _is_same_text(columns[k], columns[best])]
    return sorted(forms, key=lambda k: (ranks[k], k), reverse=True)  # the text as spoken follows the text as written


def wordiness(cells: Sequence[str]) -> float:
    """How much a column looks like transcripts: its words a row, less for cells that repeat or are codes and paths."""
    filled = [cell for cell in cells if cell]
    return sum(map(_count_words, set(filled))) / len(filled) if filled else 0.0


def _count_words(cell: str) -> float:
    tokens = [token for token in cell.split() if re.search(r"[^\W\d_]", token)]
    if len(tokens) == 1 and re.search(r"[\d_/\\]|\.[a-z]", tokens[0], re.IGNORECASE):
        return 0.1
    # Chinese, Japanese and Thai leave no blanks between words. Punctuation tells "Yes." from a speaker's name.
    n_unspaced = len(re.findall("[\u0e00-\u0eff\u3040-\u9fff]", cell))
    return len(tokens) + n_unspaced / 2 + 2 * (bool(tokens) and cell[-1] in ".?!…")


def _heading_rank(heading: str) -> int:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower()
    words = {word if word in _QUALIFIERS else word.removesuffix("s") for word in re.findall(r"[^\W\d_]+", parted)}
    if not words & (_TEXT | _TRANSCRIPT) or words - _TEXT - _TRANSCRIPT - _AS_SPOKEN - _QUALIFIERS:
        return 0
    if words & _AS_SPOKEN and not words & {"not", "non", "un"}:
        return 3
    return 2 if words & _TRANSCRIPT else 1  # what was said, where a prompt is what should have been


def _is_same_text(column: Sequence[str], other: Sequence[str]) -> bool:
    pairs = [(a, b) for a, b in zip(column, other, strict=True) if a and b][:_ROWS_COMPARED]
    return bool(pairs) and fmean(_likeness(a, b) for a, b in pairs) >= _MIN_LIKENESS


def _likeness(cell: str, other: str) -> float:
    """The share of words in common. Numbers do not count, since one form spells them out."""
    fewer, more = sorted((set(re.findall(r"[^\W\d_]+", text.casefold())) for text in (cell, other)), key=len)
    return len(fewer & more) / len(fewer) if fewer else 1.0
