/* phone_maps.h: check a msgpack array of phone maps {p, ms, f0, db, scale, mark, context} and flatten it.
 *
 * This is the fast path only. It declines whatever is wrong or unusual, without saying why; the caller then runs its
 * own full parser, which accepts everything that this one does, with the same result.
 * No call allocates, locks or does I/O.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "voice/request.h"

/* One way to write a phone. `key` is its UTF-8, at most 8 bytes, as a big-endian number. */
typedef struct {
    uint64_t key;
    uint8_t phone;
    uint8_t stress;
} phone_spelling;

/* Ranges are inclusive: lowest, highest. */
typedef struct {
    double ms[2], db[2], f0_hz[2], scale_cents[2];
    size_t max_points, max_mark_bytes;
} phone_limits;

/* Where a phone's mark lies within the packed array. */
typedef struct {
    uint32_t phone, start, end;
} mark_span;

/* How many phones the array holds; 0 if it is no array, or is too short for that many. */
size_t phone_maps_count(const uint8_t *packed, size_t n_bytes);

/* Returns 0, or -1 to decline. `spellings` is sorted by key. `phones` is zeroed, and it and `marks` have room for
 * phone_maps_count() entries.
 * *n_points is the room in `points` on entry, and the number filled on return. */
int phone_maps_parse(const uint8_t *packed, size_t n_bytes, const phone_spelling *spellings, size_t n_spellings,
                     const phone_limits *limits, phone_request *phones, curve_point *points, mark_span *marks,
                     size_t *n_points, size_t *n_marks);
