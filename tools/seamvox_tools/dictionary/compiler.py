"""The stages that make the data file, in order."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain
from pathlib import Path

from seamvox.text import english
from seamvox_kernels import lib
from seamvox_tools.dictionary import (
    context,
    entries,
    examples,
    grammar,
    homographs,
    letter_to_sound,
    packing,
    pronunciations,
    reading,
    sounds,
    sources,
)


def compile_english(
    homograph_folder: Path, wordnet_folder: Path, letters_from: english.Dictionary | None, report: Callable[[str], None]
) -> bytes:
    sentences = list(sources.wikipedia_sentences(homograph_folder))
    learned = [sentence for sentence in sentences if not sentence.is_held_out]
    illustrations = list(sources.wordnet_illustrations(wordnet_folder))
    cmudict, gold, silver = sources.cmudict(), sources.misaki("gold"), sources.misaki("silver")
    words, own = pronunciations.choose(cmudict, gold, silver), pronunciations.own_words("words.txt")

    lines = (
        [each.text for each in learned] + [each.text for each in illustrations] + list(examples.everyday_lines()) * 3
    )
    frequencies = Counter(examples.WORD.findall(" ".join(lines).lower()))
    described = grammar.describe(sources.lemmas(), sources.wordnet_counts(wordnet_folder), frequencies)
    readings = homographs.collect(gold, described, own)
    words |= pronunciations.mended_inflections(words | own, described.lemmas, cmudict, gold, readings)
    chosen = entries.without_drawn_out(words) | pronunciations.own_words("names.txt") | own
    listed = entries.gather(chosen, readings, described.kinds, {*gold, *silver, *own})
    listed = entries.without_derivable(entries.with_inflections(listed, described.kinds))
    sections = packing.pack_entries(listed)
    sections = sections._replace(kinds=packing.pack_kinds(described.general_kinds, described.usual_tags))
    readings = {word: each for word, each in readings.items() if len(each) > 1}
    report(f"{len(listed):,} entries, and {len(readings)} homographs")

    texts = chain(
        examples.everyday_texts(readings),
        examples.wikipedia_texts(learned, readings),
        examples.wordnet_texts(illustrations, described, readings),
    )
    sections = _with_context(sections, list(texts), described, readings)

    to_learn, held_out = letter_to_sound.split({word: words[word] for word in cmudict if word in words})
    letters = packing.Sections.of(letters_from) if letters_from else letter_to_sound.train(to_learn)
    sections = sections._replace(letter_network=letters.letter_network, letter_sounds=letters.letter_sounds)
    phones_right, stress_right = letter_to_sound.shares_right(sections, held_out)
    report(f"letter-to-sound: {phones_right:.1%} of {len(held_out):,} held-out words; {stress_right:.1%} with stress")
    tested = [sentence for sentence in sentences if sentence.is_held_out]
    report(f"homographs: {_share_right(sections.opened(), tested, readings):.1%} of {len(tested):,} held-out sentences")
    return sections.file()


def _with_context(
    sections: packing.Sections,
    texts: Sequence[examples.Text],
    described: grammar.Grammar,
    readings: homographs.Homographs,
) -> packing.Sections:
    dictionary = sections.opened()
    uses = dict(described.uses)
    for word, each in readings.items():
        uses[word] = {tag: sum(other.uses.get(tag, 0) for other in each) for reading in each for tag in reading.uses}
    seen = list(examples.gather(dictionary, texts, uses.__contains__))
    tagger = context.train_tagger(seen, uses, lib.words_n_tag_rows(len(described.general_kinds)))
    labelled = [example for example in seen if example.cue_keys and example.word in readings]
    cues = context.train_cues(labelled, readings, tagger, dictionary)
    return sections._replace(tag_network=tagger.network.packed(), cues=packing.pack_cues(cues))


def _share_right(
    dictionary: english.Dictionary, sentences: Sequence[sources.WikipediaSentence], readings: homographs.Homographs
) -> float:
    """The sentences go in as they are written, so digits and abbreviations are not spelled out first."""
    n_right = 0
    for sentence in sentences:
        at = len(sentence.text.encode()[: sentence.at].decode(errors="ignore"))
        for word in chain.from_iterable(clause.words for clause in reading.clauses(sentence.text, dictionary)):
            if word.start == at and (choices := [reading.sounds for reading in readings.get(word.text.lower(), [])]):
                n_right += sounds.of_word(word) == min(choices, key=lambda said: sounds.distance(said, sentence.sounds))
    return n_right / len(sentences)
