"""Whether a line end is where a sentence ends, or only where the prose was wrapped."""

from collections.abc import Callable

from seamvox.text.english import is_common
from seamvox.text.written.tables import word_set

SHORT_LINE_CHARS = 50  # prose is seldom wrapped narrower, so a shorter line needs a reason to run on
_LONG_LINE_CHARS = 130  # nobody wraps prose this wide
_NARROW_LINE_CHARS = 20  # a shorter line is spoken without waiting for the next

_UNFINISHING = word_set("""
    a an the and or but nor of to in at by for from with into as than that which whose my your his its our their
    i because if when while is are was were has had
""")


def runs_on(line: str, n_chars: int, is_in_prose: bool, next_word: Callable[[], str]) -> bool:
    """``line`` is the end of one that has ``n_chars``, and ``is_in_prose`` says that the one before ran on into it.

    Speech waits if ``next_word`` is called.
    """
    last_word = line.rsplit(maxsplit=1)[-1]
    is_full = SHORT_LINE_CHARS <= n_chars <= _LONG_LINE_CHARS
    if last_word.rstrip("\"')]*_”’")[-1:] in ".!?:;,":
        return is_full
    is_unfinished = last_word != "A" and last_word.lower() in _UNFINISHING
    if n_chars < _NARROW_LINE_CHARS and not (is_unfinished or is_in_prose):
        return False
    following = next_word().lstrip("\"'(“‘")
    if following[:1].islower() or not following:
        return bool(following)
    is_in_prose |= ". " in line[5:]
    if (is_unfinished and n_chars >= _NARROW_LINE_CHARS) or (is_in_prose and n_chars >= SHORT_LINE_CHARS):
        return True
    # An ordinary word has a capital where it starts a sentence, or within a name such as "United States".
    word = following.replace("’", "'").partition("'")[0].rstrip(".,:;!?")
    is_in_name = last_word.istitle() and is_common(last_word) and not last_word.endswith("day")
    starts_sentence = word.istitle() and word != "I" and is_common(word) and not is_in_name
    return (is_full or (is_in_prose and word == "I")) and not starts_sentence
