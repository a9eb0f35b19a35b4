/* letter_to_sound.h: a guess at the sounds of a word that the dictionary lacks. */
#pragma once
#include "english/words/internal/dictionary.h"

enum { MAX_GUESSES = 16 };

typedef struct {
    uint8_t n_letters, n_left; /* letters are chosen for from the last to the first */
    bool has_failed;           /* the dictionary has no network that works */
    uint8_t letters[WORDS_MAX_LETTERS], choices[WORDS_MAX_LETTERS];
} word_guess;

/* A guess is by far the slowest step of reading, so it can be put off and then made a letter at a time. A clause that
 * was read while guesses were put off is wrong, and must be read again once they are made. The counts start as 0. */
struct words_guesses {
    bool may_put_off;
    uint8_t n_asked, n_made;
    word_guess list[MAX_GUESSES];
};

/* Adds to the end of `string`. It takes at most WORDS_MAX_LETTERS. */
void words_guess(const words_data *data, const uint8_t *letters, size_t n, sound_string *string);

static inline bool words_owe_guesses(const words_guesses *guesses) { return guesses->n_made < guesses->n_asked; }

/* Works on one letter of a guess that is owed. */
void words_continue_guess(const words_data *data, words_guesses *guesses);
