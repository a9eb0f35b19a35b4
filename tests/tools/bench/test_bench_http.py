import json

from seamvox.cli import main


def test_every_format_is_measured_and_whole(capsys, tmp_path):
    (tmp_path / "sentences.txt").write_text("Go.\nStop.\n")
    options = ["--requests", "2", "--clients", "3", "--sentences", str(tmp_path / "sentences.txt"), "--json"]
    assert main(["bench", "http", *options]) == 0
    results = json.loads(capsys.readouterr().out)
    assert {name: row["whole"] for name, row in results["clients"].items()} == dict.fromkeys(
        ["pcm", "wav", "flac", "mp3", "opus"], 3
    )
    assert all(row["n"] == 2 and row["p50_ms"] > 0 for row in results["first_byte"].values())
