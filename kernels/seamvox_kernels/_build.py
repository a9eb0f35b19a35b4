"""Compile csrc/ into one extension. cffi reads the same headers as the compiler, in the order of kernels.h."""

import re
from pathlib import Path

from cffi import FFI

# setuptools wants paths relative to the project root, which is where it runs this file.
SOURCES = Path("kernels/seamvox_kernels/csrc")
ROOTS = (Path("kernels/src"), SOURCES)

builder = FFI()
for header in re.findall(r'#include "(.+)"', (SOURCES / "kernels.h").read_text(encoding="utf-8")):
    builder.cdef(next(root / header for root in ROOTS if (root / header).exists()).read_text(encoding="utf-8"))
builder.set_source(
    "seamvox_kernels._native",
    '#include "kernels.h"',
    sources=sorted(str(path) for root in ROOTS for path in root.rglob("*.c")),
    depends=sorted(str(path) for root in ROOTS for path in root.rglob("*.h")),
    include_dirs=list(map(str, ROOTS)),
    libraries=["m"],
    extra_compile_args=[
        *("-std=c11", "-O3", "-g0", "-Wall", "-Wextra", "-fvisibility=hidden"),
        *("-fno-math-errno", "-fno-trapping-math", "-fno-wrapv"),  # none changes a result; each lets loops vectorise
    ],
)
