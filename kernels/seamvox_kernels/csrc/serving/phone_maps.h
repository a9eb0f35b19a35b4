/* phone_maps.h: read phones as Python and the protocol give them, in a string or as a msgpack array of maps
 * {p, ms, f0, db, scale, mark, context}. library/written.h checks and flattens each one.
 *
 * Any bytes are safe. No call allocates, locks or does I/O.
 */
#pragma once
#include "library/written.h"

enum { PHONE_MAX_MARK_CHARS = 1024 };

/* Where a phone's mark lies within the packed array. */
typedef struct {
    uint32_t row, start, end;
} mark_span;

typedef struct {
    flat_phones flat;
    mark_span *marks;
    size_t n_marks;

    /* After a failure: why, the phone's index, and where the value to blame is packed, or 0 if none is. The message
     * then has "{}" where the caller should describe that value. */
    svx_error error;
    size_t n_phones, culprit_at;
} parsed_phones;

/* How many phones the array holds; 0 if it is no array, or is too short for that many. */
size_t phone_maps_count(const uint8_t *packed, size_t n_bytes);

/* `parsed` starts as zeros but for its buffers: two rows and one mark a phone, and a point for every byte. */
svx_status phone_maps_parse(const svx_voice *v, const phone_alphabet *alphabet, const uint8_t *packed, size_t n_bytes,
                            parsed_phones *parsed);

/* The same for symbols with white space between them. It needs a row for every byte, and nothing else. */
svx_status phone_symbols_parse(const svx_voice *v, const phone_alphabet *alphabet, const char *symbols, size_t n_bytes,
                               parsed_phones *parsed);
