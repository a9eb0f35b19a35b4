/* msgpack_span.h: find where msgpack values end, without building them. No call allocates, locks or does I/O. */
#pragma once
#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t n_values, n_bytes;
    size_t n_last_bytes; /* of the last value */
} msgpack_span;

/* The whole values at the start of `packed`. The run stops at max_values, once it is longer than enough_bytes, after
 * a value longer than max_value_bytes, and before one that is cut short or is not msgpack. */
msgpack_span msgpack_span_find(const uint8_t *packed, size_t n_bytes, size_t max_values, size_t enough_bytes,
                               size_t max_value_bytes);
