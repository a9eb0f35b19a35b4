import os
import unicodedata

import pytest

from seamvox_tools.corpus import CorpusError
from seamvox_tools.corpus.layout import find_sources

ONE, TWO = 'Well, she said "café".', "Two; or three."


def find(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return find_sources(folder)[:2]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("etc/txt.done.data", f'( a1 "Well, she said \\"café\\"." )\n\n(a2 "{TWO}")'),
        ("metadata.csv", f"a1|{ONE}\na2|{TWO}\n"),
        ("metadata.csv", f"a1|{ONE}|{ONE}\na2|2; or 3.|{TWO}\n"),
        ("metadata.csv", f"a1|{ONE}|\na2|2; or 3.|{TWO}\n"),
        (
            "METADATA.CSV",
            f"id|speaker|text\r\n\r\nwavs/A1.wav|ann|{ONE}\r\nwavs\\a2.WAV|ann|{TWO}\r\n".encode("cp1252"),
        ),
        (
            "metadata.csv",
            f'My takes,\ntext,file\n"Well, she said ""café"".",a1.wav\n,\n{TWO},a2.wav\n'.encode("utf-8-sig"),
        ),
        ("metadata.csv", f"a1,{ONE}\na2,{TWO}\n"),
        ("metadata.csv", f'sep=;\nfile;text;seconds\na1;"Well, she said ""café"".";1,5\na2;"{TWO}";2,5\n'),
        ("lines.tsv", f"a1\t{ONE}\na2\t{TWO}\n".encode("utf-16")),
        ("prompts.txt", f"a1 {ONE}\na2 {TWO}\n"),
    ],
)
def test_tables_of_transcripts(tmp_path, name, content):
    files = {"wavs/a1.wav": "", "wavs/a2.WAV": "", "README.txt": "Read me, please.", name: content}
    sources, rejected = find(tmp_path, files)
    assert [(source.name, source.text) for source in sources] == [("a1", ONE), ("a2", TWO)]
    assert not rejected


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("file,transcript,transcriber\n001.wav,Yes.,Ann de Wit\n002.wav,No.,Bo van Dam\n", 'column 2 ("transcript")'),
        ("text_length,file,text,text_id\n2,001,Yes.,x\n1,002,No.,y\n", 'column 3 ("text")'),
        (
            "path\tsentence_id\tsentence\tsentence_domain\n001.mp3\tf0\tYes.\t\n002.mp3\tf1\tNo.\tlaw\n",
            'column 3 ("sentence")',
        ),
        ("id;normalizedText;raw text\n001;Yes.;Y\n002;No.;N\n", 'column 2 ("normalizedText")'),
        ("id,translation,English\n001,Mais oui.,Yes.\n002,Mais non.,No.\n", 'column 3 ("English")'),
        ("001|Yes.|speaker one\n002|No.|speaker one\n", "column 2"),
        ("001|Ann Lee|Yes.\n002|Ann Lee|No.\n", "column 3"),
        ("001|Yes.|Oui.\n002|No.|Non.\n", "column 2"),
        ('"001|Yes."\n002|No.,,\n', "column 2"),
        ('"001,Yes."\n"002,No."\n', "column 2"),
        ("file,text\n1,Yes.\n2.0,No.\n", 'column 2 ("text")'),
        (",file,text\n1,002,No.\n2,001,Yes.\n", 'column 3 ("text")'),
        (
            '{"audio": "x/001.wav", "text": "Yes.", "s": 1.5}\n{"audio": "x/002.wav", "text": "No."}',
            'column 2 ("text")',
        ),
    ],
)
def test_the_column_of_transcripts_is_found_and_named(tmp_path, content, column):
    files = {"001.wav": "", "002.wav": "", "a speakers.csv": "001,Ann Lee\n002,Ann Lee", "list.csv": content}
    sources, rejected = find(tmp_path, files)
    assert [(s.text, s.text_origin) for s in sources] == [(text, f"list.csv, {column}") for text in ("Yes.", "No.")]
    assert not rejected


@pytest.mark.parametrize(
    "content",
    [
        '{"a1.wav": "Yes.", "a2": "No."}',
        '{"a1": {"speaker": "Ann Lee", "text": "Yes."},\n"a2": {"text": "No."}}',
        '// mine\n{"file": "a3"}\n{"file": "a1", "text": "Yes."},\n{"file": "a2", "text": "No."}\n{"file": "a',
    ],
)
def test_json_tables(tmp_path, content):
    sources, _ = find(tmp_path, {"a1.wav": "", "a2.wav": "", "list.json": content})
    assert [source.text for source in sources] == ["Yes.", "No."]


@pytest.mark.parametrize(("name", "content"), [("list.csv", "b1,Yes."), ("list.json", '[{"file": "a1",\n"text": "Ye')])
def test_a_table_that_gives_nothing_is_named(tmp_path, name, content):
    _, rejected = find(tmp_path, {"a1.wav": "", name: content})
    assert rejected == [(name, "no row of it has both a recording's name and a text")]


