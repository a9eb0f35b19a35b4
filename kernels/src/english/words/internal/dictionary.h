/* dictionary.h: a word's sounds, and what kind of word it is, from its spelling in lower case. */
#pragma once
#include "english/words/internal/sounds.h"
#include "english/words/training.h"

typedef struct {
    uint8_t sounds[WORDS_MAX_LETTERS];
    uint8_t n_sounds;
    bool is_homograph; /* its readings are the forms '0', '1' and so on */
    bool has_forms;    /* it has a form before a vowel, at a clause's end or under an accent */
    uint16_t kind;
} dictionary_entry;

/* A word's other forms are filed under its spelling, '#' and one of these. */
enum {
    FORM_ACUTE = 'a',  /* spelled with an acute e */
    FORM_AT_END = 'e', /* of a clause */
    FORM_LETTER = 'l', /* a letter's name */
    FORM_PREFIX = 'p',
    FORM_STRESSED = 's',
    FORM_BEFORE_VOWEL = 'v'
};

/* These two leave the entry as it was unless they find the word. */
bool words_look_up(const words_data *data, const uint8_t *letters, size_t n, dictionary_entry *entry);
bool words_look_up_form(const words_data *data, const uint8_t *letters, size_t n, uint8_t form,
                        dictionary_entry *entry);

/* The kind that stands for all words with the same parts of speech. It is the same kind for all but common words. */
uint16_t words_general_kind(const words_data *data, uint16_t kind);

/* The WORDS_TAG_ that words of this kind most often have. */
uint8_t words_usual_tag(const words_data *data, uint16_t kind);

static inline void add_entry(sound_string *string, const dictionary_entry *entry) {
    add_sounds(string, entry->sounds, entry->n_sounds);
}
