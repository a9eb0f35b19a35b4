#include "serving/msgpack_span.h"
#include "base/internal/msgpack.h"

msgpack_span msgpack_span_find(const uint8_t *packed, size_t n_bytes, size_t max_values, size_t enough_bytes,
                               size_t max_value_bytes) {
    cursor in = {packed, packed + n_bytes};
    msgpack_span run = {0};
    while (run.n_values < max_values && run.n_bytes <= enough_bytes && run.n_last_bytes <= max_value_bytes &&
           msgpack_skip(&in)) {
        run.n_last_bytes = (size_t)(in.at - packed) - run.n_bytes;
        run.n_bytes += run.n_last_bytes;
        run.n_values++;
    }
    return run;
}
