/* context.h: where each phone of a clause stands in its syllable, word and clause.
 *
 * Each column holds 1 to 15, with 0 for unknown. Voices are trained on them, so their meaning never changes.
 * No call allocates, locks or does I/O.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "phones/request.h"

enum {
    CONTEXT_SYLLABLES_LEFT,
    CONTEXT_IN_WORD,
    CONTEXT_ENDING,
    CONTEXT_CLASS_BEFORE,
    CONTEXT_WORD_CLASS,
    CONTEXT_CLASS_AFTER,
    CONTEXT_WORDS_LEFT,
    CONTEXT_WORDS_PAST,
    CONTEXT_WORD_IDENTITY,
    CONTEXT_SYLLABLE_IN_WORD,
    CONTEXT_SYLLABLE_ROLE,
    CONTEXT_STRESS_AROUND,
    CONTEXT_ACCENTS_LEFT,
    CONTEXT_ACCENTS_PAST,
    CONTEXT_IN_CLAUSE,
    CONTEXT_RHYTHM
};

/* The classes of word. Only a content word's primary stress is an accent. */
enum {
    CONTEXT_CONTENT_WORD = 1,
    CONTEXT_QUESTION_WORD,
    CONTEXT_ARTICLE,
    CONTEXT_DETERMINER,
    CONTEXT_POSSESSIVE,
    CONTEXT_SUBJECT,
    CONTEXT_OBJECT,
    CONTEXT_PREPOSITION,
    CONTEXT_PARTICLE,
    CONTEXT_CONJUNCTION,
    CONTEXT_BE_OR_HAVE,
    CONTEXT_MODAL,
    CONTEXT_NEGATIVE,
    CONTEXT_NO_WORD = 15
};

/* How a clause ends. A question that starts with "who" or the like is open: it falls, where any other rises. */
enum {
    CONTEXT_ENDS_STATEMENT = 1,
    CONTEXT_ENDS_CONTINUATION,
    CONTEXT_ENDS_QUESTION,
    CONTEXT_ENDS_EXCLAMATION,
    CONTEXT_ENDS_OPEN_QUESTION,
    CONTEXT_ENDS_PHRASE /* only on a pause, where the text has no punctuation */
};

typedef struct {
    uint32_t n_phones; /* at least 1 */
    uint8_t word_class;
    uint8_t identity; /* which of the commonest words it is, or 1 */
} context_word;

/* Fills the context of each of the words' phones, whose stress is set, and of the pause that follows them.
 * A question is made open if it is one.
 * `is_vowel` and `scratch` have a byte for each phone. Returns 0, or -1 if the words do not have n_phones in all. */
int context_describe(const context_word *words, size_t n_words, uint8_t ending, const uint8_t *is_vowel,
                     phone_request *phones, size_t n_phones, uint8_t *scratch);
