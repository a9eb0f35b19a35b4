from itertools import pairwise

from seamvox_tools.corpus.long.book import Book, Break


def excerpts(text, least):
    book = Book.of(text, "en-us")
    return [book.excerpt(*pair) for pair in pairwise(k for k, kind in enumerate(book.breaks) if kind >= least)]


def test_a_paragraph_ends_a_sentence_and_a_wrapped_line_does_not():
    text = 'PART TWO\n\n"It was late,"\nshe said. (Nobody\ncame.)'
    assert excerpts(text, Break.SENTENCE) == ["PART TWO", '"It was late," she said.', "(Nobody came.)"]


def test_a_written_word_is_never_cut():
    assert excerpts("Call 555-867-5309 now.", Break.WORD) == ["Call,", "555-867-5309,", "now."]
