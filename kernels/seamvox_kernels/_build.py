"""Compile the library's C, and the C that only Python uses, into one extension.

cffi reads the same headers as the compiler: all of them but those in a folder named ``internal``.
"""

import re
import sys
from graphlib import TopologicalSorter
from pathlib import Path

from cffi import FFI

# setuptools wants paths relative to the project root, which is where it runs this file.
ROOTS = (Path("kernels/include"), Path("kernels/src"), Path("kernels/seamvox_kernels/csrc"))


def _files(pattern: str) -> list[str]:
    return sorted(path.as_posix() for root in ROOTS for path in root.rglob(pattern))


def _check_list() -> None:
    """Other build systems compile what sources.txt lists, so it must not fall behind."""
    listed = {f"kernels/{name}" for name in Path("kernels/sources.txt").read_text(encoding="utf-8").split()}
    if differing := listed ^ {path.as_posix() for path in Path("kernels/src").rglob("*.c")}:
        raise RuntimeError(f"kernels/sources.txt and kernels/src differ in {', '.join(sorted(differing))}")


def _shared_headers() -> dict[str, str]:
    """Return each header's text by the name that includes it, after the headers that it needs."""
    texts = {
        path.relative_to(root).as_posix(): path.read_text(encoding="utf-8")
        for root in ROOTS
        for path in sorted(root.rglob("*.h"))
        if "internal" not in path.parts
    }
    needs = {name: re.findall(r'#include "(.+)"', text) for name, text in texts.items()}
    return {name: texts[name] for name in TopologicalSorter(needs).static_order()}


def _declarations(header: str) -> str:
    """cffi has no preprocessor, so leave out the lines that are meant for one, and what only C++ sees."""
    header = re.sub(r"UNLESS_SMALL\((\w+), \w+\)", r"\1", header)
    return re.sub(r"(?ms)^#ifdef __cplusplus$.*?^#endif$|^#.*?$|\bSVX_API ", "", header)


_check_list()
_headers = _shared_headers()
builder = FFI()
builder.cdef("\n".join(map(_declarations, _headers.values())))
builder.set_source(
    "seamvox_kernels._native",
    "".join(f'#include "{name}"\n' for name in _headers),
    sources=_files("*.c"),
    depends=_files("*.h"),
    include_dirs=list(map(str, ROOTS)),
    # MinGW keeps clock_gettime in winpthread. Python would not find that DLL, or GCC's own, on the path.
    libraries=["m", "winpthread"] if sys.platform == "win32" else ["m"],
    extra_link_args=["-static"] if sys.platform == "win32" else [],
    extra_compile_args=[
        *("-std=c11", "-O3", "-g0", "-Wall", "-Wextra", "-fvisibility=hidden"),
        "-ffp-contract=off",  # as in CMakeLists.txt, so that both builds give the same samples
        *("-fno-math-errno", "-fno-trapping-math", "-fno-wrapv"),  # none changes a result; each lets loops vectorise
    ],
)
