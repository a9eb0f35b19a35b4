/* input_state.h: the state of an input, and the stages that text goes through. */
#pragma once
#include "english/internal/transcript.h"
#include "library/input.h"
#include "phones/context.h"

enum { INPUT_ROWS = 16, INPUT_DIRECTIONS = 48, INPUT_TAGS = UNLESS_SMALL(512, 128) };

/* The engine reads the curves of some twenty phones at a time, and the scale of 64 more while it looks for the next f0
 * point. */
enum { INPUT_POINTS = (2 * 20 + 64) * PHONE_MAX_POINTS + PHONE_MAX_FLAT_POINTS };

typedef struct {
    int16_t rate_cents, pitch_cents;
    float db;
    uint8_t emphasis;
} word_style;

static inline bool styles_equal(word_style a, word_style b) {
    return a.rate_cents == b.rate_cents && a.pitch_cents == b.pitch_cents && a.db == b.db && a.emphasis == b.emphasis;
}

/* What a span changes, at a place as transcript.h counts them. */
typedef struct {
    uint32_t place;
    word_style style;
    const char *label;
} direction;

/* How far the first of the caller's spans has been taken. */
typedef enum {
    SPAN_UNSEEN,
    SPAN_AT_PAUSE,
    SPAN_PAUSED,
    SPAN_READY,
    SPAN_IN_SPELLING,
    SPAN_IN_PHONES,
    SPAN_IN_TEXT
} span_stage;

typedef struct {
    const svx_span *spans;
    size_t n_spans;
    svx_span only; /* for svx_feed_words */
    span_stage stage;
    svx_text rest;     /* of the span's text or phones */
    char second_sound; /* of a symbol that stands for two */
    size_t n_written;  /* bytes of the words of all the spans before it */
    size_t n_own;      /* and of its own */
    size_t n_fed;      /* and of all that have been fed */
    word_style style;  /* of the last direction */
} span_queue;

/* A sentence is spoken before it is known whether a paragraph ends with it. So it gets the shorter of the two pauses,
 * and what is still owed comes before the next clause. */
typedef struct {
    double sentence_ms, paragraph_ms; /* negative: the voice decides */
    double owed_ms, owed_by_paragraph_ms;
    uint32_t n_in_sentence; /* phones so far */
    bool has_spoken;
} pause_state;

struct input {
    const svx_voice *voice;
    const phone_alphabet *alphabet;
    const svx_dictionary *dictionary;
    const svx_lexicon *lexicon; /* the caller's, which takes the place of the dictionary's own */

    /* The caller's. At most one of the three has anything left. */
    const svx_phone *phones;
    size_t n_phones;
    svx_text symbols;
    span_queue queue;

    pause_state pauses;
    word_style style; /* of the last word */
    size_t n_directions, n_words;
    bool has_text;   /* some has been fed */
    bool has_clause; /* `clause` is whole, and has not been given */
    bool is_broken_off;
    size_t n_points; /* where in `points` the next ones go */
    size_t first_tag, n_tags;
    transcript text;

    /* These are written before they are read, so opening an utterance does not clear them. */
    phone_request rows[INPUT_ROWS];
    direction directions[INPUT_DIRECTIONS];
    words_clause clause;
    written_word words[WORDS_MAX_WORDS];
    context_word described[WORDS_MAX_WORDS]; /* for a voice that is not English */
    phone_tag tags[INPUT_TAGS];              /* a ring */
    curve_point points[INPUT_POINTS];        /* a ring */
};

static inline bool is_english(const input *in) { return in->text.dictionary; }

void input_add_tag(input *in, phone_tag tag);

/* spans.c: takes the caller's spans until they make a clause, and returns whether they do. If not, all are taken,
 * or spans_are_blocked, or the transcript's allowance is spent. */
bool spans_make_clause(input *in, bool is_last);

/* The next span cannot be taken until all that came before it has been spoken. */
bool spans_are_blocked(const input *in);

/* given_words.c: the clauses of a voice that is not English. The first returns false if the clause has no room. */
bool given_add_word(input *in, const svx_span *span, origin written);
bool given_end_clause(input *in, uint8_t ending, bool is_phrase); /* false if it has no words */

/* clauses.c: input_next for text. `is_last` says that no text follows directly. */
bool clauses_next(input *in, bool is_last, double rate, uint32_t first_index, input_rows *rows);
