/* transcript.h: written English, put in a byte at a time, as clauses of phones whose words point back into the text.
 *
 * Text is held until the token at its front can be read. What is said for the tokens is held until it makes a clause.
 * A token is read from a fixed stretch of the text around it, so the clauses do not depend on how the text arrived.
 * No call allocates, locks or does I/O.
 */
#pragma once
#include "english/text/internal/text.h"
#include "english/words/internal/letter_to_sound.h"

enum { TRANSCRIPT_BEHIND = 64, TRANSCRIPT_AHEAD = 256, TRANSCRIPT_HELD = 384, TRANSCRIPT_WORDS = 48 };
enum { TRANSCRIPT_MAX_SOUNDS = 200 }; /* of a given word, which must be in sight as a whole */

/* Bytes of the text as it was written. They are counted modulo 2^32, as are places. */
typedef struct {
    uint32_t start, end;
} origin;

/* One written word that makes a sound. A place counts the bytes that were put. */
typedef struct {
    origin written;
    uint32_t first_place, end_place;
    uint16_t spoken_at;
    uint16_t first_phone; /* within the clause that has just been given */
    bool starts_paragraph;
    bool is_new; /* no earlier clause has said a part of it */
} written_word;

typedef struct {
    const words_data *dictionary;
    const lexicon *lexicon;
    uint32_t n_put;
    uint32_t written_end;     /* of the last word that was given */
    size_t n_held, n_read;    /* of `held` */
    size_t n_spoken, n_given; /* of `spoken`: in all, and for the last clause */
    size_t n_words;
    unsigned n_line_ends; /* since the last word */
    token_facts last, before_last;
    alias_progress alias;
    bool last_was_replaced; /* the last token was said in other words, which the next must not run into */
    bool is_broken_off;     /* the last clause ended at TRANSCRIPT_BREAKS, with no punctuation of its own */
    bool is_paced;          /* it works only as far as `allowed_ms` lets it */
    bool is_out_of_time;    /* that is why the last call gave no clause */
    float allowed_ms;
    words_guesses guesses; /* for the clause in hand */

    /* These are written before they are read. */
    char held[TRANSCRIPT_HELD];
    origin origins[TRANSCRIPT_HELD];
    char spoken[WORDS_MAX_BYTES + SPOKEN_BYTES + 8];
    written_word words[TRANSCRIPT_WORDS];
} transcript;

/* What comes after the text that has been put. */
typedef enum {
    TRANSCRIPT_GOES_ON,
    TRANSCRIPT_BREAKS, /* more, but not in this clause */
    TRANSCRIPT_ENDS
} transcript_future;

void transcript_init(transcript *t);

/* Whether there is room for a few more bytes. There always is when a clause needs more text. */
bool transcript_has_room(transcript *t);

void transcript_put(transcript *t, char byte, origin written);

/* Sets `is_paced`, and allows as much more work as suits that much speech. */
void transcript_allow(transcript *t, float ms);

/* Gives the next clause that makes a sound, or returns false if that needs more text or there is none. It fills
 * `words` with the clause's written words and returns their count in *n_words. */
bool transcript_next(transcript *t, transcript_future future, const uint8_t *voice_phones, words_clause *clause,
                     written_word words[WORDS_MAX_WORDS], size_t *n_words);

/* Bytes that are in no clause yet. */
size_t transcript_n_waiting(const transcript *t);
