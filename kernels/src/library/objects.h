/* objects.h: what the library's public objects share. */
#pragma once
#include <stdbool.h>

#include "english/lexicon.h"
#include "english/phones.h"
#include "english/words/words.h"
#include "library/file.h"
#include "seamvox.h"
#include "voice/voice_file.h"

struct svx_voice {
    bool is_allocated;
    file_contents contents; /* if it was opened by name */
    voice_file file;
    bool is_english;                        /* it has every phone of english/phones.h */
    bool reads_english;                     /* it has them all, or its language is English */
    uint8_t from_english[N_ENGLISH_PHONES]; /* the voice's number for each of them, or for the nearest that it has */
};

struct svx_dictionary {
    bool is_allocated;
    file_contents contents; /* if it was opened by name */
    words_data data;
    lexicon entries; /* that were compiled in; it may have no bytes */
};

struct svx_lexicon {
    bool is_allocated;
    lexicon entries; /* whose bytes follow */
};

/* Returns the caller's memory, or new memory if there is none, or NULL and the reason. */
void *object_memory(void *callers, size_t n_bytes, svx_error *error);
