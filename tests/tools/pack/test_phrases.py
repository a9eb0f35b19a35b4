"""The phrases file, and the lines that an example stands for."""

import re
from datetime import date, datetime
from itertools import islice

import pytest

from seamvox.errors import SeamvoxError
from seamvox.text import TextStream
from seamvox_tools.pack.phrases import MAX_FILE_BYTES, others_like, read_phrases

PHRASES = ["It is 21.5°C, and dry.", '#1 is the "café".', "Door open"]
CLEAN = "\n".join(PHRASES)


def drawn(example, n_lines=600):
    return list(islice(others_like([example]), n_lines))


def words_of(lines):
    stream = TextStream(None)
    stream.feed("\n\n".join(lines))
    stream.finish()
    return set(re.findall(r"[a-z']+", " ".join(iter(stream.next_words, None)).lower()))


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode(),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace("\n", "\r").encode("utf-16"),
        CLEAN.encode("cp1252"),
        ("# Thermostat\n\n// readings\n  " + CLEAN.replace("\n", " \t\n\n") + "\n----\n").encode(),
        '"It is 21.5°C, and dry.",,\n,,\n"#1 is the ""café"".",,\nDoor open,,\n'.encode(),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, saved):
    (path := tmp_path / "phrases.txt").write_bytes(saved)
    assert read_phrases(path) == PHRASES


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("# nothing yet\n\n", "has no phrases"),
        ("Hello.\nIt is %.1f degrees.", r"line 2: .* '%\.1f'"),
        ("It is {temperature}.", r"line 1: .* '\{temperature\}'"),
        ("Hello.\n\n" + "word " * 300, "line 3: .* one phrase a line"),
        ("Hello.\n" * MAX_FILE_BYTES, "phrases.txt"),
    ],
    ids=range(5),
)
def test_a_wrong_file_is_refused_with_the_reason(tmp_path, text, reason):
    (path := tmp_path / "phrases.txt").write_text(text)
    with pytest.raises(SeamvoxError, match=reason):
        read_phrases(path)


def test_a_percentage_is_no_placeholder(tmp_path):
    (path := tmp_path / "phrases.txt").write_text("It is 40% full, 20 % is left, and 5%s are rare.")
    assert len(read_phrases(path)) == 1


@pytest.mark.parametrize(
    ("example", "expected"),
    [
        ("It is 21.5°C.", "minus zero one point eleven twelve thirteen nineteen thirty ninety hundred"),
        ("Wake at 7:45 AM.", "twelve oh fifteen fifty a p"),
        ("Pay $3.50.", "dollar dollars cent cents seventeen eighty"),
        ("Due on Monday, March 3.", "sunday wednesday february december first twelfth thirtieth"),
        ("Take the 2nd exit.", "first third ninth"),
        ("Wait 5 min.", "one minute minutes forty"),
        ("Wait five minutes.", "two twelve sixty"),
    ],
)
def test_an_example_stands_for_its_whole_kind(example, expected):
    assert set(expected.split()) <= words_of(drawn(example))


@pytest.mark.parametrize(
    ("example", "layout"),
    [
        ("18:30", "%H:%M"),
        ("7:45 PM", "%I:%M %p"),
        ("2031-01-09", "%Y-%m-%d"),
        ("25/12/2030", "%d/%m/%Y"),
        ("9 January 2024", "%d %B %Y"),
    ],
)
def test_times_and_dates_stay_real(example, layout):
    lines = [line for line in drawn(example, 100) if not line.startswith("29 February")]
    moments = {datetime.strptime(line, layout) for line in lines}
    assert len(moments) > 50 and all(moment.date() < date(2050, 1, 1) for moment in moments)


def test_what_is_no_quantity_stays_as_it_is():
    line = "You may check CO2, SpO2 and PM2.5 for each m³, 24/7, if no one objects."
    assert set(drawn(line, 20)) == {line}
    assert all(re.fullmatch(r"Your code is \d{4}\.", line) for line in drawn("Your code is 0417.", 50))