@pytest.mark.parametrize("text", ["1 The Start\n\nIt was late.\nNobody came.\n", "1 In time.\n2 So.\n" * 5])
def test_a_book_with_numbered_lines_is_not_a_table(tmp_path, text):
    find(tmp_path, {"1.mp3": "", "book.txt": text, "more.md": "More.", "README.md": "Mine."})
    layout = find_sources(tmp_path)
    assert (layout.sources[0].text, [path.name for path in layout.loose_texts]) == (None, ["book.txt", "more.md"])


def test_one_recording_is_read_with_its_namesakes_alone(tmp_path):
    find(tmp_path, dict.fromkeys(["One.mp3", "one.wav", "one.en.srt", "one.txt", "two.wav", "two.txt"], ""))
    (source,), *others = find_sources(tmp_path / "One.mp3")
    assert [path.name for path in (source.audio_path, *source.companions)] == ["One.mp3", "one.txt", "one.en.srt"]
    assert others == [[], []]


def test_bare_commas_do_not_move_the_text_into_another_column(tmp_path):
    table = "file,text,speaker\n1,Well, no, not yet.,ann\n2,Go on.,ann\n"
    sources, _ = find(tmp_path, {"1.wav": "", "2.wav": "", "list.csv": table})
    assert [source.text for source in sources] == ["Well, no, not yet.", "Go on."]


def test_a_number_that_two_recordings_have_names_neither(tmp_path):
    sources, _ = find(tmp_path, {"01.wav": "", "001.wav": "", "02.wav": "", "list.csv": "1|One.\n2|Two."})
    assert [source.text for source in sources] == [None, None, "Two."]


def test_a_column_can_be_asked_for(tmp_path):
    find(tmp_path, {"a.wav": "", "list.csv": "id|text|other\na|Yes.|Oui."})
    assert [find_sources(tmp_path, column).sources[0].text for column in ("Other", "3", "2")] == [
        "Oui.",
        "Oui.",
        "Yes.",
    ]
    for column, reason in [("4", "no table"), ("id", "names of the recordings")]:
        with pytest.raises(CorpusError, match=reason):
            find_sources(tmp_path, column)


def test_a_spreadsheet_that_was_not_exported_is_named(tmp_path):
    assert find(tmp_path, {"a.wav": "", "list.xlsx": "PK"})[1] == [("list.xlsx", "it cannot be read; save it as CSV")]


def test_an_unbalanced_quote_does_not_swallow_rows(tmp_path):
    sources, _ = find(tmp_path, {"1.wav": "", "2.wav": "", "metadata.csv": '1|"Go on\n2|and stop."\n'})
    assert [source.text for source in sources] == ['"Go on', 'and stop."']


def test_missing_and_unsupported_recordings_are_named(tmp_path):
    _, rejected = find(tmp_path, {"a2.wav": "", "b.m4a": "", "metadata.csv": "a1|One.\na2|Two.\na3|Three.\n"})
    assert sorted(name for name, _ in rejected) == ["a1", "a3", "b"]


def test_a_transcript_without_a_recording_is_named(tmp_path):
    _, rejected = find(tmp_path, {"a1.wav": "", "a1.txt": "One.", "a2.txt": "Two.", "README.txt": "Mine."})
    assert rejected == [("a2", "there is no recording for a2.txt")]


def test_the_unrecorded_rest_of_a_script_takes_one_line(tmp_path):
    _, rejected = find(tmp_path, {"0.wav": "", "metadata.csv": "".join(f"{n}|Some words.\n" for n in range(100))})
    assert rejected == [("1", "metadata.csv lists it, but there is no such recording, nor any for 98 later rows")]


def test_litter_and_copies_are_ignored(tmp_path):
    litter = ["._a.wav", ".git/b.wav", "__MACOSX/c.wav", "$RECYCLE.BIN/d.wav", "prompt-wav/a.wav", "Thumbs.db", "a.mp3"]
    (tmp_path / "loop").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe.wav")
    sources, rejected = find(tmp_path, dict.fromkeys(["a.flac", *litter], ""))
    assert ([source.audio_path.name for source in sources], rejected) == (["a.flac"], [])


def test_names_match_across_case_and_composition(tmp_path):
    (source,), _ = find(tmp_path, {unicodedata.normalize("NFD", "Été 1.2.WAV"): "", "text/été 1.2.TXT": "Summer."})
    assert (source.name, [path.name for path in source.companions]) == ("Été 1.2", ["été 1.2.TXT"])


def test_equal_names_in_different_folders_keep_their_own_files(tmp_path):
    files = dict.fromkeys(["wav/mon/1.wav", "wav/tue/1.wav", "wav/wed/1.wav", "txt/tue/1.txt", "txt/mon/1.txt"], "")
    sources, _ = find(tmp_path, files | {"metadata.csv": "wed/1|Midweek."})
    assert [(s.name, [path.parent.name for path in s.companions], s.text) for s in sources] == [
        ("wav/mon/1", ["mon"], None),
        ("wav/tue/1", ["tue"], None),
        ("wav/wed/1", [], "Midweek."),
    ]


@pytest.mark.parametrize(("name", "reason"), [("absent", "does not exist"), ("a.txt", "is a file"), (".", "no WAV")])
def test_not_a_corpus(tmp_path, name, reason):
    (tmp_path / "a.txt").touch()
    with pytest.raises(CorpusError, match=reason):
        find_sources(tmp_path / name)
