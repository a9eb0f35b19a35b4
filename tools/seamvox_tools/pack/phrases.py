"""A device's example phrases, and the others that each one stands for."""

import calendar
import random
import re
from collections.abc import Iterator, Sequence
from itertools import cycle
from pathlib import Path

from seamvox.errors import SeamvoxError
from seamvox.files.textfile import read_text

MAX_FILE_BYTES = 1_000_000
MAX_LINE_CHARS = 1000

_MONTHS = "January February March April May June July August September October November December".split()
_WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split()
_ONES = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen "
    "eighteen nineteen"
).split()
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety".split()
_MONTH = "|".join([*_MONTHS, "Sept", *(month[:3] for month in _MONTHS)])
_DAY = r"(?:[12]\d|3[01]|0?[1-9])(?:st|nd|rd|th)?\b"

_UNSEEN = re.compile(r"\x1b\[[\d;]*m|[\x00-\x1f]")  # the colours of a line copied from a log, and control characters
_COMMENT = re.compile(r"#(?!\d)|//")
_PLACEHOLDER = re.compile(r"(?<!\d)%[-+0]?\d*(?:\.\d+)?l*[dfisu](?![a-z])|\{[\w:.]*\}")

# The first kind that matches at a place wins. Each group has a method of _Dice with its name.
_QUANTITY = re.compile(
    rf"""(?P<name>\b(?:PM2\.5|PM10|(?:C|N|S|Sp)?O[23]|24/7|[mM][23])\b)
    |(?P<iso_date>\b\d{{4}}-\d\d-\d\d\b)
    |(?P<slashed_date>\b\d\d?/\d\d?/(?:\d\d){{1,2}}\b)
    |(?P<month_of_year>\b(?:0?[1-9]|1[0-2])/20\d\d\b)
    |(?P<date>\b(?:{_MONTH})\.?\ (?:the\ )?{_DAY}(?![:.]\d)|\b{_DAY}\ (?:of\ )?(?:{_MONTH})\b)
    |(?P<month>\b(?:{"|".join(month for month in _MONTHS if month != "May")})\b|\bMay(?=\ \d))
    |(?P<weekday>\b(?:{"|".join(_WEEKDAYS)})\b)
    |(?P<time>\b\d\d?(?:(?::\d\d){{1,2}}(?:\ ?[ap]\.?m\b)?|\ ?[ap]\.?m\b))
    |(?P<fraction>\b\d/\d\d?\b)
    |(?P<ordinal>\b\d+(?:st|nd|rd|th)\b)
    |(?P<year>(?<![\d.,$€£])\b(?:19|20)\d\d\b(?![.,]\d))
    |(?P<number>(?:(?<![\w.])[-−])?(?<!\^)\d+(?:,\d{{3}})*(?:\.\d+)?(?:\ ?°)?)
    |(?P<number_word>\b(?:(?:{"|".join(_TENS)})(?:[- ](?:{"|".join(_ONES[1:10])}))?|{"|".join(_ONES[2:])})\b)""",
    re.VERBOSE | re.IGNORECASE,
)


def read_phrases(path: Path) -> list[str]:
    """Return the file's lines, without empty ones and comments. Raises SeamvoxError with a wrong line's number."""
    phrases = []
    for number, written in enumerate(read_text(path, MAX_FILE_BYTES).split("\n"), 1):
        line = _without_quotes(" ".join(_UNSEEN.sub(" ", written).split()))
        if _COMMENT.match(line) or not any(map(str.isalnum, line)):
            continue
        if len(line) > MAX_LINE_CHARS:
            raise SeamvoxError(
                f"{path}, line {number}: it has over {MAX_LINE_CHARS:,} characters; write one phrase a line"
            )
        if found := _PLACEHOLDER.search(line):
            raise SeamvoxError(f"{path}, line {number}: write an example, such as 21.5, in place of {found[0]!r}")
        phrases.append(line)
    if not phrases:
        raise SeamvoxError(f"{path} has no phrases; write one example a line of what the device will say")
    return phrases


def _without_quotes(line: str) -> str:
    """A spreadsheet puts quotes around a cell that has a comma, and separators after it for the empty columns."""
    line = line.rstrip(",; ")
    return found[1].replace('""', '"') if (found := re.fullmatch(r'"((?:[^"]|"")*)"', line)) else line


