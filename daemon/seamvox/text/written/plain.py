"""Plain words: those that are said as they are written, and so need no reader."""

import re

from seamvox.text.written.short_forms import SUSPECTS

_WORDS = re.compile(
    r"""(?!```)(?:["'(*_`]{0,4}(?:[A-Za-z][a-z]{1,30}|[aAI](?![.)-]))(?:'[a-z]+|-[A-Za-z][a-z]+)*+"""
    r"""[-,.;:!?"')*_`]*+(?=\s) *)++"""
)
_SIGNS_TO_BLANKS = bytes.maketrans(b"""-,;:!?"'()*_`""", b" " * 13)
# After one of these, or after a word in lower case, "I" is the pronoun.
_BEFORE_PRONOUN = frozenset("And But So If When Then Now Can May Do Did Am Should Will What How Why As Today".split())


def end_of_plain_words(text: str, start: int, limit: int) -> int:
    """Return where the plain words at ``start`` end, with their punctuation and blanks. A blank must follow each."""
    found = _WORDS.match(text, start, limit)
    if found is None:
        return start
    words = found[0].encode().translate(_SIGNS_TO_BLANKS).decode()
    if not SUSPECTS.isdisjoint(words.split()):
        at = start
        for word in words.split(" "):
            if word in SUSPECTS and (word != "I" or _follows_name(text, at)):
                return max(start, text.rfind(" ", 0, at) + 1)
            at += len(word) + 1
    return found.end()


def _follows_name(text: str, at: int) -> bool:
    *_, word, last = ["", *text[max(0, at - 20) : at].split(" ")]
    return not last and word.isalpha() and word.istitle() and word not in _BEFORE_PRONOUN
