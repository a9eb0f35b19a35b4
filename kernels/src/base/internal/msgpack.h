/* msgpack.h: read msgpack values. Each function returns false for another type, or if the input runs out. */
#pragma once
#include <stdbool.h>
#include <string.h>
#include <stdint.h>

#include "base/internal/utf8.h"

typedef struct {
    const uint8_t *at, *end;
} cursor;

enum { FIXMAP = 0x80, FIXARRAY = 0x90, FIXSTR = 0xa0, NEGATIVE_FIXINT = 0xe0 };
enum { BIN8 = 0xc4, BIN16 = 0xc5, FLOAT32 = 0xca, FLOAT64 = 0xcb };
enum { UINT8 = 0xcc, UINT16 = 0xcd, UINT32 = 0xce, UINT64 = 0xcf, INT8 = 0xd0, INT16 = 0xd1, INT64 = 0xd3 };
enum { STR8 = 0xd9, STR16 = 0xda, STR32 = 0xdb, ARRAY16 = 0xdc, ARRAY32 = 0xdd, MAP16 = 0xde, MAP32 = 0xdf };

/* Passes over one whole value of any type. */
bool msgpack_skip(cursor *in);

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

static inline bool take_map(cursor *in, uint64_t *length) {
    uint64_t tag;
    if (!take(in, 1, &tag)) return false;
    if (tag == MAP16 || tag == MAP32) return take(in, tag == MAP16 ? 2 : 4, length);
    *length = tag & 0x0f;
    return (tag & 0xf0) == FIXMAP;
}

static inline bool take_string(cursor *in, cursor *string) {
    uint64_t tag, length;
    if (!take(in, 1, &tag)) return false;
    if ((tag & 0xe0) == FIXSTR) length = tag & 0x1f;
    else if (tag < STR8 || tag > STR32 || !take(in, (size_t)1 << (tag - STR8), &length)) return false;
    if ((size_t)(in->end - in->at) < length) return false;
    *string = (cursor){in->at, in->at + length};
    in->at += length;
    return true;
}

static inline bool take_text(cursor *in, svx_text *text) {
    cursor string;
    if (!take_string(in, &string)) return false;
    *text = text_of((const char *)string.at, (size_t)(string.end - string.at));
    return true;
}

static inline bool take_unsigned(cursor *in, uint64_t *value) {
    if (!take(in, 1, value)) return false;
    return *value < FIXMAP || (*value >= UINT8 && *value <= UINT64 && take(in, (size_t)1 << (*value - UINT8), value));
}

/* Takes an integer or a float. */
static inline bool take_number(cursor *in, double *number) {
    uint64_t tag, bits;
    if (!take(in, 1, &tag)) return false;
    if (tag == FLOAT64 && take(in, 8, &bits)) {
        memcpy(number, &bits, sizeof bits);
    } else if (tag < FIXMAP || tag >= NEGATIVE_FIXINT) {
        *number = (int8_t)tag;
    } else if (tag >= UINT8 && tag <= UINT64 && take(in, (size_t)1 << (tag - UINT8), &bits)) {
        *number = (double)bits;
    } else if (tag >= INT8 && tag <= INT64 && take(in, (size_t)1 << (tag - INT8), &bits)) {
        const uint64_t sign = (uint64_t)1 << ((8 << (tag - INT8)) - 1);
        *number = (double)(int64_t)((bits ^ sign) - sign);
    } else if (tag == FLOAT32 && take(in, 4, &bits)) {
        float single;
        memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
        *number = single;
    } else {
        return false;
    }
    return true;
}

static inline bool is_text(cursor string, const char *text) {
    return (size_t)(string.end - string.at) == strlen(text) && !memcmp(string.at, text, strlen(text));
}

/* Writes a tag and then a value of n_bytes, and returns where they end. */
static inline uint8_t *put_tagged(uint8_t *at, uint8_t tag, uint64_t value, int n_bytes) {
    *at++ = tag;
    while (n_bytes--) *at++ = (uint8_t)(value >> 8 * n_bytes);
    return at;
}
