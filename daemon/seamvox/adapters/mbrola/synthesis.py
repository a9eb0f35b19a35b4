"""Speak .pho input as it arrives, one utterance for each flushed stretch."""

import math
import os
import sys
from collections.abc import Iterator

from seamvox.adapters.mbrola.cancellation import Cancellation
from seamvox.adapters.mbrola.options import Options
from seamvox.engine.constants import RATE_HZ, SILENCE, VOLUME_RANGE_DB
from seamvox.engine.voice import Voice
from seamvox.errors import RequestError, VoiceError
from seamvox.files import audio, outfile
from seamvox.files.textfile import read_chunks
from seamvox.phones.alphabets import ENGLISH, symbols
from seamvox.phones.parsing import check_packed_phones, check_symbol
from seamvox.phones.pho import PhoReader, whole_lines
from seamvox.speech import Speech
from seamvox.voices import BUNDLED, find_bundled

# The gender of the MBROLA voice that each phone set belongs to, whose pitch the files will ask for.
_PHONE_SETS = {"us1": "female", "us2": "male", "us3": "male", "en1": "male"}
_BLOCK_SAMPLES = 16_384


def synthesize(options: Options, cancelled: Cancellation) -> None:
    voice, alphabet = _load_voice(options.voice)
    to_stdout = options.output is not None and options.output.startswith("-")
    if options.describe:
        print(_description(voice, alphabet), file=sys.stderr if to_stdout else sys.stdout)
    if options.output is None:
        return
    audio_format = audio.AUDIO_FORMATS.get("." + options.output.lower().rpartition(".")[2], "raw")
    speaker = _Speaker(voice, alphabet, options, cancelled)
    blocks = (block for path in options.inputs for block in speaker.speak_file(path))
    with outfile.create("-" if to_stdout else options.output) as file:
        audio.write_audio(file, blocks, audio_format, options.rate_hz, n_declared=0)


def _load_voice(argument: str) -> tuple[Voice, str]:
    """A name that ends in us1 and so on is never opened: MBROLA's databases are licensed for MBROLA alone."""
    name = os.path.basename(argument.rstrip("/"))
    if gender := _PHONE_SETS.get(name.lower()):
        return Voice.load(next((voice.name for voice in BUNDLED if voice.gender == gender), None)), name.lower()
    if not (name.lower().endswith(".svx") or find_bundled(argument)):
        choices = ", ".join((*_PHONE_SETS, *(voice.name for voice in BUNDLED)))
        raise VoiceError(f"cannot use the MBROLA voice {name!r}; give a .svx file, or {choices}")
    return Voice.load(argument), "sampa"


def _description(voice: Voice, alphabet: str) -> str:
    phones = symbols(alphabet) if ENGLISH.keys() <= set(voice.phones) else voice.phones
    facts = {"Voice": voice.name, "Language": voice.language, "Licence": voice.licence, "Made from": voice.provenance}
    facts |= {"Rate": f"{RATE_HZ} Hz", "Pitch": f"{voice.median_f0_hz:.0f} Hz", "Phones": " ".join(phones)}
    return "\n".join(f"{name}: {fact}" for name, fact in facts.items())


class _Speaker:
    def __init__(self, voice: Voice, alphabet: str, options: Options, cancelled: Cancellation) -> None:
        self._voice, self._alphabet, self._options, self._cancelled = voice, alphabet, options, cancelled
        self._volume_db = min(max(20 * math.log10(options.volume_ratio), VOLUME_RANGE_DB[0]), VOLUME_RANGE_DB[1])
        self._tuning = None
        if not options.smooth:
            from seamvox.engine.tuning import Tuning

            self._tuning = Tuning(ssfl_ms=0.0, ssfl_stressed_ms=0.0)
        self._speech: Speech | None = None

    def speak_file(self, path: str) -> Iterator[bytes]:
        options = self._options
        reader = PhoReader(
            "standard input" if path == "-" else path,
            self._symbol,
            self._voice.median_f0_hz,
            *(options.time_ratio, options.pitch_ratio, options.comment, options.flush),
            slowing=options.rate_hz / RATE_HZ,
        )
        for lines in whole_lines(read_chunks(path)):
            reader.feed(lines)
            while reader.has_lines:
                if self._cancelled.is_set:
                    self._speech = None
                    self._cancelled.is_set = not reader.skip()
                else:
                    yield from self._speak(*reader.read())
        yield from self._speak(reader.finish(), ends_stretch=True)
        self._cancelled.is_set = False

    def _speak(self, packed_phones: bytes, ends_stretch: bool) -> Iterator[bytes]:
        if phones := check_packed_phones(self._voice, packed_phones, self._alphabet):
            self._speech = self._speech or Speech(
                self._voice, alphabet=self._alphabet, volume=self._volume_db, tuning=self._tuning, keeps_marks=False
            )
            self._speech.feed_phones(phones)
        speech = self._speech
        if speech is None:
            return
        if ends_stretch:
            speech.finish()
            self._speech = None
        while not self._cancelled.is_set and (block := speech.read(_BLOCK_SAMPLES)):
            yield block

    def _symbol(self, name: str) -> str:
        options = self._options
        # MBROLA renames first, so a clone is of a new name.
        symbol = options.cloned.get(name, name)
        was_renamed = symbol in options.renamed.values() and symbol not in options.renamed
        try:
            if was_renamed and name not in options.cloned:
                raise RequestError(f"the phone {name!r} has been renamed")
            symbol = options.renamed.get(symbol, symbol)
            check_symbol(self._voice, symbol, self._alphabet)
        except RequestError as error:
            if not options.ignore_unknown:
                raise
            print(f"seamvox-mbrola: warning: {error}; saying silence instead", file=sys.stderr, flush=True)
            return SILENCE
        return symbol
