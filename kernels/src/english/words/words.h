/* words.h: English words to phones, a clause at a time.
 *
 * The text is UTF-8: spelled-out words and punctuation. A word is a run between blanks, without the punctuation
 * around it. Accents are dropped, a digit is said by its name, and other scripts and signs are passed over.
 *
 * A clause ends at . ? ! , ; : an ellipsis, a dash, a bracket or an empty line. If WORDS_PHRASE_WORDS words go by
 * without one, it ends at the most natural place among them; a shorter one may end early too, as before "because". A
 * clause depends on nothing before its start, and is given only once no later byte could change it, so the phones do
 * not depend on how the text arrived.
 *
 * Any bytes are safe, as text and as data. No call allocates, locks or does I/O, and any number of threads may share
 * the data.
 */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "phones/request.h"

enum {
    WORDS_PHRASE_WORDS = 12,
    WORDS_MAX_LETTERS = 31, /* of a dictionary's word, and also its most sounds */
    WORDS_MAX_WORDS = 32,   /* in a clause */
    WORDS_MAX_PHONES = 207, /* in a clause, without its pause */
    WORDS_MAX_BYTES = 1024  /* this much text always gives a clause */
};

/* Control bytes by which a front end says more than spelling can. */
enum {
    WORDS_LETTERS = 1,    /* before letters that are said by their names */
    WORDS_PHONES = 2,     /* after a word, before each of its given pronunciations */
    WORDS_PHONES_END = 3, /* after the last. The one nearest to what the word would have had is said. */
    WORDS_GIVEN = 4,      /* before such a word in written text, so that no rule reads it */
    WORDS_TIE = 31        /* a blank at which no phrase ends. Tied words count as one. */
};

/* A sound is a phone of English and its stress in one printable byte: the 16 vowels with each of the four values of
 * stress, and then the 24 consonants. Phone 0 is silence, and the vowels come next. */
enum { WORDS_FIRST_SOUND = 33, WORDS_N_VOWELS = 16, WORDS_N_PHONES = 41, WORDS_N_SOUNDS = 88 };

enum { WORDS_N_SECTIONS = 7 };

typedef struct words_guesses words_guesses;

/* Where the parts of the data file are. The file's bytes must outlive it. */
typedef struct {
    const uint8_t *section[WORDS_N_SECTIONS];
    uint32_t n_bytes[WORDS_N_SECTIONS];
    words_guesses *guesses; /* NULL, except in the copy that a transcript reads with */
} words_data;

typedef struct {
    uint16_t first_phone;
    uint16_t start, end; /* bytes of the text */
} words_span;

/* What ends a clause within a sentence. */
enum {
    PAUSE_NONE,
    PAUSE_COMMA,
    PAUSE_DASH,
    PAUSE_COLON,
    PAUSE_SEMICOLON,
    PAUSE_ELLIPSIS,
    PAUSE_AFTER_QUESTION,
    N_PAUSES
};

typedef struct {
    uint16_t n_bytes;  /* of the text that it used up */
    uint16_t n_words;  /* 0 if those bytes make no sound */
    uint16_t n_phones; /* with the closing pause; 0 if there are no words */
    uint8_t ending;    /* a CONTEXT_ENDS_ value, other than the open question */
    uint8_t mark;      /* a PAUSE_ value, which is PAUSE_NONE at the end of a sentence or a phrase */
    bool is_phrase;    /* it ends where the text has no punctuation */
    words_span words[WORDS_MAX_WORDS];
    phone_request phones[WORDS_MAX_PHONES + 1];
} words_clause;

/* Finds the parts of a data file, at any alignment, and reads only its header. Returns NULL, or what is wrong. */
const char *words_open(words_data *data, const void *bytes, size_t n_bytes);

/* Whether the whole file has the checksum that its header gives. Damage can cause wrong phones, and nothing worse. */
bool words_intact(const void *bytes, size_t n_bytes);

/* Reads the first clause of the text. Returns false if that needs more text, or if the text is empty.
 * `is_final` says that no text follows. `voice_phones` has a voice's index for each of the WORDS_N_PHONES phones, and
 * NULL leaves them numbered as they are. */
bool words_read(const words_data *data, const char *text, size_t n_bytes, bool is_final, const uint8_t *voice_phones,
                words_clause *clause);

typedef enum {
    WORDS_UNLISTED,
    WORDS_RARE, /* a name, a rare word, or a listed word with an ending */
    WORDS_COMMON,
    WORDS_VARIABLE /* its sounds depend on the words around it */
} words_listing;

/* What the dictionary knows of a word in lower-case ASCII. */
words_listing words_find(const words_data *data, const char *letters, size_t n);
