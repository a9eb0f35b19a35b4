"""Following a text, with the recogniser replaced by a script of what it heard."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox_tools.corpus.long.book import Book
from seamvox_tools.corpus.long.pieces import pieces_from_phrases
from seamvox_tools.corpus.long.placing import place_phrases
from seamvox_tools.corpus.recogniser import HEARD_DTYPE
from seamvox_tools.prompts import built_in_sentences

SENTENCES = [s for s in built_in_sentences() if len(s) > 40 and not set(s[:-1]) & set(".?!:;")][:75]
BOOK = Book.of(" ".join(SENTENCES), "en-us")
STARTS = np.searchsorted(BOOK.characters[:, 0], np.cumsum([0, *(len(sentence) + 1 for sentence in SENTENCES)]))


def words_of(k):
    return BOOK.words[STARTS[k] : STARTS[k + 1]]


def cut(phrases):
    """Each phrase starts on a multiple of ten seconds. Return the pieces by the number of their first phrase."""
    heard = [
        (word, 10 * n + k / 4, 10 * n + (k + 1) / 4) for n, words in enumerate(phrases) for k, word in enumerate(words)
    ]
    pieces = pieces_from_phrases(BOOK, place_phrases(BOOK, np.array(heard, HEARD_DTYPE)))
    return {round(piece.start_s / 10): piece.labels.text or piece.problem.partition(" s ")[2] for piece in pieces}


@settings(max_examples=15)
@given(st.lists(st.integers(0, len(SENTENCES) - 1), min_size=1, max_size=25))
def test_sentences_in_any_order_are_each_taken_from_their_last_reading(order):
    takes = {n: text for n, text in cut(map(words_of, order)).items() if text in SENTENCES}
    assert takes == {n: SENTENCES[k] for k, n in {k: n for n, k in enumerate(order)}.items()}


def test_misheard_words_cost_no_sentence_however_long_the_reading():
    random = np.random.default_rng(0)
    phrases = [words_of(k).copy() for k in range(len(SENTENCES))]
    for words in phrases:
        words[random.integers(1, len(words) - 1)] = random.choice(BOOK.words)
    assert len(np.concatenate(phrases)) > 600  # the search has to settle its path on the way
    assert cut(phrases) == dict(enumerate(SENTENCES))


def test_a_heading_a_false_start_and_an_aside_are_passed_over():
    jumble = np.random.default_rng(0).integers(0, 39, 25)  # single phones
    assert cut([jumble, words_of(0), words_of(1)[:2], words_of(1), jumble[::-1], words_of(3)]) == (
        {0: "that were not found in the text", 1: SENTENCES[0], 3: SENTENCES[1]}
        | {4: "that were not found in the text", 5: SENTENCES[3]}
    )


def test_a_sentence_with_words_added_is_not_taken():
    padded = np.insert(words_of(1), 3, np.random.default_rng(0).integers(0, 39, 20))
    assert cut([words_of(0), padded, words_of(2)]) == {
        0: SENTENCES[0],
        1: "that only partly follow the text",
        2: SENTENCES[2],
    }


def test_a_last_breath_that_is_heard_as_the_next_word_costs_no_sentence():
    k = min(range(1, len(SENTENCES)), key=lambda k: BOOK.n_phones(STARTS[k], STARTS[k] + 1))
    assert cut([np.append(words_of(k - 1), words_of(k)[0])]) == {0: SENTENCES[k - 1]}
