/* gain.h: the last stage. Ramps the level, limits the peaks and rounds to int16.
 *
 * Sample k (from 1) of an N-sample ramp is scaled by start + (target - start) k / N, and later samples by target.
 * A sample that would pass the ceiling turns the limiter down at once; it recovers in about 50 ms.
 * Output is identical however the stream is split into blocks. Input has full scale 1.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { GAIN_RAMP_SAMPLES = 80 }; /* 5 ms */

typedef struct {
    float start, target;
    uint32_t n_ramp, n_done;
    float limiter; /* 1 while no peak is being held down */
} gain_stage;

void gain_init(gain_stage *stage, float gain);

/* Glide from the present gain over n_samples (at least 1). Asking for the present target changes nothing. */
void gain_set(gain_stage *stage, float target, uint32_t n_samples);

void gain_process(gain_stage *stage, const float *samples, int16_t *out, size_t n_samples);
