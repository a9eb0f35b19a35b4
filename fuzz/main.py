"""Hand one target to atheris. Started by fuzz/run, as: main.py TARGET CORPUS [libFuzzer options]."""

import importlib
import sys
from pathlib import Path

import atheris

name = sys.argv.pop(1)
with atheris.instrument_imports(include=["seamvox"]):
    target = importlib.import_module(f"fuzz_{name}")
for number, seed in enumerate(target.seeds()):
    Path(sys.argv[1], f"seed-{number}").write_bytes(seed)
atheris.Setup([*sys.argv, f"-max_len={target.MAX_BYTES}"], target.check)
atheris.Fuzz()
