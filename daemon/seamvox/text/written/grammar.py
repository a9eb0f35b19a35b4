"""The little grammar that readers need: what kind of word stands beside a number."""

from seamvox.text.written.rules import Pattern, Place
from seamvox.text.written.tables import word_set

DETERMINERS = word_set("a an the this that my your his her its our their each every another any one per")
_NUMBER_WORDS = word_set("two three four five six seven eight nine ten twelve several some these those")
FUNCTION_WORDS = DETERMINERS | word_set("""
    about above according across after against ago ahead all almost alone along already also although always am among
    and annually apart apiece are around as at away back be because been before behind being below beside besides
    between beyond both but by can could daily despite did do does down during earlier either else even ever except
    extra for from further had has have he here how however i if in including inside instead into is it just last later
    least left less like may me might minus monthly more most much must near nearly never next no nor not now of off
    on once only onto or out outside over overall overnight past perhaps plus remaining remains seems shall she should
    since so some still than them then there these they those though through throughout thus till to today together
    tomorrow tonight too total toward towards twice under unless until up upon us versus via was we weekly were what
    when where whereas whether which while who whose why will with within without worth would yearly yesterday yet you
""")
_MEASURING = word_set("long wide tall high deep thick old square north south east west")
_IRREGULAR_PLURALS = word_set("people men women children feet teeth mice geese sheep fish deer staff police cattle")
_NOT_PLURALS = word_set("""
    marks brings means looks feels comes begins starts ends sees gets goes makes says shows onwards afterwards series
""")
# Things that are sold or sorted by a measure, so that "9 V batteries" is "nine volt batteries".
_SIZED_THINGS = word_set("""
    batteries battery bulbs bulb bills bill notes note coins screws bolts nails tablets capsules bags bottles cans tins
    cables cable chargers charger adapters adapter drives drive panels pipes plates boards weights dumbbells intervals
    increments steps slices cubes pieces pots tiles wheels tires speakers motors fuses outlets sockets band network
    plan limit race races run supply outlet socket fuse breaker jack lens film resistor capacitor bag bottle jar tin box
    pack package packet pan dish pot pipe pole ladder rope hose board bolt screw nail wrench drill tablet capsule dose
    tank tub drum screen display monitor laptop wheel tire engine motor panel heater timer delay timeout radius gap
    contract deal loan grant fine fee coupon voucher budget prize type font text
""")
_NOT_MODIFIERS = FUNCTION_WORDS | word_set("costs cost weighs uses used takes took needs holds draws reads measures")
_OTHER_SIDES_AFTER = Pattern(r'(?: ?[x×] ?[\d.]+(?:["\']| ?[a-z]{2}\b)?)+')
_OTHER_SIDES_BEFORE = Pattern(r'(?:[\d.]+(?:["\']| ?[a-z]{2})? ?(?:[x×]|by) ?)+$')


def counts_something(place: Place, end: int) -> bool:
    """Whether the word after a number is a plural noun."""
    word = place.word_after(end)
    if word in _IRREGULAR_PLURALS:
        return True
    is_plural = word.islower() and word[0].isalpha() and word.endswith("s") and not word.endswith(("ss", "us", "'s"))
    return is_plural and word not in FUNCTION_WORDS and word not in _NOT_PLURALS


def describes_noun(place: Place, end: int) -> bool:
    """Whether a measure that ends at ``end`` stands before its noun, where it is singular: "a five mile walk"."""
    if other_sides := _OTHER_SIDES_AFTER.match(place.text, end):
        end = other_sides.end()
    if place.text.startswith(")", end):  # as in a recipe's "1 (14 oz) jar"
        return place.before[-3:-2].isdigit() and place.word_after(end + 1).removesuffix("s") in _SIZED_THINGS | {"can"}
    if other_sides := _OTHER_SIDES_BEFORE.search(place.before[-30:]):
        place = place.without(other_sides[0])
    after, previous = place.word_after(end), place.previous.lower()
    if after == "can":
        return previous in ("a", "an", "one")
    if not after or after.lower() in FUNCTION_WORDS or after[0].isdigit():
        return False
    if previous in ("a", "an"):
        return True
    if after in _MEASURING or (after.endswith("ly") and after not in ("supply", "family", "assembly")):
        return False
    if previous in DETERMINERS or previous in _NUMBER_WORDS or (previous.endswith("'s") and previous != "it's"):
        return previous not in ("that's", "there's", "here's", "what's")
    has_adjective = previous and previous not in _NOT_MODIFIERS and not previous.endswith(("s", "ed"))
    return after in _SIZED_THINGS or bool(has_adjective and place.follows(DETERMINERS, 2))


def may_be_signed(place: Place) -> bool:
    """Whether a dash here could be a minus sign, rather than join the number to what stands before it."""
    return not (place.is_attached or place.before[-1:] in ("%", "°", ")", "-", ".", '"', "'") or place.is_masked)
