#include <stdbool.h>
#include <string.h>

#include "phones/context.h"
#include "phones/request.h"

enum { ONSET, NUCLEUS, CODA };
enum { STRESS_BITS = 3, NO_SYLLABLE = 3, ACCENT = 4 }; /* a syllable is a byte: its stress, and perhaps ACCENT */

typedef struct {
    const uint8_t *syllables;
    size_t n, n_accents;
    size_t at, n_accents_past;
} clause_walk;

static uint8_t at_most(size_t value, size_t limit) { return (uint8_t)(value < limit ? value : limit); }

static size_t count_vowels(const uint8_t *is_vowel, size_t n) {
    size_t count = 0;
    for (size_t i = 0; i < n; i++) count += is_vowel[i] != 0;
    return count;
}

/* A word with no vowel is one syllable, about its first phone. */
static bool is_nucleus(const uint8_t *is_vowel, size_t n_vowels, size_t i) { return n_vowels ? is_vowel[i] : !i; }

static void describe_syllable(const clause_walk *walk, uint8_t *context) {
    const uint8_t *syllables = walk->syllables;
    const size_t at = walk->at, n = walk->n;
    const size_t before = at ? syllables[at - 1] & STRESS_BITS : NO_SYLLABLE;
    const size_t after = at + 1 < n ? syllables[at + 1] & STRESS_BITS : NO_SYLLABLE;
    size_t since_accent = 1, until_accent = 1;
    while (since_accent < 4 && !(since_accent <= at && syllables[at - since_accent] & ACCENT)) since_accent++;
    while (until_accent < 3 && !(at + until_accent < n && syllables[at + until_accent] & ACCENT)) until_accent++;
    context[CONTEXT_SYLLABLES_LEFT] = at_most(n - at, 9);
    context[CONTEXT_STRESS_AROUND] = at_most(1 + 4 * before + after, 15);
    context[CONTEXT_ACCENTS_LEFT] = at_most(1 + walk->n_accents - walk->n_accents_past, 7);
    context[CONTEXT_ACCENTS_PAST] = at_most(1 + walk->n_accents_past, 7);
    context[CONTEXT_IN_CLAUSE] = (uint8_t)(1 + 12 * at / n);
    context[CONTEXT_RHYTHM] = (uint8_t)(3 * (since_accent - 1) + until_accent);
}

static void pass_syllable(clause_walk *walk) { walk->n_accents_past += walk->syllables[walk->at++] >= ACCENT; }

/* `context` holds what the word's phones share. */
static void describe_word(clause_walk *walk, uint8_t *context, const uint8_t *is_vowel, phone_request *phones,
                          size_t n) {
    const size_t n_vowels = count_vowels(is_vowel, n), n_syllables = n_vowels ? n_vowels : 1, first = walk->at;
    size_t n_nuclei_past = 0;
    for (size_t i = 0; i < n; i++) {
        /* Between two vowels, the first of several consonants closes a syllable and the rest open the next. */
        const bool nucleus = is_nucleus(is_vowel, n_vowels, i);
        const bool closes = n_nuclei_past == n_syllables || (i && is_vowel[i - 1] && !nucleus && !is_vowel[i + 1]);
        const size_t syllable = n_nuclei_past - closes;
        if (first + syllable > walk->at) pass_syllable(walk);
        describe_syllable(walk, context);
        context[CONTEXT_IN_WORD] = (uint8_t)(1 + 3 * at_most(i, 3) + at_most(n - 1 - i, 2));
        context[CONTEXT_SYLLABLE_IN_WORD] =
            (uint8_t)(1 + 4 * at_most(syllable, 2) + at_most(n_syllables - 1 - syllable, 3));
        context[CONTEXT_SYLLABLE_ROLE] = (uint8_t)(1 + 3 * (walk->syllables[walk->at] & STRESS_BITS) +
                                                   (nucleus  ? NUCLEUS
                                                    : closes ? CODA
                                                             : ONSET));
        memcpy(phones[i].context, context, CONTEXT_SIZE);
        n_nuclei_past += nucleus;
    }
    pass_syllable(walk);
}

int context_describe(const context_word *words, size_t n_words, uint8_t ending, const uint8_t *is_vowel,
                     phone_request *phones, size_t n_phones, uint8_t *scratch) {
    clause_walk walk = {.syllables = scratch};
    size_t first = 0;
    for (size_t w = 0; w < n_words; first += words[w++].n_phones) {
        if (!words[w].n_phones || words[w].n_phones > n_phones - first) return -1;
        const size_t n_vowels = count_vowels(is_vowel + first, words[w].n_phones);
        for (size_t i = 0; i < words[w].n_phones; i++) {
            if (!is_nucleus(is_vowel + first, n_vowels, i)) continue;
            const int stress = phones[first + i].stress % STRESS_UNKNOWN;
            const bool is_accent = stress == STRESS_PRIMARY && words[w].word_class == CONTEXT_CONTENT_WORD;
            scratch[walk.n++] = (uint8_t)(stress | is_accent * ACCENT);
            walk.n_accents += is_accent;
        }
    }
    if (first != n_phones) return -1;

    for (size_t w = 0; w < n_words && w < 2 && ending == CONTEXT_ENDS_QUESTION; w++) {
        if (words[w].word_class == CONTEXT_QUESTION_WORD) ending = CONTEXT_ENDS_OPEN_QUESTION;
    }
    first = 0;
    for (size_t w = 0; w < n_words; first += words[w++].n_phones) {
        uint8_t context[CONTEXT_SIZE] = {
            [CONTEXT_ENDING] = ending,
            [CONTEXT_CLASS_BEFORE] = w ? words[w - 1].word_class : CONTEXT_NO_WORD,
            [CONTEXT_WORD_CLASS] = words[w].word_class,
            [CONTEXT_CLASS_AFTER] = w + 1 < n_words ? words[w + 1].word_class : CONTEXT_NO_WORD,
            [CONTEXT_WORDS_LEFT] = at_most(n_words - w, 8),
            [CONTEXT_WORDS_PAST] = at_most(w + 1, 8),
            [CONTEXT_WORD_IDENTITY] = words[w].identity,
        };
        describe_word(&walk, context, is_vowel + first, phones + first, words[w].n_phones);
    }
    memcpy(phones[n_phones].context, (uint8_t[CONTEXT_SIZE]){[CONTEXT_ENDING] = ending}, CONTEXT_SIZE);
    return 0;
}
