"""Pronounce one clause, keeping each word's place in the text."""

import re
import unicodedata
from functools import lru_cache

from seamvox.engine.clause import Clause, Word
from seamvox.engine.constants import PRIMARY, SECONDARY
from seamvox.phones.alphabets import ENGLISH, Phones, is_english
from seamvox.text.cutter import Piece
from seamvox.text.lexicon import Lexicon
from seamvox.text.readings import Token, respell
from seamvox.text.words import phones_of_words

_RUN = re.compile(r"\x1b\[[0-9;]*[A-Za-z]|(?P<word>[^\s\x00-\x1f\x7f-\x9f]+)")  # terminal colours are passed over
_AROUND = "\"'`“”„‘’‚«»‹›()[]{}_,;:…—―¿¡。！？，；：、「」•·"
_BEFORE = re.compile(rf"(?:[{re.escape(_AROUND)}]|[*<–-]+(?=[^\W\d])|\*+(?=[\d$])|\.\.+)*")
_AFTER = _AROUND + ".!?"

# Soft hyphens, direction marks, variation selectors and skin tones: eSpeak names them or stumbles over them.
_UNSEEN = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff\U0001f3fb-\U0001f3ff]")
_PICTURE = re.compile("([\U0001f1e6-\U0001f1ff]{2}|[\u2190-\u2bff\U0001f000-\U0001faff])\u200d?")
_PLAIN = str.maketrans("’‘ʼ−‐‑", "'''---")


def pronounce_clause(piece: Piece, language: str, lexicon: Lexicon | None) -> Clause:
    """Words that make no sound are left out, so the clause may have none."""
    spans, tokens = [], []
    for run in _RUN.finditer(piece.text):
        start, end, token = _trim(run["word"] or "")
        if token.text:
            spans.append((run.start() + start, run.start() + end))
            tokens.append(token)
    if not tokens:
        return Clause((), piece.ending)

    if is_english(language):
        said = phones_of_words(respell(tokens), language)
        _ensure_accent(said)
    else:  # in some languages eSpeak NG 1.52 garbles the names of emoji, and sometimes crashes on them
        said = phones_of_words([_PICTURE.sub("", token.text) for token in tokens], language)
    words = []
    for (start, end), token, phones in zip(spans, tokens, said, strict=True):
        if lexicon is not None:
            phones = lexicon.look_up(token.text) or phones
        if phones:
            symbols, stress = zip(*phones, strict=True)
            words.append(Word(piece.text[start:end], symbols, stress, piece.start + start, piece.start + end))
    return Clause(tuple(words), piece.ending)


@lru_cache(maxsize=4096)
def _trim(run: str) -> tuple[int, int, Token]:
    """Return where the word in a run of non-blank characters starts and ends, and the word in its plainest form."""
    if run.isascii() and run.isalpha():
        return 0, len(run), Token(run, has_dot=False)
    before = _BEFORE.match(run)
    start = before.end() if before else 0
    word = run[start:].rstrip(_AFTER)
    word = word.rstrip(_AFTER + "*>–-") or word  # these are signs only when they stand alone
    end = start + len(word)
    if not word.isascii():
        word = unicodedata.normalize("NFC", _UNSEEN.sub("", word)).translate(_PLAIN)
        if (plain := unicodedata.normalize("NFKC", word)).isalpha() and word.isalpha():
            word = plain  # ligatures, and wide or mathematical letters
        word = _PICTURE.sub(r" \1 ", word).strip()
    return start, end, Token(word, run.startswith(".", end))


def _ensure_accent(words: list[Phones]) -> None:
    """Stress the last vowel that can bear it if none is stressed, as in "it is" or a lone "to"."""
    if any(stress == PRIMARY for phones in reversed(words) for _, stress in phones):
        return
    vowels = [
        (stress == SECONDARY, symbol != "ə", index, place)
        for index, phones in enumerate(words)
        for place, (symbol, stress) in enumerate(phones)
        if ENGLISH[symbol] == "vowel"
    ]
    if vowels:
        *_, index, place = max(vowels)
        phones = words[index]
        symbol = "ʌ" if phones[place][0] == "ə" else phones[place][0]
        words[index] = (*phones[:place], (symbol, PRIMARY), *phones[place + 1 :])
