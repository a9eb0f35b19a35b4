"""English abbreviations: which dots end no sentence, and the expansions that eSpeak NG lacks."""

import re


def _table(entries: str) -> dict[str, str]:
    pairs = (entry.strip().partition(" ") for entry in entries.split(","))
    return {written: spoken or written for written, _, spoken in pairs}


MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
MONTHS = {form: name for name in MONTH_NAMES for form in (name, name[:3])} | {"Sept": "September"}

# A name or an example always follows these.
_LEADING = _table("""
    Mr, Mrs, Ms miz, Mx mix, Messrs, Prof professor, Mt mount, Capt captain, Lt lieutenant, Sgt sergeant,
    vs versus, Vs versus, e.g for example, E.g for example, i.e that is, I.e that is, cf compare, approx approximately
""")
_OTHERS = _table("""
    Dr, St, Jr junior, Sr senior, Ave avenue, Rd road, Blvd boulevard, Hwy highway, Ltd, Inc, Corp, Co, Bros brothers,
    Dept department, dept, etc, al, Ph.D PhD, Tue Tuesday, Tues Tuesday, Thu Thursday, Thurs Thursday, Fri Friday
""")
EXPANSIONS = _LEADING | _OTHERS | _table("w/o without, and/or and or, n/a not applicable, N/A not applicable")

# These are also words, so only their dot shows what is meant.
WITH_DOT = _table("Gen general, Rev reverend, Col colonel, Gov governor, Sen senator, Rep representative, Mon Monday")
BEFORE_NUMBER = _table("""
    No number, no number, Nos numbers, Fig figure, fig figure, Vol volume, vol volume, p page, pp pages, Ch chapter,
    ch chapter, Apt apartment, ext extension, Tel telephone
""")

# Singular forms; * marks where the plural's s goes if not at the end, and | gives an irregular plural.
UNITS = _table("""
    km kilometer, m meter, cm centimeter, mm millimeter, µm micrometer, μm micrometer, nm nanometer, mi mile,
    ft foot|feet, yd yard, yds yard, kg kilogram, g gram, mg milligram, lb pound, lbs pound, oz ounce,
    l liter, L liter, ml milliliter, mL milliliter, gal gallon, tsp teaspoon, tbsp tablespoon,
    h hour, hr hour, hrs hour, min minute, mins minute, s second, sec second, secs second, ms millisecond,
    µs microsecond, μs microsecond, ns nanosecond, mph mile* per hour, km/h kilometer* per hour,
    kph kilometer* per hour, m/s meter* per second, m² square meter, km² square kilometer, m³ cubic meter,
    Hz hertz|hertz, kHz kilohertz|kilohertz, MHz megahertz|megahertz, GHz gigahertz|gigahertz, dB decibel,
    kB kilobyte, KB kilobyte, MB megabyte, GB gigabyte, TB terabyte, Mbps megabit* per second,
    W watt, kW kilowatt, MW megawatt, Wh watt hour, kWh kilowatt hour, V volt, mV millivolt, mA milliamp,
    mAh milliamp hour, hPa hectopascal, kPa kilopascal, mbar millibar, ppm part* per million, kcal kilocalorie,
    ° degree, °C degree* Celsius, ℃ degree* Celsius, °F degree* Fahrenheit, ℉ degree* Fahrenheit
""")

_AMBIGUOUS = {*EXPANSIONS, *WITH_DOT, *BEFORE_NUMBER, *MONTHS.keys() - MONTH_NAMES, "ft", "lb", "lbs", "oz", "min"}
_INITIALS = re.compile(r"(?:[^\W\d_]\.)+[^\W\d_]|[A-HJ-ZА-Я]")
_SENTENCE_STARTERS = frozenset(
    _table("""
        The, This, That, These, Those, There, Then, It, He, She, We, They, You, I, But, And, So, If, In, On, At, When,
        What, Why, How, Who, Now, My, His, Her, Our, Their, Your, Please, Do, Is, Are, No, Yes, After, However
    """)
)


def may_be_abbreviation(word: str) -> bool:
    """``word`` is without its last dot."""
    return word in _AMBIGUOUS or _INITIALS.fullmatch(word) is not None


def ends_sentence(abbreviation: str, following: str) -> bool:
    """Whether the dot after a possible abbreviation is also a full stop; ``following`` is a word or a line end."""
    if abbreviation in BEFORE_NUMBER:
        return not following[0].isdigit()
    if abbreviation in _LEADING:
        return False
    if following == "\n":
        return True
    return following[0].isupper() if abbreviation.islower() else following in _SENTENCE_STARTERS
