"""Contexts are inputs of every voice's model, so their values must never change."""

import zlib

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from seamvox.engine.clause import Clause, Ending, Word
from seamvox.engine.context import clause_batch, describe_clause
from seamvox.phones.alphabets import ENGLISH
from seamvox_kernels import ffi, lib

THE_WINDOW = (Word("The", ("ð", "ə"), (0, 0)), Word("window", ("w", "ɪ", "n", "d", "oʊ"), (0, 1, 0, 0, 0), 4, 10))


def test_a_phone_knows_its_place(tiny_voice):
    batch = clause_batch(tiny_voice, Clause(THE_WINDOW, Ending.QUESTION))
    # The n of "window": it closes the stressed first syllable of the last word, after an article.
    assert batch.phones["context"][4].tolist() == [2, 9, 3, 3, 1, 15, 1, 2, 1, 2, 6, 1, 2, 1, 5, 12]
    assert [tiny_voice.phones[index] for index in batch.phones["phone"]] == "ð ə w ɪ n d oʊ _".split()
    assert batch.words[2] == ("window", 4, 10)


def test_c_reads_the_same_columns(tiny_voice):
    phones = clause_batch(tiny_voice, Clause(THE_WINDOW, Ending.STATEMENT)).phones
    flags = np.empty(len(phones), np.uint8)
    lib.request_positions(ffi.from_buffer("phone_request[]", phones), len(phones), ffi.from_buffer("uint8_t[]", flags))
    expected = {
        "KNOWN": "11111110",
        "STARTS_WORD": "10100000",
        "ENDS_WORD": "01000010",
        "CODA": "00001000",
        "STRESSED_SYLLABLE": "00111000",
        "FUNCTION_WORD": "11000000",
        "LAST_SYLLABLE": "00000110",
    }
    found = {name: "".join(str(int(f & getattr(lib, f"POSITION_{name}") > 0)) for f in flags) for name in expected}
    assert found == expected


words = st.lists(st.tuples(st.sampled_from(list(ENGLISH)[1:]), st.integers(0, 3)), min_size=1, max_size=12).map(
    lambda phones: Word("what", *zip(*phones, strict=True))
)


@given(st.lists(words, min_size=1, max_size=20), st.sampled_from(Ending))
def test_every_value_is_known_and_fits_the_model(tiny_voice, words, ending):
    contexts = clause_batch(tiny_voice, Clause(tuple(words), ending)).phones["context"][:-1]
    assert contexts.min() >= 1
    assert contexts.max() < lib.CONTEXT_VALUES


def test_a_yes_or_no_question_ends_higher_than_a_statement(bundled):
    from support.listening import median_pitch_hz

    def final_pitch_hz(text):
        samples = np.trim_zeros(bundled.render(text=text), "b")
        return median_pitch_hz(samples[-7000:])

    lines = ("Is it raining", "Do you know her name", "Can we go home now", "Are you alone")
    assert np.mean([final_pitch_hz(f"{line}?") / final_pitch_hz(f"{line}.") for line in lines]) > 1.1


def test_contexts_are_those_that_format_1_voices_were_trained_on():
    chance, checksum = np.random.RandomState(1), 0  # the one generator whose stream numpy will never change
    is_vowel = {"ɑ": True, "t": False}
    for _ in range(500):
        words = [
            Word(chance.choice(["Why", "the", "it’s", "cat", "dog"]), tuple(chance.choice(list("ɑtt"), n)), stress)
            for n in chance.randint(0, 9, chance.randint(14))
            for stress in [tuple(chance.randint(0, 4, n).tolist())]
        ]
        checksum = zlib.crc32(describe_clause(Clause(tuple(words), Ending(chance.randint(1, 5))), is_vowel), checksum)
    assert checksum == 2910829381
