/* phone_maps.h: check a msgpack array of phone maps {p, ms, f0, db, scale, mark, context} and flatten it.
 *
 * This is the fast path only. It declines whatever is wrong or unusual, without saying why; the caller then runs its
 * own full parser, which accepts everything that this one does, with the same result.
 * No call allocates, locks or does I/O.
 */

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

/* Fill `phones` (n_phones of phone_request, zeroed) and `points` (room for max_total pairs of position and value).
 * `spellings` is sorted by key. Returns the number of points, or -1 to decline; *has_marks is set if any phone has one. */
ptrdiff_t phone_maps_parse(const uint8_t *packed, size_t n_bytes, const phone_spelling *spellings, size_t n_spellings,
                           const phone_limits *limits, void *phones, size_t n_phones, float *points, size_t max_total,
                           int *has_marks);
