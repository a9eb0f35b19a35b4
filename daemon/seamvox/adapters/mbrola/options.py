"""MBROLA's flags and its initialisation file."""

import getopt
import math
import re
from collections.abc import Sequence

from seamvox.errors import SeamvoxError
from seamvox.files.textfile import read_text

HELP = """\
usage: seamvox-mbrola [options] VOICE INPUT.pho... OUTPUT

Speak .pho files, as MBROLA does.

  VOICE    a .svx file or a bundled voice's name; or us1, us2, us3 or en1 for that SAMPA set
  INPUT    - is standard input
  OUTPUT   .wav, .au, .aif or .aiff, otherwise raw; - or -.wav and so on is standard output

options:
  -v RATIO      volume
  -f RATIO      pitch
  -t RATIO      duration
  -l HZ         output rate; moves the formants, and keeps pitch and timing
  -e            say an unknown phone as silence, with a warning
  -s            do not smooth the joins
  -c SYMBOL     starts a comment (;)
  -F SYMBOL     flushes (#)
  -R "OLD NEW ..."   rename phones
  -C "OLD NEW ..."   give phones a second name
  -I FILE       read lines of RENAME, CLONE, VOICE, TIME, FREQ, VOLUME, FLUSH, COMMENT and IGNORE
  -i            describe the voice
  -h            show this help

SIGUSR1 stops the speech and discards the input up to the next flush.
"""
_FLAGS = {"RENAME": "-R", "CLONE": "-C", "VOICE": "-l", "TIME": "-t", "FREQ": "-f", "VOLUME": "-v"}
_FLAGS |= {"FLUSH": "-F", "COMMENT": "-c", "IGNORE": "-e"}
_INIT_LINE = re.compile(rf"\b({'|'.join(_FLAGS)})\b(.*)")  # whatever precedes the keyword is ignored
_RATE_RANGE_HZ = (1000, 48_000)


class Options:
    def __init__(self) -> None:
        self.voice = ""
        self.inputs: list[str] = []
        self.output: str | None = None
        self.volume_ratio = self.pitch_ratio = self.time_ratio = 1.0
        self.rate_hz = 16_000
        self.comment = ";"
        self.flush = "#"
        self.renamed: dict[str, str] = {}  # new name: old name
        self.cloned: dict[str, str] = {}
        self.ignore_unknown = False
        self.smooth = True
        self.describe = False


def parse_options(argv: Sequence[str]) -> Options:
    """Options come first, so that an output such as -.wav is not taken for one."""
    try:
        flags, arguments = getopt.getopt(list(argv), "v:f:t:l:c:F:R:C:I:eshi", ["help"])
    except getopt.GetoptError as error:
        raise SeamvoxError(f"{error}; see seamvox-mbrola -h") from None
    if not argv or any(flag in ("-h", "--help") for flag, _ in flags):
        print(HELP, end="")
        raise SystemExit(0)
    options = Options()
    for flag, value in flags:
        _apply(options, flag, value)
    if len(arguments) >= 3:
        options.voice, *options.inputs, options.output = arguments
    elif len(arguments) == 1 and options.describe:
        options.voice = arguments[0]
    else:
        raise SeamvoxError("need a voice, an input and an output, after the options; see seamvox-mbrola -h")
    return options


def _apply(options: Options, flag: str, value: str) -> None:
    match flag:
        case "-v":
            options.volume_ratio = _positive(flag, value)
        case "-f":
            options.pitch_ratio = _positive(flag, value)
        case "-t":
            options.time_ratio = _positive(flag, value)
        case "-l":
            options.rate_hz = round(_positive(flag, value))
            if not _RATE_RANGE_HZ[0] <= options.rate_hz <= _RATE_RANGE_HZ[1]:
                raise SeamvoxError(f"-l needs a rate from {_RATE_RANGE_HZ[0]} to {_RATE_RANGE_HZ[1]} Hz, not {value}")
        case "-c" | "-F":
            if not value.strip():
                raise SeamvoxError(f"{flag} needs a symbol")
            setattr(options, "comment" if flag == "-c" else "flush", value.strip())
        case "-R" | "-C":
            names = value.split()
            if len(names) % 2:
                raise SeamvoxError(f'{flag} needs pairs of names, as in "old new", not {value!r:.40}')
            (options.renamed if flag == "-R" else options.cloned).update(zip(names[1::2], names[::2], strict=True))
        case "-I":
            _read_init_file(options, value)
        case "-e":
            options.ignore_unknown = True
        case "-s":
            options.smooth = False
        case "-i":
            options.describe = True


def _positive(flag: str, value: str) -> float:
    try:
        number = float(value)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise SeamvoxError(f"{flag} needs a number more than 0, not {value!r:.40}")
    return number


def _read_init_file(options: Options, path: str) -> None:
    for number, line in enumerate(read_text(path, 1 << 20).split("\n"), 1):
        if command := _INIT_LINE.search(line):
            flag = _FLAGS[command[1]]
            try:
                _apply(options, flag, " ".join(command[2].split()[: 2 if flag in ("-R", "-C") else 1]))
            except SeamvoxError as error:
                raise SeamvoxError(f"{path}, line {number}: {str(error).replace(flag, command[1], 1)}") from None
