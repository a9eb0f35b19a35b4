"""Units as a grammar: a prefix, a base and a power make a term, and terms multiply or divide."""

import unicodedata
from typing import NamedTuple

from seamvox.text.english import letters
from seamvox.text.written import grammar
from seamvox.text.written.addresses import precedes_street
from seamvox.text.written.rules import Pattern, Place
from seamvox.text.written.tables import table, word_set

_PREFIXES = table("""
    p pico, n nano, µ|u micro, m milli, c centi, d deci, h hecto, k|K kilo, M mega, G giga, T tera, P peta, E exa,
    Ki kibi, Mi mebi, Gi gibi, Ti tebi, Pi pebi
""")
# Each base with the prefixes that it takes. In a name, * marks where the plural's s goes if not at the end, and a
# slash gives an irregular plural.
_BASES = {
    "m": ("meter", "n µ u m c d k K"),
    "g": ("gram", "n µ u m k K"),
    "s": ("second", "p n µ m"),
    "l": ("liter", "µ m c d h"),
    "L": ("liter", "µ u m c d h k"),
    "W": ("watt", "µ m k K M G T"),
    "Wh": ("watt hour", "m k K M G T"),
    "Wp": ("watt* peak", "k M"),
    "V": ("volt", "µ u m k M"),
    "VA": ("volt amp", "m k M"),
    "var": ("var", "k M"),
    "varh": ("var hour", "k M"),
    "A": ("amp", "n µ u m k"),
    "Ah": ("amp hour", "m"),
    "Ω": ("ohm", "m k K M"),
    "ohm": ("ohm", "k"),
    "Hz": ("hertz/hertz", "m k K M G T"),
    "Pa": ("pascal", "m h k M G"),
    "bar": ("bar/bar", "m c"),
    "J": ("joule", "m k M G"),
    "cal": ("calorie", "k K M G"),
    "N": ("newton", "k"),
    "eV": ("electron volt", "k M G T"),
    "mol": ("mole", "n µ m"),
    "Sv": ("sievert", "n µ u m"),
    "Ci": ("curie", "p n µ m"),
    "Bq": ("becquerel", "k M"),
    "B": ("byte", "k K M G T P E Ki Mi Gi Ti Pi"),
    "bit": ("bit", "k K M G T"),
    "bps": ("bit* per second", "k K M G T"),
}
_OTHERS = table("""
    in inch/inches, ft foot/feet, yd|yds yard, mi mile, nmi nautical mile, ac acre, ha hectare, sqft square foot/square
    feet, sqm square meter, ly light year, AU astronomical unit, px pixel, pt|pts point, MP megapixel,
    lb|lbs|Lb|Lbs|LB|LBS pound, oz|Oz ounce, st stone/stone, t ton, mcg microgram, kgs|KG kilogram, kms|KM kilometer,
    gal|gals gallon, qt|qts quart, tsp|tsps teaspoon, tbsp|Tbsp|tbsps|tbs|Tbs tablespoon, floz fluid ounce,
    c cup, MCF thousand cubic feet/thousand cubic feet, sr steradian, Torr torr/torr, kgf kilogram* force,
    cc cubic centimeter, bbl barrel, CCF hundred cubic feet/hundred cubic feet, pc|pcs piece, doz dozen/dozen,
    sec|secs second, min|mins minute, h|hr|hrs hour, d day, w|wk|wks week, mo|mos|mth month, y|yr|yrs year,
    yo year* old, msec millisecond,
    mph|MPH mile* per hour, kph|kmh|KPH|kmph kilometer* per hour, kn|kt|kts knot, mpg|MPG mile* per gallon,
    rpm|RPM revolution* per minute, bpm|BPM beat* per minute, wpm|WPM word* per minute, fps|FPS frame* per second,
    dpi|DPI dot* per inch, ppi pixel* per inch, gpm|GPM gallon* per minute, cfm|CFM cubic foot per minute/cubic feet per
    minute, ppm|PPM part* per million, ppb part* per billion, psi|PSI pound* per square inch,
    inHg inch of mercury/inches of mercury, mmHg millimeter* of mercury, inH₂O|inH2O inch of water/inches of water,
    atm atmosphere, mb millibar, Bft Beaufort/Beaufort, hp|HP horsepower/horsepower, Nm newton meter,
    lx|lux lux/lux, lm lumen, cd candela, dB|db decibel, IU international unit, rad radian, deg degree,
    kwh|KWH|Kwh|kWH kilowatt hour, kw|Kw kilowatt, mah milliamp hour, hz hertz/hertz, khz|Khz kilohertz/kilohertz,
    mhz|Mhz megahertz/megahertz, ghz|Ghz gigahertz/gigahertz, hpa hectopascal, v volt, kb kilobyte, gb gigabyte,
    tb terabyte, Kb kilobit, Mb megabit, Gb gigabit, mbps megabit* per second, gbps gigabit* per second,
    pF picofarad, nF nanofarad, µF|uF microfarad, mH millihenry/millihenries, µS microsiemens/microsiemens,
    mS millisiemens/millisiemens, µT microtesla, Cal calorie, K kelvin/kelvin, C degree* Celsius, F degree* Fahrenheit,
    ° degree, °C|°c|℃|degC degree* Celsius, °F|°f|℉|degF degree* Fahrenheit, °K degree* Kelvin,
    °N degree* north, °S degree* south, °E degree* east, °W degree* west,
    % percent/percent, ‰ per mille/per mille, pp percentage point, bp basis point
""")
_SPELLED = table("dBm dBm, dBA dBA, dBi dBi, dBFS dBFS, BTU|Btu BTU, VAC VAC, VDC VDC")
# Whole words that take "per" after a slash, as in "5 miles/hour".
PERIODS = word_set("second minute hour day night week month year person head user seat share serving unit item piece")
_POWERS = {"²": "square", "2": "square", "^2": "square", "³": "cubic", "3": "cubic", "^3": "cubic"}
_SHAPES = table("sq square, cu cubic, fl fluid")
_LENGTHS = word_set("meter inch foot yard mile")

