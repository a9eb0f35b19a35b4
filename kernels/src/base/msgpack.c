#include "base/internal/msgpack.h"

enum { NIL = 0xc0, NEVER_USED = 0xc1 };

/* For each tag from NIL on: the size of its length field, and the bytes that follow whatever the length. */
static const uint8_t LENGTH_BYTES[32] = {0, 0, 0, 0, 1, 2, 4, 1, 2, 4, 0, 0, 0, 0, 0, 0,
                                         0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 2, 4, 2, 4};
static const uint8_t FIXED_BYTES[32] = {0, 0, 0, 0, 0, 0, 0, 1,  1, 1, 4, 8, 1, 2, 4, 8,
                                        1, 2, 4, 8, 2, 3, 5, 9, 17, 0, 0, 0, 0, 0, 0, 0};

/* A container only adds to the count of values still to pass, so depth costs nothing. */
bool msgpack_skip(cursor *in) {
    for (uint64_t n_left = 1; n_left; n_left--) {
        uint64_t tag, length = 0;
        if (n_left > (size_t)(in->end - in->at) || !take(in, 1, &tag) || tag == NEVER_USED) return false;
        if (tag < FIXMAP || tag >= NEGATIVE_FIXINT) continue;
        if (tag < FIXSTR) {
            n_left += tag < FIXARRAY ? 2 * (tag - FIXMAP) : tag - FIXARRAY;
            continue;
        }
        if (tag < NIL) length = tag - FIXSTR;
        else if (tag == FLOAT64) length = 8; /* phones are mostly floats, and this is faster than the tables */
        else if (take(in, LENGTH_BYTES[tag - NIL], &length)) length += FIXED_BYTES[tag - NIL];
        else return false;
        if (tag >= ARRAY16) n_left += tag < MAP16 ? length : 2 * length;
        else if (length <= (size_t)(in->end - in->at)) in->at += length;
        else return false;
    }
    return true;
}
