"""An endless supply of different sentences, so that a benchmark never times one that it has spoken before."""

import random
from collections.abc import Iterator

_FRAMES = (
    "The {quality} {thing} has been {done} {when}.",
    "Your {thing} was {done} {where} the {place}.",
    "Please {do} the {quality} {thing} {where} the {place}.",
    "Would you like me to {do} the {thing} {when}?",
    "The {person} is {doing} {where} the {quality} {place}.",
    "Nobody {done} the {thing}, so the {person} left {when}.",
    "Remember to {do} each {thing} before the {person} comes.",
    "Several {quality} {thing}s were {done} by the {person}.",
    "I could not {do} the {thing} {where} that {place}.",
    "Why was the {person} {doing} {where} our {place}?",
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
}


def new_sentences() -> Iterator[str]:
    """Yield the same ones in the same order each time."""
    chance, seen = random.Random(0), set()
    choices = {kind: words.split() for kind, words in _WORDS.items()}
    while True:
        sentence = chance.choice(_FRAMES).format_map({kind: chance.choice(words) for kind, words in choices.items()})
        if sentence not in seen:
            seen.add(sentence)
            yield sentence
