"""The command, as a firmware engineer runs it."""

import re
import shutil
import subprocess
import sys
import wave
from pathlib import Path

import numpy as np
import pytest

from seamvox.cli import main
from seamvox.engine.voice import Voice
from seamvox.text.english import Dictionary, bundled_dictionary
from seamvox_tools.dictionary import sounds
from seamvox_tools.pack import packer
from seamvox_tools.pack.outputs import speak
from seamvox_tools.pack.reading import phones_of, read_line

FIXTURES = Path(__file__).parents[2] / "fixtures"
EXTRAS = ("scipy", "tqdm", "threadpoolctl", "soundfile", "parselmouth", "pocketsphinx", "matplotlib", "espeakng_loader")


@pytest.fixture(scope="module")
def packed(tmp_path_factory):
    """The folder, and what was printed. Only the base install can be imported."""
    folder = tmp_path_factory.mktemp("pack")
    (folder / "phrases.txt").write_text("The oven is at 180°C.\nHello, Siobhan.\n", encoding="utf-8")
    (folder / "names.txt").write_text("Siobhan  SH AH0 V AO1 N\n")
    code = (
        f"import sys; sys.modules.update(dict.fromkeys({EXTRAS}))\n"
        "from seamvox_tools.pack import packer; packer._N_PHRASE_CHARS = 2000\n"
        "from seamvox.cli import main; sys.exit(main())"
    )
    arguments = "pack --size 0.45 --voice michael --phrases phrases.txt --lexicon names.txt -o new/speech".split()
    done = subprocess.run([sys.executable, "-c", code, *arguments], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder / "new" / "speech", done


def opened(folder):
    return Voice.load(folder / "voice.svx"), Dictionary((folder / "english.svd").read_bytes())


def n_data_bytes(folder):
    return (folder / "voice.svx").stat().st_size + (folder / "english.svd").stat().st_size


def test_the_files_fill_the_size_and_the_account_adds_up(packed):
    folder, done = packed
    assert 440_000 < n_data_bytes(folder) <= 450_000
    parts = re.findall(r"^  .* ([\d,]+)$", done.stdout, re.MULTILINE)
    assert sum(int(part.replace(",", "")) for part in parts) == n_data_bytes(folder)
    assert "choosing the units" in done.stderr


def test_the_lexicon_is_compiled_in(packed):
    assert read_line(opened(packed[0])[1], "Siobhan").sounds == sounds.from_arpabet("SH AH0 V AO1 N".split())


def test_the_voice_keeps_the_diphones_of_the_phrases_as_the_lexicon_has_them(packed):
    voice, dictionary = opened(packed[0])
    phones = phones_of(voice, dictionary, ["The oven is at 180°C.", "Hello, Siobhan."])["phone"]
    pairs = phones[:-1], phones[1:]
    assert np.array_equal(voice.diphone_counts[pairs] > 0, Voice.load("michael").diphone_counts[pairs] > 0)


@pytest.mark.parametrize("line", ["The oven is at -17°C.", "A huge beige jaguar voyaged through the azure gorge."])
def test_any_line_is_as_long_and_as_loud_as_with_the_whole_voice(packed, line):
    small, whole = (
        np.frombuffer(speak(*data, line), np.int16).astype(float)
        for data in (opened(packed[0]), (Voice.load("michael"), bundled_dictionary()))
    )
    assert len(small) == pytest.approx(len(whole), rel=0.2)
    assert 20 * np.log10(small.std() / whole.std()) == pytest.approx(0, abs=3)


def test_the_c_arrays_hold_the_files(packed, tmp_path):
    folder = packed[0]
    (tmp_path / "main.c").write_text(
        '#include <stdio.h>\n#include "seamvox_data.h"\nint main(void) {\n'
        "fwrite(seamvox_voice, 1, seamvox_voice_bytes, stdout);\n"
        "fwrite(seamvox_english, 1, seamvox_english_bytes, stdout);\n"
        "return (int)((size_t)seamvox_voice % 8); }\n"
    )
    flags = ["-std=c11", "-Wall", "-Wextra", "-pedantic", "-Werror", f"-I{folder}"]
    subprocess.run(["cc", *flags, "main.c", folder / "seamvox_data.c", "-o", "main"], cwd=tmp_path, check=True)
    expected = (folder / "voice.svx").read_bytes() + (folder / "english.svd").read_bytes()
    assert subprocess.check_output([tmp_path / "main"]) == expected


def test_the_notice_and_the_samples(packed):
    notice = (packed[0] / "NOTICE").read_text(encoding="utf-8")
    assert all(name in notice for name in ("MIT", "Kokoro", "Apache License", "Carnegie Mellon", "Princeton"))
    for name in ("sample.wav", "sample-other.wav"):
        with wave.open(str(packed[0] / name)) as sample:
            assert sample.getnframes() > 5 * sample.getframerate()


@pytest.mark.parametrize("name", ["format-1.svx", "format-2.svx"])
def test_the_least_size_that_a_refusal_names_is_enough(tmp_path, capsys, monkeypatch, name):
    monkeypatch.setattr(packer, "_N_PHRASE_CHARS", 300)
    (tmp_path / "phrases.txt").write_text("Door 3 is open.")
    arguments = ["pack", "--voice", str(FIXTURES / name), "--phrases", str(tmp_path / "phrases.txt")]
    arguments += ["-o", str(tmp_path / "out"), "--size"]
    assert main([*arguments, "0.05"]) != 0
    least_mb = re.search(r"the least that would do is ([\d.]+\d)", capsys.readouterr().err)[1]
    assert not (tmp_path / "out").exists()
    assert main([*arguments, least_mb]) == 0
    assert "will be spelled" in capsys.readouterr().err
    assert n_data_bytes(tmp_path / "out") <= float(least_mb) * 1e6
    assert np.frombuffer(speak(*opened(tmp_path / "out"), "Walrus."), np.int16).std() > 100


def test_a_voice_is_not_written_over_by_its_own_pack(tmp_path, capsys):
    voice = shutil.copy(FIXTURES / "format-2.svx", tmp_path / "voice.svx")
    assert main(["pack", "--size", "0.4", "--voice", str(voice), "-o", str(tmp_path)]) != 0
    assert "would be written over" in capsys.readouterr().err
    assert voice.read_bytes() == (FIXTURES / "format-2.svx").read_bytes()


def test_a_folder_that_cannot_be_made_is_refused_before_the_work(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["pack", "--size", "1", "-o", str(tmp_path / "file" / "speech")]) != 0
    assert "is not a folder" in (message := capsys.readouterr().err) and "choosing" not in message
