/* passage.h: the words from which a clause is cut, and the stages that work on them. */
#pragma once
#include "english/words/internal/dictionary.h"
#include "phones/context.h"

typedef struct {
    uint16_t start, end;   /* bytes of the text */
    uint16_t spelling_end; /* given phones follow it */
    uint16_t n_letters;
    uint8_t letters[WORDS_MAX_LETTERS + 1]; /* the first of them, in lower case, with hyphens and apostrophes */
    bool is_tied;                           /* to the word before */
    bool is_capitalised, has_lower_case, has_acute_e;
    bool is_named;                /* it has letters that are said by their names */
    bool is_found;                /* the entry has its sounds, and not only its kind */
    uint8_t word_class, identity; /* as in context.h */
    dictionary_entry entry;
} passage_word;

typedef struct {
    const uint8_t *text;
    passage_word words[WORDS_MAX_WORDS];
    size_t n_words;  /* with those that were only looked ahead at */
    size_t n_spoken; /* those of the clause */
    size_t n_bytes;  /* that the clause uses up */
    uint8_t ending;
    uint8_t mark; /* the PAUSE_ that its punctuation asks for */
    bool is_phrase;
} passage;

/* Finds the words up to the punctuation or the limit of looking ahead. Returns false if that needs more text. */
bool words_scan(const uint8_t *text, size_t n_bytes, bool is_final, passage *found);

/* Spells and classes each word, and looks it up. */
void words_identify(const words_data *data, passage *found);

/* Ends the clause early, at the most natural place, if it has no closing punctuation or that place is a good one. */
void words_break_phrase(const words_data *data, passage *found);

/* Gives a homograph's entry the sounds of its likeliest reading. */
void words_choose_reading(const words_data *data, passage *found, size_t index);

/* Adds a word's sounds. If they do not all fit, it adds the parts that do. Returns the byte at which it stopped. */
size_t words_say(const words_data *data, const passage *found, size_t index, sound_string *string);
