import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seamvox import Synthesizer
from seamvox.cli import main
from seamvox.speech import Speech
from seamvox.text.documents.script import Break, Cue, Prosody
from seamvox.text.documents.ssml import parse_ssml
from seamvox.text.stream import TextStream
from seamvox.voices import BUNDLED
from support.listening import level_db, median_pitch_hz

PARTS = [
    *"one 5 < > & &amp; &#0; ' \" <!-- --> <![CDATA[ ]]> \ufffc".split(),
    *(" ", " ", ". ", "\n", "<a b='"),
    *("<prosody rate='3'>", "</prosody>", "<emphasis>", "</emphasis>", "<break/>", "<s>", "</p>", "<mark name='a>b'/>"),
    *("<voice gender='male'>", "</voice>", "<audio src='a'>", "</audio>", "<w role='VBD'>", "</w>"),
    *("<sub alias='x y'>", "</sub>", "<say-as interpret-as='date'>", "</say-as>", "<phoneme ph='ˈɑ'>", "</phoneme>"),
]


def speak(bundled, ssml):
    marks = []
    return bundled.render(ssml=ssml, on_mark=marks.append), marks


def starts(marks, kind):
    return {getattr(mark.value, "text", mark.value): mark.at for mark in marks if mark.kind == kind}


def said(bundled, ssml):
    stream = TextStream(bundled.voice, is_ssml=True)
    stream.feed(ssml)
    stream.finish()
    return " ".join(iter(stream.next_words, None)).rstrip(".")


def test_elements():
    markup = """<?xml version="1.0"?><speak>a &lt; b &#38; c < d<mark name='m&amp;'/><break time="1.5s"/><break/>
        <sub alias="world wide web">WWW</sub><!-- <no> --><![CDATA[<e>]]></speak>"""
    items = [item.strip() if isinstance(item, str) else item for item in parse_ssml(markup, 200)]
    assert items == ["a < b & c < d", Cue("m&"), Break(1500), Break(250), "world wide web<e>"]


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ('rate="150%" pitch="+2st" volume="-6dB"', (1.5, 200, -6)),
        ('rate="-50%" pitch="400Hz" volume="50"', (0.5, 1200, -6.02)),
        ('rate="x-fast" pitch="-50%" volume="silent"', (2, -1200, -96)),
        ('rate="0%" pitch="0%" volume="0%"', (1, 0, 0)),
        ('rate="10%" pitch="100%" volume="+0.00%"', (1.1, 1200, 0)),
        ('rate="50%" pitch="0Hz" volume="LOUD"', (0.5, 0, 3)),
        ('rate="99999" pitch="nan" volume="-200%"', (6, 0, -96)),
    ],
)
def test_prosody_values(attributes, expected):
    inside, _, after = parse_ssml(f"<prosody {attributes}>x</prosody>", 200)
    assert inside == pytest.approx(expected, abs=0.01) and after == Prosody()


@pytest.mark.parametrize(
    ("attributes", "text", "words"),
    [
        ('"characters"', "b2?", "b, two, question mark"),
        ('"digits"', "120", "one, two, zero"),
        ('"cardinal"', "1984", "one thousand nine hundred eighty four"),
        ('"ordinal"', "XIV", "fourteenth"),
        ('"fraction"', "3+1/2", "three and a half"),
        ('"telephone"', "5550134", "five five five, zero one three four"),
        ('"date" format="dmy"', "3/4/2020", "April third twenty twenty"),
        ('"date" format="md"', "3/4", "March fourth"),
        ('"date"', "20200304", "March fourth twenty twenty"),
        ('"date"', "????0922", "September twenty second"),
        ('"date"', "196009??", "September nineteen sixty"),
        ('"date"', "09221960", "September twenty second nineteen sixty"),
        ('"date" format="dmy"', "01021960", "February first nineteen sixty"),
        ('"number_digit"', "42", "four, two"),
        ('"vxml:digits"', "42", "four, two"),
        ('"expletive"', "darn", "beep"),
        ('"year"', "1500", "fifteen hundred"),
        ('"time"', "14:05", "fourteen oh five"),
        ('"duration"', "PT1H30M", "one hour thirty minutes"),
        ('"currency"', "$2.50", "two dollars fifty cents"),
        ('"ordinal"', "no number", "no number"),
    ],
)
def test_say_as(bundled, attributes, text, words):
    assert said(bundled, f"<say-as interpret-as={attributes}>{text}</say-as>") == words


