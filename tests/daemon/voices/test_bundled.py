import json
import os
from pathlib import Path

import pytest

from seamvox.cli import main
from seamvox.engine.voice import Voice
from seamvox.voices import BUNDLED, DEFAULT, find_bundled


@pytest.mark.parametrize("bundled", BUNDLED, ids=lambda bundled: bundled.name)
def test_the_table_describes_the_file(bundled):
    voice = Voice.load(bundled.path)
    assert (voice.name, voice.language) == (bundled.name, bundled.language)
    assert bundled.gender == ("male" if voice.median_f0_hz < 160 else "female")


def test_the_voices_keep_within_their_sizes():
    files = set(Path(DEFAULT.path).parent.glob("*.svx"))
    assert files == {Path(bundled.path) for bundled in BUNDLED}
    assert os.path.getsize(DEFAULT.path) <= 12e6
    assert sum(map(os.path.getsize, files)) <= 44e6


def test_only_a_bare_name_is_a_bundled_voice():
    assert find_bundled(None) == DEFAULT
    assert find_bundled("LJSpeech").name == "ljspeech"
    assert [find_bundled(name) for name in ("./ljspeech", "ljspeech.svx", Path("ljspeech"), "")] == [None] * 4


def test_the_command_lists_them(capsys):
    assert main(["voices", "--json"]) == 0
    listed = json.loads(capsys.readouterr().out)
    assert [voice["name"] for voice in listed] == [bundled.name for bundled in BUNDLED]
    assert all(voice["language"] == "en-us" and 70 < voice["median_f0_hz"] < 300 for voice in listed)
    assert main(["voices"]) == 0
    assert capsys.readouterr().out.startswith(f"* {DEFAULT.name} ")
