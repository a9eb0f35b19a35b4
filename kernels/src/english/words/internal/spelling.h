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

/* A word of the dictionary, with up to two regular endings or none. Returns false if it is no such word. */
bool words_say_inflected(const words_data *data, const uint8_t *letters, size_t n, sound_string *string);

/* A prefix or a common word, and then a common word that may be inflected. Returns false if it is no such word. */
bool words_say_compound(const words_data *data, const uint8_t *letters, size_t n, sound_string *string);

/* The ending of a plural or a possessive, as the last sound calls for. */
void words_add_s(sound_string *string);

/* By letter-to-sound, for at most WORDS_MAX_LETTERS. */
void words_guess(const words_data *data, const uint8_t *letters, size_t n, sound_string *string);

static inline bool is_vowel_letter(uint8_t letter) { return letter && strchr("aeiouy", letter); }

static inline bool ends_with(const uint8_t *letters, size_t n, const char *ending) {
    const size_t n_ending = strlen(ending);
    return n > n_ending && !memcmp(letters + n - n_ending, ending, n_ending);
}
