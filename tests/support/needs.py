"""Things outside the project that some tests use: absent, they skip the test, or fail it in CI."""

import os
import shutil
from pathlib import Path

import pytest

CORPORA = Path(os.environ.get("SEAMVOX_CORPORA", Path(__file__).parents[3] / "shared" / "corpora"))


def absent(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def program(name):
    return shutil.which(name) or absent(f"{name} is not installed")


def corpus(name):
    folder = CORPORA / name
    return folder if folder.exists() else absent(f"no corpus at {folder}; set SEAMVOX_CORPORA")
