"""Abbreviations: titles, Latin, labels before a number, and letters with dots or slashes between them."""

from seamvox.text.english import letters
from seamvox.text.written import units
from seamvox.text.written.rules import Match, Place, Reading, Rules
from seamvox.text.written.short_forms import ALWAYS, BEFORE_NUMBER, LEADING, TITLES, WITH_DOT
from seamvox.text.written.stops import STARTERS
from seamvox.text.written.tables import table, with_letters, word_set

rules = Rules()

_SLASHED = table("""
    w/|W/ with, w/o|W/O without, w/in within, b/c because, c/o care of, n/a|N/A not applicable, and/or and or,
    y/o year old, A/C|a/c AC, I/O IO, P/E PE, b/w between, Y/N|y/n Y or N, s/he she or he, TL;DR|tl;dr TLDR
""")
_NEEDS_NO_DOT = word_set("Apt Ste Rm Rte Ext ext Tel Vol")
_SAYING = word_set("said say says answer answered is was or voted replied")


@rules.add(r"[A-Za-z]{1,3}[/;][A-Za-z]{0,2}(?![^\W_]|/)|[wW]/", needs="/;")
def _slashed(match: Match, place: Place) -> Reading | str | None:
    if match[0] not in _SLASHED:
        return Reading(2, "with") if match[0].startswith("w/") else None
    return with_letters(_SLASHED[match[0]])


@rules.add(r"((?:[A-Za-z]\.)*[A-Za-z]+)(\.(?=\d)|\.?(?![^\W_]|'[a-z]))")
def _listed(match: Match, place: Place) -> Reading | str | None:
    word, has_dot, end = match[1], bool(match[2]), match.end()
    if word in LEADING or (word.isupper() and word in ("MR", "MRS", "VS")):
        return with_letters(LEADING.get(word) or LEADING[word.title()])
    if (
        word in BEFORE_NUMBER and (has_dot or word in _NEEDS_NO_DOT) and not place.before.rstrip()[-1:].isdigit()
    ) or word in ("ext", "Ext", "Apt"):
        is_answer = word in ("no", "NO") and place.previous in _SAYING
        following = "" if is_answer else place.beyond(end)
        if _is_number(following, word) or (word == "no" and following == "of"):
            return BEFORE_NUMBER[word]
    if word in TITLES and has_dot and not place.before.rstrip()[-1:].isdigit():
        following = place.beyond(end)
        if following[:1].isupper() and following not in STARTERS and (word.istitle() or place.previous.istitle()):
            return TITLES[word]
    if word in ALWAYS and (unit := units.parse(word, 0)):
        is_one = place.previous.lower() in ("a", "an", "one", "per", "each", "every", "this", "next", "last", "half")
        return Reading(len(word), unit.singular if is_one else unit.plural)
    said = ALWAYS.get(word) or (WITH_DOT.get(word) if has_dot else None)
    return Reading(len(word), with_letters(said)) if said else None


@rules.add(r"(?:Ph|Ed|[A-Za-z])(?:\.(?:Sc|[A-Za-z]))+(?![^\W_])(\.?'s\b)?", needs=".")
def _dotted(match: Match, place: Place) -> str:
    return letters("".join(filter(str.isalpha, match[0].removesuffix("'s"))) + ("'s" if match[1] else ""))


def _is_number(following: str, label: str) -> bool:
    following = following.lstrip("#(+").rstrip(".,;:)")
    if label in ("b", "c", "d"):  # only a year tells these from letters
        return following[:3].isdecimal() and len(following) > 2
    is_numeral = label.istitle() and label != "No" and following != "I" and not following.strip("IVX")
    return following[:1].isdigit() or bool(following and is_numeral)
