import contextlib

import parselmouth
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from parselmouth.praat import call
from praatio import textgrid

from seamvox_tools.corpus import TakeError
from seamvox_tools.corpus.labels import Labels, read_labels

SYMBOLS, ENDS_S = ("_", "m", "ɑ", "_"), (0.1, 0.25, 0.5, 0.6)
STATES = [(0, 5, "sil", 2), (5, 10, "sil", 3), (10, 20, "m", 2), (20, 25, "m", 3), (25, 30, "ɑ", 2), (30, 50, "ɑ", 3)]
FORMATS = {
    "xlabel": "separator ;\nnfields 1\n#\n0.05 125 pau\n0.1 125 pau\n  0.25 26 m ; score 3\n0.5 125 ɑ\n0.6 125 pau\n",
    "bare xlabel": "0.1 125 pau\n0.25 125 m\n0.5 125 ɑ\n0.6 125 pau",
    "HTS": "0 1000000 sil\n1000000 2500000 m -73.2 ma\n2500000 5000000 ɑ\n5000000 6000000 sil\n",
    "HTS states": "".join(f"{a}00000 {b}00000 x^x-{p}+x=x@1_2/A:0-0+1[{k}]\n" for a, b, p, k in STATES)
    + "5000000 6000000 ɑ-sil+x[2]\n",
    "HTS in seconds": "0 0.1 x^x-sil+m=ɑ@x/A:0\n0.1 0.25 x^sil-m+ɑ=sil@1/A:0\n0.25 0.5 sil^m-ɑ+sil=x@2/A:0\n"
    "0.5 0.6 m^ɑ-sil+x=x@x/A:0\n",
    "milliseconds": "# Saved 2020-01-02\nstart,end,phone\n0,100,sil\n100,250,m\n250,500,ɑ\n500,600,sil\n",
    "TIMIT": "0 1600 h#\n1600 4000 m\n4000 8000 ɑ\n8000 9600 h#\n",
    "spreadsheet": '0.1;0.25;m\n"0.25","0.5","ɑ"\n0.5,0.6,sil\n',
    "Audacity": "0,100000\t0,250000\tm\n\\\t100.0\t900.0\n0,250000\t0,500000\tɑ\n0,500000\t0,600000\t\n",
}


