/* utf8.h: text that is not zero-terminated. */
#pragma once
#include <limits.h>
#include <stdbool.h>
#include <string.h>

#include "seamvox.h"

enum { NOT_UTF8 = -1 };

static inline svx_text text_of(const char *bytes, size_t n_bytes) {
    return (svx_text){bytes, n_bytes < INT_MAX ? (int)n_bytes : INT_MAX};
}

static inline svx_text text_or_none(const char *string) {
    return string ? text_of(string, strlen(string)) : text_of("", 0);
}

static inline bool texts_equal(svx_text a, svx_text b) {
    return a.n_bytes == b.n_bytes && (!a.n_bytes || !memcmp(a.bytes, b.bytes, (size_t)a.n_bytes));
}

static inline bool text_is(svx_text text, const char *string) {
    return texts_equal(text, text_of(string, strlen(string)));
}

/* Removes the first character of a text that has one, and returns it. Bytes that are no character give NOT_UTF8. */
static inline int32_t take_character(svx_text *text) {
    static const int32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t first = (uint8_t)*text->bytes++;
    text->n_bytes--;
    if (first < 0x80) return first;
    if (first < 0xc0 || first > 0xf4) return NOT_UTF8;
    const int n_more = 1 + (first >= 0xe0) + (first >= 0xf0);
    int32_t code = first & (0x3f >> n_more);
    for (int i = 0; i < n_more; i++) {
        if (!text->n_bytes || (*text->bytes & 0xc0) != 0x80) return NOT_UTF8;
        code = code << 6 | (*text->bytes++ & 0x3f);
        text->n_bytes--;
    }
    const bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < least[n_more] || code > 0x10ffff || is_surrogate ? NOT_UTF8 : code;
}

static inline bool is_utf8(svx_text text) {
    while (text.n_bytes)
        if (take_character(&text) == NOT_UTF8) return false;
    return true;
}
