/* input.h: what a caller has fed, turned into the engine's rows a little at a time. */
#pragma once
#include <stdbool.h>

#include "engine/utterance.h"
#include "library/written.h"
#include "english/words/words.h"

enum { INPUT_ROWS = 16, INPUT_POINTS = 4096, INPUT_TAGS = 1024 };

/* What starts with a phone, besides the phone itself. */
typedef struct {
    const char *label;
    size_t word_start, word_end; /* equal unless a word starts here */
} phone_tag;

/* How far the phones fed so far have gone since one with an f0 point. */
typedef struct {
    bool is_open;
    size_t n_phones, n_points;
} contour_gap;

typedef struct {
    const svx_voice *voice;
    const phone_alphabet *alphabet;

    /* The caller's, and not yet flattened. At most one of them has anything left. */
    const svx_phone *phones;
    size_t n_phones;
    svx_text symbols;
    const char *words;

    const words_data *dictionary;
    size_t n_held, n_before_held; /* bytes of words that wait for the end of their clause, and all those before */
    contour_gap gap;
    size_t n_points; /* where in `points` the next ones go */

    /* These are written before they are read, so opening an utterance does not clear them. */
    phone_request rows[INPUT_ROWS];
    char held[WORDS_MAX_BYTES];
    words_clause clause;
    curve_point points[INPUT_POINTS]; /* a ring */
    phone_tag tags[INPUT_TAGS];       /* a ring, by the index of the phone */
} input;

void input_init(input *in, const svx_voice *v, const phone_alphabet *alphabet);

bool input_is_waiting(const input *in);

/* These check the whole of it first. */
svx_status input_take_phones(input *in, const svx_phone *phones, size_t n_phones, svx_error *error);
svx_status input_take_symbols(input *in, const char *symbols, svx_error *error);
svx_status input_take_words(input *in, const words_data *dictionary, const char *words, svx_error *error);

/* Feeds the next rows to an utterance that has used up its last. Returns false if there are none. */
bool input_feed(input *in, utterance *u, bool is_finished);
