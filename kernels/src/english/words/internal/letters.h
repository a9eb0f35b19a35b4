/* letters.h: two tests on words in lower-case ASCII. */
#pragma once
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline bool is_vowel_letter(uint8_t letter) { return letter && strchr("aeiouy", letter); }

static inline bool ends_with(const uint8_t *letters, size_t n, const char *ending) {
    const size_t n_ending = strlen(ending);
    return n > n_ending && !memcmp(letters + n - n_ending, ending, n_ending);
}
