"""What a reader is given, what it returns, and how a class of token lists its readers."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

from seamvox.text.english import usual_reading

GAP = "|"  # in a reading, where the written text has a blank: each written word then gets its own word mark

SENTENCE_END = "\x1e"  # like a line end, but two of them end no paragraph

_WORD = re.compile(r"[^\W_]+(?:'[^\W_]+)?")
_EARLIER_SENTENCES = re.compile(r".*(?:[^\W\d_]{5}\.\s|[!?]\s|\d\.\s|[\n\v\f])", re.DOTALL)
_NEXT_WORD = re.compile(r"[*_]{0,3} +[*_\"]{0,3}([^\W_]+(?:'[^\W_]+)?)")


class TooSoonError(Exception):
    """The step depends on text that has not come yet."""


class Reading(NamedTuple):
    """What is said for the first ``n_chars`` of a place's text."""

    n_chars: int
    spoken: str
    opens_link_target: bool = False  # what follows is silent, up to a closing bracket


class Place:
    """A token in its surroundings.

    ``text`` starts at the token and goes on for a few words, but not past the end of its line or clause.
    ``beyond(n)`` is the first run of non-blanks after ``n`` characters, even in the next clause, or "" if the line ends
    first. Speech waits until that has arrived, so readers ask only when they must.
    """

    def __init__(self, before: str, text: str, beyond: Callable[[int], str], names_emoji: bool) -> None:
        self.before = before
        self.text = text
        self.beyond = beyond
        self.names_emoji = names_emoji

    @cached_property
    def words_before(self) -> list[str]:
        """The words so far in this sentence, as written."""
        earlier = _EARLIER_SENTENCES.match(self.before)
        return _WORD.findall(self.before, earlier.end() if earlier else 0)

    @cached_property
    def previous(self) -> str:
        """The word just before the token, as written, or "" if anything that is heard stands between them."""
        words = self.words_before
        return words[-1] if words and self.before.rstrip(' *_"`#').endswith(words[-1]) else ""

    @cached_property
    def usual(self) -> Reading:
        """How the library would read the token."""
        return Reading(*usual_reading(self.before, self.text))

    @cached_property
    def line_before(self) -> str:
        return (self.before + "$").splitlines()[-1][:-1]

    @property
    def starts_line(self) -> bool:
        return not self.line_before.strip(" \t>")

    @property
    def starts_item(self) -> bool:
        """Whether only Markdown's marks stand before the token on its line."""
        return not self.line_before.strip(" \t>#*+•-")

    @property
    def is_attached(self) -> bool:
        """Whether the token follows a letter or digit with nothing between them."""
        return self.before[-1:].isalnum()

    def follows(self, cues: frozenset[str], within: int = 1) -> bool:
        """Whether one of the last few words is among ``cues``, which are in lower case."""
        return any(word.lower() in cues for word in self.words_before[-within:])

    def precedes(self, cues: frozenset[str], end: int, within: int = 1) -> bool:
        return any(word.lower() in cues for word in _WORD.findall(self.text, end)[:within])

    def word_after(self, end: int) -> str:
        """The word after the blank at ``end``, as written, or "" if there is none."""
        found = _NEXT_WORD.match(self.text, end)
        return found[1] if found else ""


Match = re.Match[str]
Reader = Callable[[Match, Place], Reading | str | None]


class Pattern:
    """A regular expression that is compiled when it is first used, since most are never needed."""

    def __init__(self, source: str) -> None:
        self._source = source

    @cached_property
    def compiled(self) -> re.Pattern[str]:
        return re.compile(self._source)

    def match(self, text: str, at: int = 0) -> Match | None:
        return self.compiled.match(text, at)

    def search(self, text: str, at: int = 0) -> Match | None:
        return self.compiled.search(text, at)


class Rule(NamedTuple):
    signs: str
    condition: str
    pattern: Pattern
    reader: Reader


class Rules(list[Rule]):
    """A class of token: patterns, each with its reader, tried in the order in which they were added."""

    def add(self, pattern: str, signs: str, condition: str = "") -> Callable[[Reader], Reader]:
        """Register a reader. It returns the words for the match, a Reading of another length, or None to decline.

        A word is offered to the rules only if it holds some rule's trigger: one of ``signs``, which are written as in
        a character class, and straight after it ``condition``, which must not look past the next blank. Most text
        has no trigger, and costs no time here.
        """

        def register(reader: Reader) -> Reader:
            self.append(Rule(signs, condition, Pattern(pattern), reader))
            return reader

        return register


def after_any(words: Iterable[str], then: Iterable[str]) -> str:
    """Return a trigger's condition: the last three letters of one of the words, a blank, and one of the patterns."""
    endings = "|".join(sorted({re.escape(word[-3:].lower()) for word in words}))
    return "(?i:" + "|".join(f"(?<=(?:{endings}) {pattern})" for pattern in then) + ")"


def gap(written: str | None) -> str:
    """What joins two parts of a reading that had ``written`` between them."""
    return GAP if written and " " in written else " "
