/* The plain twins: the definition of each routine, and what runs on a processor with neither AVX2 nor NEON.
 *
 * That is often a microcontroller, which pays for every load and every branch. So the loops work on several results at
 * once, and keep what they share in registers.
 */
#include <math.h>
#include <string.h>

#include "dsp/fft.h"
#include "dsp/internal/routines.h"

#define INLINE static inline __attribute__((always_inline))

enum { FILTER_WIDTH = 8 };

/* A Cortex-M with an FPU does this in one instruction. */
INLINE float add_product(float sum, float a, float b) {
#if defined(__FP_FAST_FMAF)
    return __builtin_fmaf(a, b, sum);
#else
    return sum + a * b;
#endif
}

/* How many of the samples 0, 1, 2 ... n - 1 lie before a place. NaN gives 0. */
static size_t count_before(float place, size_t n) {
    if (!(place > 0)) return 0;
    return place < (float)n ? (size_t)place + ((float)(size_t)place < place) : n;
}

/* One side of a window, on which u is the distance from the centre times `step`. */
static void add_side(float *restrict sum, const float *x, size_t first, size_t end, float centre, float step,
                     float gain) {
    const float c0 = 0.5f * gain, c1 = WINDOW_C1 * gain, c3 = WINDOW_C3 * gain, c5 = WINDOW_C5 * gain,
                c7 = WINDOW_C7 * gain;
    float at = (float)first;
#pragma GCC unroll 4
    for (size_t i = first; i < end; i++, at++) {
        const float v = (at - centre) * step - 0.5f, v2 = v * v;
        sum[i] += x[i] * (c0 - v * (c1 + v2 * (c3 + v2 * (c5 + v2 * c7))));
    }
}

static void add_windowed(float *sum, const float *x, size_t n, float centre, float left, float right, float gain) {
    const size_t middle = count_before(centre, n);
    add_side(sum, x, count_before(centre - left, n), middle, centre, -1 / left, gain);
    add_side(sum, x, middle, count_before(centre + right, n), centre, 1 / right, gain);
}

static void distances(const int8_t *query, const int8_t *rows, size_t width, size_t n_rows, float *out) {
    for (size_t i = 0; i < n_rows; i++, rows += width) {
        int32_t sum = 0;
        for (size_t first = 0; first < width; first += 16)
#pragma GCC unroll 16
            for (size_t j = first; j < first + 16; j++) sum += (query[j] - rows[j]) * (query[j] - rows[j]);
        out[i] = (float)sum;
    }
}

static void add_rows(float *restrict sum, const int8_t *rows, const float *weights, size_t n_rows, size_t width) {
    enum { ROWS = 64, COLUMNS = 8 };
    for (size_t next = 0; next < n_rows;) {
        struct {
            const int8_t *row;
            int32_t weight;
        } listed[ROWS];
        size_t n = 0;
        for (; next < n_rows && n < ROWS; next++) {
            listed[n].row = rows + next * width;
            listed[n].weight = (int32_t)weights[next];
            n += listed[n].weight != 0;
        }
        for (size_t first = 0; first < width; first += COLUMNS) {
            int32_t sums[COLUMNS] = {0};
            for (size_t i = 0; i < n; i++)
                for (size_t j = 0; j < COLUMNS; j++) sums[j] += listed[i].weight * listed[i].row[first + j];
            for (size_t j = 0; j < COLUMNS; j++) sum[first + j] += (float)sums[j];
        }
    }
}