def others_like(phrases: Sequence[str], seed: int = 0) -> Iterator[str]:
    """Yield the phrases in turn without end, each time with other numbers, times, dates and amounts."""
    dice = _Dice(seed)
    for phrase in cycle(dice.sample(phrases, len(phrases))):
        yield _QUANTITY.sub(lambda found: getattr(dice, found.lastgroup or "")(found[0]), phrase)


class _Dice(random.Random):
    """Each public method takes a quantity as it was written, and draws another that is written the same way."""

    def name(self, written: str) -> str:
        return written

    def month_of_year(self, written: str) -> str:
        return f"{self.randint(1, 12):02}/{self.year(written)}"

    def iso_date(self, written: str) -> str:
        return f"{self.year(written)}-{self.randint(1, 12):02}-{self.randint(1, 28):02}"

    def slashed_date(self, written: str) -> str:
        first, _, year = written.split("/")
        month, day = self.randint(1, 12), self.randint(13 if int(first) > 12 else 1, 28)
        return "{}/{}/{}".format(*((day, month) if int(first) > 12 else (month, day)), self.year(year)[-len(year) :])

    def date(self, written: str) -> str:
        month = self.randint(1, 12)
        day = self.randint(1, calendar.monthrange(2024, month)[1])
        written = re.sub(rf"\b(?:{_MONTH})\b\.?", _MONTHS[month - 1], written, flags=re.IGNORECASE)
        return re.sub(r"\d+([a-zA-Z]*)", lambda found: _ordinal(day) if found[1] else str(day), written)

    def month(self, _written: str) -> str:
        return self.choice(_MONTHS)

    def weekday(self, _written: str) -> str:
        return self.choice(_WEEKDAYS)

    def year(self, _written: str) -> str:
        return str(self.randint(2020, 2049) if self.random() < 0.8 else self.randint(1950, 2019))

    def time(self, written: str) -> str:
        has_half = written[-1] in "mM"
        hour = self.randint(1, 12) if has_half else self.randint(0, 23)
        written = re.sub(r"^\d+", f"{hour:02}" if written[0] == "0" else str(hour), written)
        written = re.sub(r":\d\d", lambda _: f":{self.randrange(0, 60, self.choice((1, 1, 5, 15))):02}", written)
        return re.sub("[ap]", self.choice("ap"), re.sub("[AP]", self.choice("AP"), written))

    def fraction(self, _written: str) -> str:
        return self.choice("1/2 1/2 1/4 3/4 1/3 2/3 1/8 3/8 5/8 7/8 1/10".split())

    def ordinal(self, written: str) -> str:
        return _ordinal(max(self._whole(len(written) - 2), 1))

    def number_word(self, _written: str) -> str:
        tens, ones = divmod(number := self._whole(self.choice((1, 2))) % 100, 10)
        return _ONES[number] if tens < 2 else f"{_TENS[tens - 2]} {_ONES[ones]}".removesuffix(" zero")

    def number(self, written: str) -> str:
        """A temperature may fall below zero, though its example does not."""
        sign, whole, decimals, degrees = re.findall(r"([-−]?)([\d,]+)\.?(\d*)(.*)", written)[0]
        n_digits = len(whole.replace(",", ""))
        if n_digits > 1 and (whole[0] == "0" or len(whole) > 6) and "," not in whole:  # a code, or a telephone number
            return re.sub(r"\d", lambda _: self._digits(1), written)
        drawn = f"{self._whole(min(n_digits, 15)):{',' if ',' in whole else 'd'}}"
        if decimals and self.random() < 0.9:
            drawn += f".{self._digits(len(decimals))}"
        return "-" * (self.random() < (0.7 if sign else 0.1 if degrees else 0)) + drawn + degrees

    def _whole(self, n_digits: int) -> int:
        """Most are as long as the example. Some are round, as settings and distances often are."""
        n_digits = max(n_digits + self.choices((-2, -1, 0, 1), (1, 3, 12, 3 if n_digits > 1 else 8))[0], 1)
        number = self.randrange(10 ** (n_digits - 1) if n_digits > 1 else 0, 10**n_digits)
        if n_digits > 1 and self.random() < 0.3:  # measures start with a 1 far more often than with a 9
            number = 10 ** (n_digits - 1) + number % 10 ** (n_digits - 1)
        return number - number % 10 ** self.randrange(n_digits) if self.random() < 0.25 else number

    def _digits(self, n_digits: int) -> str:
        return "".join(self.choices("0123456789", k=n_digits))


def _ordinal(number: int) -> str:
    return str(number) + ("th" if number // 10 % 10 == 1 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th"))
