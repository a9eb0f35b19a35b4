/* phone_maps.h: read phones as Python and the protocol give them, in a string or as a msgpack array of maps
 * {p, ms, f0, db, scale, mark, context}. The result is what svx_feed_phones takes.
 *
 * Any bytes are safe. No call allocates, locks or does I/O.
 */
#pragma once
#include "library/written.h"

enum { PHONE_MAX_MARK_CHARS = 1024 };

typedef struct {
    svx_phone *phones;
    svx_point *points;
    char *strings; /* a mark among them is a label, as in marks.h */
    size_t n_marks;
    double total_ms; /* of the lengths that are given */

    /* After a failure: why, the phone's index, and where the value to blame is packed, or 0 if none is. The message
     * then has "{}" where the caller should describe that value. */
    svx_error error;
    size_t n_phones, culprit_at;
} parsed_phones;

/* How many phones the array holds; 0 if it is no array, or is too short for that many. */
size_t phone_maps_count(const uint8_t *packed, size_t n_bytes);

/* `parsed` starts as zeros but for its buffers: an svx_phone for each phone, a point for every three bytes, and
 * a byte of strings for every byte. The last two are moved past what has been written. */
svx_status phone_maps_parse(const svx_voice *v, const phone_alphabet *alphabet, const uint8_t *packed, size_t n_bytes,
                            parsed_phones *parsed);

/* The same for symbols with white space between them. It needs an svx_phone for every two bytes and one more, and
 * as many bytes of strings as it has and one more. */
svx_status phone_symbols_parse(const svx_voice *v, const phone_alphabet *alphabet, const char *symbols, size_t n_bytes,
                               parsed_phones *parsed);

/* For tools: the engine's rows for phones that have been parsed. `flat` has room as library/written.h says, and
 * `first_rows` gets the row at which each phone starts. */
void phone_maps_flatten(const svx_voice *v, const phone_alphabet *alphabet, const svx_phone *phones, size_t n_phones,
                        flat_phones *flat, size_t *first_rows);