static float dot(const float *a, const float *b, size_t n) {
    float sums[4] = {0}; /* one sum would make every addition wait for the last */
    size_t i = 0;
    for (; i + 16 <= n; i += 16)
        for (size_t k = 0; k < 16; k++) sums[k % 4] = add_product(sums[k % 4], a[i + k], b[i + k]);
    for (; i < n; i++) sums[0] += a[i] * b[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* Adding 1.5 times 2 to the 23rd rounds a float to a whole number, which is then in its low bits. */
INLINE int16_t rounded(float value) {
    const float shifted = value + 0x1.8p23f;
    int32_t bits;
    memcpy(&bits, &shifted, sizeof bits);
    return (int16_t)(bits - 0x4b400000);
}

typedef struct {
    float peak;
    float usual; /* a magnitude up to this is no new peak, and needs no saturating */
} meter;

INLINE int16_t metered(meter *seen, float value) {
    if (__builtin_expect(fabsf(value) <= seen->usual, 1)) return rounded(value);
    if (fabsf(value) > seen->peak) seen->peak = fabsf(value);
    seen->usual = seen->peak < INT16_MAX ? seen->peak : INT16_MAX;
    return isnan(value) ? 0 : value > INT16_MAX ? INT16_MAX : value < INT16_MIN ? INT16_MIN : rounded(value);
}

static float to_int16(const float *x, float gain, float slope, float n_to_go, int16_t *out, size_t n) {
    meter seen = {0, 0};
    size_t i = 0;
    for (const size_t n_gliding = count_before(n_to_go, n); i < n_gliding; i++)
        out[i] = metered(&seen, (gain - slope * (n_to_go - (float)i)) * x[i]);
    for (; i < n; i++) out[i] = metered(&seen, gain * x[i]);
    return seen.peak;
}

typedef struct {
    float re, im;
} complex_value;

INLINE complex_value turned(float re, float im, complex_value by) {
    return (complex_value){re * by.re - im * by.im, re * by.im + im * by.re};
}

/* Two steps of decimation in time, on values that have been turned already. */
INLINE void butterfly(float *restrict re, float *restrict im, size_t quarter, complex_value b, complex_value c,
                      complex_value d) {
    const complex_value sum = {re[0] + b.re, im[0] + b.im}, difference = {re[0] - b.re, im[0] - b.im};
    const complex_value far_sum = {c.re + d.re, c.im + d.im}, far_difference = {c.re - d.re, c.im - d.im};
    re[0] = sum.re + far_sum.re;
    im[0] = sum.im + far_sum.im;
    re[quarter] = difference.re + far_difference.im;
    im[quarter] = difference.im - far_difference.re;
    re[2 * quarter] = sum.re - far_sum.re;
    im[2 * quarter] = sum.im - far_sum.im;
    re[3 * quarter] = difference.re - far_difference.im;
    im[3 * quarter] = difference.im + far_difference.re;
}

/* Joins transforms of length `quarter` four at a time. It is inlined so that the length is a constant. */
INLINE void join_quarters(const fft_tables *tables, float *restrict re, float *restrict im, size_t n, size_t quarter) {
    const size_t q1 = quarter, q2 = 2 * quarter, q3 = 3 * quarter, spread = FFT_MAX_SIZE / (4 * quarter);
    for (float *r = re, *i = im; r < re + n; r += 4 * quarter, i += 4 * quarter)
        butterfly(r, i, quarter, (complex_value){r[q1], i[q1]}, (complex_value){r[q2], i[q2]},
                  (complex_value){r[q3], i[q3]});
#pragma GCC unroll 1
    for (size_t k = 1; k < quarter; k++) {
        const complex_value once = {tables->cos[k * spread], tables->sin[k * spread]};
        const complex_value twice = {tables->cos[2 * k * spread], tables->sin[2 * k * spread]};
        const complex_value thrice = {tables->cos[3 * k * spread], tables->sin[3 * k * spread]};
        for (size_t at = k; at < n; at += 4 * quarter) {
            float *r = re + at, *i = im + at;
            butterfly(r, i, quarter, turned(r[q1], i[q1], twice), turned(r[q2], i[q2], once),
                      turned(r[q3], i[q3], thrice));
        }
    }
}

static void join_halves(const fft_tables *tables, float *restrict re, float *restrict im, size_t half) {
    for (size_t k = 0, at = 0; k < half; k++, at += FFT_MAX_SIZE / 2 / half) {
        const complex_value b = turned(re[half + k], im[half + k], (complex_value){tables->cos[at], tables->sin[at]});
        const complex_value a = {re[k], im[k]};
        re[k] = a.re + b.re;
        im[k] = a.im + b.im;
        re[half + k] = a.re - b.re;
        im[half + k] = a.im - b.im;
    }
}

INLINE void swap(float *x, size_t i, size_t j) {
    float held = x[i];
    x[i] = x[j];
    x[j] = held;
}

static void fft(const fft_tables *tables, float *restrict re, float *restrict im, size_t n) {
    /* An even index in the first half stands for four: its top bit and its lowest may each be set. */
    const size_t half = n / 2;
    for (size_t i = 0, spread = FFT_MAX_SIZE / n; i < half; i += 2) {
        const size_t j = tables->reversed[i * spread];
        swap(re, i + 1, j + half);
        swap(im, i + 1, j + half);
        if (i >= j) continue;
        swap(re, i, j);
        swap(im, i, j);
        swap(re, i + half + 1, j + half + 1);
        swap(im, i + half + 1, j + half + 1);
    }
    join_quarters(tables, re, im, n, 1);
    join_quarters(tables, re, im, n, 4);
    join_quarters(tables, re, im, n, 16);
    if (n >= 256) join_quarters(tables, re, im, n, 64);
    if (n == 1024) join_quarters(tables, re, im, n, 256);
    if (n == 128 || n == 512) join_halves(tables, re, im, half);
}

INLINE float short_dot(const float *a, const float *b) {
    float sum = a[0] * b[0];
    for (size_t k = 1; k < SHORT_TAPS; k++) sum = add_product(sum, a[k], b[k]);
    return sum;
}

static void interpolate(const float *table, size_t n_taps, const float *source, const uint64_t *positions, float *out,
                        size_t n) {
    for (size_t i = 0; i < n; i++) {
        const float *x = source + (positions[i] >> POSITION_BITS);
        const float *row = table + position_phase(positions[i]) * n_taps;
        float before = 0, after = 0;
        for (size_t first = 0; first < n_taps; first += 8)
            for (size_t k = 0; k < 8; k++) {
                before = add_product(before, x[first + k], row[first + k]);
                after = add_product(after, x[first + k], row[n_taps + first + k]);
            }
        out[i] = before + position_blend(positions[i]) * (after - before);
    }
}

/* Neighbouring results share their loads. Each adds its products in the same order, whatever `width` is. */
INLINE void filter_some(const float *taps, size_t n_taps, const float *source, float *out, size_t width) {
    float sums[FILTER_WIDTH] = {0};
    for (const float *end = taps + n_taps; taps < end; taps += SHORT_TAPS, source += SHORT_TAPS)
#pragma GCC unroll 16
        for (size_t k = 0; k < SHORT_TAPS; k++)
#pragma GCC unroll 8
            for (size_t j = 0; j < width; j++) sums[j] = add_product(sums[j], taps[k], source[k + j]);
    for (size_t j = 0; j < width; j++) out[j] = sums[j];
}

static void filter(const float *taps, size_t n_taps, const float *source, float *out, size_t n) {
    size_t i = 0;
    for (; i + FILTER_WIDTH <= n; i += FILTER_WIDTH) filter_some(taps, n_taps, source + i, out + i, FILTER_WIDTH);
    for (; i < n; i++) filter_some(taps, n_taps, source + i, out + i, 1);
}

static void read_nearest(const float *table, const float *source, uint64_t position, uint64_t stride, float *out,
                         size_t n) {
    for (size_t i = 0; i < n; i++, position += stride)
        out[i] = short_dot(source + (position >> POSITION_BITS), table + position_phase(position) * SHORT_TAPS);
}

const routine_table plain_routines = {
    "plain", add_windowed, distances, add_rows, dot, to_int16, fft, interpolate, filter, read_nearest,
};
