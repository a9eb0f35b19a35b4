"""Measure a voice's melody and timing against readings that it has not learnt from.

    python tests/measurements/measure_prosody.py CORPUS [CACHE]

A voice is built from four fifths of the corpus, and says the phones of the rest. Praat tracks the pitch of both.
"""

import sys
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import parselmouth
import soundfile

from seamvox.engine.clause import Ending
from seamvox.engine.constants import RATE_HZ, SILENCE
from seamvox.engine.tuning import Tuning
from seamvox.text import pronounce
from seamvox_kernels import lib
from seamvox_tools.build.analysis import analyse
from seamvox_tools.build.builder import BuildOptions
from seamvox_tools.corpus import read_corpus
from seamvox_tools.experiments.study import Study

FEWEST_WORDS = 4  # of a sentence
LIST_ITEM_WORDS = 3
SHORTEST_BREAK_S = 0.05
ENDINGS = {
    lib.CONTEXT_ENDS_STATEMENT: "statement",
    lib.CONTEXT_ENDS_CONTINUATION: "clause that goes on",
    lib.CONTEXT_ENDS_QUESTION: "yes-or-no question",
    lib.CONTEXT_ENDS_OPEN_QUESTION: "open question",
}


class Reading(NamedTuple):
    lengths_s: np.ndarray
    semitones: np.ndarray  # from the sentence's median, at three places in each phone; NaN where unvoiced
    last_semitones: np.ndarray  # of the last 60 ms of voice up to the end of each phone
    range_semitones: float


def measure(samples, rate_hz, bounds_s, median_hz):
    track = parselmouth.Sound(samples, rate_hz).to_pitch(0.005, 0.55 * median_hz, 2.5 * median_hz)
    found_hz = track.selected_array["frequency"]
    semitones = 12 * np.log2(np.where(found_hz > 0, found_hz, np.nan))
    low, middle, high = np.nanpercentile(semitones, [10, 50, 90])
    places_s = bounds_s[:-1, None] + np.diff(bounds_s)[:, None] * [0.2, 0.5, 0.8]
    voiced = semitones[found_hz > 0] - middle
    ends = np.maximum(np.searchsorted(track.xs()[found_hz > 0], bounds_s[1:]), 1)
    last = np.array([np.median(voiced[:end][-12:]) for end in ends])
    return Reading(np.diff(bounds_s), np.interp(places_s, track.xs(), semitones) - middle, last, high - low)


def correlation(first, second):
    both = np.isfinite(first + second)
    return np.corrcoef(first[both], second[both])[0, 1]


def clause_ends(requests):
    """For each kind of clause, the rows of the last phones."""
    context, ends = requests["context"], defaultdict(list)
    ends_word = context[:, lib.CONTEXT_IN_WORD] % 3 == 1
    for row in np.flatnonzero(ends_word & (context[:, lib.CONTEXT_WORDS_LEFT] == 1)):
        ending, n_words = context[row, [lib.CONTEXT_ENDING, lib.CONTEXT_WORDS_PAST]]
        is_item = ending == Ending.CONTINUATION and n_words <= LIST_ITEM_WORDS
        ends["list item or short clause" if is_item else ENDINGS.get(ending, "other")].append(row)
    return ends


def compare(study, tuning):
    held_out, median_hz = study.held_out, study.voice.median_f0_hz
    is_sentence = np.array([len((take.text or "").split()) >= FEWEST_WORDS for take in held_out.takes])
    pairs = [
        (
            measure(*soundfile.read(take.audio_path), np.append(0, take.ends_s), median_hz),
            measure(said.samples / 32768, RATE_HZ, said.bounds / RATE_HZ, median_hz),
        )
        for take, said, is_kept in zip(held_out.takes, study.say(tuning), is_sentence, strict=True)
        if is_kept
    ]
    rows = is_sentence[held_out.take_index]
    requests, is_vowel = held_out.requests[rows], held_out.classes[rows] == "vowel"
    lengths, pitches, lasts = (
        [np.concatenate([getattr(reading, name) for reading in side]) for side in zip(*pairs, strict=True)]
        for name in ("lengths_s", "semitones", "last_semitones")
    )
    is_content = requests["context"][:, lib.CONTEXT_WORD_CLASS] == lib.CONTEXT_CONTENT_WORD
    is_accent = is_content & (requests["stress"] == lib.STRESS_PRIMARY)

    print(f"{len(pairs)} sentences held out; {len(study.inventory.analysis.takes)} takes learnt from")
    for name, values in {
        "pitch in vowels": [pitch[is_vowel].ravel() for pitch in pitches],
        "slope within vowels": [np.clip(pitch[:, 2] - pitch[:, 0], -6, 6)[is_vowel] for pitch in pitches],
        "log length of phones": [np.log(length[requests["phone"] > 0]) for length in lengths],
    }.items():
        print(f"correlation of {name}: {correlation(*values):.2f}")
    figures = {
        "range": np.median([[reading.range_semitones for reading in pair] for pair in pairs], axis=0),
        "accented vowels over the others": [
            np.nanmean(pitch[is_vowel & is_accent]) - np.nanmean(pitch[is_vowel & ~is_accent]) for pitch in pitches
        ],
    }
    for kind, ends in clause_ends(requests).items():
        figures[f"end of {kind} ({len(ends)})"] = [np.median(last[ends]) for last in lasts]
    for name, (speaker, voice) in figures.items():
        print(f"{name}: speaker {speaker:+.1f}, voice {voice:+.1f} semitones")


def unpunctuated_gaps(take):
    """For each gap between words that has only blanks: where the next word starts, and the pause there in seconds."""
    lengths_s, phone = np.diff(take.ends_s, prepend=0), 1
    for before, after in pairwise(word for clause in take.clauses for word in clause.words):
        phone += len(before.phones)
        is_pause = take.phones[phone] == SILENCE
        if take.text[before.end : after.start].isspace():
            yield after.start, lengths_s[phone] * is_pause
        phone += is_pause


def compare_breaks(takes):
    """No voice learns the places of breaks, so every take counts."""
    gaps = []
    for take in takes:
        starts = {clause.words[0].start for clause in pronounce(take.text or "")}
        gaps += [(pause_s >= SHORTEST_BREAK_S, start in starts) for start, pause_s in unpunctuated_gaps(take)]
    speaker, voice = np.array(gaps).T
    print(
        f"breaks in {len(gaps)} gaps with no punctuation: "
        f"speaker {speaker.sum()}, voice {voice.sum()}, both {(speaker & voice).sum()}"
    )


def main(folder, cache_dir=None):
    analysis = analyse(read_corpus(folder, cache_dir=cache_dir), cache_dir=cache_dir)
    compare(Study(analysis, len(analysis.takes), BuildOptions()), Tuning())
    compare_breaks(analysis.takes)


if __name__ == "__main__":
    main(*sys.argv[1:])
