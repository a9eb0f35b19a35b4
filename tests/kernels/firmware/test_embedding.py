"""The folder kernels within someone else's project, and what SEAMVOX_SMALL changes."""

import ctypes
import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from seamvox.voices import BUNDLED
from support import library, needs

ROOT = Path(__file__).parents[3]
VOICE, DICTIONARY = ROOT / "tests/fixtures/format-2.svx", ROOT / "daemon/seamvox/text/english.svd"
JOBS = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or os.cpu_count()
# It has functions of its own with the names of two of the library's internal ones.
PROGRAM = """
#include <seamvox.h>
#include <stdio.h>
int fail(const svx_error *error) { return fputs(error->message, stderr), 1; }
void say(svx_utterance *utterance) {
    int16_t block[80];
    for (size_t n; (n = svx_read(utterance, block, 80));) fwrite(block, 2, n, stdout);
}
int main(int argc, char **argv) {
    svx_error error;
    svx_voice *voice = svx_voice_open(argv[1], SVX_FILE_COPY, NULL, &error);
    svx_dictionary *english = svx_dictionary_open(argc > 2 ? argv[2] : NULL, SVX_FILE_COPY, NULL, &error);
    if (!voice || !english) return fail(&error);
    svx_utterance *utterance = svx_utterance_open(voice, NULL, NULL, &error);
    if (svx_feed_words(utterance, english, "Hello, Zorblax. It is 5:30.", &error)) return fail(&error);
    svx_finish(utterance);
    say(utterance);
}
"""


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, **options)
    assert done.returncode == 0, (done.stdout + done.stderr).decode()
    return done.stdout


def build_parent(folder, inclusion, *options):
    (folder / "speak.c").write_text(PROGRAM)
    lines = ["cmake_minimum_required(VERSION 3.16)", "project(speak C)", *inclusion, "add_executable(speak speak.c)"]
    lines += ["target_link_libraries(speak seamvox::static)", "install(TARGETS speak)"]
    (folder / "CMakeLists.txt").write_text("\n".join(lines))
    run(needs.program("cmake"), "-S", folder, "-B", folder / "build", "-DSEAMVOX_WERROR=ON", *options)
    run("cmake", "--build", folder / "build", "--parallel", JOBS)
    return folder / "build"


def global_names(build):
    return re.findall(rb"(?m)^\w+ \w (\S+)", run("nm", "--defined-only", "--extern-only", *build.rglob("libseamvox.a")))


