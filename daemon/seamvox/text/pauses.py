"""The pauses after sentences and paragraphs.

A sentence is spoken before it is known whether a paragraph ends with it. So it gets the shorter of the two pauses, and
what is still owed comes before the next clause.
"""

import struct

from seamvox.engine.batch import PHONE_ROW, PhoneBatch, bare_row
from seamvox.engine.clause import Ending
from seamvox.engine.constants import MAX_PHONE_MS, RATE_HZ
from seamvox.engine.utterance import Utterance
from seamvox.engine.voice import Voice
from seamvox_kernels import ffi

PARAGRAPH_EXTRA_MS = 400  # on top of the sentence's pause, unless the paragraph's is set

_MS_OFFSET = ffi.offsetof("phone_request", "ms")


def silence(ms: float) -> bytearray:
    rows = bytearray(bare_row())
    set_last_pause(rows, ms)
    return rows


def set_last_pause(rows: bytearray, ms: float) -> None:
    struct.pack_into("d", rows, len(rows) - PHONE_ROW.size + _MS_OFFSET, min(ms, MAX_PHONE_MS))


class Pauses:
    """A pause that is set lasts as long at any rate. None leaves it to the voice."""

    def __init__(self, voice: Voice, sentence_ms: float | None, paragraph_ms: float | None) -> None:
        self._voice = voice
        self._sentence_ms = sentence_ms
        self._paragraph_ms = paragraph_ms
        self._owed_ms = 0.0
        self._owed_by_paragraph_ms = 0.0

    def take_owed_ms(self, is_paragraph: bool) -> float:
        """Return the silence that has to come before the next clause, or before the end."""
        owed_ms = self._owed_by_paragraph_ms if is_paragraph else self._owed_ms
        self._owed_ms = self._owed_by_paragraph_ms = 0.0
        return owed_ms

    def end_clause(self, rows: bytearray, ending: Ending, rate: float) -> None:
        usual_ms = None
        if self._sentence_ms is not None and ending != Ending.CONTINUATION:
            usual_ms = self._sentence_ms * rate
            set_last_pause(rows, usual_ms)
        if self._paragraph_ms is None:
            self._owed_by_paragraph_ms = PARAGRAPH_EXTRA_MS
            return
        if usual_ms is None:
            usual_ms = self._voices_pause_ms(rows)
        paragraph_ms = self._paragraph_ms * rate
        if paragraph_ms < usual_ms:
            set_last_pause(rows, paragraph_ms)
        self._owed_ms = max(0.0, usual_ms - paragraph_ms)
        self._owed_by_paragraph_ms = max(0.0, paragraph_ms - usual_ms)

    def _voices_pause_ms(self, rows: bytearray) -> float:
        utterance = Utterance(self._voice)
        utterance.feed(PhoneBatch(bytearray(rows)))
        utterance.finish()
        *_, (n_samples, _, _) = utterance.predictions()
        return n_samples * 1000 / RATE_HZ
