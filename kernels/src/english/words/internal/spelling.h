/* spelling.h: the sounds of a run of letters, whatever stands around it. Each call adds to the end of `string`. */
#pragma once
#include "english/words/internal/dictionary.h"

enum { MAX_RUN_LETTERS = 28 }; /* the names of this many letters fit a clause */

/* Lower-case letters and apostrophes. */
typedef struct {
    uint8_t letters[MAX_RUN_LETTERS + 1]; /* the last character may stand for two letters */
    size_t n, n_capitals;
    bool has_acute_e;
} letter_run;

/* By the first of these that applies: the dictionary, an ending, a drawn-out letter, letter names, a compound, and
 * letter-to-sound. */
void words_say_run(const words_data *data, const letter_run *run, sound_string *string);

/* By the letters' names, with the main stress on the last. */
void words_name_letters(const words_data *data, const letter_run *run, sound_string *string);
