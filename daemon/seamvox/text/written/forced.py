"""Readings that markup asks for by name, as SSML's say-as does, where context would otherwise decide."""

import re

from seamvox.phones.alphabets import Phones
from seamvox.text.english import TIE, letters, phones_of, readings_of, usual_reading
from seamvox.text.written.numerals import cardinal, digits, fraction, in_pairs, ordinal
from seamvox.text.written.roman import roman_value
from seamvox.text.written.tables import table, word_set

_MONTHS = "January February March April May June July August September October November December".split()
_MAX_CHARS = 100
_KEYPAD = str.maketrans("ABCDEFGHIJKLMNOPQRSTUVWXYZ", "22233344455566677778889999")

# The usual reading already suits these kinds, and what is left of those that have a reader.
READ_AS_USUAL = word_set("""
    address cardinal currency date interjection name net number ordinal fraction time unit measure email url uri
""")
# A word's role is a part of speech, as Alexa, Polly or CLAWS write it. These sentences leave no doubt about it.
_ROLES = table("""
    VBD|VBN|VVD|VVN|past It was already _ by him, VB|VBP|VVB|VVI|VV0|verb They want to _ it,
    NN|NNS|NN1|NN2|noun The _ of it, JJ|AJ0|adjective It is very _ indeed
""")


def phones_in_role(word: str, role: str) -> Phones | None:
    """Return None unless the word is a homograph, and the role says which it is."""
    role, readings = role.strip().rpartition(":")[2], readings_of(word)
    if role == "SENSE_1" and len(readings) > 1:
        return readings[1]
    if role not in _ROLES or len(readings) < 2:
        return None
    before, _, after = _ROLES[role].partition("_")
    return phones_of(before, word, after)


def read_as(kind: str, layout: str, text: str) -> str | None:
    """Return the spoken words, or None if the text is not of that kind, or needs no special reading."""
    reader = _READERS.get(kind)
    text = text.strip()
    if kind in ("expletive", "bleep"):
        return f"{TIE}beep"
    spoken = reader(text, layout) if reader and text.isascii() and 0 < len(text) <= _MAX_CHARS else None
    return f" {spoken}".replace(" ", TIE) if spoken else None


def _usual(before: str, text: str) -> str | None:
    """The library's reading after some other words, if all the text is one token."""
    n_chars, spoken = usual_reading(before, text)
    return spoken.replace("\x1e", "") if n_chars >= len(text.rstrip(".")) else None


def _groups(number: str) -> str:
    groups = re.findall(r"\d+", number)
    said = [
        cardinal(group) if group in ("800", "900") and groups[:at] in ([], ["1"]) else digits(group)
        for at, group in enumerate(groups)
    ]
    return " ".join(words + "," * (len(group) > 1) for words, group in zip(said, groups, strict=True)).rstrip(",")


def _cardinal(text: str, layout: str) -> str | None:
    if layout in ("ordinal", "telephone"):
        return _READERS[layout](text, "")
    if number := roman_value(text):
        return cardinal(number)
    if text.isdecimal():
        return cardinal(text)
    return _usual("", text) if re.fullmatch(r"[-+]?[\d,]*\.?\d+", text) else None


def _ordinal(text: str, layout: str) -> str | None:
    figures = text.replace(",", "").rstrip(".")
    number = int(figures) if figures.isdecimal() else roman_value(text)
    return None if number is None else ordinal(number)


def _fraction(text: str, layout: str) -> str | None:
    found = re.fullmatch(r"(?:(\d{1,9})[+ ])?(\d{1,9})/(\d{1,9})", text)
    if found is None or int(found[3]) < 2:
        return None
    part = fraction(int(found[2]), int(found[3]))
    return f"{cardinal(int(found[1]))} and {re.sub('^one (?!e|h.n)', 'a ', part)}" if found[1] else part


def _telephone(text: str, layout: str) -> str | None:
    number, _, extension = re.sub(r"\s*(?:ext\.?|x)\s*(?=\d+$)", "#", text).partition("#")
    number = number.upper().translate(_KEYPAD)
    if number.isdecimal() and len(number) in (7, 10, 11):
        number = f"{number[:-10]}-{number[-10:-7]}-{number[-7:-4]}-{number[-4:]}"
    said = "plus " * text.startswith("+") + _groups(number)
    return f"{said}, extension {_groups(extension)}" if extension else said or None


def _date(text: str, layout: str) -> str | None:
    figures = re.findall(r"\d+", text)
    order = "".join(dict.fromkeys(filter("ymd".__contains__, layout.lower())))
    if re.fullmatch(r"[\d?]{8}", text) or (order and re.fullmatch(r"\d{4}|\d{6}", text) and len(order) > 1):
        order, figures = _cut_date(text, order)
    order = order or {1: "y", 2: "md", 3: "ymd" if len(figures and figures[0]) == 4 else "mdy"}.get(len(figures), "")
    if not figures or len(order) != len(figures) or re.search("[A-Za-z]", text) or not all(figures):
        return None
    fields = dict(zip(order, figures, strict=True))
    month, day = int(fields.get("m", 1)), int(fields.get("d", 1))
    if not (1 <= month <= 12 and 1 <= day <= 31):
        return None
    words = [_MONTHS[month - 1]] * ("m" in fields) + [ordinal(day)] * ("d" in fields)
    return " ".join([*words, in_pairs(fields["y"])] if "y" in fields else words)


def _cut_date(text: str, order: str) -> tuple[str, list[str]]:
    """Return the fields that figures with nothing between them give, and their values. "??" is one that is not said."""
    if len(text) == 8 and len(order) != 3:
        order = "ymd" if re.fullmatch(r"(?:[12]\d{3}|\?{4})(?:0\d|1[012]|\?\?)..", text) else "mdy"
    fields, at = {}, 0
    for field in order:
        n_figures = len(text) - 2 * (len(order) - 1) if field == "y" else 2
        fields[field], at = text[at : at + n_figures], at + n_figures
    known = {field: value for field, value in fields.items() if value.isdecimal()}
    return "".join(known), list(known.values())


def _time(text: str, layout: str) -> str | None:
    if re.fullmatch(r"\d+'\d+\"", text):
        return _duration(text, "ms")
    return _usual("at ", text)


def _duration(text: str, layout: str) -> str | None:
    figures = re.findall(r"\d+(?:\.\d+)?", text)
    names = {"h": "hour", "m": "minute", "s": "second"}
    order = list(dict.fromkeys(filter(names.__contains__, (re.sub(r"[^A-Z]", "", text) or layout).lower())))
    order = order or list("hms"[-len(figures) :])
    if len(order) != len(figures):
        return None
    parts = [(figure.lstrip("0"), names[field]) for figure, field in zip(figures, order, strict=True) if float(figure)]
    return " ".join(f"{figure} {noun}{'s' * (figure != '1')}" for figure, noun in parts) or "zero seconds"


def _year(text: str, layout: str) -> str | None:
    return _date(text, "y")


def _letters(text: str, layout: str) -> str | None:
    return letters(text) if text.isalpha() else None


_READERS = {
    "cardinal": _cardinal,
    "number": _cardinal,
    "ordinal": _ordinal,
    "fraction": _fraction,
    "telephone": _telephone,
    "phone": _telephone,
    "date": _date,
    "year": _year,
    "time": _time,
    "duration": _duration,
    "acronym": _letters,
}
