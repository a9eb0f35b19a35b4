"""Have a new voice speak, and find the joins where it is worst."""

import random
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.constants import RATE_HZ
from seamvox.engine.context import clause_batch
from seamvox.engine.voice import Voice
from seamvox.engine.voice_file import NO_UNIT
from seamvox.phones.alphabets import is_english
from seamvox.speech import Speech
from seamvox.text import pronounce
from seamvox_tools.build.builder import BuildResult
from seamvox_tools.prompts import built_in_sentences

_N_TRIALS = 100
_BABBLE_PHONES = 30
_MAX_SAMPLES = 70 * RATE_HZ
_EXCERPT_SAMPLES = round(0.4 * RATE_HZ)  # on each side of a join


class Trial(NamedTuple):
    """An utterance that is not in the corpus, as the voice says it."""

    text: str
    samples: NDArray[np.int16]
    halves: NDArray[np.void]


class Join(NamedTuple):
    """Two units, named as ``--exclude`` takes them, and the sound around the place where they meet."""

    cost: float
    phone: str
    units: tuple[str, str]
    text: str
    samples: NDArray[np.int16]


def speak(voice: Voice, text: str, batches: Sequence[PhoneBatch], prosody: str = "natural") -> Trial:
    speech = Speech(voice, prosody=prosody, is_text=True, trace=True)
    for batch in batches:
        speech.feed_phones(batch)
    speech.finish()
    return Trial(text, np.frombuffer(speech.read(_MAX_SAMPLES), np.int16), speech.utterance.take_trace().halves)


def try_out(result: BuildResult) -> list[Trial]:
    """English sentences; in other languages, nonsense made of the corpus's diphones in their own proportions."""
    voice = result.voice
    if is_english(voice.language):
        texts = built_in_sentences()[:_N_TRIALS]
        return [speak(voice, text, [clause_batch(voice, clause) for clause in pronounce(text)]) for text in texts]
    requests = result.inventory.analysis.requests
    places = [np.flatnonzero(requests["phone"][:-1] == phone) for phone in range(len(voice.phones))]
    dice, trials = random.Random(0), []
    for _ in range(_N_TRIALS):
        rows = [0]
        for _ in range(_BABBLE_PHONES):
            rows.append(1 + dice.choice(places[requests["phone"][rows[-1]]]))
        phones = requests[[*rows, 0]]
        phones["ms"] = np.where(phones["phone"], -1, 100)
        trials.append(speak(voice, " ".join(voice.phones[k] for k in phones["phone"]), [PhoneBatch(phones)]))
    return trials


def inventory_rows(result: BuildResult) -> NDArray[np.intp]:
    """For each unit of the voice, its row of the inventory. A voice is sorted by diphone, then as recorded."""
    kept = np.flatnonzero(result.choice.keep)
    return kept[np.lexsort((result.network.right_phone[kept], result.network.left_phone[kept]))]


def worst_joins(result: BuildResult, trials: Sequence[Trial], n_joins: int) -> list[Join]:
    """The distinct joins with the widest gaps in spectrum and pitch, as selection weighs them."""
    found = {}
    for trial in trials:
        halves = trial.halves
        costs = halves["spectral_gap_cost"] + halves["f0_gap_cost"]
        real = halves["unit"] != NO_UNIT
        for k in 1 + np.flatnonzero(real[:-1] & real[1:] & (halves["joined"] * costs > 0)[1:]):
            found[halves["unit"][k - 1], halves["unit"][k]] = (float(costs[k]), trial, halves[k])
    rows, joins = inventory_rows(result), []
    for (left, right), (cost, trial, half) in sorted(found.items(), key=lambda item: -item[1][0])[:n_joins]:
        phone = result.voice.phones[(result.network.left_phone, result.network.right_phone)[half["side"]][rows[right]]]
        names = result.inventory.name(rows[left]), result.inventory.name(rows[right])
        at = int(half["start"])
        excerpt = trial.samples[max(at - _EXCERPT_SAMPLES, 0) : at + _EXCERPT_SAMPLES]
        fade = np.minimum(np.bartlett(len(excerpt)) * 20, 1)
        joins.append(Join(cost, phone, names, trial.text, (excerpt * fade).astype(np.int16)))
    return joins