_TERM = Pattern(
    r"(?:(sq|cu|fl)\.? ?(?=(?:ft|in|yd|mi|[ck]?m|oz)\b))?"
    r"([°º˚] ?[CFcfKNSEW](?![^\W_])|[°º˚%‰℃℉]|inH[₂2]O|[A-Za-zµΩ]+|[㎀-㏟])(\^?[23](?!\d)|[²³])?"
)
_DIVIDED = Pattern(r" ?/ ?(?:(100) ?)?| per ")
_NEXT_INITIAL = Pattern(r"\.[A-Z]\b")
_TIME_BESIDE = Pattern(r"\d ?(?:h|hr|hrs|d|w|y|mo|min),? ?$")
_TIME_NEXT = Pattern(r" ?\d\d?(?:\.\d+)? ?(?:s|d|h|sec|mo)\b")
_POUNDS_NEXT = Pattern(r" \d\d? ?lb")
_INCHES_NEXT = Pattern(r"[/²³]|\.(?! [A-Z]|$)| (?:[x×] ?\d|(?:of|long|wide|tall|high|deep|thick|by)\b)")
_TIME_WORDS = word_set("""
    ago left remaining timer eta wait took takes every uptime timeout elapsed duration lasted back due ready done starts
    ends expires arrives arriving retry retrying snooze sleep pause paused
""")
_EXTENTS = word_set("of away long wide tall high deep from")
_CROWDS = word_set("people users views viewers downloads followers subscribers residents copies visitors customers")
# After one of these, a letter that follows a number is part of a name: "seat 14A".
NAMING = word_set("""
    seat row room gate apartment apt flat unit suite platform terminal exit section figure fig table grade class form
    size route bus line iphone pixel model type question exhibit level floor plan phase stage part step page number no
    chapter rule version item option road highway interstate building block wing zone
""")
_AMBIGUOUS = word_set("in c m s l d w y t v A B C F J K L N V W g h st ac ha pt pp bp pc mo yo bar bit var mb rad")


