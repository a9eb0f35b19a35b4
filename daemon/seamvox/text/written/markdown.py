"""Markdown. Its marks and link targets are silent, and its headings, items and rows become pauses."""

from seamvox.text.english import usual_reading
from seamvox.text.written.numerals import cardinal
from seamvox.text.written.rules import Match, Place, Reading, Rules

rules = Rules()

FULL_STOP = "\v"  # ends a sentence, unless punctuation has just ended the clause
_FIRST_ON_LINE = r"(?<!\S.)(?<![\w,.] .)"  # as a trigger's condition: no word stands just before the sign
BULLETS = "•◦▪▫‣⁃●○■□∙·"


@rules.add(r"[-+–](?=[ \t]|$)", r"\-+–", _FIRST_ON_LINE + r"\s")
def _item(match: Match, place: Place) -> str | None:
    return FULL_STOP if place.starts_line else None


@rules.add(rf"[*{BULLETS}](?=[ \t]|$)|```+ ?[\w+#-]*$", "*`" + BULLETS)
@rules.add(r"#{1,6}(?=[ \t]|$)|~~~+ ?[\w+#-]*$", "#~", r"(?![\d$])")
def _heading_item_or_fence(match: Match, place: Place) -> str | None:
    if place.starts_line:
        return FULL_STOP
    is_closing = match[0][0] == "#" and match.end() == len(place.text) and place.line_before.lstrip().startswith("#")
    return "" if is_closing else None


@rules.add(r"(\d{1,3})[.)](?=[ *]|$)", "0-9", _FIRST_ON_LINE + r"\d{0,2}[.)]\s")
def _numbered_item(match: Match, place: Place) -> str | None:
    if not place.starts_item or not place.beyond(match.end()):
        return None
    return f"{FULL_STOP}{cardinal(int(match[1]))},"


@rules.add(r">+", ">")
def _quotation(match: Match, place: Place) -> str | None:
    return "" if place.starts_line and not place.text[match.end() :][:1].isdigit() else None


@rules.add(r"\[([ xX])\](?= )", r"\[")
def _task(match: Match, place: Place) -> str | None:
    return "" if place.starts_item else None


@rules.add(r"(?:\| ?)?:?-{2,}:?(?= ?\||$)|[-=*_~]{3,}(?= |$)", r"\-=*_~|", r"[-=*_~]{2}|(?<=[|:].)-|(?<=\| .)-")
def _rule(match: Match, place: Place) -> str | None:
    return FULL_STOP if place.starts_line or place.before.rstrip().endswith(("|", "-", ":")) else None


@rules.add(r"\|(?!\|)", "|")
def _cell(match: Match, place: Place) -> str:
    return FULL_STOP if place.starts_line or not place.beyond(1) else ", "


@rules.add(r"[A-Z][a-z]{2,3}(?= \|)", "A-Z", r"(?<=\| .)[a-z]{2,3}\s")
def _day_in_cell(match: Match, place: Place) -> str | None:
    """Alone in a cell, "Mon" is a day."""
    return usual_reading("on ", match[0])[1] if place.before.endswith("| ") else None


@rules.add(r"\]\((?:(?:[^()]|\([^()]*\))*+(\)))?", r"\]")
def _link_target(match: Match, place: Place) -> Reading:
    return Reading(match.end(), "", opens_link_target=not match[1])


@rules.add(r"\[\^\w{1,20}\]:?|\[\d{1,3}(?:[,–-] ?\d{1,3})*\](?!\()|\]\[[\w-]{0,20}\]|!(?=\[)", r"\[")
def _reference(match: Match, place: Place) -> str | None:
    """A number in square brackets is a footnote after a word or a full stop, and an index after a short name."""
    if match[0][1:2].isdigit() and (place.starts_line or (place.is_attached and len(place.previous) < 4)):
        return None
    return ""


@rules.add(r"\[[^\]]{1,40}\]:$", r"\[")
def _link_definition(match: Match, place: Place) -> Reading | None:
    is_definition = place.starts_line and place.beyond(match.end()).startswith(("http://", "https://"))
    return Reading(match.end(), "", opens_link_target=True) if is_definition else None


@rules.add(r"\.\.(?= (?:[\w-]+::|[_|]))|:(?:target|alt|align|width|height):", ".:", r"(?<!\S.)[.a-z]")
@rules.add(r"<https?://[^\s>]*>(?=`_)", "<", "h")
def _restructured_text(match: Match, place: Place) -> Reading | None:
    """Its links' targets, and the lines that are not for the reader, are silent too."""
    if match[0][0] == "<":
        return Reading(match.end(), "")
    is_aside = place.text[3:].startswith(("note::", "warning::"))
    return Reading(match.end(), "", opens_link_target=not is_aside) if place.starts_line else None


@rules.add(r"`(?=(?:[stmd]|ll|re|ve)\b)", "`")
def _apostrophe(match: Match, place: Place) -> str | None:
    return "'" if place.is_attached and "`" not in place.before.rpartition(" ")[2] else None


@rules.add(r"~~+|`+|\\(?=[-*_`#\[\]()>.!|$])", r"~`\\")
def _mark(match: Match, place: Place) -> str:
    return ""
