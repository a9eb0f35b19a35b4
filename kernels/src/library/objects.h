/* objects.h: what the library's public objects share. */
#pragma once
#include <stdbool.h>

#include "english/phones.h"
#include "library/file.h"
#include "seamvox.h"
#include "voice/voice_file.h"
#include "english/words/words.h"

struct svx_voice {
    bool is_allocated;
    file_contents contents; /* if it was opened by name */
    voice_file file;
    bool is_english;                        /* it has every phone of english/phones.h */
    uint8_t from_english[N_ENGLISH_PHONES]; /* the voice's number for each of them */
};

struct svx_dictionary {
    bool is_allocated;
    file_contents contents; /* if it was opened by name */
    words_data data;
};

/* Returns the caller's memory, or new memory if there is none, or NULL and the reason. */
void *object_memory(void *callers, size_t n_bytes, svx_error *error);
