"""The ways in which this package writes its tables."""

from seamvox.text.english import letters


def table(entries: str) -> dict[str, str]:
    """Read entries with commas between them. Each is its written forms, joined by |, then a blank and what is said.

    >>> table("Tue|Tues Tuesday, e.g for example")
    {'Tue': 'Tuesday', 'Tues': 'Tuesday', 'e.g': 'for example'}
    """
    pairs = (entry.split() for entry in entries.split(","))
    return {written: " ".join(spoken) for forms, *spoken in pairs for written in forms.split("|")}


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def with_letters(entry: str) -> str:
    """In what a table says, a word in capitals is said by its letters."""
    return " ".join(letters(word) if word.removesuffix("'s").isupper() else word for word in entry.split())


# Words that sentences usually start with, and names do not.
STARTERS = word_set("""
    The This That These Those There Then It He She We They You I But And So If In On At When What Why How Who Now My
    His Her Our Their Your Please Do Is Are No Yes After However A An For As To Take Go Call See Some Many Most Not
""")
