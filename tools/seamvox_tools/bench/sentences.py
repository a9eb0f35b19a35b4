"""An endless supply of different lines, so that a benchmark never times one that it has spoken before.

They are like what assistants, devices and screen readers are sent. Half have a number, a third have a name, some of
which no dictionary holds, and a quarter have marks such as brackets, quotes, Markdown or an address.
"""

import random
from collections.abc import Iterator

_FRAMES = (
    "The {quality} {thing} has been {done} {when}.",
    "Your {thing} was {done} {where} the {place}.",
    "Please {do} the {quality} {thing} {where} the {place}.",
    "Would you like me to {do} the {thing} {when}?",
    "The {person} is {doing} {where} the {quality} {place}.",
    "Nobody {done} the {thing}, so the {person} left {when}.",
    "{name} {surname} said the {thing} was {done} {when}, but the {person} disagreed.",
    'Message from {name}: "Can you {do} the {thing}?"',
    "Dr. {surname} will meet the {person} on {day} at {hour}:{minutes} PM.",
    "In {hundreds} feet, turn left onto {surname} Street.",
    "{name}'s {thing} costs ${count}.{minutes}, which is {count}% more than in {year}.",
    "It is {count}.{hour}°C {where} the {place}, with winds of {hour} km/h.",
    "Battery at {count}%, about {hour} hours left.",
    "The {place} in {town} had {hour},{hundreds} visitors by March {hour}, {year}.",
    "Order {hundreds} was {done} {when} (it weighs {hour}.{count} kg).",
    "**Step {hour}:** {do} the {quality} {thing}, then wait {count} minutes.",
    "Write to {person}@example.com if the {thing} isn't {done} {when}.",
    "The {town} {place} reopened {when}; {count} of its {thing}s were {done}.",
    "Set the {thing} to {hundreds} W for {hour}-{count} seconds.",
    "That's the {quality} {thing} — the one that the {person} {done} {when}!",
)
_WORDS = {
    "quality": "round heavy broken yellow empty narrow shared quiet ancient purple sticky fresh rough usual cheap "
    "wooden frozen bright huge smooth northern valuable damp spare crooked foreign noisy plain golden thin",
    "thing": "parcel folder tablet kettle message ticket oven shovel jacket engine cushion ladder bottle window "
    "camera blanket cable basket journal mirror helmet pillow wheel voucher drawer magnet candle barrel spoon toy",
    "done": "moved opened cleaned ordered painted checked weighed borrowed changed measured returned dropped washed "
    "covered locked found repaired sold lifted wrapped charged counted carried tested",
    "do": "bring fetch replace inspect hold push remove collect choose mend fold deliver examine shake keep throw "
    "describe polish label watch use arrange pack share",
    "doing": "waiting walking singing resting working shouting reading sleeping cooking jogging hiding laughing",
    "person": "driver neighbor teacher plumber nurse visitor manager farmer pilot judge baker student guard chef",
    "where": "beside behind under near outside above inside beyond opposite around",
    "place": "garden platform kitchen bakery garage driveway station harbor bridge office cellar market library "
    "orchard hallway theater fountain village porch school",
    "when": "today yesterday again already twice early tonight recently overnight quickly",
    "name": "Maria James Priya Chen Olivia Ahmed Sofia Daniel Yuki Fatima Liam Anneke Tomasz Grace Kwame",
    "surname": "Johnson Garcia Patel Nguyen Miller Okonkwo Schmidt Rossi Kowalczyk Brown Haraldsen Wilson Tanaka "
    "Vantongeren Murphy Adeyinka Clark",
    "town": "Denver Leeds Toronto Austin Nairobi Osaka Springfield Utrecht Tacoma Wollongong",
    "day": "Monday Tuesday Wednesday Thursday Friday Saturday",
}
_NUMBERS = {
    "hour": range(2, 13),
    "minutes": range(10, 60),
    "count": range(13, 100),
    "hundreds": range(100, 1000),
    "year": range(1950, 2030),
}


def new_sentences() -> Iterator[str]:
    """Yield the same ones in the same order each time."""
    chance, seen = random.Random(0), set()
    choices = {kind: words.split() for kind, words in _WORDS.items()}
    choices |= {kind: list(map(str, numbers)) for kind, numbers in _NUMBERS.items()}
    while True:
        sentence = chance.choice(_FRAMES).format_map({kind: chance.choice(words) for kind, words in choices.items()})
        if sentence not in seen:
            seen.add(sentence)
            yield sentence
