/* packed.h: read msgpack values. Each function returns false for another type, or if the input runs out. */
#pragma once
#include <stdbool.h>
#include <string.h>
#include <stdint.h>

typedef struct {
    const uint8_t *at, *end;
} cursor;

enum { FIXMAP = 0x80, FIXARRAY = 0x90, FIXSTR = 0xa0, STR8 = 0xd9, STR16 = 0xda, ARRAY16 = 0xdc, ARRAY32 = 0xdd };
enum { BIN8 = 0xc4, BIN16 = 0xc5, FLOAT64 = 0xcb, UINT8 = 0xcc, UINT16 = 0xcd, UINT32 = 0xce, UINT64 = 0xcf };
enum { INT8 = 0xd0, INT16 = 0xd1, NEGATIVE_FIXINT = 0xe0 };

static inline bool take(cursor *in, size_t n_bytes, uint64_t *value) {
    if ((size_t)(in->end - in->at) < n_bytes) return false;
    uint64_t sum = 0;
    for (size_t i = 0; i < n_bytes; i++) sum = sum << 8 | in->at[i];
    in->at += n_bytes;
    *value = sum;
    return true;
}

static inline bool take_array(cursor *in, uint64_t *length) {
    uint64_t tag;
    if (!take(in, 1, &tag)) return false;
    if (tag == ARRAY16 || tag == ARRAY32) return take(in, tag == ARRAY16 ? 2 : 4, length);
    *length = tag & 0x0f;
    return (tag & 0xf0) == FIXARRAY;
}

static inline bool take_string(cursor *in, cursor *string) {
    uint64_t tag, length;
    if (!take(in, 1, &tag)) return false;
    if ((tag & 0xe0) == FIXSTR) length = tag & 0x1f;
    else if ((tag != STR8 && tag != STR16) || !take(in, tag == STR8 ? 1 : 2, &length)) return false;
    if ((size_t)(in->end - in->at) < length) return false;
    *string = (cursor){in->at, in->at + length};
    in->at += length;
    return true;
}

static inline bool take_unsigned(cursor *in, uint64_t *value) {
    if (!take(in, 1, value)) return false;
    return *value < FIXMAP || (*value >= UINT8 && *value <= UINT64 && take(in, (size_t)1 << (*value - UINT8), value));
}

static inline bool is_text(cursor string, const char *text) {
    return (size_t)(string.end - string.at) == strlen(text) && !memcmp(string.at, text, strlen(text));
}
