#include <math.h>

#include "dsp/fft.h"
#include "dsp/internal/routines.h"

static fft_tables tables;

void fft_build_tables(void) {
    for (size_t k = 0; k < FFT_MAX_SIZE; k++) {
        tables.cos[k] = (float)cos(-2 * PI * (double)k / FFT_MAX_SIZE);
        tables.sin[k] = (float)sin(-2 * PI * (double)k / FFT_MAX_SIZE);
        tables.reversed[k] = (uint16_t)(tables.reversed[k / 2] / 2 + k % 2 * (FFT_MAX_SIZE / 2));
    }
    for (size_t n = FFT_MIN_SIZE; n <= FFT_MAX_SIZE; n *= 2)
        for (size_t i = 0; i < n; i++) {
            size_t turn = (i / 8) * (i % 8) * (FFT_MAX_SIZE / n);
            tables.lane_cos[n + i] = tables.cos[turn];
            tables.lane_sin[n + i] = tables.sin[turn];
        }
}

void fft_forward(float *re, float *im, size_t n) {
    if (n >= FFT_MIN_SIZE && n <= FFT_MAX_SIZE && (n & (n - 1)) == 0) routines->fft(&tables, re, im, n);
}

/* Exchanging the two parts conjugates the transform. */
void fft_inverse(float *re, float *im, size_t n) { fft_forward(im, re, n); }
