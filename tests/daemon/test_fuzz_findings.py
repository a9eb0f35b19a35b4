"""The fuzz targets, run once on their seeds and on every input that ever broke them (fuzz/findings/TARGET-WHAT)."""

import runpy
from pathlib import Path

import pytest

FUZZ = Path(__file__).parents[2] / "fuzz"


@pytest.mark.parametrize("name", ["messages"])
def test_seeds_and_findings_pass(name):
    target = runpy.run_path(str(FUZZ / f"fuzz_{name}.py"))
    inputs = target["seeds"]() + [path.read_bytes() for path in sorted(FUZZ.glob(f"findings/{name}-*"))]
    assert inputs
    for data in inputs:
        target["check"](data)
