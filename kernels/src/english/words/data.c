#include <string.h>

#include "dsp/crc32.h"
#include "english/words/internal/data.h"

/* The header: the signature, the version, the CRC-32 of all that follows it, and each section's length. In
 * version 2 a lexicon follows the last section. */
static const char SIGNATURE[8] = "SVXWORDS";
enum { VERSION = 1, VERSION_WITH_LEXICON = 2, VERSION_AT = 8, CHECKSUM_AT = 12, LENGTHS_AT = 16 };
enum { HEADER_BYTES = LENGTHS_AT + 4 * WORDS_N_SECTIONS };

const char *words_open(words_data *data, const void *bytes, size_t n_bytes) {
    const uint8_t *file = bytes;
    if (n_bytes < HEADER_BYTES || memcmp(file, SIGNATURE, sizeof SIGNATURE)) return "it is not Seamvox's English data";
    const uint32_t version = read_u32(file + VERSION_AT);
    if (version != VERSION && version != VERSION_WITH_LEXICON) return "it is for another version of Seamvox";
    data->guesses = NULL;
    size_t at = HEADER_BYTES;
    for (size_t i = 0; i < WORDS_N_SECTIONS; i++) {
        data->section[i] = file + at;
        data->n_bytes[i] = read_u32(file + LENGTHS_AT + 4 * i);
        if (data->n_bytes[i] > n_bytes - at) return "it is cut short";
        at += data->n_bytes[i];
    }
    return at == n_bytes || version == VERSION_WITH_LEXICON ? NULL : "it is longer than its header says";
}

bool words_intact(const void *bytes, size_t n_bytes) {
    const uint8_t *file = bytes;
    return n_bytes >= HEADER_BYTES && crc32_of(file + LENGTHS_AT, n_bytes - LENGTHS_AT) == read_u32(file + CHECKSUM_AT);
}
