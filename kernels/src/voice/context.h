/* context.h: where each phone of a clause stands in its syllable, word and clause.
 *
 * Each column holds 1 to 15, with 0 for unknown. Voices are trained on them, so their meaning never changes.
 * No call allocates, locks or does I/O.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "voice/request.h"

enum {
    CONTEXT_SYLLABLES_LEFT, CONTEXT_IN_WORD, CONTEXT_ENDING,
    CONTEXT_CLASS_BEFORE, CONTEXT_WORD_CLASS, CONTEXT_CLASS_AFTER,
    CONTEXT_WORDS_LEFT, CONTEXT_WORDS_PAST, CONTEXT_WORD_IDENTITY,
    CONTEXT_SYLLABLE_IN_WORD, CONTEXT_SYLLABLE_ROLE, CONTEXT_STRESS_AROUND,
    CONTEXT_ACCENTS_LEFT, CONTEXT_ACCENTS_PAST, CONTEXT_IN_CLAUSE, CONTEXT_RHYTHM
};
enum { CONTEXT_CONTENT_WORD = 1, CONTEXT_NO_WORD = 15 };

/* Function words have the classes between those two. Only a content word's primary stress is an accent. */
typedef struct {
    uint32_t n_phones; /* at least 1 */
    uint8_t word_class, identity;
} context_word;

/* Fills the context of each of the words' phones, whose stress is set, and of the pause that follows them.
 * `is_vowel` and `scratch` have a byte for each phone. Returns 0, or -1 if the words do not have n_phones in all. */
int context_describe(const context_word *words, size_t n_words, uint8_t ending, const uint8_t *is_vowel,
                     phone_request *phones, size_t n_phones, uint8_t *scratch);
