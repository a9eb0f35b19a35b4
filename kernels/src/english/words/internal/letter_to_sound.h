/* letter_to_sound.h: a guess at the sounds of a word that the dictionary lacks. */
#pragma once
#include "english/words/internal/dictionary.h"

/* Adds to the end of `string`. It takes at most WORDS_MAX_LETTERS. */
void words_guess(const words_data *data, const uint8_t *letters, size_t n, sound_string *string);