def read(tmp_path, text, name="a.lab", encoding="utf-8"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return read_labels(tmp_path / name)


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n\r\n"), ("utf-16", "\r")])
def test_line_formats(tmp_path, name, encoding, line_end):
    labels = read(tmp_path, FORMATS[name].replace("\n", line_end), encoding=encoding)
    assert labels.symbols == SYMBOLS
    assert labels.ends_s == pytest.approx(ENDS_S, abs=0.003)


@pytest.mark.parametrize("command", ["Save as text file", "Save as short text file"])
def test_textgrids_that_praat_wrote(tmp_path, command):
    grid = parselmouth.TextGrid(0, 0.6, ["bell", "Ann - words", "Ann - phones"], ["bell"])
    call(grid, "Insert point", 1, 0.00001, "1 ! 2")
    call(grid, "Set interval text", 2, 1, 'say\n"ma" [1]')
    for number, (symbol, end_s) in enumerate(zip(["", "m", "ɑ"], ENDS_S, strict=False), 1):
        call(grid, "Insert boundary", 3, end_s)
        call(grid, "Set interval text", 3, number, symbol)
    call(grid, command, str(tmp_path / "a.TextGrid"))
    labels = read_labels(tmp_path / "a.TextGrid")
    assert (labels.symbols, labels.text) == (SYMBOLS, 'say "ma" [1]')
    assert labels.ends_s == pytest.approx(ENDS_S, abs=0.003)

    (tmp_path / "a.TextGrid").write_bytes((tmp_path / "a.TextGrid").read_bytes()[:-30])
    with pytest.raises(TakeError, match="cut short"):
        read_labels(tmp_path / "a.TextGrid")


def write_textgrid(path, tiers, form="long_textgrid"):
    grid = textgrid.Textgrid()
    for name, entries in tiers.items():
        grid.addTier(textgrid.IntervalTier(name, entries, 0, 0.6))
    grid.save(str(path), form, includeBlankSpaces=True)
    return path


@pytest.mark.parametrize("form", ["long_textgrid", "short_textgrid"])
@pytest.mark.parametrize("name", ["speaker one", "segments", "Mary"])
def test_a_tier_of_sentences_is_the_transcript_whatever_its_name(tmp_path, form, name):
    sentence = {name: [(0.1, 0.5, "The kettle\nis on.")]}
    labels = read_labels(write_textgrid(tmp_path / "a.TextGrid", sentence, form))
    assert (labels.symbols, labels.text) == ((), "The kettle is on.")
    both = sentence | {"John": [(0.1, 0.25, "m"), (0.25, 0.5, "ɑ")]}
    labels = read_labels(write_textgrid(tmp_path / "a.TextGrid", both, form))
    assert (labels.symbols, labels.text) == (SYMBOLS, "The kettle is on.")


@pytest.mark.parametrize(
    "text",
    [
        "0.1\t0.4\tThe\n0.4\t0.8\tkettle\n0.8\t0.9\tis\n0.9\t1.2\ton.\n",
        "0.100000\t1.200000\tThe kettle is on.\n",
        "1\n00:00:00,100 --> 00:00:00,800\n<i>The\nkettle</i>\n\n2\n00:00:00,800 --> 00:00:01,200\nis on.\n",
        "WEBVTT\n\nNOTE mine\n\n00:00.100 --> 00:01.200 align:start\n<v Ann>The kettle&nbsp;is on.\n",
    ],
)
def test_timed_words_and_subtitles_are_a_transcript(tmp_path, text):
    labels = read(tmp_path, text)
    assert (labels.symbols, labels.text) == ((), "The kettle is on.")


@pytest.mark.parametrize(
    "data", [bytes(range(1, 200)), b"PK\x03\x04words", b"{\\rtf1 words}", b"ooBinaryFile\x08TextGrid"]
)
def test_a_file_that_is_not_text_is_no_transcript(tmp_path, data):
    (tmp_path / "a.lab").write_bytes(data)
    with pytest.raises(TakeError, match=r"a\.lab.*not (a )?text"):
        read_labels(tmp_path / "a.lab")


@pytest.mark.parametrize("text", ["Plain words.", "10 20 and 30 are round.", "# 1 fan", "It ended.\n#\nIt began."])
def test_a_transcript_is_not_mistaken_for_labels(tmp_path, text):
    assert read(tmp_path, f"{text}\r\n\r\n") == Labels(text=text)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (" \n", "empty"),
        ("#\n0.1 125 a\nb\n", "line 3"),
        ("#\n0.2 125 a\n0.1 125 b\n", "backwards"),
        ("0\t0.2\ta\n0.1\t0.3\tb\n", "overlaps"),
        ("#\n0.1 125 pau\n", "no phone"),
        ("#\n0.1 125 a\n0.2 125 spn\n", "unknown word"),
        ("#\n1e999 125 a\n", "impossible time"),
        ("x^x-sil+m=a@x/A:0\n", "no times"),
        ("x" * 3_000_000, "larger than"),
    ],
    ids=lambda value: value[:12],
)
def test_errors_name_the_file_and_the_cause(tmp_path, text, reason):
    with pytest.raises(TakeError, match=rf"a\.lab.*{reason}"):
        read(tmp_path, text)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.lists(st.sampled_from(["#", "\n", "\n", "0 ", "0.5 ", "-1 ", "90000 ", "a", "sil", '"', "a[2]"]), max_size=30)
)
def test_any_file_gives_ordered_labels_or_a_reason(tmp_path_factory, pieces):
    with contextlib.suppress(TakeError):
        labels = read(tmp_path_factory.getbasetemp(), "".join(pieces))
        assert labels.text or labels.symbols[0] == labels.symbols[-1] == "_"
        assert list(labels.ends_s) == sorted(labels.ends_s)
