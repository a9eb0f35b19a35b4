"""The default voice, from text, as an independent recogniser hears it with no help from a grammar."""

import re
from difflib import SequenceMatcher

import numpy as np
from pocketsphinx import Decoder

# Model-written, and in no voice's script.
SENTENCES = """Please leave the package by the front door.
The train to the airport is running ten minutes late.
She bought fresh bread and a jar of honey.
Turn left at the next light and keep going.
Your meeting with the doctor has been moved to Friday.
The children played in the garden until it got dark.
I could not find anything about that on the internet.
Heavy rain is expected in the north this evening.
He forgot his keys and had to climb through the window.
There are three new messages from your brother.
The water in the kitchen is too hot to drink.
We should have enough money to buy a small house.""".splitlines()


def count_missed(synthesizer):
    decoder, n_missed = Decoder(loglevel="FATAL"), 0
    for sentence in SENTENCES:
        decoder.start_utt()
        decoder.process_raw(np.pad(synthesizer.render(text=sentence), 4000).tobytes(), full_utt=True)
        decoder.end_utt()
        said = re.findall("[a-z]+", sentence.lower())
        blocks = SequenceMatcher(None, said, decoder.hyp().hypstr.split()).get_matching_blocks()
        n_missed += len(said) - sum(block.size for block in blocks)
    return n_missed


def test_the_default_voice_is_understood(bundled):
    """Of 114 words it misses 5, and a voice of 0.45 MB misses 11."""
    assert count_missed(bundled) <= 8
