"""Share a budget between the voice and the dictionary, and shrink each to its share."""

import math
import random
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from seamvox.engine.voice import Voice
from seamvox.errors import SeamvoxError
from seamvox.text.english import Dictionary
from seamvox.text.lexicons.lexicon import Lexicon
from seamvox_tools.build.shrinking import least_voice_bytes, shrink_voice
from seamvox_tools.pack import english
from seamvox_tools.pack.dictionary import DictionaryShrinker, PackedDictionary
from seamvox_tools.pack.phrases import others_like
from seamvox_tools.pack.reading import phones_of

# At 1.5 MB this leaves 1.5% of everyday words mispronounced. Half as much leaves 4%, and twice as much 0.8%.
_DICTIONARY_SHARE = 0.08
_WHOLE_DICTIONARY_SHARE = 0.25  # the most that is given up to have every name and rare word
_N_PHRASE_CHARS = 60_000  # of the lines that are drawn from the phrases: about 1,500 lines

# A device says numbers, whatever else it says.
EVERYDAY_QUANTITIES = (
    "It is 21.5°C.",
    "The time is 7:45 AM.",
    "That will be $12.50.",
    "The battery is at 80%.",
    "There are 25 minutes left.",
    "Today is Friday, January 9.",
    "Go on for 350 m.",
)
_N_QUANTITY_LINES = 140


class Pack(NamedTuple):
    voice: bytes
    dictionary: PackedDictionary


def pack(
    voice: Voice, max_bytes: int, phrases: Sequence[str], lexicon: Lexicon | None, report: Callable[[str], None]
) -> Pack:
    """Raises SeamvoxError, with the least size that would do, if ``max_bytes`` is too small."""
    report("choosing the words")
    lines = _lines_like(phrases)
    shrinker = DictionaryShrinker(lines, lexicon)
    dictionary = _choose_dictionary(shrinker, voice, max_bytes)
    if not dictionary.sections.letter_network:
        report("there is no room for letter-to-sound, so any word that is not listed will be spelled")
    if differing := shrinker.lines_said_otherwise(dictionary):
        report(f"this is not said as with the whole dictionary, so listen to it: {differing[0]}")

    report("choosing the units")
    phones = phones_of(voice, Dictionary(shrinker.whole.file()), lines or _everyday_lines())
    if len(phones) == 1:
        raise SeamvoxError("the phrases have no English word")
    marks = [0.75, 0.5, 0.25]

    def on_progress(share: float) -> None:
        if marks and share >= marks[-1]:
            report(f"choosing the units: {marks.pop():.0%}")

    room_bytes = max_bytes - dictionary.n_bytes
    return Pack(shrink_voice(voice, room_bytes, phones, is_phrases=bool(phrases), on_progress=on_progress), dictionary)


def _lines_like(phrases: Sequence[str]) -> list[str]:
    """The phrases and others that they stand for, in random order, since only so many are used to choose units."""
    n_rounds = math.ceil(_N_PHRASE_CHARS / max(sum(map(len, phrases)), 1))
    lines = [*phrases, *islice(others_like(phrases), n_rounds * len(phrases))]
    random.Random(0).shuffle(lines)
    return lines


def _everyday_lines() -> list[str]:
    return [*islice(others_like(EVERYDAY_QUANTITIES), _N_QUANTITY_LINES), *english.lines_of(english.SENTENCES)]


def _choose_dictionary(shrinker: DictionaryShrinker, voice: Voice, max_bytes: int) -> PackedDictionary:
    n_voice_bytes = min(least_voice_bytes(voice), voice.n_bytes)
    room_bytes, n_whole_bytes = max_bytes - n_voice_bytes, shrinker.whole.n_bytes
    if n_whole_bytes <= min(_WHOLE_DICTIONARY_SHARE * max_bytes, room_bytes):
        return shrinker.whole
    share_bytes = round(_DICTIONARY_SHARE * max_bytes) + len(shrinker.whole.lexicon)
    usual = shrinker.within(min(max(share_bytes, max_bytes - voice.n_bytes), room_bytes))
    if usual.n_bytes <= room_bytes:
        return usual
    if (least := shrinker.least()).n_bytes <= room_bytes:
        return least
    least_mb, usual_mb = (math.ceil((n_voice_bytes + each.n_bytes) / 1000) / 1000 for each in (least, usual))
    raise SeamvoxError(
        f"--size {max_bytes / 1e6:g} is too small: the least that would do is {min(least_mb, usual_mb):g}, "
        f"or {usual_mb:g} if unlisted words are to be said and not spelled",
        code="too_small",
    )
