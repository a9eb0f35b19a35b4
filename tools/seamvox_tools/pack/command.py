"""Fit a voice and the English dictionary into a device's flash, as two files and as C arrays.

  seamvox pack --size 1.5 -o speech
  seamvox pack --size 0.5 --phrases phrases.txt -o speech

With --phrases the bytes go to what the device will say. Write one example a line: a number,
time, date or amount in it stands for all others of its kind. Other words are still said.
"""

import argparse
import os
import time
from itertools import islice
from pathlib import Path

from seamvox import voices
from seamvox.commands.arguments import bounded
from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError
from seamvox.files.outfile import create
from seamvox.text import english
from seamvox.text.lexicons.lexicon import Lexicon
from seamvox_tools.outputs import check_output
from seamvox_tools.pack import outputs
from seamvox_tools.pack.account import account
from seamvox_tools.pack.packer import EVERYDAY_QUANTITIES, pack
from seamvox_tools.pack.phrases import others_like, read_phrases
from seamvox_tools.printing import print_note, printable

_MAX_SIZE_MB = 500
_FILES = ("voice.svx", "english.svd", "seamvox_data.h", "seamvox_data.c", "NOTICE", "sample.wav", "sample-other.wav")
_N_SAMPLE_LINES = 10
_OTHER_LINES = (
    "Here is how other sentences will sound.",
    "Would you like me to switch off the garage lights?",
    "Heavy showers will push eastward during the evening.",
    "Your parcel from Edinburgh should arrive on Thursday, just before noon.",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    size = bounded(float, 0, _MAX_SIZE_MB)
    add("--size", type=size, required=True, metavar="MB", help="for both files together; 1 MB is 1,000,000 bytes")
    add("-o", "--output", type=Path, required=True, metavar="FOLDER", help="it is made if need be")
    add("--voice", metavar="NAME", help=f"a bundled voice, or a .svx file ({voices.DEFAULT.name})")
    add("--phrases", type=Path, metavar="FILE", help="examples of what the device will say, one a line")
    add("--lexicon", type=Path, metavar="FILE", help="your own pronunciations, which are compiled in")


def run(args: argparse.Namespace) -> int:
    started_s, max_bytes = time.monotonic(), int(round(args.size * 1e6, 3))

    def report(line: str) -> None:
        print_note(f"{time.monotonic() - started_s:3.0f} s  {line}")

    voice = Voice.load(args.voice)
    if not voice.handle.reads_english:
        raise SeamvoxError(
            f"the voice {voice.name!r:.40} cannot speak English, which is all that the library reads; "
            "make a smaller one with seamvox build --size"
        )
    phrases = read_phrases(args.phrases) if args.phrases else []
    lexicon = Lexicon.load(args.lexicon) if args.lexicon else None
    _check_folder(args.output, [args.voice, args.phrases, args.lexicon, english.DATA_PATH])

    packed = pack(voice, max_bytes, phrases, lexicon, report)
    report("writing the files")
    english_bytes = packed.dictionary.file()
    small_voice, dictionary = Voice.from_bytes(packed.voice), english.Dictionary(english_bytes)
    fresh_lines = list(islice(others_like(phrases or EVERYDAY_QUANTITIES, seed=1), _N_SAMPLE_LINES))
    contents = (
        packed.voice,
        english_bytes,
        outputs.C_HEADER,
        outputs.c_source({"seamvox_voice": packed.voice, "seamvox_english": english_bytes}),
        outputs.notice(voice),
        outputs.sample_wav(small_voice, dictionary, fresh_lines),
        outputs.sample_wav(small_voice, dictionary, _OTHER_LINES),
    )
    args.output.mkdir(parents=True, exist_ok=True)
    for name, content in zip(_FILES, contents, strict=True):
        with create(str(args.output / name)) as file:
            file.write(content)
    print(account(small_voice, packed.dictionary, max_bytes))
    print(printable(f"Listen to {args.output / 'sample.wav'}, and to sample-other.wav for other sentences."))
    print("Compile seamvox_data.c into your firmware, and ship NOTICE with it.")
    return 0


def _check_folder(folder: Path, inputs: list[str | Path | None]) -> None:
    """Before the work, so that a slip in a name does not lose it. No input may be written over."""
    nearest = next(path for path in (folder.resolve(), *folder.resolve().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise SeamvoxError(f"cannot write to {folder}: {nearest} is not a folder that you may write to")
    for path in (folder / name for name in _FILES if (folder / name).exists()):
        check_output(path)
        if any(given and os.path.exists(given) and path.samefile(given) for given in inputs):
            raise SeamvoxError(f"{path} is an input, and would be written over; choose another folder")
