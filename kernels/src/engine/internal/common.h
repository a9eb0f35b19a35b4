/* common.h: the constants and small functions that every stage of the engine uses. */
#pragma once
#include <math.h>
#include <stdbool.h>

#include "engine/engine.h"
#include "engine/internal/fine_time.h"

#define NO_UNIT UINT32_MAX

enum {
    SAMPLES_PER_MS = VOICE_RATE_HZ / 1000,
    NOISE_PERIOD = 80, /* the spacing of marks where there is no pitch */
    MAX_OUTPUT_PERIOD = 640,
};

/* Also maps NaN to low, which is what keeps a hostile voice or request from reaching an index. */
static inline float clamp(float x, float low, float high) { return x > low ? (x < high ? x : high) : low; }
/* Like fminf and fmaxf, these pass over a NaN in x; unlike them, they are one instruction. */
static inline float at_most(float x, float limit) { return x < limit ? x : limit; }
static inline float at_least(float x, float limit) { return x > limit ? x : limit; }
static inline float beyond(float miss, float slack) { return miss - clamp(miss, -slack, slack); }
static inline float ratio_of(float cents) { return exp2f(cents * (1.0f / 1200.0f)); }
static inline float cents_of(float ratio) { return 1200.0f * log2f(ratio); }
static inline float mark_period(uint16_t mark) { return (float)(mark % MARK_VOICED) / MARK_STEPS_PER_SAMPLE; }
static inline bool mark_voiced(uint16_t mark) { return mark >= MARK_VOICED; }