def test_markup_that_changes_nothing_gives_the_samples_of_the_text(bundled):
    markup = """<speak>
        <p><s>It is
        <mark name="a"/>5 <b>km</b>.</s><s>Go</s></p>
        <p>A <sub alias="cat">dog</sub>.</p></speak>"""
    assert np.array_equal(bundled.render(ssml=markup), bundled.render(text="It is 5 km. Go.\n\nA cat."))


def test_a_whole_document_is_spoken_before_the_next_comes(bundled):
    stream = TextStream(bundled.voice, is_ssml=True)
    stream.feed("<speak>No full stop</speak>")
    assert stream.next_words() == "No full stop."


def test_phoneme_gives_its_phones_and_a_wrong_one_its_text(bundled):
    _, marks = speak(bundled, '<phoneme alphabet="ipa" ph="təˈmɑːtoʊ">tomato</phoneme>')
    assert [mark.value for mark in marks if mark.kind == "phone"] == "t ə m ɑ t oʊ _".split()
    assert np.array_equal(bundled.render(ssml='<phoneme ph="ʘ">yes</phoneme>'), bundled.render(text="yes"))


def test_words_point_into_the_markup(bundled):
    markup = """<speak>Pay <emphasis>$5</emphasis> &amp; see <sub alias="the web">WWW</sub> on
        <say-as interpret-as="date" format="md"> 3/4 </say-as>, <phoneme ph="ˈɑ">ah</phoneme>.</speak>"""
    words = [mark.value for mark in speak(bundled, markup)[1] if mark.kind == "word"]
    assert [markup[word.start : word.end] for word in words] == [word.text for word in words]
    assert [word.text for word in words] == "Pay $5 &amp; see WWW on 3/4 ah".split()


def test_a_word_with_tags_inside_it_has_its_written_letters(bundled):
    markup = 'un<phoneme ph="ˈɑ">a</phoneme>b<b>le</b> R&amp;B'
    words = [mark.value for mark in speak(bundled, markup)[1] if mark.kind == "word"]
    assert words == [("unable", 0, markup.index("</b>")), ("R&amp;B", markup.index("R&"), len(markup))]


def test_marks_come_as_their_word_starts_or_at_the_end(bundled):
    samples, marks = speak(bundled, '<mark name="a"/>One. <mark name="b"/><mark name="c"/>Two<mark name="d"/>')
    two = starts(marks, "word")["Two"]
    assert starts(marks, "mark") == {"a": 0, "b": two, "c": two, "d": len(samples)}


def test_a_break_is_the_whole_pause_unless_punctuation_has_one(bundled):
    def gap_ms(ssml):
        _, marks = speak(bundled, ssml)
        return (starts(marks, "word")["two"] - next(mark.at for mark in marks if mark.value == "_")) / 16

    assert gap_ms('One <break time="700ms"/> two') == pytest.approx(700, abs=10)
    assert gap_ms('One<break time="1s"/><break time="1s"/>two') == pytest.approx(2000, abs=10)
    assert gap_ms('One. <break time="700ms"/> two') == pytest.approx(gap_ms("One. two") + 700, abs=25)


def test_prosody_holds_only_inside_its_element(bundled):
    clause = "We were away all year. "
    changed = f'<prosody rate="50%" pitch="+4st" volume="-12dB">{clause}</prosody>'
    samples, marks = speak(bundled, f'{clause}<mark name="a"/>{changed}<mark name="b"/>{clause}')
    before, inside, after = np.split(samples, list(starts(marks, "mark").values()))
    assert len(inside) / len(before) == pytest.approx(2, rel=0.1) and len(after) == pytest.approx(len(before), rel=0.1)
    assert median_pitch_hz(inside) / median_pitch_hz(after) == pytest.approx(2 ** (4 / 12), rel=0.06)
    assert level_db(inside) - level_db(after) == pytest.approx(-12, abs=2)


@pytest.mark.parametrize("word", ["the", "green"])
def test_emphasis_lengthens_its_word(bundled, word):
    def length(ssml):
        at = starts(speak(bundled, ssml)[1], "word")
        return at["door"] - at[word]

    assert length(f'Open <emphasis level="strong">{word}</emphasis> door.') > 1.1 * length(f"Open {word} door.")


