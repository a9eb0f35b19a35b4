"""The library as CMake builds and installs it, and programs that are built against it."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from seamvox.voices import DEFAULT
from support import needs

KERNELS = Path(__file__).parents[3] / "kernels"
HELLO = "h ə l ˈoʊ"
PROGRAM = """
#include <seamvox.h>
#include <stdio.h>
int main(int argc, char **argv) {
    static int16_t samples[16000];
    svx_voice *voice = svx_voice_open(argv[argc - 1], SVX_FILE_COPY, NULL, NULL);
    svx_utterance *utterance = svx_utterance_open(voice, NULL, NULL, NULL);
    svx_feed_symbols(utterance, "m i", NULL);
    svx_finish(utterance);
    fwrite(samples, 2, svx_read(utterance, samples, 16000), stdout);
}
"""


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, **options)
    assert done.returncode == 0, (done.stdout + done.stderr).decode()
    return done.stdout


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("build")
    run(needs.program("cmake"), "-S", KERNELS, "-B", folder, "-DSEAMVOX_WERROR=ON")
    run("cmake", "--build", folder, "--parallel", os.cpu_count())
    return folder


@pytest.fixture(scope="module")
def prefix(build, tmp_path_factory):
    """It is moved after it is installed, as a package would be."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", build, "--prefix", folder / "first")
    return Path(shutil.move(folder / "first", folder / "moved"))


def library(prefix, name):
    return next(prefix.rglob(name))


@pytest.mark.parametrize("said", [["--phones", HELLO], ["Close the garage door, please. Is it close?"]])
def test_svx_say_writes_the_same_file_as_seamvox_say(build, prefix, said, tmp_path):
    run(sys.executable, "-m", "seamvox", "say", *said, "-o", tmp_path / "python.wav")
    for program in (build / "svx-say", prefix / "bin" / "svx-say"):
        run(program, DEFAULT.path, *said, "-o", "c.wav", cwd=tmp_path)
        assert (tmp_path / "c.wav").read_bytes() == (tmp_path / "python.wav").read_bytes()


def test_svx_say_names_the_cause_and_keeps_the_old_output(build, tmp_path):
    (tmp_path / "old.wav").write_text("old")
    command = [build / "svx-say", DEFAULT.path, "--phones", "h qq", "-o", tmp_path / "old.wav"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1 and "unknown phone 'qq'" in done.stderr
    assert (tmp_path / "old.wav").read_text() == "old"


def test_only_libc_and_libm_are_linked(prefix):
    for binary in (prefix / "bin" / "svx-say", library(prefix, "libseamvox.so")):
        assert set(re.findall(rb"NEEDED +(lib\w+)", run("objdump", "-p", binary))) == {b"libc", b"libm"}


def test_the_libraries_export_the_headers_functions_and_no_more(prefix):
    declared = set(re.findall(rb"(svx_\w+)\(", (KERNELS / "include" / "seamvox.h").read_bytes()))
    for flag, name in (("--dynamic", "libseamvox.so"), ("--extern-only", "libseamvox.a")):
        listed = run("nm", "--defined-only", flag, library(prefix, name))
        assert set(re.findall(rb"(?m)^\w+ \w (\S+)", listed)) == declared


@pytest.mark.parametrize(("compiler", "source"), [("cc", "speak.c"), ("c++", "speak.cpp")])
def test_a_program_builds_with_pkg_config(prefix, compiler, source, tmp_path, bundled):
    folder = library(prefix, "libseamvox.so").parent
    environment = {**os.environ, "PKG_CONFIG_PATH": str(folder / "pkgconfig"), "LD_LIBRARY_PATH": str(folder)}
    flags = run(needs.program("pkg-config"), "--cflags", "--libs", "seamvox", env=environment).decode().split()
    (tmp_path / source).write_text(PROGRAM)
    run(needs.program(compiler), "-Wall", "-Wextra", "-Wpedantic", "-Werror", source, *flags, cwd=tmp_path)
    assert run(tmp_path / "a.out", DEFAULT.path, env=environment) == bundled.render("m i").tobytes()


def test_a_program_builds_with_the_cmake_package(prefix, tmp_path, bundled):
    (tmp_path / "speak.c").write_text(PROGRAM)
    lines = ["cmake_minimum_required(VERSION 3.16)", "project(speak C)", "find_package(seamvox REQUIRED)"]
    for kind in ("static", "shared"):
        lines += [f"add_executable({kind} speak.c)", f"target_link_libraries({kind} seamvox::{kind})"]
    (tmp_path / "CMakeLists.txt").write_text("\n".join(lines))
    run("cmake", "-S", tmp_path, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path / "build")
    for kind in ("static", "shared"):
        assert run(tmp_path / "build" / kind, DEFAULT.path) == bundled.render("m i").tobytes()
