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

extern const phase_table narrow_table, wide_table;
/* The narrow table in two steps: taps that give the signal midway between its samples, and a table for the result. */
extern float midway_taps[NARROW_TAPS];
extern const phase_table doubled_table;
extern const decimator to_third, to_half;

static inline uint64_t to_position(double samples) {
    return (uint64_t)(int64_t)(samples * (double)(1ull << POSITION_BITS) + 0.5);
}

/* NaN gives `low`. */
static inline double clamp_step(double step, double low, double high) {
    return step > high ? high : step > low ? step : low;
}
