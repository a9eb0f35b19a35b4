"""Text that a voice is likely to say, as the targets that the engine would have for it."""

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.batch import PHONE_DTYPE
from seamvox.engine.constants import N_CONTEXT
from seamvox.engine.context import describe_clause
from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError

MAX_PHONES = 200_000  # time and memory grow with the text, and the gain has all but stopped by here
_MAX_LINE = 10_000  # characters pronounced at once


def pronounce_lines(voice: Voice, text: str) -> NDArray[np.void]:
    """The text's first MAX_PHONES phones, with pauses around each clause. A line break ends a clause.

    Clauses with a phone that the voice lacks are left out; SeamvoxError is raised if that leaves none.
    """
    from seamvox.text import pronounce

    index = voice.phone_index
    is_vowel = {phone: kind == "vowel" for phone, kind in zip(voice.phones, voice.phone_classes, strict=True)}
    phones, stresses, contexts = [0], [0], [bytes(N_CONTEXT)]
    for piece in (line[at : at + _MAX_LINE] for line in text.splitlines() for at in range(0, len(line), _MAX_LINE)):
        for clause in pronounce(piece, voice.language):
            symbols = [phone for word in clause.words for phone in word.phones]
            if symbols and all(phone in index for phone in symbols):
                phones += [*map(index.__getitem__, symbols), 0]
                stresses += [*(stress for word in clause.words for stress in word.stress), 0]
                contexts.append(describe_clause(clause, is_vowel))
        if len(phones) > MAX_PHONES:
            break
    if len(phones) == 1:
        raise SeamvoxError("the typical text has no clause that this voice's phones can say")
    requests = np.zeros(len(phones), PHONE_DTYPE)
    requests["phone"], requests["stress"] = phones, stresses
    requests["context"] = np.frombuffer(b"".join(contexts), np.uint8).reshape(-1, N_CONTEXT)
    return requests
