from itertools import pairwise
from pathlib import Path

import pytest

from seamvox.cli import main
from seamvox.engine.voice import Voice
from seamvox.text import pronounce
from seamvox_tools.corpus.tables import parse_table
from seamvox_tools.prompts.diphones import english_shares

SMALL_VOICE = Path(__file__).parents[2] / "fixtures" / "format-1.svx"
UNSEEN = """The harbour pilot refused to board until the fog had thinned, which annoyed the owners enormously.
Children who practise juggling often improve at mathematics, according to one rather doubtful study."""


def prompts(capsys, *arguments):
    assert main(["prompts", *map(str, arguments)]) == 0
    return dict(line.split("|") for line in capsys.readouterr().out.splitlines())


def diphones(lines):
    clauses = (clause for line in lines for clause in pronounce(line))
    return {pair for c in clauses for pair in pairwise(["_", *(p for word in c.words for p in word.phones), "_"])}


def test_a_short_script_covers_english_and_reads_back_as_a_table(capsys):
    script = prompts(capsys)
    covered = diphones(script.values())
    assert len(script) < 260
    assert len(english_shares()) > 1100
    assert len(english_shares().keys() - covered) < 10
    assert diphones([UNSEEN]) <= covered
    table = "\n".join(f"{name}|{text}" for name, text in script.items())
    assert dict(parse_table(table, script.__contains__).rows) == script


def test_a_voice_gets_only_its_gaps_under_new_names(capsys):
    voice = Voice.load(SMALL_VOICE)
    held = {(voice.phones[a], voice.phones[b]) for a, b in zip(*voice.diphone_counts.nonzero(), strict=True)}
    whole, gaps = prompts(capsys), prompts(capsys, "--voice", SMALL_VOICE)
    assert len(english_shares().keys() - held - diphones(gaps.values())) < 10
    assert all(diphones([line]) - held for line in gaps.values())
    assert len(gaps) < len(whole)
    assert not gaps.keys() & whole.keys()


@pytest.mark.parametrize(
    "text",
    [
        "Der Bär schläft im\r\nWald. Der Bär schläft. Fünf Vögel singen.",
        "Der Bär schläft im Wald.\n\nFünf Vögel singen.\nDer Bär schläft im Wald.",
    ],
)
def test_another_language_is_drawn_from_the_users_text(capsys, tmp_path, text):
    (tmp_path / "book.txt").write_bytes(text.encode("cp1252"))
    script = prompts(capsys, "--language", "de", "--from", tmp_path / "book.txt")
    assert {"Der Bär schläft im Wald.", "Fünf Vögel singen."} <= set(script.values())
    assert len(set(script.values())) == len(script)


def test_mistakes_get_one_line(capsys, tmp_path):
    (tmp_path / "empty.txt").touch()
    for arguments, cause in [
        (["--language", "de"], "--from"),
        (["--from", str(tmp_path / "empty.txt")], "no sentence"),
    ]:
        assert main(["prompts", *arguments]) != 0
        (line,) = capsys.readouterr().err.splitlines()
        assert cause in line
