import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox.engine.clause import Ending
from seamvox.text.other_languages.cutter import MAX_CLAUSE_CHARS, Cutter

PARTS = [
    *("Dr.", "No.", "etc.", "J.", "U.S.", "The", "and", "word", "5", "3.14", "x" * 70),
    *(*' .,?!…—-()"\n\r', " ", " ", "  ", "--", "...", " - ", "a long line of words that goes on " * 2),
]


def ready(cutter):
    while (blanks := cutter.take_blanks()) or (piece := cutter.next_piece()):
        if not blanks:
            yield piece


def cut(*pieces):
    cutter, clauses = Cutter(), []
    for piece in pieces:
        cutter.feed(piece)
        clauses += ready(cutter)
    cutter.finish()
    clauses += ready(cutter)
    assert cutter.exhausted
    return clauses


@pytest.mark.parametrize(
    "clauses",
    [
        ["Well,", "it costs 1,000.50 at 3:45.", "Really?!", "Yes"],
        ["Dr. J. R. Weber wohnt z.B. in Nr. 5.", "Ende."],
        ["“Stop!”", "she said", "(twice)", "and left —", "for good."],
        ["See example.com/a?b=1 or 5 - 2 now."],
        ["Heading\n", "A line of prose that is long enough to have been wrapped by\nan editor."],
    ],
)
def test_where_clauses_end(clauses):
    assert [piece.text.strip(" ") for piece in cut(" ".join(clauses))] == clauses


def test_endings():
    endings = [Ending.CONTINUATION, Ending.STATEMENT, Ending.QUESTION, Ending.EXCLAMATION, Ending.CONTINUATION]
    assert [piece.ending for piece in cut('One, two. "Three?" Four! Five... six')] == [*endings, Ending.STATEMENT]


@pytest.mark.parametrize("text", ["Hello there. ", "Hello, ", "Hello\n"])
def test_a_clause_needs_nothing_of_the_next(text):
    cutter = Cutter()
    cutter.feed(text)
    assert cutter.next_piece().text.strip() == text.strip()


def test_text_with_no_punctuation_is_cut_between_words():
    first, second, *_ = cut("the dog ran over the hill and " * 20)
    assert len(first.text) <= MAX_CLAUSE_CHARS and second.start == len(first.text) + 1


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.lists(st.sampled_from(PARTS), max_size=40).map("".join), st.integers(1, 9))
def test_cuts_do_not_depend_on_the_pieces_and_lose_nothing(text, size):
    whole = cut(text)
    assert cut(*(text[start : start + size] for start in range(0, len(text), size))) == whole
    assert all(text.startswith(piece.text, piece.start) and len(piece.text) <= MAX_CLAUSE_CHARS for piece in whole)
    assert "".join("".join(piece.text for piece in whole).split()) == "".join(text.split())


def test_an_empty_line_starts_a_paragraph():
    cutter, found = Cutter(), []
    cutter.feed("Eins.\nZwei. \r\n\r\nDrei\n\nVier")
    cutter.finish()
    while not cutter.exhausted:
        cutter.take_blanks()
        found.append(cutter.starts_paragraph)
        cutter.next_piece()
    assert found == [False, False, True, True]
