/* routines_lanes.h: the vector twins, written once over eight lanes of float.
 *
 * The file that includes this one defines `lanes` and its operations for one instruction set. The less obvious:
 *     load_once(x)               a load that the compiler may not repeat at each use
 *     where_less(a, b, x)        x in the lanes where a < b, else 0
 *     squared_differences(a, b)  lanes whose total is the squared distance between 16 bytes and 16 others
 *     store_totals(out, a..d)    the total of each of four vectors, all added in the same order
 */
#include <string.h>

#include "dsp/internal/fft_lanes.h"

INLINE float total(lanes a) {
    float totals[4];
    store_totals(totals, a, a, a, a);
    return totals[0];
}

INLINE size_t at_most(size_t n, size_t limit) { return n < limit ? n : limit; }

INLINE lanes counting_from(float first) { return add(splat(first), load((const float[8]){0, 1, 2, 3, 4, 5, 6, 7})); }

INLINE lanes windowed(lanes x, lanes along, float left_step, float right_step, float gain) {
    lanes v = sub(larger(mul(along, splat(left_step)), mul(along, splat(right_step))), splat(0.5f)), v2 = mul(v, v);
    lanes odd = add_product(splat(WINDOW_C5), v2, splat(WINDOW_C7));
    odd = add_product(splat(WINDOW_C1), v2, add_product(splat(WINDOW_C3), v2, odd));
    return where_less(v, splat(0.5f), mul(mul(x, splat(gain)), sub_product(splat(0.5f), v, odd)));
}

ROUTINE void add_windowed(float *sum, const float *x, size_t n, float centre, float left, float right, float gain) {
    if (n < 8) {
        plain_routines.add_windowed(sum, x, n, centre, left, right, gain);
        return;
    }
    const float left_step = -1 / left, right_step = 1 / right;
    /* The last eight are summed first and stored last, so they may overlap the others. */
    const size_t last = n - 8;
    lanes along = sub(counting_from((float)last), splat(centre));
    const lanes end = add(load(sum + last), windowed(load(x + last), along, left_step, right_step, gain));
    lanes index = counting_from(0);
    for (size_t i = 0; i < last; i += 8, index = add(index, splat(8))) {
        along = sub(index, splat(centre));
        store(sum + i, add(load(sum + i), windowed(load(x + i), along, left_step, right_step, gain)));
    }
    store(sum + last, end);
}

INLINE void distances_of_width(const int8_t *restrict query, const int8_t *rows, size_t width, size_t n_rows,
                               float *restrict out) {
    size_t i = 0;
    for (; i + 4 <= n_rows; i += 4) {
        lanes parts[4];
        for (size_t k = 0; k < 4; k++, rows += width) {
            parts[k] = squared_differences(query, rows);
            if (width == 32) parts[k] = add(parts[k], squared_differences(query + 16, rows + 16));
        }
        store_totals(out + i, parts[0], parts[1], parts[2], parts[3]);
    }
    for (; i < n_rows; i++, rows += width) {
        lanes parts = squared_differences(query, rows);
        out[i] = total(width == 32 ? add(parts, squared_differences(query + 16, rows + 16)) : parts);
    }
}

ROUTINE void distances(const int8_t *query, const int8_t *rows, size_t width, size_t n_rows, float *out) {
    if (width == 32)
        distances_of_width(query, rows, 32, n_rows, out);
    else
        distances_of_width(query, rows, 16, n_rows, out);
}

INLINE void add_columns(float *sum, size_t n_vectors, const int8_t *rows, size_t width, const float *weights,
                        const uint8_t *chosen, size_t n_chosen) {
    lanes sums[8];
    for (size_t k = 0; k < n_vectors; k++) sums[k] = load(sum + 8 * k);
    for (size_t i = 0; i < n_chosen; i++) {
        const int8_t *row = rows + chosen[i] * width;
        for (size_t k = 0; k < n_vectors; k++)
            sums[k] = add_product(sums[k], splat(weights[chosen[i]]), load_int8(row + 8 * k));
    }
    for (size_t k = 0; k < n_vectors; k++) store(sum + 8 * k, sums[k]);
}

ROUTINE void add_rows(float *sum, const int8_t *rows, const float *weights, size_t n_rows, size_t width) {
    for (size_t first = 0; first < n_rows; first += 256) {
        /* Zero weights fall at random: listing the others without a branch saves a misprediction a row. */
        uint8_t chosen[256];
        size_t n_chosen = 0, j = 0;
        for (size_t i = 0; i < at_most(n_rows - first, 256); i++) {
            uint32_t bits;
            memcpy(&bits, weights + first + i, sizeof bits);
            chosen[n_chosen] = (uint8_t)i;
            n_chosen += bits << 1 != 0;
        }
        const int8_t *block = rows + first * width;
        for (; j + 64 <= width; j += 64) add_columns(sum + j, 8, block + j, width, weights + first, chosen, n_chosen);
        if (j + 32 <= width) add_columns(sum + j, 4, block + j, width, weights + first, chosen, n_chosen);
    }
}

ROUTINE float dot(const float *a, const float *b, size_t n) {
    lanes sums[4] = {splat(0), splat(0), splat(0), splat(0)};
    size_t i = 0;
    for (; i + 32 <= n; i += 32)
        for (size_t k = 0; k < 4; k++) sums[k] = add_product(sums[k], load(a + i + 8 * k), load(b + i + 8 * k));
    for (; i + 8 <= n; i += 8) sums[0] = add_product(sums[0], load(a + i), load(b + i));
    float sum = total(add(add(sums[0], sums[1]), add(sums[2], sums[3])));
    for (; i < n; i++) sum += a[i] * b[i];
    return sum;
}

