import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox.engine.clause import Ending
from seamvox.phones.alphabets import ENGLISH
from seamvox.text import TextStream, pronounce
from seamvox.text.options import TextOptions
from seamvox.text.written import scanner
from seamvox_tools.dictionary.reading import clauses

PARTS = [
    *"Dr. St. No. etc. J. U.S. p.m. ft. Oct The and word I II Henry IT NASA iPhone e.g. w/ x km in to am".split(),
    *"5 0 12 1999 3.14 1,000 555-0134 10:30 1/2 2024-03-04 1st ½ ² Ⅳ ٣ ５ http:// a.com ](x ``` ** ~~ :) <3".split(),
    *"😀 👍🏽 🇫🇷 \u200d \ufe0f \u00ad é e\u0301 你好 мир π \ufffc \ud800 \x00 \x01 \x02 \x1b[1m".split(" "),
    *".,?!…—–-()[]\"'$€%°#*_|/\\:+=<>@&^~\n\r\t\v\f\x1f",
    *"<b> </p> <a b=' <think> </think> <!-- --> &amp; &#39; &am $$ \\( \\) \\frac { } \\text [cite: 【1 】 in-".split(),
    *("WEBVTT\n\n", "1\n00:01,000 --> 00:02,000\n", "<html>", "<sup>2</sup>", "in'"),
    *[" "] * 35,
    *("x" * 170, "9" * 40, "a long line of words that goes on " * 2),
]
AWKWARD = st.lists(st.sampled_from(PARTS), max_size=30).map("".join)


def read(*pieces, finish=True, lexicon=None, emoji="name"):
    """Return each clause's phones, written words and spoken words."""
    streams, clauses = [TextStream(None, lexicon, options=TextOptions(emoji=emoji)) for _ in range(2)], []
    for piece in (*pieces, *[None] * finish):
        for stream in streams:
            stream.finish() if piece is None else stream.feed(piece)
        clauses += zip(streams[0].clauses(), iter(streams[1].next_words, None), strict=True)
    assert streams[0].exhausted == finish
    return clauses


def said(*pieces, **options):
    return [words for _, words in read(*pieces, **options)]


def marked(text, **options):
    return [word.text for clause, _ in read(text, **options) for word in clause.words if word.text]


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        ("Dr. J. R. Smith lives on Elm St. Then stop.", ["doctor J R Smith lives on Elm street.", "Then stop."]),
        (
            "He said no. Pens etc. went at 5 p.m. Nobody came.",
            ["He said no.", "Pens et cetera went at five P M.", "Nobody came."],
        ),
        ("The U.S. Navy left the U.S. It sailed.", ["The U S Navy left the U S.", "It sailed."]),
        ("Take vitamin C. Rest well.", ["Take vitamin C.", "Rest well."]),
        ("# Title\n- one\n- two\n\n| a b | c |", ["Title.", "one.", "two.", "a b,", "c."]),
        ("Call 555-0134?", ["Call five five five,", "zero one three four?"]),
    ],
)
def test_where_clauses_end(text, clauses):
    assert said(text) == clauses


def test_wrapped_prose_runs_on_but_a_long_heading_or_item_does_not():
    line = "Extraordinarily complicated international telecommunications"
    assert said(f"{line}\nfailed.") == said(f"{line}\r\nfailed.") == [f"{line} failed."]
    for text in (f"## {line}\nfailed.", f"- {line}\n- failed.", f"{line}\vfailed.", f"{line}\n\nfailed."):
        assert said(text) == [f"{line}.", "failed."]


@pytest.mark.parametrize(
    "text", ["Hello there. ", "Hello, ", "Hello\n", "No.\n", "It is 5. ", "It is 21 °C. ", "Yes! "]
)
def test_a_clause_needs_nothing_of_the_next(text):
    assert said(text, finish=False) == said(text) != []


def test_text_with_no_comma_starts_within_twelve_words():
    assert said("the dog ran over the hill and the cat went after it ", finish=False)


def test_marks_point_at_the_written_words():
    text = "Dr. Wu paid **$5.50** for 2 kg (at [Joe’s](http://a.com/b)) on 3/4/2020; call 555-0134 😀"
    assert marked(text) == "Dr Wu paid $5.50 for 2 kg at Joe’s on 3/4/2020 call 555-0134 😀".split()


def test_emoji_are_named_once_for_a_run_or_skipped():
    assert said("Yes 👍🏽👍 👍🏿 done") == ["Yes thumbs up done."]
    assert said("🎉" * 500) == said("🎉 " * 500) == ["party popper."]
    assert len(" ".join(said("".join(map(chr, range(0x1F400, 0x1F440))))).split()) <= 6
    assert said("Yes 👍 :) ❤️ done", emoji="skip") == ["Yes done."]


def test_another_script_gets_one_notice():
    assert said("He wrote привет, дорогой мой друг. And left.") == ["He wrote Cyrillic text,", "And left."]
    assert said("今日は。" * 100) == ["Japanese text."]


def test_a_link_target_of_any_length_is_silent():
    assert said(f"See [this](https://a.com/{'x1/' * 300}) now.") == ["See this now."]


def test_text_is_never_markup_or_controls():
    assert said('one <break time="5s"/> two') == ["one two."]
    assert said("\x01one \x02two\x03 \x1b[1;32mpassed\x1b[0m") == ["one two passed."]


def test_a_lexicon_wins_over_every_class_of_token():
    lexicon = {"C++": "s ˈi", "Dr": "d ˈɑ k", "San José": "s ˈi"}
    (clause,) = pronounce('"C++" Dr San José', lexicon=lexicon)
    assert [(word.text, "".join(word.phones)) for word in clause.words] == [
        ("C++", "si"),
        ("Dr", "dɑk"),
        ("San José", "si"),
    ]


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.lists(
        st.sampled_from('The wind, will wind. a I close it? (so) well-known don\'t — "yes" now! read'.split()),
        max_size=30,
    )
)
def test_plain_words_reach_the_pronouncer_as_they_are(words):
    text = " ".join(words)
    assert pronounce(text) == list(clauses(text))


@settings(derandomize=True, max_examples=500, deadline=None)
@given(st.text() | AWKWARD)
def test_any_string_gives_english_phones_and_true_offsets(text):
    end = 0
    for clause in pronounce(text):
        assert clause.words and clause.ending in Ending
        for word in clause.words:
            assert text[word.start : word.end] == word.text and word.start >= end
            assert len(word.phones) == len(word.stress) > 0 and set(word.phones) <= ENGLISH.keys() - {"_"}
            end = word.end


@settings(derandomize=True, max_examples=300, deadline=None)
@given(AWKWARD, st.integers(1, 9), st.sampled_from([None, {"the word": "w ˈɚ d"}]))
def test_nothing_depends_on_how_the_text_was_cut(text, size, lexicon):
    pieces = [text[start : start + size] for start in range(0, len(text), size)]
    assert read(*pieces, lexicon=lexicon) == read(text, lexicon=lexicon)


@settings(derandomize=True, max_examples=12, deadline=None)
@given(st.lists(st.sampled_from(PARTS), min_size=1, max_size=4).map("".join))
def test_work_is_linear_in_the_length(unit):
    """There is at most one step for each character, and no step sees more than a fixed amount of text."""
    text, seen, read_token = (unit * 2000)[:2000], [], scanner.read_token

    def counted(place, word):
        seen.append(len(place.before + place.text))
        return read_token(place, word)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scanner, "read_token", counted)
        read(text)
    assert len(seen) <= 2 * len(text) and max(seen, default=0) <= 240
