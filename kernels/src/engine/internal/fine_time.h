/* fine_time.h: a time or a position in whole fractions of a sample.
 *
 * A float would lose precision within a minute, and a microcontroller has no hardware for doubles. These are exact for
 * 17 years of speech, and the difference of two that are close fits a float.
 */
#pragma once
#include <stdint.h>

typedef int64_t fine_time;

enum { FINE_BITS = 20, FINE_SAMPLE = 1 << FINE_BITS };

/* For a magnitude below 2^31. The two steps spare a call to the C library. */
static inline fine_time fine_of(float samples) {
    const int32_t whole = (int32_t)samples;
    return (fine_time)whole * FINE_SAMPLE + (int32_t)((samples - (float)whole) * FINE_SAMPLE);
}

static inline float samples_of(fine_time time) { return (float)time * (1.0f / FINE_SAMPLE); }
static inline int64_t sample_below(fine_time time) { return time >> FINE_BITS; }
static inline int64_t sample_above(fine_time time) { return sample_below(time + FINE_SAMPLE - 1); }
static inline int64_t sample_nearest(fine_time time) { return sample_below(time + FINE_SAMPLE / 2); }
