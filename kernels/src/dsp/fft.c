#include "dsp/fft.h"

#include "dsp/internal/routines.h"

void fft_forward(float *re, float *im, size_t n) {
    if (n >= FFT_MIN_SIZE && n <= FFT_MAX_SIZE && (n & (n - 1)) == 0) routines->fft(&fft_constants, re, im, n);
}

/* Exchanging the two parts conjugates the transform. */
void fft_inverse(float *re, float *im, size_t n) { fft_forward(im, re, n); }
