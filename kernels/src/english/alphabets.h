/* alphabets.h: the alphabets in which people write English phones. */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { N_ALPHABETS = 7, SPELLING_BYTES = 8 };

/* How stress is written, and what detail is passed over. */
typedef enum { NOTATION_IPA, NOTATION_ARPABET, NOTATION_SAMPA } phone_notation;

typedef struct {
    char written[SPELLING_BYTES]; /* without stress, and padded with zeros */
    uint8_t phones[2];            /* as in english.h; the second is 0 unless the symbol is two phones */
} phone_spelling;

typedef struct {
    const char *name;
    phone_notation notation;
    const phone_spelling *spellings;
    size_t n_spellings;
} phone_alphabet;

/* IPA, the default, is the first, and ARPAbet the second. */
extern const phone_alphabet phone_alphabets[N_ALPHABETS];