class Unit(NamedTuple):
    end: int
    singular: str
    plural: str


def parse(text: str, at: int) -> Unit | None:
    """Return the unit that is written at ``at``, whatever the words around it."""
    unit = _term(text, at)
    if unit is None:
        return None
    if text.startswith(("·", "⋅"), unit.end) and (factor := _term(text, unit.end + 1)):
        unit = Unit(factor.end, f"{unit.singular} {factor.singular}", f"{unit.singular} {factor.plural}")
    end, tail = per(text, unit.end)
    return Unit(end, unit.singular + tail, unit.plural + tail)


def per(text: str, at: int) -> tuple[int, str]:
    """Return the end of any divisors that are written at ``at``, and their words: " per cubic meter"."""
    said = ""
    while divided := _DIVIDED.match(text, at):
        if below := _term(text, divided.end(), is_divisor=True):
            said += f" per hundred {below.plural}" if divided[1] else f" per {below.singular}"
            at = below.end
        elif "/" in divided[0] and (word := _TERM.match(text, divided.end())) and word[0].islower():
            said += f" per {word[0]}"
            at = word.end()
        else:
            break
    return at, said


def after_amount(place: Place, end: int, amount: str) -> Unit | None:
    """Return the unit after an amount that ends at ``end``, if the words around it let it be one."""
    is_spaced = place.text[end : end + 1] in (" ", "-")
    start = end + is_spaced
    unit = parse(place.text, start)
    if unit is None or (place.text[unit.end : unit.end + 1] == "'" and place.text[unit.end + 1 :][:1].isalpha()):
        return None
    if place.text[end] == "-" and place.text[unit.end : unit.end + 1].isdigit():  # a code, such as "2024-W05"
        return None
    symbol = place.text[start : unit.end]
    if symbol not in _AMBIGUOUS:
        return unit
    if len(symbol) == 1 and (is_name(place) or _NEXT_INITIAL.match(place.text, unit.end)):
        return None
    name = _meaning(symbol, amount, is_spaced, place, unit.end)
    return unit if name is None else Unit(unit.end, *_forms(name)) if name else None


def is_name(place: Place) -> bool:
    """Whether the words before a number make a letter after it part of a name."""
    is_suffix = place.before[-1:] == "-" and place.before[-2:-1].isupper()
    return is_suffix or place.previous.lower() in NAMING or place.before.endswith(("Apt. ", "Fig. ", "#"))


def name_alone(symbol: str) -> Unit | None:
    """Return the unit for a symbol that has no number, as in "prices per kWh", if it can be nothing else."""
    unit = parse(symbol, 0)
    is_clear = symbol not in _AMBIGUOUS and not symbol.isupper() and not symbol.istitle()
    return unit if unit and unit.end == len(symbol) and is_clear else None


