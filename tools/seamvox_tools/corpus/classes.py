"""The class of each phone of a corpus's own set: from the user's file, from IPA, or from how it sounds."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.constants import PHONE_CLASSES, SILENCE
from seamvox.files.textfile import read_text
from seamvox_tools.corpus.features import HOP_S, band_levels_db
from seamvox_tools.corpus.refine import Job, Recording
from seamvox_tools.corpus.take import CorpusError

MAX_PHONES = 255

_IPA_LETTERS = {
    "vowel": "aeiouyæɐɑɒɔəɘɚɛɜɝɞɤɨɪɯɵøœɶʉʊʌʏᵻ",
    "nasal": "mnɱɲɳŋɴ",
    "approximant": "jlrwɥɫɭɰɹɺɻɽɾʀʋʎʟʙ",
    "voiced_fricative": "vzβðɣɦɮʁʐʑʒʕʝ",
    "fricative": "fhsxçħɕɧɬɸʂʃʍθχ",
    "voiced_stop": "bdgɓɖɗɟɠɡɢʄʣʤʥ",
    "stop": "ckpqtʈʔʦʧʨ",
}
_IPA = {letter: name for name, letters in _IPA_LETTERS.items() for letter in letters}
_SAMPA = dict(zip("@{}&12369STCXZDGBRNJLH?4", "əææɶɨøɜɐœʃθçχʒðɣβʁŋɲʎɥʔɾ", strict=True))

# In dB: the levels below 300 Hz, in the formant range and above 4 kHz; the rise from a closure; and how far the
# formant range stands above its neighbours'.
_TYPICAL_DB = {
    "vowel": (-6, -11, -26, 3, 8),
    "nasal": (-4, -19, -35, 7, -4),
    "approximant": (-7, -15, -29, 7, 0),
    "voiced_fricative": (-12, -23, -18, 6, -7),
    "fricative": (-35, -26, -13, 5, -5),
    "voiced_stop": (-11, -30, -38, 19, -14),
    "stop": (-37, -35, -28, 25, -14),
}
_SPREAD_DB = np.array([6, 8, 14, 7, 4])
_LETTER_CREDIT = 5.0  # in squared spreads, to the class that the symbol's first letter suggests
_ENOUGH_TOKENS = 100
_NEIGHBOUR_FRAMES = 6


def read_phone_classes(path: str | Path) -> dict[str, str]:
    """Read lines of a class and its phones, such as ``nasal: m n nn``; or of one phone and its class."""
    classes: dict[str, str] = {}
    for number, line in enumerate(read_text(path, 1 << 16).split("\n"), 1):
        joined = re.sub(r"(?i)\bvoiced[ -](?=stop|fric)", "voiced_", line)
        cells = [re.sub(r'^"(.+)"$', r"\1", cell) for cell in re.split(r"[\s,;]+", joined) if cell.strip('"')]
        if not cells or cells[0].startswith("#"):
            continue
        head, _, attached = cells[0].partition(":")
        if name := _class_name(head):
            phones = [cell for cell in (attached, *cells[1:]) if cell not in ("", ":", "=")]
        elif len(cells) > 1 and (name := _class_name(cells[1])):
            phones = cells[:1]
        elif not classes and "class" in line.lower():
            continue  # a heading
        else:
            raise CorpusError(
                f"{path}, line {number}: {line.strip()!r:.40} names no class of {', '.join(PHONE_CLASSES)}"
            )
        for phone in phones:
            if classes.setdefault(phone, name) != name:
                raise CorpusError(f"{path}, line {number}: {phone!r} cannot be both {classes[phone]} and {name}")
    if not classes:
        raise CorpusError(f"{path} gives no phone a class; write lines such as 'nasal: m n'")
    return classes


def _class_name(cell: str) -> str | None:
    name = cell.lower().removesuffix("s")
    return name if name in PHONE_CLASSES else None


def classify(
    jobs: Sequence[Job], cepstra: Callable[[Recording], NDArray[np.float32]], given: Mapping[str, str]
) -> dict[str, str]:
    """Return the class of every phone in ``jobs``, silence first and the rest sorted."""
    phones = sorted({phone for _, script in jobs for phone in script.phones} - {SILENCE})
    if len(phones) >= MAX_PHONES:
        raise CorpusError(
            f"the labels use {len(phones)} symbols ({', '.join(phones[:3])}, ...) and a voice holds {MAX_PHONES}; "
            "label phones, not words or syllables"
        )
    labelled = any(script.ends_s is not None for _, script in jobs)
    is_ipa = sum(not phone[0].isascii() and phone[0] in _IPA for phone in phones) >= 2 or not labelled
    classes = {phone: given.get(phone) or (_by_ipa(phone) if is_ipa else None) for phone in phones}
    sounds = _measure(jobs, cepstra, {phone for phone, name in classes.items() if name is None})
    return {SILENCE: "silence"} | {phone: name or _by_sound(phone, sounds[phone]) for phone, name in classes.items()}


def _by_ipa(phone: str) -> str | None:
    return "vowel" if any(_IPA.get(letter) == "vowel" for letter in phone) else _by_letter(phone)


def _by_letter(phone: str) -> str | None:
    letter = _SAMPA.get(phone[0]) or next((c for c in phone.lower() if c.isalpha() and c not in "ʰⁿᵐᵑ"), "")
    return _IPA.get(letter) or _IPA.get(unicodedata.normalize("NFD", letter)[:1])


def _by_sound(phone: str, tokens_db: list[list[float]]) -> str:
    suggested = _by_letter(phone)
    if not tokens_db:
        return suggested or "approximant"
    typical_db = np.median(tokens_db, axis=0)
    distances = {name: (((typical_db - db) / _SPREAD_DB) ** 2).sum() for name, db in _TYPICAL_DB.items()}
    return min(distances, key=lambda name: distances[name] - _LETTER_CREDIT * (name == suggested))


def _measure(
    jobs: Sequence[Job], cepstra: Callable[[Recording], NDArray[np.float32]], phones: set[str]
) -> dict[str, list[list[float]]]:
    tokens = defaultdict(list)
    wanted = Counter(dict.fromkeys(phones, _ENOUGH_TOKENS))
    for recording, script in jobs:
        if script.ends_s is None or not any(wanted[phone] > 0 for phone in script.phones):
            continue
        levels = band_levels_db(cepstra(recording))
        low, formants, high, whole = (levels[:, band].mean(axis=1) for band in np.s_[:3, 4:18, 24:, :])
        ends = np.rint(script.ends_s / HOP_S).astype(int)
        for phone, start, end in zip(script.phones[1:], ends, ends[1:], strict=False):
            n = end - start
            if wanted[phone] > 0 and n >= 5 and _NEIGHBOUR_FRAMES <= start < end < len(levels):
                wanted[phone] -= 1
                middle = slice(start + n // 4, end - n // 4)
                around = np.append(formants[start - _NEIGHBOUR_FRAMES : start], formants[end : end + _NEIGHBOUR_FRAMES])
                rise = whole[start + n // 2 : end - 1].max() - whole[start + 1 : end - n // 3].min()
                own = [float(band[middle].mean()) for band in (low, formants, high)]
                tokens[phone].append([*own, rise, own[1] - around.mean()])
    return tokens
