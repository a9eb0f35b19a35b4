/* derived.h: words that are made of the dictionary's words. Each call adds to the end of `string`. */
#pragma once
#include "english/words/internal/dictionary.h"

/* A word of the dictionary, with up to two regular endings or none. Returns false if it is no such word. */
bool words_say_inflected(const words_data *data, const uint8_t *letters, size_t n, sound_string *string);

/* A prefix or a common word, and then a common word that may be inflected. Returns false if it is no such word. */
bool words_say_compound(const words_data *data, const uint8_t *letters, size_t n, sound_string *string);

/* The ending of a plural or a possessive, as the last sound calls for. */
void words_add_s(sound_string *string);
