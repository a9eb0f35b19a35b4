/* routines.h: the table through which every inner loop is called, and what its implementations share. */
#pragma once
#include "dsp/fft.h"

#define PI 3.14159265358979323846

/* A position is a fixed-point count of samples. The top bits of its fraction choose a phase of the filter. */
enum { POSITION_BITS = 40, PHASE_BITS = 7, N_PHASES = 1 << PHASE_BITS, BLEND_BITS = 24 };
enum { SHORT_TAPS = 16, NARROW_TAPS = 48, LONG_TAPS = 64, WIDE_TAPS = 72 };
enum { FILTER_STEADY_OUTPUTS = 32 };

static inline size_t position_phase(uint64_t position) { return (position >> (POSITION_BITS - PHASE_BITS)) % N_PHASES; }

/* How far the position lies from its phase towards the next, 0 to 1. */
static inline float position_blend(uint64_t position) {
    int32_t bits = (int32_t)((position >> (POSITION_BITS - PHASE_BITS - BLEND_BITS)) % (1u << BLEND_BITS));
    return (float)bits * (1.0f / (1 << BLEND_BITS));
}

/* sin(pi v) / 2 for |v| <= 1/2 is v (C1 + C3 v^2 + C5 v^4 + C7 v^6). Being odd, it makes windows sum to 1. */
#define WINDOW_C1 1.57079033f
#define WINDOW_C3 -2.58354436f
#define WINDOW_C5 1.27069366f
#define WINDOW_C7 -0.27664565f

typedef struct {
    float cos[FFT_MAX_SIZE], sin[FFT_MAX_SIZE]; /* of -2 pi k / FFT_MAX_SIZE */
    uint16_t reversed[FFT_MAX_SIZE];            /* the index with its bits in reverse order */
} fft_tables;

extern const fft_tables fft_constants;

/* For size n, entry n + 8 k + lane is of -2 pi k lane / n. They stand apart so that a plain build leaves them out. */
extern const float fft_lane_cos[2 * FFT_MAX_SIZE], fft_lane_sin[2 * FFT_MAX_SIZE];

typedef struct {
    const char *name;
    void (*add_windowed)(float *sum, const float *x, size_t n, float centre, float left, float right, float gain);
    void (*distances)(const int8_t *query, const int8_t *rows, size_t width, size_t n_rows, float *out);
    void (*add_rows)(float *sum, const int8_t *rows, const float *weights, size_t n_rows, size_t width);
    float (*dot)(const float *a, const float *b, size_t n);
    float (*to_int16)(const float *x, float gain, float slope, float n_to_go, int16_t *out, size_t n);
    void (*fft)(const fft_tables *tables, float *re, float *im, size_t n);
    /* out[i] = the n_taps samples from positions[i] on, times that position's blend of two rows of the table.
     * n_taps is SHORT_TAPS, NARROW_TAPS or WIDE_TAPS. A result does not depend on its index. */
    void (*interpolate)(const float *table, size_t n_taps, const float *source, const uint64_t *positions, float *out,
                        size_t n);
    /* out[i] = the n_taps samples from i on, times the taps. n_taps is SHORT_TAPS, NARROW_TAPS or LONG_TAPS.
     * A result does not depend on its index, provided that n is at least FILTER_STEADY_OUTPUTS. */
    void (*filter)(const float *taps, size_t n_taps, const float *source, float *out, size_t n);
    /* out[i] = the SHORT_TAPS samples from position + i * stride on, times the table's row for that phase. */
    void (*read_nearest)(const float *table, const float *source, uint64_t position, uint64_t stride, float *out,
                         size_t n);
} routine_table;

extern const routine_table plain_routines;
extern const routine_table *routines; /* those in use */

/* Each gives NULL where the processor lacks the instructions. */
const routine_table *avx2_routines(void);
const routine_table *neon_routines(void);
