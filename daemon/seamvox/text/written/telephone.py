"""Telephone numbers: digit by digit, with a pause after each group."""

import re

from seamvox.text.written import grammar, units
from seamvox.text.written.numerals import digits
from seamvox.text.written.rules import GAP, Match, Place, Rules
from seamvox.text.written.tables import word_set

rules = Rules()

_CUES = word_set("call calling dial phone tel telephone fax mobile cell text ring number contact reach hotline")
_END = r"(?![^\W_]|[-.,]\d)"
_GROUP = re.compile(r"(\d+)(\D*)")


@rules.add(rf"\+\d{{1,3}}(?:[ .-]?\(\d{{1,4}}\))?(?:[ .-]?\d{{1,12}}+){{1,6}}{_END}", needs="+")
def _international(match: Match, place: Place) -> str | None:
    return f"plus {say(match[0])}" if 8 <= sum(map(str.isdigit, match[0])) <= 15 else None


@rules.add(rf"(?:1[ .-]?)?(?:\(\d{{3}}\)[ -]?\d{{3}}[ .-]?|\d{{3}}[ ./-]\d{{3}}[ .-])\d{{4}}{_END}", needs=" .-")
def _north_american(match: Match, place: Place) -> str:
    return say(match[0])


@rules.add(rf"(?:\(0\d{{1,4}}\)|0\d{{1,4}})(?:[ -]\d{{2,8}}){{1,4}}{_END}", needs="0")
def _with_trunk_zero(match: Match, place: Place) -> str | None:
    return say(match[0]) if sum(map(str.isdigit, match[0])) >= 9 else None


@rules.add(r"1-8\d\d-(?=[A-Z])", needs="-")
def _before_letters(match: Match, place: Place) -> str:
    return say(match[0])


@rules.add(rf"([2-9]\d\d)([-. ])(\d{{4}}){_END}", needs="-. ")
def _local(match: Match, place: Place) -> str | None:
    if place.follows(_CUES, 4):
        return say(match[0])
    is_measure = grammar.counts_something(place, match.end()) or units.after_amount(place, match.end(), match[3])
    is_range = match[3][0] != "0" and (is_measure or (match[1].endswith("0") and match[3].endswith("0")))
    return say(match[0]) if match[2] == "-" and not is_range else None


@rules.add(rf"1?\d{{10}}{_END}")
def _unbroken(match: Match, place: Place) -> str | None:
    number = match[0]
    return say(f"{number[:-10]}-{number[-10:-7]}-{number[-7:-4]}-{number[-4:]}") if place.follows(_CUES, 4) else None


def say(written: str) -> str:
    groups = _GROUP.findall(written)
    said = ""
    for index, (group, after) in enumerate(groups):
        is_toll_free = group in ("800", "900") and [before for before, _ in groups[:index]] in ([], ["1"])
        said += f"{digits(group[0])} hundred" if is_toll_free else digits(group)
        if index < len(groups) - 1:
            said += ("," if len(group) > 1 else "") + (GAP if " " in after else " ")
    return said
