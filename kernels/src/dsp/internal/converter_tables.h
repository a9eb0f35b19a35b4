/* converter_tables.h: the converter's fixed filters, all Kaiser-windowed sincs. */
#pragma once
#include "dsp/internal/routines.h"

/* Row p of N_PHASES + 1, laid on the samples from s on, gives the signal at s + centre + p / N_PHASES. */
typedef struct {
    const float *rows;
    size_t n_taps;
    double centre;
} phase_table;

/* Keeps one sample in `factor`. The taps are even in number, so their centre lies between two samples. */
typedef struct {
    const float *taps;
    size_t n_taps, factor;
} decimator;

enum { THIRD_TAPS = 696, HALF_TAPS = 2 * NARROW_TAPS };

extern const float wide_rows[(N_PHASES + 1) * WIDE_TAPS], narrow_rows[(N_PHASES + 1) * NARROW_TAPS];
extern const float short_rows[(N_PHASES + 1) * SHORT_TAPS], third_taps[THIRD_TAPS], half_taps[HALF_TAPS];
extern const float light_rows[(N_PHASES + 1) * SHORT_TAPS];

/* Each of these gives the signal midway between its samples, and so doubles its rate. */
extern const float midway_taps[NARROW_TAPS], first_doubling_taps[LONG_TAPS], second_doubling_taps[SHORT_TAPS];

/* The first half of these gives the signal a third of the way to its next sample, and the second two thirds. */
extern const float tripling_taps[2 * LONG_TAPS];

static const phase_table narrow_table = {narrow_rows, NARROW_TAPS, NARROW_TAPS / 2 - 1};
/* For a signal whose rate has been doubled. */
static const phase_table short_table = {short_rows, SHORT_TAPS, SHORT_TAPS / 2 - 1};
/* An even length puts the filter's centre between two phases. */
static const phase_table wide_table = {wide_rows, WIDE_TAPS, WIDE_TAPS / 2 - 1 + 0.5 / N_PHASES};
static const decimator to_third = {third_taps, THIRD_TAPS, 3}, to_half = {half_taps, HALF_TAPS, 2};

static inline uint64_t to_position(double samples) {
    return (uint64_t)(int64_t)(samples * (double)(1ull << POSITION_BITS) + 0.5);
}

static inline void interleave(const float *even, const float *odd, float *restrict out, size_t n_pairs) {
    for (size_t i = 0; i < n_pairs; i++) {
        out[2 * i] = even[i];
        out[2 * i + 1] = odd[i];
    }
}

/* NaN gives `low`. */
static inline double clamp_step(double step, double low, double high) {
    return step > high ? high : step > low ? step : low;
}
