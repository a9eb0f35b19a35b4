"""Markdown. Its marks and link targets are silent, and its headings, items and rows become pauses."""

from seamvox.text.written.numerals import cardinal
from seamvox.text.written.rules import Match, Place, Reading, Rules
from seamvox.text.written.transcript import FULL_STOP

rules = Rules()

BULLETS = "•◦▪▫‣⁃●○■□∙·"


@rules.add(r"(?:#{1,6}|[-*+–]|[" + BULLETS + r"])(?=[ \t]|$)|(?:```+|~~~+) ?[\w+#-]*$", needs="#-*+–`~" + BULLETS)
def _heading_item_or_fence(match: Match, place: Place) -> str | None:
    if place.starts_line:
        return FULL_STOP
    is_closing = match[0][0] == "#" and match.end() == len(place.text) and place.line_before.lstrip().startswith("#")
    return "" if is_closing else None


@rules.add(r"(\d{1,3})[.)](?=[ *]|$)", needs=".)")
def _numbered_item(match: Match, place: Place) -> str | None:
    if not place.starts_item or not place.beyond(match.end()):
        return None
    return f"{FULL_STOP}{cardinal(int(match[1]))},"


@rules.add(r">+", needs=">")
def _quotation(match: Match, place: Place) -> str | None:
    return "" if place.starts_line and not place.text[match.end() :][:1].isdigit() else None


@rules.add(r"\[([ xX])\](?= )", needs="[")
def _task(match: Match, place: Place) -> str | None:
    return "" if place.starts_item else None


@rules.add(r"(?:\| ?)?:?-{2,}:?(?= ?\||$)|[-=*_~]{3,}(?= |$)", needs="-=*_~")
def _rule(match: Match, place: Place) -> str | None:
    return FULL_STOP if place.starts_line or place.before.rstrip().endswith(("|", "-", ":")) else None


@rules.add(r"\|(?!\|)", needs="|")
def _cell(match: Match, place: Place) -> str:
    return FULL_STOP if place.starts_line or not place.beyond(1) else ", "


@rules.add(r"\]\((?:(?:[^()]|\([^()]*\))*+(\)))?", needs="]")
def _link_target(match: Match, place: Place) -> Reading:
    return Reading(match.end(), "", opens_link_target=not match[1])


@rules.add(r"\[\^\w{1,20}\]:?|\[\d{1,3}(?:[,–-] ?\d{1,3})*\](?!\()|\]\[[\w-]{0,20}\]|!(?=\[)", needs="[")
def _reference(match: Match, place: Place) -> str | None:
    """A number in square brackets is a footnote after a word or a full stop, and an index after a short name."""
    if match[0][1:2].isdigit() and (place.starts_line or (place.is_attached and len(place.previous) < 4)):
        return None
    return ""


@rules.add(r"\[[^\]]{1,40}\]:$", needs="[")
def _link_definition(match: Match, place: Place) -> Reading | None:
    is_definition = place.starts_line and place.beyond(match.end()).startswith(("http://", "https://"))
    return Reading(match.end(), "", opens_link_target=True) if is_definition else None


@rules.add(r"</?(?:br|li|t[dhr]|h[1-6]|[ou]l|div|table|details|summary) ?/?>", needs="<")
def _html_block(match: Match, place: Place) -> str:
    return ", "


@rules.add(r"</?(?:a|b|i|u|em|strong|span|sub|sup|code|kbd)>|<(?=https?://)|<!--|-->", needs="<>")
def _html_inline(match: Match, place: Place) -> str | None:
    return None if match[0] == "-->" and "<!--" not in place.before else ""


@rules.add(r"~~+|`+|\\(?=[-*_`#\[\]()>.!|$])", needs="~`\\")
def _mark(match: Match, place: Place) -> str:
    return ""
