#include <math.h>

#include "dsp/gain.h"
#include "dsp/vector.h"

static const float FULL_SCALE = 32768, CEILING = 0.97f * 32768, RECOVERY_PER_SAMPLE = 1.001f;

void gain_init(gain_stage *stage, float gain) {
    *stage = (gain_stage){.start = gain, .target = gain, .n_ramp = 1, .n_done = 1, .limiter = 1.0f};
}

void gain_set(gain_stage *stage, float target, uint32_t n_samples) {
    if (target == stage->target) return;
    stage->start += (stage->target - stage->start) * (float)stage->n_done / (float)stage->n_ramp;
    stage->target = target;
    stage->n_ramp = n_samples ? n_samples : 1;
    stage->n_done = 0;
}

void gain_process(gain_stage *stage, const float *samples, int16_t *out, size_t n_samples) {
    const uint32_t n_left = stage->n_ramp - stage->n_done;
    const float gain = FULL_SCALE * stage->target, n_to_go = (float)n_left - 1;
    const float slope = FULL_SCALE * (stage->target - stage->start) / (float)stage->n_ramp;
    stage->n_done += n_samples < n_left ? (uint32_t)n_samples : n_left;
    if (stage->limiter == 1 && vector_ramp_to_int16(samples, gain, slope, n_to_go, out, n_samples) <= CEILING) return;

    /* The limiter is seldom at work, so it takes a sample at a time. */
    for (size_t i = 0; i < n_samples; i++) {
        const float value = (gain - slope * fmaxf(n_to_go - (float)i, 0)) * samples[i];
        stage->limiter = fminf(1, stage->limiter * RECOVERY_PER_SAMPLE);
        if (fabsf(value) * stage->limiter > CEILING) stage->limiter = CEILING / fabsf(value);
        vector_to_int16(&value, stage->limiter, out + i, 1);
    }
}
