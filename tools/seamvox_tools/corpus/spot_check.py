"""Hear a few takes, to see whether a corpus says its transcripts at all.

The speaker's own model cannot always tell: trained on one wrong word for every take, it learns that the word sounds
like anything. pocketsphinx has learnt nothing from this corpus.
"""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import groupby

import numpy as np

from seamvox.engine.constants import SILENCE
from seamvox_tools.corpus.audio import load_audio
from seamvox_tools.corpus.cache import Arrays, Cache, digest
from seamvox_tools.corpus.expected import Script
from seamvox_tools.corpus.recogniser import Recogniser, number_words
from seamvox_tools.corpus.refine import Aligner, Job
from seamvox_tools.corpus.sphinx import sound_of

_AGREEMENT = "agreement-1"
_N_TAKES = (5, 15)
_ENOUGH_S = 45.0
_MIN_AGREEMENT = 0.6  # takes measure over 0.9 with their own transcripts, and mostly under 0.4 with others


def spot_check(jobs: Sequence[Job], aligner: Aligner) -> dict[int, bool]:
    """Return whether the audio says its text, by index, for a sample of the jobs that have no labels."""
    unlabelled = [k for k, (_, script) in enumerate(jobs) if script.ends_s is None]
    unlabelled.sort(key=lambda k: jobs[k][0].digest)
    n_enough = np.searchsorted(np.cumsum([jobs[k][0].duration_s for k in unlabelled]), _ENOUGH_S)
    if not (sample := unlabelled[: np.clip(n_enough, *_N_TAKES)]):
        return {}
    key = digest([(jobs[k][0].digest, jobs[k][1].key) for k in sample])
    found = Cache(aligner.cache_dir, _AGREEMENT).fetch(key, lambda: _agreement([jobs[k] for k in sample], aligner))
    return dict(zip(sample, (found["shares"] >= _MIN_AGREEMENT).tolist(), strict=True))


def _agreement(sample: Sequence[Job], aligner: Aligner) -> Arrays:
    """For each take, the share of its phones that are both heard and expected, in runs of two or more."""
    texts = [_sounds(script) for _, script in sample]
    sounds = [sound for text in texts for sound in text]
    # The same words backwards give the recogniser something else to hear, however little text there is.
    vocabulary, words = number_words([*sounds, *(sound[::-1] for sound in reversed(sounds))])
    recogniser = Recogniser(vocabulary, words)

    def share(k: int) -> float:
        heard = b"".join(vocabulary[word] for word in recogniser.hear(load_audio(sample[k][0].path))["word"])
        expected = b"".join(texts[k])
        runs = SequenceMatcher(None, heard, expected, autojunk=False).get_matching_blocks()
        return sum(run.size for run in runs if run.size >= min(2, len(expected))) / max(len(heard), len(expected))

    return {"shares": np.array(list(aligner.map(share, range(len(sample)), "Checking the transcripts")))}


def _sounds(script: Script) -> list[bytes]:
    return [sound_of(word) for is_pause, word in groupby(script.phones, lambda phone: phone == SILENCE) if not is_pause]
