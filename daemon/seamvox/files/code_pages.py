"""Guess the encoding of text that is not Unicode: decode it in each way, and see which reads most like a language."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

_SAMPLE_BYTES = 4096
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ"
_CENTRAL = "áäčďéěíľňóôöőřšťúůüűýžąćęłńśźżăâîşţ"
_LETTER = r"[^\W\d_]"
_FITTING_SIGN = (
    rf"[’–—…\u00a0]|(?<!{_LETTER})[“‘„«¡¿£€§¶•©±µ]|[”»®™¢°²³½¼¾](?![a-z])|(?<=\d)[ºª×÷¥]|¥(?=\d)"
    rf"|(?<!{_LETTER})[×÷·†àéèÀÉ](?!{_LETTER})"
)
_CJK_PUNCTUATION = "、。，！？：；「」『』（）《》“”‘’…ー・\u3000"
_KANA = "".join(map(chr, range(0x3041, 0x30F7)))
_SIMPLIFIED = (
    "的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里好天文"
)
_TRADITIONAL = (
    "的一是不了在人有我他這個們中來上大為和國地到以說時要就出會可也你對生能而子那得於著下自之年過發後作裡好天文"
)
_HANGUL = "이다는의에을를가하고은지한기서로도사리나어니자대시수있그요세안습"


class Guess(NamedTuple):
    encoding: str
    fit: float  # about 1 for ordinary text, and near 0 for gibberish


def guess_code_page(data: bytes) -> Guess:
    """``data`` has at least one byte outside ASCII, and may end within a character."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 1) if first else 0
    words = data[start : start + 64 * _SAMPLE_BYTES].split()
    sample = b" ".join(word for word in words if not word.isascii())[:_SAMPLE_BYTES]
    guesses = []
    for encoding, head_start, points in _CANDIDATES:
        text = sample.decode(encoding, "replace")
        n_wide = len(text) - len(text.encode("ascii", "ignore"))
        guesses.append(Guess(encoding, head_start + (points(text) - text[:-1].count("\ufffd")) / max(n_wide, 1)))
    return max(guesses, key=lambda guess: guess.fit)


def _latin_points(letters: str, text: str) -> float:
    """An accent belongs beside a plain letter, and a sign where a writer would put it."""
    capitals = letters.replace("ß", "").upper()
    small = rf"(?<=[A-Za-z])[{letters}]|[{letters}](?=[{letters}]?[a-z])"
    capital = rf"(?<![a-z])[{capitals}](?=[A-Za-z])|(?<=[A-Z])[{capitals}]"
    return len(re.findall(f"{small}|{_FITTING_SIGN}|{capital}", text))


def _alphabet_points(letters: str, commonest: str, text: str) -> float:
    """Another alphabet fills whole words, in one case or with one capital."""
    points = 0.8 * len(re.findall("[«»—–…№]", text))
    for word in re.findall(f"{_LETTER}+", text):
        if re.fullmatch(f"[{letters}]+", small := word.lower()):
            by_case = 1 if word[1:] == small[1:] else 0.7 if word.isupper() else 0
            points += by_case * sum(1.1 if letter in commonest else 0.6 for letter in small)
    return points


def _ideograph_points(encoding: str, first: int, last: int, commonest: str, text: str) -> float:
    """Each standard keeps its everyday characters together, from the code ``first`` to ``last``."""
    points = 0.0
    for run in re.finditer("[^\0-\x7f]+", text):
        is_in_word = len(run[0]) == 1 and re.search("[A-Za-z]", text[max(0, run.start() - 1) : run.end() + 1])
        for character in run[0]:
            code = int.from_bytes(character.encode(encoding, "ignore"))
            is_everyday = first <= code <= last and (code & 0x80 or encoding in ("cp932", "cp950"))
            worth = 1.2 if character in commonest + _CJK_PUNCTUATION else 0.8 if is_everyday else 0.3 * (code > 0xFF)
            points += worth / 2 if is_in_word else worth
    return points


# Each encoding, a head start for being usual, and how its text earns points. The first wins a tie.
_CANDIDATES: tuple[tuple[str, float, Callable[[str], float]], ...] = (
    ("cp1252", 0.12, partial(_latin_points, _WESTERN)),
    ("mac_roman", 0, partial(_latin_points, _WESTERN)),
    ("cp850", 0, partial(_latin_points, _WESTERN)),
    ("cp1250", 0, partial(_latin_points, _CENTRAL)),
    ("cp1251", 0.03, partial(_alphabet_points, "а-яёіїєґ", "оеаинтсрвл")),
    ("koi8_r", 0, partial(_alphabet_points, "а-яё", "оеаинтсрвл")),
    ("cp866", 0, partial(_alphabet_points, "а-яё", "оеаинтсрвл")),
    ("cp1253", -0.03, partial(_alphabet_points, "ά-ώ", "αοιετσνηρά")),
    ("gb18030", 0.02, partial(_ideograph_points, "gb18030", 0xB0A1, 0xD7F9, _SIMPLIFIED)),
    ("cp932", 0.02, partial(_ideograph_points, "cp932", 0x889F, 0x9872, _KANA)),
    ("cp950", 0, partial(_ideograph_points, "cp950", 0xA440, 0xC67E, _TRADITIONAL)),
    ("euc_jp", 0, partial(_ideograph_points, "euc_jp", 0xB0A1, 0xCFD3, _KANA)),
    ("cp949", 0, partial(_ideograph_points, "cp949", 0xB0A1, 0xC8FE, _HANGUL)),
)
