"""Sentences with numbers in them. Devices say little else, and a dictionary's examples have almost none."""

import random
from collections.abc import Iterator

_FRAMES = (
    "It is {signed} degrees {place}.",
    "The {thing} is at {small} percent.",
    "The {thing} reads {decimal} {unit}.",
    "{small} {unit}.",
    "{decimal} {unit} so far.",
    "That is {large} {unit}.",
    "About {small} {span} remaining.",
    "Set to {small} {unit} for {small} {span}.",
    "The time is {clock}.",
    "The next one leaves at {clock} from gate {small}.",
    "It starts on {day}, {month} {ordinal}.",
    "It was {month} {ordinal}, {year}.",
    "The total comes to {money}.",
    "{money} is left.",
    "In {large} {length}, take the {ordinal} turn on the {side}.",
    "Number {large}, please.",
    "There are {large} of them, and {small} are new.",
    "Call {digits}.",
)
_WORDS = {
    "place": "outside, inside, today, Celsius, Fahrenheit, and rising, and falling",
    "thing": "battery, humidity, volume, pressure, temperature, level, signal, speed, weight, meter, timer",
    "unit": "degrees, volts, amps, watts, kilowatt hours, grams, kilograms, pounds, ounces, liters, milliliters, "
    "gallons, meters, centimeters, millimeters, inches, miles per hour, kilometers per hour, beats per minute, "
    "percent, decibels, hertz, parts per million, steps, calories, megabytes",
    "span": "seconds, minutes, hours, days",
    "length": "feet, yards, meters, miles, kilometers",
    "side": "left, right",
    "day": "Monday, Tuesday, Wednesday, Thursday, Friday, Saturday, Sunday",
    "month": "January, February, March, April, May, June, July, August, September, October, November, December",
}


def _ordinal(number: int) -> str:
    return str(number) + ("th" if number // 10 == 1 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th"))


def quantity_lines(seed: int) -> Iterator[str]:
    """Without end."""
    dice = random.Random(seed)

    class Fresh(dict[str, object]):
        def __missing__(self, name: str) -> object:
            return {
                "small": dice.randint(2, 99),
                "signed": dice.randint(-20, 99),
                "large": int(10 ** dice.uniform(2, 4.3)),
                "decimal": f"{dice.uniform(0, 60):.1f}",
                "clock": f"{dice.randint(1, 12)}:{dice.randrange(60):02} {dice.choice(('AM', 'PM'))}",
                "ordinal": _ordinal(dice.randint(1, 31)),
                "year": dice.randint(1960, 2040),
                "money": f"${dice.uniform(1, 130):.2f}",
                "digits": f"{dice.randint(200, 999)}-{dice.randrange(10_000):04}",
            }[name]

    while True:
        words = {name: dice.choice(choices.split(", ")) for name, choices in _WORDS.items()}
        yield dice.choice(_FRAMES).format_map(Fresh(words))
