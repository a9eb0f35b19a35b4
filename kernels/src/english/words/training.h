/* training.h: the inputs of the two models, for the tool that trains them. Speaking needs only words.h. */
#pragma once
#include "english/words/words.h"

/* Parts of speech. The tag network tells the first WORDS_N_TAGS of them from the words around a place. */
enum {
    WORDS_TAG_NOUN,
    WORDS_TAG_PLURAL,
    WORDS_TAG_VERB,
    WORDS_TAG_VERB_S,
    WORDS_TAG_PAST,
    WORDS_TAG_PARTICIPLE,
    WORDS_TAG_ADJECTIVE,
    WORDS_TAG_ADVERB,
    WORDS_N_TAGS,
    WORDS_TAG_GERUND = 8,
    WORDS_TAG_NUMBER,
    WORDS_TAG_OTHER
};

/* A kind is a set of words that the tag network does not tell apart. The data file numbers those after these. */
enum {
    WORDS_KIND_EDGE,
    WORDS_KIND_NAME,
    WORDS_KIND_NUMBER,
    WORDS_KIND_RARE,
    WORDS_KIND_RARE_S,
    WORDS_KIND_RARE_ED,
    WORDS_KIND_RARE_ING,
    WORDS_KIND_RARE_LY,
    WORDS_N_FIXED_KINDS
};

enum { WORDS_MAX_ROWS = 40, WORDS_MAX_CUES = 32, WORDS_CUE_UNITS_A_NAT = 12, WORDS_OUTPUT_UNITS_A_NAT = 192 };

/* What decides a homograph. A reading's weight for a key is filed under the key plus the reading's number. */
typedef struct {
    uint16_t start, end; /* bytes of the text */
    uint16_t n_rows, n_cues;
    uint16_t rows[WORDS_MAX_ROWS];     /* of the tag network */
    uint32_t tag_keys[WORDS_N_TAGS];   /* a reading has a weight for each tag that it can have */
    uint32_t cue_keys[WORDS_MAX_CUES]; /* the keys of the other content words come last */
} words_evidence;

/* The rows that the tag network needs for this many kinds. */
size_t words_n_tag_rows(size_t n_kinds);

/* Fills one for each word of a whole text's first clause, at most WORDS_MAX_WORDS. Returns the bytes used up. */
size_t words_gather_evidence(const words_data *data, const char *text, size_t n_bytes, words_evidence *evidence,
                             size_t *n_words);

/* Letter-to-sound goes from the last letter to the first, and chooses for each one of WORDS_MAX_CHOICES strings of up
 * to two sounds. Fills the network's rows for letter `at`, given the choices after it and the sounds that they made. */
enum { WORDS_LETTER_ROWS = 17, WORDS_MAX_CHOICES = 256 };
void words_letter_rows(const uint8_t *letters, size_t n, size_t at, const uint8_t *choices, size_t n_vowels_after,
                       bool is_stressed_after, uint16_t *rows);
