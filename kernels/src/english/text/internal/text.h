/* text.h: the readers of what stands between quantities: short forms, capitals, names and signs. */
#pragma once
#include "english/numbers/internal/numbers.h"

/* ---- short_forms.c ---- */

bool read_short_form(token *t);
bool read_dotted_letters(token *t);
bool read_street(token *t);
bool read_compass_point(token *t);

/* Whether the word is one that sentences usually start with, and names do not. */
bool is_starter(svx_text word);

/* ---- names.c ---- */

/* Any run of letters and digits. It says an ordinary word as it is written. */
bool read_word(token *t);

/* ---- signs.c ---- */

/* Any other character. It says punctuation as it is written. */
bool read_sign(token *t);

/* ---- reader.c ---- */

/* Where an entry of the lexicon is read as other text, how far that text has got. */
typedef struct {
    const char *first, *at, *end;
} alias_progress;

/* Reads the token at `start`, which is before `end`. If `at` has not moved, the token is an alias that has more words
 * to come. Returns the bytes of the text that the words stand for. */
size_t read_token(token *t, alias_progress *alias);
