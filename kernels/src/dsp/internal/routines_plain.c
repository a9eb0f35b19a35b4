/* The plain twins: the definition of each routine, and what runs on a processor with neither AVX2 nor NEON. */
#include <math.h>

#include "dsp/fft.h"
#include "dsp/internal/routines.h"

static void add_windowed(float *sum, const float *x, size_t n, float centre, float left, float right, float gain) {
    const float left_step = -1 / left, right_step = 1 / right;
    for (size_t i = 0; i < n; i++) {
        const float along = (float)i - centre, v = along * (along < 0 ? left_step : right_step) - 0.5f, v2 = v * v;
        float window = 0.5f - v * (WINDOW_C1 + v2 * (WINDOW_C3 + v2 * (WINDOW_C5 + v2 * WINDOW_C7)));
        if (v < 0.5f) sum[i] += gain * x[i] * window;
    }
}

static void distances(const int8_t *query, const int8_t *rows, size_t width, size_t n_rows, float *out) {
    for (size_t i = 0; i < n_rows; i++, rows += width) {
        int32_t sum = 0;
        for (size_t j = 0; j < width; j++) sum += (query[j] - rows[j]) * (query[j] - rows[j]);
        out[i] = (float)sum;
    }
}

static void add_rows(float *restrict sum, const int8_t *rows, const float *weights, size_t n_rows, size_t width) {
    for (size_t i = 0; i < n_rows; i++, rows += width)
        if (weights[i] != 0)
            for (size_t j = 0; j < width; j++) sum[j] += weights[i] * rows[j];
}

static float dot(const float *a, const float *b, size_t n) {
    float sums[4] = {0}; /* one sum would make every addition wait for the last */
    size_t i = 0;
    for (; i + 4 <= n; i += 4)
        for (size_t k = 0; k < 4; k++) sums[k] += a[i + k] * b[i + k];
    for (; i < n; i++) sums[0] += a[i] * b[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static float to_int16(const float *x, float gain, float slope, float n_to_go, int16_t *out, size_t n) {
    float peak = 0;
    for (size_t i = 0; i < n; i++) {
        const float to_go = n_to_go - (float)i, shortfall = slope * (to_go > 0 ? to_go : 0);
        const float value = (gain - shortfall) * x[i];
        if (fabsf(value) > peak) peak = fabsf(value);
        out[i] = isnan(value) ? 0 : value > INT16_MAX ? INT16_MAX : value < INT16_MIN ? INT16_MIN : lrintf(value);
    }
    return peak;
}

static void swap(float *x, size_t i, size_t j) {
    float held = x[i];
    x[i] = x[j];
    x[j] = held;
}

static void fft(const fft_tables *tables, float *re, float *im, size_t n) {
    for (size_t i = 0, spread = FFT_MAX_SIZE / n; i < n; i++) {
        size_t j = tables->reversed[i * spread];
        if (i >= j) continue;
        swap(re, i, j);
        swap(im, i, j);
    }
    for (size_t half = 1, spread = FFT_MAX_SIZE / 2; half < n; half *= 2, spread /= 2)
        for (size_t k = 0; k < half; k++) {
            float c = tables->cos[k * spread], s = tables->sin[k * spread];
            for (size_t i = k, j = k + half; i < n; i += 2 * half, j += 2 * half) {
                float turned_re = re[j] * c - im[j] * s, turned_im = re[j] * s + im[j] * c;
                re[j] = re[i] - turned_re;
                im[j] = im[i] - turned_im;
                re[i] += turned_re;
                im[i] += turned_im;
            }
        }
}

static void interpolate(const float *table, size_t n_taps, const float *source, const uint64_t *positions,
                        float *out, size_t n) {
    for (size_t i = 0; i < n; i++) {
        const float *x = source + (positions[i] >> POSITION_BITS);
        const float *row = table + position_phase(positions[i]) * n_taps;
        float before = dot(x, row, n_taps), after = dot(x, row + n_taps, n_taps);
        out[i] = before + position_blend(positions[i]) * (after - before);
    }
}

static void filter(const float *taps, size_t n_taps, const float *source, float *out, size_t n) {
    for (size_t i = 0; i < n; i++) out[i] = dot(taps, source + i, n_taps);
}

static void read_nearest(const float *table, const float *source, uint64_t position, uint64_t stride, float *out,
                         size_t n) {
    for (size_t i = 0; i < n; i++, position += stride)
        out[i] = dot(source + (position >> POSITION_BITS), table + position_phase(position) * SHORT_TAPS, SHORT_TAPS);
}

const routine_table plain_routines = {
    "plain", add_windowed, distances, add_rows, dot, to_int16, fft, interpolate, filter, read_nearest,
};
