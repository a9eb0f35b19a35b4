"""The classes of token, in the order in which they are tried."""

import re
from functools import cache, lru_cache

from seamvox.text.written import addresses, characters, emoji, markdown, numbers, roman, scripts, signs, technical
from seamvox.text.written.rules import Place, Reading, Rule

RULES = [
    rule for kind in (markdown, emoji, technical, addresses, roman, numbers, scripts, signs) for rule in kind.rules
]

# Most letters that are signs stand within an ordinary word, where no rule wants them.
_NOT_WITHIN_WORD = r"(?<![A-Za-z][a-z])(?<![A-Z]{3})(?!(?<=[a-z])(?<!\d.)[a-hjkm-uwyz])"


@cache
def any_trigger(other_signs: str, for_ascii: bool) -> re.Pattern[str]:
    """Return a pattern that finds any rule's trigger, or one of ``other_signs``.

    It starts with one character class, which the regular expression engine searches for without trying the rest.
    It then looks back at that character, since a choice that starts with a class is also passed over quickly.
    """
    conditions: dict[str, list[str]] = {}
    for rule in RULES:
        conditions.setdefault(rule.signs, []).append(rule.condition)
    always = _union([other_signs, characters.UNUSUAL, *(signs for signs, each in conditions.items() if "" in each)])
    cases = [f"[{signs}](?={'|'.join(each)})" for signs, each in conditions.items() if "" not in each]
    source = f"[{_union([always, *conditions])}]{_NOT_WITHIN_WORD}(?<=[{always}]|{'|'.join(cases)})"
    # Wide ranges of characters take 20 ms to compile, which would delay a program's first words.
    return re.compile(re.sub(r"\\u\w+-\\[uU]\w+", "\x80", source) if for_ascii else source)


def _union(classes: list[str]) -> str:
    """Two signs such as && or || side by side would mean something else, so a sign that is always there parts them."""
    return "\\0".join(classes)


def rules_for(word: str) -> list[Rule]:
    """Return, in their order, the rules that one of a word's characters is a sign of."""
    return [RULES[index] for index in sorted(frozenset().union(*map(_signed_by, set(word))))]


def read_token(place: Place, rules: list[Rule]) -> Reading | None:
    """Return the first reading that one of the rules gives."""
    for rule in rules:
        if match := rule.pattern.compiled.match(place.text):
            result = rule.reader(match, place)
            if result is not None:
                return Reading(match.end(), result) if isinstance(result, str) else result
    return None


def compile_all(other_signs: str) -> None:
    for for_ascii in (True, False):
        any_trigger(other_signs, for_ascii)
    for rule in RULES:
        rule.pattern.match("")
    for code in range(128):
        _signed_by(chr(code))


@lru_cache(maxsize=1024)
def _signed_by(character: str) -> frozenset[int]:
    return frozenset(index for index, rule in enumerate(RULES) if _signs(rule.signs).match(character))


@cache
def _signs(signs: str) -> re.Pattern[str]:
    return re.compile(f"[{signs}]")
