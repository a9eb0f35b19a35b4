"""Markup that is met in plain text: HTML, LaTeX, a model's marks, subtitles and typeset lines."""

import pytest

from seamvox.speech import Speech
from seamvox.text import TextStream, pronounce

SRT = "7\n00:00:01,000 --> 00:00:03,500\n<i>We went to\nthe</i>\n\n8\n00:00:04,000 --> 00:00:06,000\nshop\n- Did you?\n"
VTT = "WEBVTT\nKind: captions\n\nNOTE by\nme\n\nfirst\n00:01.000 --> 00:02.000 line:0\n<v Al>Take<00:01.500><c> 2</c>\n"
PAGE = """<!DOCTYPE html><html><head><script>if (a<b) go("<p>")</script></head><body><h1>Tea
time</h1><ul><li>Hot<li>Caf&eacute; <a href='x?a=1&b=2'
>open</a></ul><!-- <p>not --></body></html>"""
CASES = {
    SRT: "We went to the shop. Did you?",
    SRT.replace("\n", "\r\n"): "We went to the shop. Did you?",
    VTT: "Take two.",
    "A line that ends as it did on an old Mac\r": "A line that ends as it did on an old Mac.",
    "12\n13\n": "twelve. thirteen.",
    PAGE: "Tea time. Hot. Café open.",
    "<td>1</td><td>2</td>": "one, two,",
    "I&#x27;m at B&amp;Q &amp;amp; it&apos;s 10<sup>2</sup>.": "I'm at B and Q and it's ten squared.",
    f'See <img src="data:{"A" * 9000}"> this.': "See this.",
    "If a<b and c>d, add a <script> tag to `<div>`.": "If a less than b and c greater than d, add a script tag to div.",
    "<think>\nShe wants 2.\n</think>\n\nYes【4:0†notes】, it is [cite: 1, 2].<|im_end|>": "Yes, it is.",
    r"So $x_1 = \frac{-b}{2a}$.": "So X sub one equals minus B over two A.",
    r"\[ \sum_{i=1}^{n} i^2 \le \sqrt{n} \]": "the sum from I equals one to N of I squared is less than or equal to "
    "the square root of N.",
    r"It is \(2\frac{1}{2} \text{ kg}\), or \(50\%\).": "It is two and a half kilograms, or fifty percent.",
    r"$$f(x) = 10^{-3}$$": "F of X equals ten to the power of minus three.",
    r"We get \boxed{4 \times 6}.": "We get four times six.",
    "Pay $5 or $10 to $HOME/$USER.": "Pay five dollars or ten dollars to dollar home dollar user.",
    "A well-\nknown exam-\r\nple of infor- mation.": "A well-known example of information.",
    "The old man sat down near\nthe fire while rain fell\noutside.": "The old man sat down near the fire while rain "
    "fell outside.",
    "Take the parcels to the post office before it shuts on Monday\nRing the bank\nFeed the cat": "Take the parcels to "
    "the post office before it shuts on Monday. Ring the bank. Feed the cat.",
    "Nobody in that town had met any president of the United\nStates.": "Nobody in that town had met any president of "
    "the United States.",
}


def said(*pieces, finish=True):
    stream, clauses = TextStream(None), []
    for piece in (*pieces, *[None] * finish):
        stream.finish() if piece is None else stream.feed(piece)
        clauses += iter(stream.next_words, None)
    return " ".join(clauses)


@pytest.mark.parametrize("text", CASES, ids=range(len(CASES)))
def test_the_prose_is_said_however_the_text_is_cut(text):
    assert said(text) == said(*text) == CASES[text]


def test_marks_point_into_the_text_as_written():
    text = r"<p>It&rsquo;s <b>hot</b>: \(x + 12\) de-" + "\ngrees</p>"
    words = [word for clause in pronounce(text) for word in clause.words]
    assert [text[word.start : word.end] for word in words] == ["It&rsquo;s", "hot", "x", "+", "12", "de-\ngrees"]


@pytest.mark.parametrize(
    "text", ["It is $5. ", "If x<y then stop. ", "Fish & chips, ", "Wait - stop. ", "See [this]. "]
)
def test_a_sign_that_opens_nothing_holds_no_clause_back(text):
    assert said(text, finish=False) == said(text)


@pytest.mark.parametrize("unit", ["* ", "<b>", "<think>", "\\(", "$", "&", "\n", "<mark name='a'/>", "<!--"])
@pytest.mark.parametrize("feed", [Speech.feed_text, Speech.feed_ssml])
def test_text_that_makes_no_sound_is_read_a_little_at_a_time(bundled, unit, feed):
    speech = Speech(bundled.voice, is_text=True)
    feed(speech, unit * (400_000 // len(unit)))
    speech.finish()
    speech.read(160, max_refills=2)
    assert speech.n_waiting > 40_000 and (speech.has_more or speech.position == 160)
