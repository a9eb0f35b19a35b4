"""The values of SSML's ``break`` and ``prosody``."""

import math
import re
from collections.abc import Callable

from seamvox.text.documents.script import Prosody

_AMOUNT = re.compile(r"([-+]?)(\d{1,9}(?:\.\d{0,9})?|\.\d{1,9})\s*(%|st|hz|db|ms|s|)")
_BREAKS_MS = {"none": 0, "x-weak": 50, "weak": 100, "medium": 250, "strong": 500, "x-strong": 1000}
_NAMED: dict[str, dict[str, float]] = {
    "rate": {"x-slow": 0.5, "slow": 0.75, "medium": 1.0, "fast": 1.4, "x-fast": 2.0, "default": 1.0},
    "pitch": {"x-low": -500, "low": -250, "medium": 0, "high": 250, "x-high": 500, "default": 0},
    "volume": {"silent": -96, "x-soft": -12, "soft": -6, "medium": 0, "loud": 3, "x-loud": 6, "default": 0},
}
_SLOWEST_PERCENT = 20  # that Alexa and Polly take. Azure's clients write less, with no sign, for a change.


def break_ms(attributes: dict[str, str]) -> float:
    if amount := _AMOUNT.fullmatch(attributes.get("time", "").strip().lower()):
        return max(0.0, float(amount[1] + amount[2]) * (1000 if amount[3] == "s" else 1))
    return _BREAKS_MS.get(attributes.get("strength", "").strip().lower(), _BREAKS_MS["medium"])


def changed(outer: Prosody, attributes: dict[str, str], usual_hz: float, ignore: Callable[[str], None]) -> Prosody:
    values = outer._asdict()
    for name, written in attributes.items():
        value = written.strip().lower()
        if value in _NAMED.get(name, ()):
            values[name] = _NAMED[name][value]
        elif name in _NAMED and (amount := _AMOUNT.fullmatch(value)):
            values[name] = _applied(name, values[name], amount, usual_hz)
        elif value:
            ignore(f'{name}="{written}"')
    return Prosody(**values).on_top_of(Prosody())


def _applied(name: str, outer: float, amount: re.Match[str], usual_hz: float) -> float:
    """An amount with a sign is a change. So is one that would make no sense as a level, such as a rate of 0%."""
    number, unit = float(amount[1] + amount[2]), amount[3]
    is_change = bool(amount[1]) or (number == 0 and (name != "volume" or unit != ""))
    if name == "rate":
        is_change |= unit == "%" and number < _SLOWEST_PERCENT
        return _factor(is_change, number, 100 if unit == "%" else 1) * (outer if is_change else 1)
    if name == "pitch":
        is_change |= unit in ("%", "st")
        whole = 100 if unit == "%" else usual_hz
        level = 100 * number if unit == "st" else 1200 * math.log2(_factor(is_change, number, whole))
    else:
        level = number if unit == "db" else 20 * math.log10(_factor(is_change, number, 100))
    return level + (outer if is_change else 0)


def _factor(is_change: bool, number: float, whole: float) -> float:
    return max(number / whole + is_change, 1e-5)
