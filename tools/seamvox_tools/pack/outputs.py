"""What goes into the folder beside the two data files: C arrays, licence notices and samples."""

import io
from collections.abc import Mapping, Sequence
from importlib import metadata
from pathlib import Path

from seamvox import voices
from seamvox.engine.constants import RATE_HZ
from seamvox.engine.pieces import Spans
from seamvox.engine.utterance import LibraryUtterance
from seamvox.engine.voice import Voice
from seamvox.files.audio import write_audio
from seamvox.text import english
from seamvox_tools.printing import printable

_BYTES_A_LINE = 24
_NUMERALS = [f"{value}," for value in range(256)]
_MAX_SAMPLE_S = 120

C_HEADER = b"""/* Written by seamvox pack. NOTICE has the licences of this data. */
#ifndef SEAMVOX_DATA_H
#define SEAMVOX_DATA_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* voice.svx, for svx_voice_open_memory, and english.svd, for svx_dictionary_open_memory. */
extern const unsigned char seamvox_voice[], seamvox_english[];
extern const size_t seamvox_voice_bytes, seamvox_english_bytes;

#ifdef __cplusplus
}
#endif

#endif
"""


def c_source(arrays: Mapping[str, bytes]) -> bytes:
    lines = ["/* Written by seamvox pack. NOTICE has the licences of this data. */", '#include "seamvox_data.h"']
    for name, data in arrays.items():
        lines += ["", f"_Alignas(8) const unsigned char {name}[] = {{"]
        for at in range(0, len(data), _BYTES_A_LINE):
            lines.append("".join(map(_NUMERALS.__getitem__, data[at : at + _BYTES_A_LINE])))
        lines += ["};", f"const size_t {name}_bytes = sizeof {name};"]
    return "\n".join([*lines, ""]).encode()


def notice(voice: Voice) -> bytes:
    parts = {
        "Seamvox": metadata.distribution("seamvox").read_text("licenses/LICENSE") or "It is under the MIT licence.",
        "voice.svx": "\n".join(
            printable(line)
            for line in (
                f"It holds a part of the voice {voice.name}, compressed again.",
                f"Licence: {voice.licence}",
                f"Source: {voice.provenance}",
            )
        ),
    }
    if voices.find_bundled(voice.name):  # also when it was given as a file, or has been packed before
        parts["The bundled voices"] = Path(voices.__file__).with_name("voices.NOTICE").read_text(encoding="utf-8")
    parts["english.svd"] = Path(english.DATA_PATH).with_suffix(".NOTICE").read_text(encoding="utf-8")
    sections = (f"######## {title} ########\n\n{text.strip()}\n" for title, text in parts.items())
    return "\n\n".join(["Pass this notice on with any product that holds this data.\n", *sections]).encode()


def speak(voice: Voice, dictionary: english.Dictionary, line: str) -> bytes:
    """The samples that a device gives for the line: the library reads it, with none of Python's rules."""
    utterance, spans = LibraryUtterance(voice, prosody="natural", keeps_marks=False), Spans(dictionary.handle)
    spans.add(line)
    utterance.feed(spans)
    utterance.finish()
    return utterance.read(_MAX_SAMPLE_S * RATE_HZ)


def sample_wav(voice: Voice, dictionary: english.Dictionary, lines: Sequence[str]) -> bytes:
    file = io.BytesIO()
    write_audio(file, (speak(voice, dictionary, line) for line in lines), "wav")
    return file.getvalue()
