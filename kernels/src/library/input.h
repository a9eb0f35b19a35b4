/* input.h: what a caller has fed, turned into the engine's rows a little at a time.
 *
 * An utterance has one of these. Python also uses one by itself, to show the words and phones of a text.
 * No call allocates, locks or does I/O.
 */
#pragma once
#include "library/written.h"

typedef struct input input;

/* A label or a word that starts with a phone. */
typedef struct {
    uint32_t phone_index; /* in the utterance, modulo 2^32 */
    svx_mark_kind kind;
    const char *label;
    size_t start, end;
} phone_tag;

/* It holds until the next call of input_next. */
typedef struct {
    const phone_request *phones;
    size_t n_phones;
    const curve_point *points;
    size_t n_points;
    const words_clause *clause; /* NULL unless the phones are a clause of text */
    const char *spoken;         /* the clause's words as they are said, if it is English */
} input_rows;

size_t input_size(void);

/* With no voice it takes only English text, and numbers the phones as english/phones.h does. */
void input_init(input *in, const svx_voice *speaker, const phone_alphabet *alphabet);

void input_use_lexicon(input *in, const svx_lexicon *entries);
svx_status input_set_pauses(input *in, double sentence_ms, double paragraph_ms, svx_error *error);

/* Whether it still reads what the caller gave it last. */
bool input_is_borrowing(const input *in);

/* Phones and bytes that input_next has not given yet. */
size_t input_n_waiting(const input *in);

/* These check the whole of it first. */
svx_status input_take_phones(input *in, const svx_phone *phones, size_t n_phones, svx_error *error);
svx_status input_take_symbols(input *in, const char *symbols, svx_error *error);
svx_status input_take_spans(input *in, const svx_dictionary *dictionary, const svx_span *spans, size_t n_spans,
                            svx_error *error);
svx_status input_take_words(input *in, const svx_dictionary *dictionary, const char *words, svx_error *error);

/* Gives the next rows, of which the first will have `first_index` in the utterance. Returns false if there are none
 * for now. A pause of a given length is made longer by `rate`, so that it lasts that long when it is spoken. */
bool input_next(input *in, bool is_finished, double rate, uint32_t first_index, input_rows *rows);

/* Does as much work on the next clause as suits `ms` of speech, so that input_next has little left to do.
 * The last rows must be used up. It does not change what is spoken. */
void input_work_ahead(input *in, bool is_finished, float ms);

/* The oldest tag that has not been dropped, or NULL. */
const phone_tag *input_first_tag(const input *in);
void input_drop_tag(input *in);

/* So many tags are waiting that the oldest must be dropped before the next call of input_next. */
bool input_is_crowded(const input *in);