def _meaning(symbol: str, amount: str, is_spaced: bool, place: Place, end: int) -> str | None:
    """Return "" if an ambiguous symbol is no unit here, None for its usual name, or another name."""
    after, rest = place.word_after(end), place.text[end:]
    is_time = (
        _TIME_BESIDE.search(place.before[-8:])
        or _TIME_NEXT.match(rest)
        or place.follows(_TIME_WORDS, 3)
        or after in _TIME_WORDS
    )
    if rest[:1] in ("-", "&", "+") and is_spaced and rest[1:2].isalpha() and place.text[end - len(symbol) - 1] == " ":
        return ""
    match symbol:
        case "in":
            is_last = not after and (not amount.isdecimal() or place.follows(word_set("ft is x by"), 2))
            is_size = place.previous in ("a", "an") and after and after not in grammar.FUNCTION_WORDS
            is_inch = not is_spaced or is_last or _INCHES_NEXT.match(rest) or (is_size and not after[0].isdigit())
            is_abbreviated = rest == "." and place.beyond(end + 1)[:1].islower()
            return None if is_inch or is_abbreviated or place.previous == "ft" else ""
        case "m":
            return "minute" if is_time and after not in _EXTENTS else "million/million" if after in _CROWDS else None
        case "w":
            return None if is_time else "watt"
        case "K":
            return (
                None
                if (is_spaced and not after.istitle()) or (not is_spaced and len(amount) == 4 and amount.isdecimal())
                else ""
            )
        case "B":
            return None if is_spaced and not after.istitle() else ""
        case "st":
            return None if is_spaced or not amount.endswith("1") or _POUNDS_NEXT.match(rest) else ""
        case "pt":
            return "pint" if after in ("of", "milk", "cream", "water") else None
        case "mb":
            return None if amount.isdecimal() and 900 < int(amount) < 1100 and amount != "1024" else "megabyte"
        case "A" | "C" | "F" | "J" | "L" | "N" | "V" | "W":
            is_initial = after[:1].isupper() or (rest[:1] == "." and rest[2:3].isupper() and symbol in "NWJ")
            is_direction = symbol in "NW" and precedes_street(place, end + rest.startswith("."))
            return "" if is_spaced and (is_initial or is_direction) else None
        case "d" | "y" | "t" | "v" if not is_time:
            is_dimension = not is_spaced and amount in ("2", "3") and symbol == "d"
            is_versus = is_spaced and after[:1].isdigit()
            return "" if is_dimension or is_versus or (symbol == "y" and after != "old") else None
        case "c":
            return None if is_spaced and (rest[:1] == "." or after.islower()) and len(amount) < 6 else ""
        case "pp" | "bp" | "ac" | "ha" | "yo" | "var" | "rad":
            return "" if rest[:1] == "." and rest[2:3].isdigit() else None
        case "bit":
            return "bit/bit"
    return None


def _term(text: str, at: int, *, is_divisor: bool = False) -> Unit | None:
    term = _TERM.match(text, at)
    if term is None or text[term.end() : term.end() + 1].isalpha():
        return None
    shape, symbol, power = term.groups()
    symbol = symbol.replace(" ", "").replace("º", "°").replace("˚", "°")
    if "㎀" <= symbol <= "㏟":  # East Asian text has a character for each common unit
        unit = parse(unicodedata.normalize("NFKC", symbol).replace("μ", "µ").replace("∕", "/"), 0)
        return unit and unit._replace(end=term.end())
    name = _name(symbol) or (symbol if is_divisor and symbol in PERIODS else None)
    if name is None:
        return None
    singular, plural = _forms(name)
    end = term.end()
    if power and (singular in _LENGTHS or singular.endswith("meter")):
        singular, plural = f"{_POWERS[power]} {singular}", f"{_POWERS[power]} {plural}"
    elif power and is_divisor:
        singular += " squared" if _POWERS[power] == "square" else " cubed"
    elif power:
        end = term.end(2)
    if shape:
        singular, plural = f"{_SHAPES[shape]} {singular}", f"{_SHAPES[shape]} {plural}"
    return Unit(end, singular, plural)


def _name(symbol: str) -> str | None:
    if symbol in _OTHERS:
        return _OTHERS[symbol]
    if symbol in _SPELLED:
        return f"{letters(symbol)}/{letters(symbol)}"
    if symbol in _BASES:
        return _BASES[symbol][0]
    for n_letters in (1, 2):
        name, prefixes = _BASES.get(symbol[n_letters:], ("", ""))
        if symbol[:n_letters] in prefixes.split():
            prefix = _PREFIXES[symbol[:n_letters]] + (" " if name[0] in "aeo" or name.startswith("var") else "")
            return "millibar" if symbol == "mbar" else prefix + name.replace("/", "/" + prefix)
    return None


def _forms(name: str) -> tuple[str, str]:
    singular, _, plural = name.partition("/")
    return singular.replace("*", ""), plural or (singular.replace("*", "s") if "*" in singular else singular + "s")
