import os
import subprocess
import sys
import time

import numpy as np

from seamvox_tools.corpus.cache import Cache, digest
from seamvox_tools.corpus.pruning import READINGS, hold_folder, hold_if_cached, prune


def age(folder, days):
    for path in folder.rglob("*"):
        os.utime(path, (time.time() - days * 86_400,) * 2)


def is_cached(root, name):
    return bool(Cache(root, "kind").fetch(digest(name), dict))


def store(root, name):
    Cache(root, "kind").fetch(digest(name), lambda: {"x": np.zeros(100_000, np.uint8)})


def readings(root, name, days):
    folder = hold_folder(root, READINGS, name)
    (folder / "0001.flac").write_bytes(bytes(100_000))
    age(folder, days)
    return folder


def test_what_has_gone_longest_unused_goes_first_and_readings_last(tmp_path):
    old = readings(tmp_path, "teacher", days=90)
    for name in "abc":
        store(tmp_path, name)
    age(tmp_path / "kind", days=3)
    assert is_cached(tmp_path, "b")
    prune(tmp_path, 0.25)
    assert [is_cached(tmp_path, name) for name in "abc"] == [False, True, False]
    assert old.exists()
    prune(tmp_path, 0)
    assert not old.exists()


def test_readings_in_use_are_spared_and_do_not_drive_out_the_analysis(tmp_path):
    recent, held = readings(tmp_path, "recent", days=2), readings(tmp_path, "held", days=0)
    store(tmp_path, "a")
    code = (
        "import sys; from seamvox_tools.corpus.pruning import *;"
        "print(hold_folder(sys.argv[1], READINGS, 'held'), flush=True); sys.stdin.read()"
    )
    with subprocess.Popen([sys.executable, "-c", code, tmp_path], stdin=-1, stdout=-1) as other:
        assert other.stdout.readline()
        age(held, days=90)
        prune(tmp_path, 0.15)
        assert is_cached(tmp_path, "a")
        prune(tmp_path, 0)
        assert (held / "0001.flac").exists()
    prune(tmp_path, 0)
    assert (recent.exists(), held.exists()) == (True, False)


def test_building_from_old_readings_counts_as_using_them(tmp_path):
    folder = tmp_path / READINGS / "0123456789abcdef"
    folder.mkdir(parents=True)
    (folder / "0001.flac").write_bytes(bytes(100))
    age(folder, days=90)
    hold_if_cached(tmp_path, folder)
    prune(tmp_path, 0)
    assert (folder / "0001.flac").exists()


def test_a_users_own_files_are_never_touched(tmp_path):
    own = [tmp_path / name for name in ("notes.txt", "readings/monday/1.wav", "takes/01/a.wav")]
    for path in own:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("mine")
    store(tmp_path, "a")
    age(tmp_path, days=900)
    prune(tmp_path, 0)
    assert sorted(path for path in tmp_path.rglob("*") if path.is_file()) == own
