/* probe.h: how the library would read one token, so that Python's rules for documents know what they would replace. */
#pragma once
#include "english/numbers/numerals.h"
#include "english/words/words.h"

/* Returns the end of the token that holds text[at]. It gives the token's words only if it also starts there. */
size_t english_probe(const words_data *dictionary, const char *text, size_t n_bytes, size_t at, spoken_words *said);

/* Writes one reading of a homograph in lower case, counted from the usual one, and returns how many phones it has.
 * That is 0 if there is no such reading. */
size_t english_reading(const words_data *dictionary, const char *letters, size_t n_letters, int number,
                       phone_request phones[WORDS_MAX_LETTERS]);