INLINE lanes ramp_eight(const float *x, float gain, float slope, lanes to_go, int16_t *out) {
    const lanes value = mul(sub(splat(gain), mul(splat(slope), larger(to_go, splat(0)))), load(x));
    store_int16(out, value);
    return magnitude(value);
}

ROUTINE float to_int16(const float *x, float gain, float slope, float n_to_go, int16_t *out, size_t n) {
    if (n < 8) return plain_routines.to_int16(x, gain, slope, n_to_go, out, n);
    lanes to_go = sub(splat(n_to_go), counting_from((float)(n - 8)));
    lanes peaks = larger(ramp_eight(x + n - 8, gain, slope, to_go, out + n - 8), splat(0));
    to_go = sub(splat(n_to_go), counting_from(0));
    for (size_t i = 0; i + 8 < n; i += 8, to_go = sub(to_go, splat(8)))
        peaks = larger(ramp_eight(x + i, gain, slope, to_go, out + i), peaks);
    float each[8];
    store(each, peaks);
    for (size_t k = 1; k < 8; k++) each[0] = each[k] > each[0] ? each[k] : each[0];
    return each[0];
}

INLINE lanes interpolate_one(const float *table, size_t n_taps, const float *source, uint64_t position) {
    const float *x = source + (position >> POSITION_BITS), *row = table + position_phase(position) * n_taps;
    lanes some = load_once(x), before = mul(some, load(row)), after = mul(some, load(row + n_taps));
    for (size_t k = 8; k < n_taps; k += 8) {
        some = load_once(x + k);
        before = add_product(before, some, load(row + k));
        after = add_product(after, some, load(row + n_taps + k));
    }
    return add_product(before, splat(position_blend(position)), sub(after, before));
}

INLINE void interpolate_taps(const float *table, size_t n_taps, const float *source, const uint64_t *positions,
                             float *out, size_t n) {
    size_t i = 0;
    for (; i + 4 <= n; i += 4)
        store_totals(out + i, interpolate_one(table, n_taps, source, positions[i]),
                     interpolate_one(table, n_taps, source, positions[i + 1]),
                     interpolate_one(table, n_taps, source, positions[i + 2]),
                     interpolate_one(table, n_taps, source, positions[i + 3]));
    for (; i < n; i++) out[i] = total(interpolate_one(table, n_taps, source, positions[i]));
}

ROUTINE void interpolate(const float *table, size_t n_taps, const float *source, const uint64_t *positions,
                         float *out, size_t n) {
    if (n_taps == SHORT_TAPS)
        interpolate_taps(table, SHORT_TAPS, source, positions, out, n);
    else if (n_taps == NARROW_TAPS)
        interpolate_taps(table, NARROW_TAPS, source, positions, out, n);
    else
        interpolate_taps(table, WIDE_TAPS, source, positions, out, n);
}

/* Taps eight apart meet the same source vectors, so each vector is loaded once for several products. */
INLINE void filter_vectors(const float *taps, int n_taps, const float *source, float *out, int n_vectors) {
    const int n_sharing = n_taps / 8;
    lanes sums[8];
    for (int k = 0; k < n_vectors; k++) sums[k] = splat(0);
#pragma GCC unroll 1
    for (int first = 0; first < 8; first++)
#pragma GCC unroll 16
        for (int at = 0; at < n_vectors + n_sharing - 1; at++) {
            lanes x = load_once(source + first + 8 * at);
            for (int t = 0; t < n_sharing; t++)
                if (at >= t && at - t < n_vectors)
                    sums[at - t] = add_product(sums[at - t], x, splat(taps[first + 8 * t]));
        }
    for (int k = 0; k < n_vectors; k++) store(out + 8 * k, sums[k]);
}

INLINE void filter_taps(const float *taps, int n_taps, const float *source, float *out, size_t n) {
    size_t i = 0;
    for (; i + 64 <= n; i += 64) filter_vectors(taps, n_taps, source + i, out + i, 8);
    for (; i < n; i += 32) filter_vectors(taps, n_taps, source + at_most(i, n - 32), out + at_most(i, n - 32), 4);
}

ROUTINE void filter(const float *taps, size_t n_taps, const float *source, float *out, size_t n) {
    if (n < FILTER_STEADY_OUTPUTS)
        for (size_t i = 0; i < n; i++) out[i] = dot(taps, source + i, n_taps);
    else if (n_taps == SHORT_TAPS)
        filter_taps(taps, SHORT_TAPS, source, out, n);
    else if (n_taps == NARROW_TAPS)
        filter_taps(taps, NARROW_TAPS, source, out, n);
    else
        filter_taps(taps, LONG_TAPS, source, out, n);
}

INLINE lanes nearest_one(const float *table, const float *source, uint64_t position) {
    const float *x = source + (position >> POSITION_BITS), *row = table + position_phase(position) * SHORT_TAPS;
    return add_product(mul(load(x), load(row)), load(x + 8), load(row + 8));
}

ROUTINE void read_nearest(const float *table, const float *source, uint64_t position, uint64_t stride, float *out,
                          size_t n) {
    size_t i = 0;
    for (; i + 4 <= n; i += 4) {
        lanes parts[4];
        for (size_t k = 0; k < 4; k++, position += stride) parts[k] = nearest_one(table, source, position);
        store_totals(out + i, parts[0], parts[1], parts[2], parts[3]);
    }
    for (; i < n; i++, position += stride) out[i] = total(nearest_one(table, source, position));
}

static const routine_table lane_routines = {
    INSTRUCTION_SET, add_windowed, distances, add_rows, dot, to_int16, fft, interpolate, filter, read_nearest,
};
