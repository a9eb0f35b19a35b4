"""Read the SSML that screen readers and assistants send. Broken markup still speaks, and nothing is ever fetched."""

import html
import math
import re
from collections.abc import Iterator

from seamvox.adapters.script import Break, Cue, Item, Prosody
from seamvox.adapters.spelling import spell

_TAG = re.compile(r"<(?:(/?)(?:\w+:)?([A-Za-z][\w.-]*)(?=[\s/>])([^<>]*)|[!?][^<>]*)>")
_ATTRIBUTE = re.compile(r"""(?<![\w:-])([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_AMOUNT = re.compile(r"([-+]?)(\d{1,9}(?:\.\d{0,9})?|\.\d{1,9})\s*(%|st|hz|db|ms|s|)")
_ENTITY = re.compile(r"&#?\w{1,32};")
_RATES = {"x-slow": 0.5, "slow": 0.75, "medium": 1.0, "fast": 1.4, "x-fast": 2.0, "default": 1.0}
_PITCHES_CENTS = {"x-low": -500, "low": -250, "medium": 0, "high": 250, "x-high": 500, "default": 0}
_VOLUMES_DB = {"silent": -96, "x-soft": -12, "soft": -6, "medium": 0, "loud": 3, "x-loud": 6, "default": 0}
_BREAKS_MS = {"none": 0, "x-weak": 50, "weak": 100, "medium": 250, "strong": 500, "x-strong": 1000}
_UNSPOKEN = ("desc", "meta", "metadata", "sub")
_SPELT = ("characters", "tts:char", "spell-out", "digits", "tts:digits")


def parse_ssml(markup: str, usual_hz: float) -> Iterator[Item]:
    """Yield the script of mark, break, prosody, say-as, sub, p and s; other elements give only their text.

    ``usual_hz`` is the voice's own pitch, for values given in Hz.
    """
    prosodies = [Prosody()]
    n_unspoken, is_spelt, at = 0, False, 0
    for tag in (*_TAG.finditer(markup), None):
        text = _unescape(markup[at : tag.start() if tag else None])
        if text and not n_unspoken:
            yield spell(text) if is_spelt else text
        if tag is None:
            return
        at = tag.end()
        closes, name, rest = tag.groups("")
        name, is_empty = name.lower(), rest.endswith("/")
        attributes = {key: _unescape(double or single) for key, double, single in _ATTRIBUTE.findall(rest)}
        if name == "mark" and "name" in attributes:
            yield Cue(attributes["name"])
        elif name == "break" and not closes and (ms := _break_ms(attributes)):
            yield Break(ms)
        elif name in ("p", "s"):
            yield "\n\n"
        elif is_empty:
            continue
        elif name in _UNSPOKEN:
            n_unspoken = max(0, n_unspoken + (-1 if closes else 1))
            yield attributes.get("alias", "")
        elif name == "say-as":
            is_spelt = attributes.get("interpret-as") in _SPELT
        elif name == "prosody":
            if not closes:
                prosodies.append(_changed(prosodies[-1], attributes, usual_hz))
            elif len(prosodies) > 1:
                prosodies.pop()
            yield prosodies[-1]


def _unescape(text: str) -> str:
    """Only whole entities: html.unescape alone would also change "&copy" in an address."""
    return _ENTITY.sub(lambda entity: html.unescape(entity.group()), text)


def _amount(value: str) -> tuple[bool, float, str] | None:
    """Return whether a value has a sign, which makes it a change, and its number and unit."""
    match = _AMOUNT.fullmatch(value.strip().lower())
    return match and (bool(match[1]), float(match[1] + match[2]), match[3])


def _break_ms(attributes: dict[str, str]) -> float:
    if amount := _amount(attributes.get("time", "")):
        return max(0.0, amount[1] * (1000 if amount[2] == "s" else 1))
    return _BREAKS_MS.get(attributes.get("strength", ""), _BREAKS_MS["medium"])


def _factor(is_change: bool, number: float, whole: float) -> float:
    return max(number / whole + is_change, 1e-5)


def _changed(outer: Prosody, attributes: dict[str, str], usual_hz: float) -> Prosody:
    rate, pitch, volume = outer
    value = attributes.get("rate", "")
    if amount := _amount(value):
        is_change, number, unit = amount
        rate = _factor(is_change, number, 100 if unit == "%" else 1) * (rate if is_change else 1)
    rate = _RATES.get(value, rate)

    value = attributes.get("pitch", "")
    if amount := _amount(value):
        is_change, number, unit = amount
        whole = 100 if unit == "%" else usual_hz
        cents = 100 * number if unit == "st" else 1200 * math.log2(_factor(is_change, number, whole))
        pitch = cents + (pitch if is_change else 0)
    pitch = _PITCHES_CENTS.get(value, pitch)

    value = attributes.get("volume", "")
    if amount := _amount(value):
        is_change, number, unit = amount
        gain_db = number if unit == "db" else 20 * math.log10(_factor(is_change, number, 100))
        volume = gain_db + (volume if is_change else 0)
    return Prosody(rate, pitch, _VOLUMES_DB.get(value, volume)).on_top_of(Prosody())