@pytest.fixture(scope="module")
def expected():
    voice, dictionary = library.open_voice(VOICE), library.open_dictionary(DICTIONARY)
    speaker = library.Speaker(voice)
    speaker.feed_words(dictionary, b"Hello, Zorblax. It is 5:30.")
    return speaker.finish()


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """A copy of the folder alone, as a subdirectory, with GCC's link-time optimisation and no build type."""
    folder = tmp_path_factory.mktemp("parent")
    shutil.copytree(ROOT / "kernels", folder / "seamvox", ignore=shutil.ignore_patterns("seamvox_kernels"))
    options = ("-DSEAMVOX_SMALL=ON", "-DCMAKE_INTERPROCEDURAL_OPTIMIZATION=ON", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
    return build_parent(folder, ["add_subdirectory(seamvox)"], *options)


def test_a_copy_builds_alone_is_optimised_and_shows_only_its_own_names(small, expected):
    assert run(small / "speak", VOICE, DICTIONARY) == expected
    assert re.search(r"-O[23] .*/codec.c", (small / "compile_commands.json").read_text())
    assert {name[:4] for name in global_names(small)} == {b"svx_"}


def test_the_parent_installs_only_its_own_files(small, tmp_path):
    run("cmake", "--install", small, "--prefix", tmp_path)
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["speak"]


def test_fetch_content_with_clangs_link_time_optimisation_finds_the_dictionary(tmp_path, expected):
    declared = f'FetchContent_Declare(seamvox SOURCE_DIR "{ROOT}" SOURCE_SUBDIR kernels)'
    inclusion = ["include(FetchContent)", declared, "FetchContent_MakeAvailable(seamvox)"]
    options = (f"-DCMAKE_C_COMPILER={needs.program('clang')}", "-DCMAKE_C_FLAGS=-flto", "-DCMAKE_BUILD_TYPE=Debug")
    build = build_parent(tmp_path, inclusion, *options)
    assert run(build / "speak", VOICE) == expected
    assert {name[:4] for name in global_names(build)} == {b"svx_"}


def test_the_list_of_sources_builds_as_the_manual_says(tmp_path, expected):
    commands = re.search(r"```sh\n([^`]*sources.txt[^`]*)```", (ROOT / "docs/firmware.md").read_text("utf-8"))[1]
    shutil.copytree(ROOT / "kernels", tmp_path, dirs_exist_ok=True)
    run("sh", "-ec", commands.replace("-O3", "-O0"), cwd=tmp_path)  # which compiles much sooner
    (tmp_path / "speak.c").write_text(PROGRAM)
    run("cc", "-Iinclude", "speak.c", "seamvox.o", "-lm", cwd=tmp_path)
    assert run(tmp_path / "a.out", VOICE, DICTIONARY) == expected


def test_the_folder_carries_the_projects_licence():
    assert (ROOT / "kernels/LICENSE").read_text() == (ROOT / "LICENSE").read_text()


@pytest.fixture
def both_builds(small, monkeypatch):
    """Return a function that has the ordinary build and the small one speak, and gives what each said and marked."""

    def speak(feed, voice=VOICE, **options):
        for functions in (library.lib, BuiltLibrary(next(small.rglob("libseamvox.so")))):
            with monkeypatch.context() as patch:
                patch.setattr(library, "lib", functions)
                opened, dictionary = library.open_voice(voice), library.open_dictionary(DICTIONARY)
                speaker = library.Speaker(opened, **options)
                feed(speaker, dictionary)
                said = speaker.finish(), speaker.marks
            yield said

    return speak


class BuiltLibrary:
    """The functions of a shared library, in place of the extension's."""

    def __init__(self, path):
        self._own = library.lib
        self._loaded = ctypes.CDLL(str(path))

    def __getattr__(self, name):
        own = getattr(self._own, name)
        if not callable(own):
            return own
        return library.ffi.cast(library.ffi.typeof(own), ctypes.cast(self._loaded[name], ctypes.c_void_p).value)


@pytest.mark.parametrize("seed", range(12))
def test_the_small_build_gives_the_same_samples_and_marks_for_spans(both_builds, seed):
    rng = random.Random(seed)
    words = (Path(__file__).parent / "hard.txt").read_text("utf-8").split()
    directions = [{}] * 8 + [{"mark": "m"}, {"pause_ms": 90}, {"emphasis": 3}, {"rate": 3}, {"pitch_cents": -1500}]
    batches = [[{"words": rng.choice(words) + " ", **rng.choice(directions)} for _ in range(n)] for n in (70, 1, 20)]

    def feed(speaker, dictionary):
        for spans in batches:
            speaker.feed_spans(dictionary, *spans)
        speaker.feed_symbols("h ə l ˈoʊ")

    voice = [VOICE, *(bundled.path for bundled in BUNDLED)][seed % 5 % (1 + len(BUNDLED))]
    rate_hz = [8000, 11_025, 16_000, 22_050, 44_100, 48_000][seed % 6]
    ordinary, small = both_builds(feed, block=rng.choice([37, 80, 320, 5000]), sample_rate_hz=rate_hz, voice=voice)
    assert len(ordinary[0]) > rate_hz and small == ordinary


@pytest.mark.parametrize("seed", range(6))
def test_the_small_build_gives_the_same_samples_for_timed_phones(both_builds, seed):
    rng = random.Random(seed)

    def curve(low, high):
        return sorted((rng.random(), rng.uniform(low, high)) for _ in range(rng.randint(1, 4)))

    maps = [{"p": rng.choice("ɑimstln"), "mark": "m"} for _ in range(400)]
    for phone in maps:
        phone["ms"] = rng.choice([1, 5, 40, 120])
        if rng.random() < [0.02, 0.3, 1][seed % 3]:
            phone["f0"] = curve(30, 500)
        if seed >= 3:
            phone["scale"] = curve(-400, 400)
    ordinary, small = both_builds(lambda speaker, _: speaker.feed_phones(maps))
    assert len(ordinary[0]) > 16_000 and small == ordinary


def test_the_small_build_names_its_limit_on_curves(both_builds):
    builds = both_builds(lambda speaker, _: speaker.feed_phones([{"p": "i", "f0": [(i / 5, 200) for i in range(5)]}]))
    next(builds)
    with pytest.raises(ValueError, match="f0 has 5 points; the limit is 4"):
        next(builds)