@pytest.mark.parametrize("text", ["Hello, {} world", "Hello.{}world", "Hello{}world"])
@pytest.mark.parametrize("tag", ['<break strength="none"/>', '<break time="0ms" />'])
def test_a_break_of_none_takes_the_pause_away(bundled, text, tag):
    assert np.array_equal(bundled.render(ssml=text.format(tag)), bundled.render(text="Hello world"))


@pytest.mark.parametrize(
    ("word", "role", "vowel"),
    [
        *(("read", "amazon:VBD", "ɛ"), ("read", "amazon:VB", "i"), ("wind", "amazon:VB", "aɪ")),
        *(("wind", "amazon:NN", "ɪ"), ("live", "amazon:JJ", "aɪ"), ("bass", "amazon:SENSE_1", "æ")),
    ],
)
def test_a_words_role_chooses_among_its_readings(bundled, word, role, vowel):
    _, marks = speak(bundled, f'<w role="{role}">{word}</w>')
    assert [mark.value for mark in marks if mark.kind == "phone"][1] == vowel


@pytest.mark.parametrize("attribute", ["name", "gender"])
def test_another_voice_speaks_as_it_would_alone(attribute):
    woman, man = (next(voice for voice in BUNDLED if voice.gender == gender) for gender in ("female", "male"))
    markup = f'She said <voice {attribute}="{getattr(man, attribute).title()}">Good day.</voice> Then she left.'
    samples, marks = speak(Synthesizer(woman.name), markup)
    turns = [(woman, "She said"), (man, "Good day."), (woman, "Then she left.")]
    alone = [Synthesizer(voice.name).render(text=text) for voice, text in turns]
    assert np.array_equal(samples, np.concatenate(alone)) and starts(marks, "word")["Good"] == len(alone[0])
    assert all(markup[mark.value.start :].startswith(mark.value.text) for mark in marks if mark.kind == "word")


def test_an_unknown_voice_changes_nothing_and_names_no_file(bundled):
    markup = f'It is <voice name="{BUNDLED[-1].path}">far</voice> away.'
    assert np.array_equal(bundled.render(ssml=markup), bundled.render(text="It is far away."))


@pytest.mark.parametrize("rate", [1.0, 3.0])
def test_a_sound_is_a_labelled_silence_of_its_length(bundled, rate):
    speech = Speech(bundled.voice, is_text=True, rate=rate, sounds={"bell": 700})
    speech.feed_sound("bell")
    speech.feed_ssml('<prosody rate="2">Hello<audio src="bell">ding</audio>there</prosody><audio src="x">now</audio>')
    speech.finish()
    speech.read(10**6)
    marks = speech.take_marks()
    assert list(starts(marks, "word")) == ["Hello", "there", "now"]
    sounds = [mark.at for mark in marks if mark[1:] == ("mark", "\0bell")]
    lengths = [starts(marks, "word")[word] - at for at, word in zip(sounds, ("Hello", "there"), strict=True)]
    assert lengths == pytest.approx([700 * 16] * 2, abs=160)


def test_the_command_names_what_it_ignored_once(tmp_path, capsys):
    effect = '<amazon:effect name="whispered">a</amazon:effect> '
    path = tmp_path / "speech.SSML"
    path.write_text(f'<speak>{effect * 2}<voice name="Joanna">b<audio src="x"/>c</voice><break time="61s"/></speak>')
    assert main(["say", "-f", str(path), "--print-words"]) == 0
    words, warning = capsys.readouterr()
    assert words == "a a b c,\n" and warning.count("\n") == 1
    assert [warning.count(what) for what in ("<amazon:effect>", "Joanna", "<audio>", "60 s")] == [1] * 4
    assert main(["say", "--ssml", "<speak><s>a</s><mark name='m'/></speak>", "--print-words"]) == 0
    assert not capsys.readouterr().err


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(PARTS), max_size=20).map("".join), st.integers(1, 7))
def test_any_markup_is_read_the_same_however_it_is_cut(bundled, markup, size):
    def batches(pieces):
        stream, found = TextStream(bundled.voice, is_ssml=True), []
        for piece in (*pieces, None):
            stream.finish() if piece is None else stream.feed(piece)
            found += [(batch.phone_bytes, batch.marks, batch.words) for batch in iter(stream.next_batch, None)]
        assert stream.exhausted and not stream.n_waiting
        return found

    assert batches([markup[start : start + size] for start in range(0, len(markup), size)]) == batches([markup])
