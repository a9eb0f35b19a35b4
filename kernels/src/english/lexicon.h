/* lexicon.h: a user's own pronunciations, in one block of bytes that is searched in place.
 *
 * The block is a count, that many offsets from its start, and the entries. Numbers have 32 bits and are little-endian.
 * The offsets are sorted by the entries' spellings in lower case. An entry is a byte of flags, its spelling, a zero,
 * what is said, and a zero. Any bytes are safe. No call allocates, locks or does I/O.
 */
#pragma once
#include <stdbool.h>

#include "seamvox.h"

enum { LEXICON_KEEPS_CASE = 1, LEXICON_IS_ALIAS = 2 /* what is said is text, and not the sounds of words.h */ };
enum { LEXICON_MAX_SPELLING_BYTES = 200 };

typedef struct {
    const uint8_t *bytes;
    size_t n_bytes;
} lexicon;

typedef struct {
    size_t n_bytes;    /* of the text, without any 's after the entry */
    size_t index, end; /* the entry, and the last of those that differ from it only in case */
    bool is_alias;
} lexicon_match;

/* Finds the longest entry that the text starts with and that ends where a word does. One with the text's own case wins
 * over one in lower case, and that over any other. Sets *is_cut_short if more text could change the answer. */
lexicon_match lexicon_find(const lexicon *entries, const char *text, const char *end, bool *is_cut_short);

/* What is said for the entry. */
const char *lexicon_said(const lexicon *entries, const lexicon_match *match);

/* Moves on to the next pronunciation of the same spelling. Returns false if there is none. */
bool lexicon_next_variant(const lexicon *entries, lexicon_match *match);

/* Puts the offsets of a newly written block in order. */
void lexicon_sort(uint8_t *bytes, size_t n_bytes);
