"""What parts of speech each word can be, and the kinds by which the tag network knows words."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from seamvox_kernels import lib
from seamvox_tools.dictionary.sources import Lemma

TAG_NAMES = ("noun", "plural", "verb", "verb_s", "past", "participle", "adjective", "adverb")
NOUN, PLURAL, VERB, VERB_S, PAST, PARTICIPLE, ADJECTIVE, ADVERB = range(lib.WORDS_N_TAGS)
GERUND, NUMBER, OTHER = lib.WORDS_TAG_GERUND, lib.WORDS_TAG_NUMBER, lib.WORDS_TAG_OTHER
TAGS_OF_PART = {
    "noun": (NOUN, PLURAL),
    "verb": (VERB, VERB_S, PAST, PARTICIPLE),
    "adj": (ADJECTIVE,),
    "adv": (ADVERB,),
}

Uses = dict[int, float]  # how often a word has each tag

# Words that behave alike and are never tagged themselves. The commoner ones get a kind of their own as well.
_CLOSED_CLASSES = (
    "the a an",
    "my your his her its our their whose",
    "this that each every another either neither any no some",
    "these those many several few both all various other such",
    "i you we they",
    "he she it",
    "me him us them myself yourself himself herself itself ourselves themselves",
    "someone somebody anyone anybody everyone everybody nobody something anything everything nothing",
    "of in on at for with by from into onto upon about under between among through during without within against "
    "across toward towards behind beside near per via despite beyond along",
    "to",
    "up down out off over away back around apart aside",
    "and or but nor",
    "if because while although though unless whether since until before after as than when where once",
    "who which what whom how why",
    "is was are were am be been being isn't wasn't aren't weren't i'm you're we're they're",
    "it's he's she's that's there's what's here's who's where's",
    "has have had having hasn't haven't hadn't i've you've we've they've",
    "will would can could shall should may might must cannot can't won't wouldn't couldn't shouldn't mustn't "
    "i'll you'll he'll she'll we'll they'll it'll let's please",
    "i'd you'd he'd she'd we'd they'd",
    "do does did don't doesn't didn't",
    "not never",
    "very too so quite rather pretty fairly extremely more most less",
    "there here",
    "yesterday ago earlier",
    "now today tonight tomorrow",
    "always often usually sometimes also just still already even ever then only",
)
_NUMBERS = (
    "zero two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen "
    "eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety hundred thousand million billion "
    "0 1 2 3 4 5 6 7 8 9"
)
_FIXED_TAGS = (OTHER, NOUN, NUMBER, NOUN, PLURAL, PARTICIPLE, GERUND, ADVERB)  # of each WORDS_KIND_
_SHARES_OF_FORMS = {
    "noun": ((NOUN, 0.72), (PLURAL, 0.28)),
    "verb": ((VERB, 0.33), (PAST, 0.2), (PARTICIPLE, 0.22), (GERUND, 0.15), (VERB_S, 0.1)),
    "adj": ((ADJECTIVE, 1), (ADJECTIVE, 0.05), (ADJECTIVE, 0.05)),
    "adv": ((ADVERB, 1), (ADVERB, 0.05), (ADVERB, 0.05)),
}
_UNSEEN_COUNT = 0.5
_MIN_SHARE = 0.08  # of a word's uses, for a tag to count towards its kind
_N_OPEN_KINDS = 70
_N_OWN_KINDS = 420


class Grammar(NamedTuple):
    uses: dict[str, Uses]  # of the words of open classes
    lemmas: dict[str, set[str]]
    kinds: dict[str, int]
    general_kinds: list[int]
    usual_tags: list[int]


def describe(lemmas: Iterable[Lemma], counts: Mapping[tuple[str, str], int], frequencies: Counter[str]) -> Grammar:
    """``counts`` are of lemmas by part of speech, and ``frequencies`` of the words of the training text."""
    uses: dict[str, Uses] = defaultdict(lambda: defaultdict(float))
    lemmas_of = defaultdict(set)
    for lemma in lemmas:
        count = counts.get((lemma.spelling, lemma.part), 0) + _UNSEEN_COUNT
        forms = [[lemma.spelling], *lemma.forms]
        if lemma.part == "verb":
            forms[2] = forms[2] or forms[1]  # a regular participle is left out
        for spellings, (tag, share) in zip(forms, _SHARES_OF_FORMS[lemma.part], strict=False):
            for rank, word in enumerate(spellings):
                if rank == 0 or word != lemma.spelling:  # a noun that can be uncounted is listed as its own plural
                    uses[word][tag] += count * share / (1 + 9 * rank)
                    lemmas_of[word].add(lemma.spelling)

    usual_tags = list(_FIXED_TAGS)
    kinds = dict.fromkeys(_NUMBERS.split(), lib.WORDS_KIND_NUMBER)
    for words in _CLOSED_CLASSES:
        kinds |= dict.fromkeys(words.split(), len(usual_tags))
        usual_tags.append(OTHER)
    open_uses = {word: dict(tags) for word, tags in uses.items() if word not in kinds}
    kinds |= _open_kinds(open_uses, frequencies, usual_tags)

    general_kinds = list(range(len(usual_tags)))
    frequent = [word for word, _ in frequencies.most_common() if kinds.get(word, 0) >= lib.WORDS_N_FIXED_KINDS]
    for word in frequent[:_N_OWN_KINDS]:
        general_kinds.append(kinds[word])
        usual_tags.append(usual_tags[kinds[word]])
        kinds[word] = len(general_kinds) - 1
    return Grammar(open_uses, dict(lemmas_of), kinds, general_kinds, usual_tags)


def _open_kinds(uses: Mapping[str, Uses], frequencies: Counter[str], usual_tags: list[int]) -> dict[str, int]:
    """Group words by their usual tag and their others, and add each group's tag to ``usual_tags``."""
    profiles = {word: _profile(tags) for word, tags in uses.items()}
    weights = Counter[tuple[int, ...]]()
    for word, profile in profiles.items():
        weights[profile] += frequencies[word]
    kept = [(tag,) for tag in range(GERUND + 1)] + [profile for profile, _ in weights.most_common(_N_OPEN_KINDS)]
    numbers = {profile: number for number, profile in enumerate(dict.fromkeys(kept), len(usual_tags))}
    usual_tags += [profile[0] for profile in numbers]
    return {word: numbers.get(profile, numbers[profile[:1]]) for word, profile in profiles.items()}


def _profile(uses: Uses) -> tuple[int, ...]:
    usual = max(uses, key=uses.__getitem__)
    return usual, *sorted(tag for tag, n in uses.items() if tag != usual and n >= _MIN_SHARE * sum(uses.values()))
