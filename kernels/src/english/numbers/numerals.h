/* numerals.h: the words for a run of digits, in each of the ways that English says one.
 *
 * Each call adds to the end of `said`, after a blank. Whatever is not a digit is passed over, so "1,200" is 1200.
 * No call allocates, locks or does I/O.
 */
#pragma once
#include <stdbool.h>

#include "seamvox.h"

enum { SPOKEN_BYTES = 512, NUMERALS_MAX_DIGITS = 21 /* below a sextillion */ };

typedef struct {
    size_t n_bytes;
    bool overflowed; /* some words did not fit */
    char bytes[SPOKEN_BYTES];
} spoken_words;

void spoken_append(spoken_words *said, const char *bytes, size_t n_bytes); /* with no blank before them */
void spoken_add(spoken_words *said, const char *bytes, size_t n_bytes);

/* "One thousand two hundred". More than NUMERALS_MAX_DIGITS are said one by one. */
void numerals_count(spoken_words *said, svx_text digits);

void numerals_ordinal(spoken_words *said, svx_text digits);

void numerals_digits(spoken_words *said, svx_text digits);

/* As years, rooms and house numbers are said: "nineteen oh five", "two twenty one", "oh nine". */
void numerals_pairs(spoken_words *said, svx_text digits);

/* "Three quarters". */
void numerals_fraction(spoken_words *said, svx_text above, svx_text below);

/* Turns the last number into its plural: "nineties", "sixes". */
void numerals_make_plural(spoken_words *said);
