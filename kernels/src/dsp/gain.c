#include <math.h>

#include "dsp/gain.h"
#include "dsp/internal/avx2_copy.h"
#include "dsp/vector.h"

static const float CEILING = 0.97f, RECOVERY_PER_SAMPLE = 1.001f;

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

static void limit(gain_stage *stage, float *samples, size_t n) {
    if (stage->limiter == 1.0f && vector_peak(samples, n) <= CEILING) return;
    for (size_t i = 0; i < n; i++) {
        stage->limiter = fminf(1.0f, stage->limiter * RECOVERY_PER_SAMPLE);
        if (fabsf(samples[i]) * stage->limiter > CEILING) stage->limiter = CEILING / fabsf(samples[i]);
        samples[i] *= stage->limiter;
    }
}

static void process(gain_stage *stage, const float *samples, int16_t *out, size_t n_samples) {
    enum { CHUNK = 256 };
    float scaled[CHUNK];
    const float start = stage->start, target = stage->target, slope = (target - start) / (float)stage->n_ramp;
    while (n_samples) {
        const int n = n_samples < CHUNK ? (int)n_samples : CHUNK, n_done = (int)stage->n_done;
        const int n_left = (int)stage->n_ramp - n_done, n_ramped = n < n_left ? n : n_left;
        for (int i = 0; i < n_ramped; i++) scaled[i] = samples[i] * (start + slope * (float)(n_done + i + 1));
        for (int i = n_ramped; i < n; i++) scaled[i] = samples[i] * target;
        stage->n_done += (uint32_t)n_ramped;
        limit(stage, scaled, (size_t)n);
        vector_to_int16(scaled, 32768.0f, out, (size_t)n);
        samples += n, out += n, n_samples -= (size_t)n;
    }
}

DEFINE_WIDENED(gain_process, process, (gain_stage *stage, const float *samples, int16_t *out, size_t n_samples), (stage,
               samples, out, n_samples))
