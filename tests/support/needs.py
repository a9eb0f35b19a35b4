"""Things outside the project that some tests use."""

import os
import shutil
from pathlib import Path

import pytest


def absent(reason):
    """Skip the test for want of a package. CI installs them all, so there it fails."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def program(name):
    return shutil.which(name) or absent(f"{name} is not installed")


def corpus(name):
    """Return a folder within the one that SEAMVOX_CORPORA names. No machine has to have it."""
    if not os.environ.get("SEAMVOX_CORPORA"):
        pytest.skip(f"set SEAMVOX_CORPORA to a folder that holds {name}")
    folder = Path(os.environ["SEAMVOX_CORPORA"], name)
    return folder if folder.exists() else pytest.skip(f"there is no corpus at {folder}")
