"""Hear a few takes, to see whether a corpus says its transcripts at all.

The speaker's own model cannot always tell: trained on one wrong word for every take, it learns that the word sounds
like anything. pocketsphinx has learnt nothing from this corpus. It is asked to choose between a take's text and some
made-up ones, which it can do through noise and in other languages, where it could not recognise the words.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

import numpy as np
from pocketsphinx import Decoder

from seamvox.engine.constants import SILENCE
from seamvox_tools.corpus.audio import load_audio
from seamvox_tools.corpus.cache import Arrays, Cache, digest
from seamvox_tools.corpus.expected import Script
from seamvox_tools.corpus.refine import Aligner, Job
from seamvox_tools.corpus.sphinx import decode, nearest_phone

_VERDICTS = "verdicts-1"
_N_TAKES = 15
_HOPELESS_SHARE = 0.3
_N_SHARING = 3
_MIN_ADDED_PHONES = 12
_N_RIVALS_AS_LONG = 5
_RIVAL_PHONES_A_SECOND = (3, 5, 7, 9, 11)  # in case the text is far too short for the audio
_BEAMS = {"beam": 1e-120, "pbeam": 1e-120, "wbeam": 1e-100}
_CONSONANTS = "T T N N S S D D L R R M K DH Z W B P F HH V".split()
_VOWELS = "AH AH AH IH IH IY EH AE ER AA AY EY OW UW".split()

Words = list[list[str]]  # each word's phones, as pocketsphinx names them


def spot_check(jobs: Sequence[Job], aligner: Aligner) -> dict[int, bool]:
    """Return whether the audio says its text, by index, for some of the jobs that have no labels.

    A sample is enough if all of it is right, or nearly all wrong. Otherwise every one is checked.
    """

    def check(k: int) -> bool:
        key = digest(jobs[k][0].digest, jobs[k][1].phones)
        return bool(Cache(aligner.cache_dir, _VERDICTS).fetch(key, lambda: _judge(jobs[k]))["is_right"])

    def check_all(indices: Sequence[int]) -> dict[int, bool]:
        return dict(zip(indices, aligner.map(check, indices, "Checking the transcripts"), strict=True))

    unlabelled = [k for k, (_, script) in enumerate(jobs) if script.ends_s is None]
    unlabelled.sort(key=lambda k: jobs[k][0].digest)
    verdicts = check_all(unlabelled[:_N_TAKES])
    if sum(verdicts.values()) < _HOPELESS_SHARE * len(verdicts):
        return verdicts
    # A text that many takes share may be a placeholder, such as "none".
    counts = Counter(jobs[k][1].phones for k in unlabelled)
    shared = {jobs[k][1].phones: k for k in unlabelled if counts[jobs[k][1].phones] >= _N_SHARING}
    verdicts |= check_all(list(shared.values())[:_N_TAKES])
    return verdicts if all(verdicts.values()) else check_all(unlabelled)


def _judge(job: Job) -> Arrays:
    recording, script = job
    own = _words(script)
    random = np.random.default_rng(int(recording.digest[:8], 16))
    n_phones = sum(map(len, own))
    lengths = [n_phones] * _N_RIVALS_AS_LONG
    lengths += [1 + round(rate * recording.duration_s) for rate in _RIVAL_PHONES_A_SECOND]
    texts = [own, *(_made_up(length, random) for length in lengths)]
    added = _made_up(max(n_phones // 2, _MIN_ADDED_PHONES), random)
    texts += [own + added, added + own]  # in case it is only a part of what is said

    # The grammar has a path for each text, from state 0 to state 1.
    decoder = Decoder(lm=None, dict=None, bestpath=False, loglevel="FATAL", **_BEAMS)
    transitions: list[tuple[int, int, float, str]] = []
    for number, words in enumerate(texts):
        states = [0, *range(len(transitions) + 2, len(transitions) + 1 + len(words)), 1]
        for k, phones in enumerate(words):
            decoder.add_word(f"t{number}w{k}", " ".join(phones), False)
            transitions.append((states[k], states[k + 1], 1.0, f"t{number}w{k}"))
    decoder.add_fsg("texts", decoder.create_fsg("texts", 0, 1, transitions))
    decoder.activate_search("texts")
    decode(decoder, load_audio(recording.path))
    chosen = decoder.hyp()
    return {"is_right": np.array(bool(chosen) and chosen.hypstr.startswith("t0w"))}


def _words(script: Script) -> Words:
    groups = groupby(script.phones, lambda phone: phone == SILENCE)
    return [[nearest_phone(phone) for phone in word] for is_pause, word in groups if not is_pause]


def _made_up(n_phones: int, random: np.random.Generator) -> Words:
    """Words of up to five phones, with consonants and vowels about as English has them."""
    phones = [str(random.choice(_VOWELS if k % 5 % 2 else _CONSONANTS)) for k in range(n_phones)]
    return [phones[at : at + 5] for at in range(0, n_phones, 5)]
