import numpy as np
import pytest

from seamvox.cli import main
from seamvox_tools.printing import format_table
from support import toy_speech


def test_rows_with_different_keys_line_up():
    rows = [{"": "ours", "p50_ms": np.float32(0.12345), "n": 1200}, {"": "kal16", "p50_ms": np.nan, "late": 31.26}]
    assert format_table("Latency", rows).split("\n") == [
        "Latency",
        "         p50 ms      n  late",
        "  ours    0.123  1,200     -",
        "  kal16       -      -  31.3",
    ]


@pytest.mark.parametrize(("n_good_takes", "status"), [(12, 0), (0, 1)])
def test_a_takes_name_cannot_command_the_terminal(tmp_path, capsys, n_good_takes, status):
    toy_speech.write_corpus(tmp_path / "takes", n_good_takes)
    (tmp_path / "takes" / "é\x1b[2J\x9b\r.wav").write_text("no sound")
    (tmp_path / "takes" / "é\x1b[2J\x9b\r.lab").write_text("#\n0.1 125 pau\n")
    assert main(["build", str(tmp_path / "takes"), "-o", str(tmp_path / "a.svx"), "--jobs", "1"]) == status
    printed = capsys.readouterr().err
    assert r"é\x1b[2J\x9b" in printed and printed.replace("\n", "").isprintable()
