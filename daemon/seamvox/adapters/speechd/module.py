"""Speech Dispatcher's module protocol. One thread: commands are answered between blocks of audio."""

import math
import os
import select
import sys
import time
from array import array
from collections.abc import Iterator
from functools import cache
from typing import BinaryIO

from seamvox.adapters.performing import Cue, perform
from seamvox.adapters.speechd.configuration import Configuration, read_configuration
from seamvox.adapters.speechd.messages import CAPITAL_BEEP, Settings, script
from seamvox.adapters.voices import Voices
from seamvox.engine.constants import RATE_HZ
from seamvox.engine.tuning import Tuning
from seamvox.errors import SeamvoxError
from seamvox.text.other_languages.espeak_process import keep_apart

_MESSAGES = ("SPEAK", "CHAR", "KEY", "SOUND_ICON")
_BEEP_HZ, _BEEP_SAMPLES, _BEEP_PEAK = 1500, 480, 6000

# Speech Dispatcher 0.11.4 falls silent for good if a message stops while it is still clearing up after the last stop.
# It stops one only after the module's final event, so that event never comes sooner than this.
_SHORTEST_MESSAGE_S = 0.025


class Module:
    def __init__(self, configuration: str | None, commands: int, replies: BinaryIO) -> None:
        self._configuration_path = configuration
        self._configuration = Configuration()
        self._commands, self._replies = commands, replies
        self._unread = bytearray()
        self._settings = Settings()
        self._voices: Voices | None = None
        self._speaking: Iterator[bytes | Cue] | None = None
        self._pausing = False
        self._begun_s = 0.0

    def run(self) -> int:
        try:
            while True:
                if self._speaking and not (self._unread or select.select([self._commands], [], [], 0)[0]):
                    self._speak_on(self._speaking)
                elif (status := self._obey(self._read_line())) is not None:
                    return status
        except EOFError:
            return 0

    def _obey(self, command: str) -> int | None:
        """Return an exit status if the command ends the module."""
        words = command.split()
        if command == "INIT":
            return self._initialise()
        if command == "QUIT":
            self._send("210 OK QUIT")
            return 0
        if command == "STOP":
            self._end("703 STOP")
        elif command == "PAUSE":
            self._pausing = self._speaking is not None
        elif command == "SET":
            self._send("203 OK RECEIVING SETTINGS")
            self._send(self._change_settings(self._read_body()))
        elif command == "AUDIO":
            self._send("207 OK RECEIVING AUDIO SETTINGS")
            through_server = "audio_output_method=server" in self._read_body()
            self._send("203 OK AUDIO INITIALIZED" if through_server else "303 ERROR INVALID PARAMETER OR VALUE")
        elif command == "LOGLEVEL":
            self._send("207 OK RECEIVING LOGLEVEL SETTINGS")
            self._read_body()
            self._send("203 OK LOGLEVEL SET")
        elif words[:2] in (["DEBUG", "ON"], ["DEBUG", "OFF"]):
            self._send(f"200 OK DEBUGGING {words[1]}")
        elif self._voices and words[:2] == ["LIST", "VOICES"]:
            self._list_voices(self._voices, *words[2:3])
        elif self._voices and command in _MESSAGES:
            self._begin(self._voices, command)
        else:
            self._send("300 ERR UNKNOWN COMMAND")
        return None

    def _initialise(self) -> int | None:
        try:
            keep_apart()
            self._configuration = found = read_configuration(self._configuration_path)
            self._voices = Voices(found.voices, found.lexicon, with_bundled=True)
        except SeamvoxError as error:
            print(f"sd_seamvox: {error}", file=sys.stderr)
            self._send(f"399-{' '.join(str(error).splitlines())}", "399 ERR CANT INIT MODULE")
            return 1
        self._send("299-Seamvox is ready", "299 OK LOADED SUCCESSFULLY")
        return None

    def _list_voices(self, voices: Voices, language: str = "") -> None:
        for name, tag in voices.languages().items():
            if tag.lower().startswith(language.lower()):
                self._send(f"200-{name}\t{tag}\tnone")
        self._send("200 OK VOICE LIST SENT")

    def _change_settings(self, lines: list[str]) -> str:
        reply = "203 OK SETTINGS RECEIVED"
        for name, equals, value in (line.partition("=") for line in lines):
            if not equals:
                reply = "302 ERROR BAD SYNTAX"
            elif not self._settings.change(name, value):
                reply = "303 ERROR INVALID PARAMETER OR VALUE"
        return reply

    def _begin(self, voices: Voices, kind: str) -> None:
        self._end("703 STOP")
        self._send("202 OK RECEIVING MESSAGE")
        body = "\n".join(self._read_body())
        if not body:
            self._send("301 ERROR CANT SPEAK")
            return
        self._begun_s = time.monotonic()
        self._send("200 OK SPEAKING", "701 BEGIN")
        if kind == "SOUND_ICON" and self._send_icon(body):
            self._speaking = iter(())
            return
        settings = self._settings
        # The server says male1 for every client that has chosen nothing, so a configured default comes first.
        is_usual = settings.voice == "male1" and self._configuration.voices
        voice_type = (None, 0) if is_usual else settings.gender_and_variant()
        synthesizer = voices.choose(settings.synthesis_voice, settings.language, *voice_type)
        items = script(kind, body, settings, synthesizer.voice.median_f0_hz)
        tuning = _tuning(settings.pitch_range)
        self._speaking = perform(
            items,
            synthesizer.voice,
            settings.prosody(),
            synthesizer.lexicon,
            tuning=tuning,
            last_pause=False,
            options=self._configuration.options,
        )

    def _speak_on(self, speaking: Iterator[bytes | Cue]) -> None:
        try:
            item = next(speaking, None)
        except SeamvoxError as error:
            print(f"sd_seamvox: {error}", file=sys.stderr)
            item = None
        if item is None:
            self._end("702 END")
        elif isinstance(item, bytes):
            self._send_audio(item)
        elif item == CAPITAL_BEEP:
            if not self._send_icon("capital"):
                self._send_audio(_beep(self._settings.prosody().volume))
        else:
            self._send(f"700-{item.name}", "700 INDEX MARK")
            if self._pausing and item.name.startswith("__spd_"):  # the server can resume only from its own marks
                self._end("704 PAUSE")

    def _end(self, event: str) -> None:
        if self._speaking is not None:
            self._speaking, self._pausing = None, False
            time.sleep(max(self._begun_s + _SHORTEST_MESSAGE_S - time.monotonic(), 0))
            self._send(event)

    def _send_icon(self, name: str) -> bool:
        """Have the server play an icon's file, if there is one."""
        if path := self._configuration.icon_path(name):
            self._send(f"706-{path}", "706 ICON")
        return bool(path)

    def _send_audio(self, pcm: bytes) -> None:
        fields = {"bits": 16, "num_channels": 1, "sample_rate": RATE_HZ, "num_samples": len(pcm) // 2}
        fields["big_endian"] = int(sys.byteorder == "big")
        header = "".join(f"705-{name}={value}\n" for name, value in fields.items()).encode()
        escaped = pcm.replace(b"\x7d", b"\x7d\x5d").replace(b"\n", b"\x7d\x2a")
        self._replies.write(b"%s705-AUDIO\0%s\n705 AUDIO\n" % (header, escaped))
        self._replies.flush()

    def _send(self, *lines: str) -> None:
        self._replies.write("".join(f"{line}\n" for line in lines).encode(errors="surrogateescape"))
        self._replies.flush()

    def _read_line(self) -> str:
        n_searched = 0
        while (end := self._unread.find(b"\n", n_searched)) < 0:
            n_searched = len(self._unread)
            chunk = os.read(self._commands, 1 << 16)
            if not chunk:
                raise EOFError
            self._unread += chunk
        line = self._unread[:end].decode(errors="ignore")
        del self._unread[: end + 1]
        return line

    def _read_body(self) -> list[str]:
        return [line.removeprefix(".") for line in iter(self._read_line, ".")]


@cache
def _tuning(pitch_range: int) -> Tuning:
    return Tuning(melody_gain=Tuning().melody_gain * (1 + pitch_range / 100))


def _beep(volume_db: float) -> bytes:
    peak = _BEEP_PEAK * 10 ** (volume_db / 20)
    tone = (
        math.sin(2 * math.pi * _BEEP_HZ / RATE_HZ * index) * math.sin(math.pi * index / _BEEP_SAMPLES) ** 2
        for index in range(_BEEP_SAMPLES)
    )
    return array("h", (round(peak * sample) for sample in tone)).tobytes()
