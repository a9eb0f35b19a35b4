"""What Speech Dispatcher's settings mean, and the script for each kind of message."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from seamvox.text.documents.script import Cue, Item, Prosody
from seamvox.text.documents.spelling import character_name, key_words
from seamvox.text.documents.ssml import parse_ssml

CAPITAL_BEEP = Cue("\n")  # no mark of a client's can have this name, since each is reported on one line

FASTEST_RATE, SLOWEST_RATE = 5.0, 1 / 3
PITCH_SPAN_CENTS = 800

_LEVELS = ("rate", "pitch", "pitch_range", "volume")
_CHOICES = {
    "punctuation_mode": ("none", "some", "most", "all"),
    "spelling_mode": ("off", "on"),
    "cap_let_recogn": ("none", "spell", "icon"),
}
_SOME = r"#$%&*+/<=>@\\^_|~"
_SPOKEN_PUNCTUATION = {
    "some": re.compile(f"[{_SOME}]"),
    "most": re.compile(rf"""[{_SOME}"“”()\[\]{{}}:;`–—-]"""),
    "all": re.compile(r"[^\w\s]|_"),
}
_SAID_IN_PROSE = re.compile("[¢£¥€°℃℉\u2600-\u2775\U0001f000-\U0001faff]")  # currencies, degrees and emoji
_SPLIT_DECIMAL = re.compile(r"(?<=\d) (?=\.\d)")  # the server writes $5.50 as $5 .50
_CAPITALISED = re.compile(r"(?<![\w'’])(?=[^\W\d_])")


@dataclass
class Settings:
    """Named as in the protocol. Levels run from -100 to 100."""

    rate: int = 0
    pitch: int = 0
    pitch_range: int = 0
    volume: int = 100
    punctuation_mode: str = "none"
    spelling_mode: str = "off"
    cap_let_recogn: str = "none"
    language: str = ""
    synthesis_voice: str = ""
    voice: str = ""  # a type, such as male1, female3 or child_male

    def change(self, name: str, value: str) -> bool:
        """Return False for a wrong value. A setting that means nothing here is ignored."""
        if name in _LEVELS:
            if not (re.fullmatch(r"[-+]?[0-9]{1,3}", value) and abs(int(value)) <= 100):
                return False
            setattr(self, name, int(value))
        elif name in _CHOICES:
            if value not in _CHOICES[name]:
                return False
            setattr(self, name, value)
        elif name in ("language", "synthesis_voice"):
            setattr(self, name, "" if value == "NULL" else value)
        elif name == "voice":
            self.voice = value.lower()
        return True

    def gender_and_variant(self) -> tuple[str | None, int]:
        match = re.fullmatch("(?:child_)?(male|female)([1-3]?)", self.voice)
        return (match[1], int(match[2] or 1) - 1) if match else (None, 0)

    def prosody(self) -> Prosody:
        rate = (FASTEST_RATE if self.rate > 0 else SLOWEST_RATE) ** (abs(self.rate) / 100)
        volume_db = 20 * math.log10(max((self.volume + 100) / 200, 1e-5))
        return Prosody(rate, self.pitch / 100 * PITCH_SPAN_CENTS, volume_db).on_top_of(Prosody())


def script(kind: str, body: str, settings: Settings, usual_hz: float) -> Iterator[Item]:
    """Yield what to say for SPEAK, CHAR, KEY or SOUND_ICON. An icon that has no file is named."""
    if kind == "SOUND_ICON":
        yield re.sub("[_-]", " ", body)
    elif kind in ("CHAR", "KEY"):
        body = unicodedata.normalize("NFC", body)
        for word in key_words(body) if kind == "KEY" else [body]:
            yield from _character(word, settings) if len(word) == 1 else [word]
            yield " "
    else:
        items = list(parse_ssml(body, usual_hz))
        # Orca echoes a key as a text of one character, which as prose might be silent or be taken for a word.
        lone = unicodedata.normalize("NFC", "".join(item for item in items if isinstance(item, str)).strip())
        for item in items:
            if isinstance(item, str) and len(lone) == 1 and item.strip():
                yield from _character(lone, settings)
            elif isinstance(item, str):
                yield from _text(_SPLIT_DECIMAL.sub("", item), settings)
            else:
                yield Cue(" ".join(item.name.splitlines())) if isinstance(item, Cue) else item


def _text(text: str, settings: Settings) -> Iterator[Item]:
    if settings.spelling_mode == "on":
        for character in unicodedata.normalize("NFC", text):
            yield from _character(character, settings)
            yield ", "
        return
    if signs := _SPOKEN_PUNCTUATION.get(settings.punctuation_mode):
        text = signs.sub(_name_sign, text)
    if settings.cap_let_recogn == "none":
        yield text
        return
    for part in _CAPITALISED.split(text):
        if part[:1].isupper():
            yield _capital(settings)
        yield part


def _name_sign(sign: re.Match[str]) -> str:
    character, at = sign.group(), sign.start()
    before, after = sign.string[max(at - 1, 0) : at], sign.string[at + 1 : at + 2]
    is_apostrophe = character in "'’" and before.isalpha() and after.isalpha()
    is_sign = unicodedata.category(character)[0] in "PS" and not _SAID_IN_PROSE.match(character)
    if is_apostrophe or not (is_sign or character.isascii()):
        return character
    pause = character if character in ".,;:!?" and not after.strip() else ""
    return f" {character_name(character)}{pause} "


def _character(character: str, settings: Settings) -> Iterator[Item]:
    if character.isupper() and settings.cap_let_recogn != "none":
        yield _capital(settings)
    yield character_name(character)


def _capital(settings: Settings) -> Item:
    return CAPITAL_BEEP if settings.cap_let_recogn == "icon" else " capital "
