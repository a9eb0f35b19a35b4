"""Lay a transcript's words over a take's phones, which may be pronounced differently."""

from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from seamvox.engine.clause import Clause, Ending
from seamvox.engine.constants import SILENCE, STRESS_UNKNOWN, UNSTRESSED
from seamvox.text import pronounce

_MAX_EDIT_SHARE = 0.45


def read_transcript(text: str, language: str) -> list[Clause]:
    """Pronounce a transcript as speaking does, but end no clause where there is no punctuation.

    Speaking draws breath within a long sentence. Where the speaker did so, only the recording can tell.
    """
    clauses: list[Clause] = []
    for clause in pronounce(text, language):
        last = clauses[-1] if clauses else None
        if last and last.ending == Ending.CONTINUATION and text[last.words[-1].end : clause.words[0].start].isspace():
            clauses[-1] = Clause(last.words + clause.words, clause.ending)
        else:
            clauses.append(clause)
    return clauses


def lay_words(
    clauses: Sequence[Clause], phones: Sequence[str], stress: Sequence[int], phone_classes: Mapping[str, str]
) -> tuple[tuple[Clause, ...], tuple[int, ...]]:
    """Return ``clauses`` respelt with ``phones`` and cut at its pauses, and ``stress`` with the unknowns filled in.

    There are no clauses if the transcript says something else than the phones.
    """
    words = [(word, number) for number, clause in enumerate(clauses) for word in clause.words]
    expected = [(p, s, k) for k, (word, _) in enumerate(words) for p, s in zip(word.phones, word.stress, strict=True)]
    spoken = [k for k, phone in enumerate(phones) if phone != SILENCE]
    partners = _match([phones[k] for k in spoken], [entry[0] for entry in expected], phone_classes)
    if partners is None:
        return (), tuple(stress)

    filled = [UNSTRESSED if value == STRESS_UNKNOWN else value for value in stress]
    owners: dict[int, int] = {}
    for k, partner in zip(spoken, partners, strict=True):
        if partner >= 0:
            _, expected_stress, owners[k] = expected[partner]
            if stress[k] == STRESS_UNKNOWN and phone_classes[phones[k]] == "vowel":
                filled[k] = expected_stress
    # An extra phone joins the word before it, or the next one if it follows a pause.
    for k in spoken:
        if k not in owners and k - 1 in owners:
            owners[k] = owners[k - 1]
    owner = len(words) - 1
    for k in reversed(spoken):
        owner = owners.setdefault(k, owner)

    n_pauses = np.cumsum([phone == SILENCE for phone in phones])
    laid = []
    for (_, number), members in groupby(spoken, key=lambda k: (n_pauses[k], words[owners[k]][1])):
        respelt = []
        for owner, group in groupby(members, key=owners.__getitem__):
            indices = list(group)
            span = slice(indices[0], indices[-1] + 1)
            respelt.append(words[owner][0]._replace(phones=tuple(phones[span]), stress=tuple(filled[span])))
        laid.append((tuple(respelt), number))
    following = [number for _, number in laid[1:]] + [-1]
    return tuple(
        Clause(respelt, Ending.CONTINUATION if number == after else clauses[number].ending)
        for (respelt, number), after in zip(laid, following, strict=True)
    ), tuple(filled)


def _match(spoken: Sequence[str], expected: Sequence[str], phone_classes: Mapping[str, str]) -> list[int] | None:
    """For each spoken phone, its index in ``expected`` or -1, by edit distance; None if they differ too much."""
    if spoken == expected:
        return list(range(len(spoken)))
    if not expected or not 0.5 <= len(spoken) / len(expected) <= 2:
        return None
    gap, similar, different = 2, 1, 3
    same_class = np.equal.outer([phone_classes[p] for p in spoken], [phone_classes.get(p, "") for p in expected])
    swaps = np.where(np.equal.outer(spoken, expected), 0, np.where(same_class, similar, different))
    ramp = gap * np.arange(len(expected) + 1)
    costs = np.tile(ramp, (len(spoken) + 1, 1))
    for i, swap in enumerate(swaps):
        row = np.append(costs[i, 0] + gap, np.minimum(costs[i, 1:] + gap, costs[i, :-1] + swap))
        costs[i + 1] = np.minimum.accumulate(row - ramp) + ramp
    if costs[-1, -1] > _MAX_EDIT_SHARE * gap * len(spoken):
        return None
    partners = [-1] * len(spoken)
    i, j = swaps.shape
    while i and j:
        if costs[i, j] == costs[i - 1, j - 1] + swaps[i - 1, j - 1]:
            i, j = i - 1, j - 1
            partners[i] = j
        elif costs[i, j] == costs[i - 1, j] + gap:
            i -= 1
        else:
            j -= 1
    return partners
